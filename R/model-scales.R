# The standard deviations that turn a prior on correlations into one on a covariance.

# Makes a prepared prior one on the covariance matrix.
with_scales <- function(model, spec, variables) {
  if (!is.null(spec$fixed_sd)) {
    model$handle <- cpp_with_fixed_scales(model$handle, check_sd(spec$fixed_sd, variables, "sd"))
  } else if (spec$prior$on == "correlation") {
    model$handle <- cpp_with_free_scales(model$handle, variance_prior(spec$margin_prior, variables))
    model$init$sd <- function(sd) check_sd(sd, variables, "init$sd")
  }
  model
}

check_sd <- function(sd, variables, arg) {
  check_positive(sd, arg, lengths = c(1L, variables$p))
  align_vector(sd, variables, arg)
}

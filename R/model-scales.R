# Between priors on a correlation matrix and on a covariance.

# Otherwise the scales are the margins', or one.
matrix_has_scales <- function(spec) {
  common_revelation(spec) == "value"
}

# A prepared prior on the matrix that the model's sampler needs.
matrix_prior <- function(spec, variables) {
  model <- prepare_prior(spec$prior, variables)
  if (matrix_has_scales(spec)) {
    return(with_scales(model, spec, variables))
  }
  if (spec$prior$on == "covariance") model$handle <- cpp_with_expansion(model$handle)
  model
}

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

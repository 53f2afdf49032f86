# Between priors on a correlation matrix and on a covariance.

# Otherwise the scales are the margins', or one.
matrix_has_scales <- function(spec) {
  common_observation(spec) == "value"
}

# Whether the margins are of several kinds, or are t or counts, and so have the draws "sd".
has_margin_scales <- function(spec) {
  common_observation(spec) == "" && !isTRUE(spec$latent_units)
}

# A prepared prior on the matrix that the model's sampler needs.
matrix_prior <- function(spec, variables) {
  model <- prepare_prior(spec$prior, variables)
  if (uses_induced_update(spec)) {
    model$handle <- (model$induce %||% cpp_with_induced_correlation)(model$handle)
    model$burn_in <- NULL
  } else if (spec$prior$on == "covariance" && !stores_covariance(spec)) {
    model$handle <- cpp_with_expansion(model$handle)
  }
  if (matrix_has_scales(spec)) with_scales(model, spec, variables) else model
}

# Whether the model's matrices have scales that a covariance prior can govern. Otherwise such a
# prior stands for the one that it induces on the correlations. A prior that is `free_of_scale`
# would pile the variances of random effects near zero, so it leaves them to the model's `sd_prior`.
stores_covariance <- function(spec) {
  leaves_scales <- isTRUE(spec$prior$free_of_scale) && !is.null(spec$sd_prior)
  spec$prior$on == "covariance" && is.null(spec$fixed_sd) && !leaves_scales &&
    (is.null(spec$margins) || matrix_has_scales(spec))
}

# Parameter expansion rescales each variable's latent values, and with them coefficients that must
# be theirs alone, with prior means of zero. No other term can follow it.
is_expandable <- function(spec) {
  tied <- isTRUE(spec$data$shared) || has_prior_means(spec$margin_prior) ||
    (has_common_mean(spec) && spec$by$share != "correlation")
  !is.null(spec$margins) && !has_margin_scales(spec) && !matrix_has_scales(spec) &&
    is.null(spec$data[["terms"]]) && !(tied && !identical(ncol(spec$data$x), 0L))
}

# Whether the prior's sampler works on a covariance of which the likelihood sees the correlations.
uses_induced_update <- function(spec) {
  spec$prior$on == "covariance" && !stores_covariance(spec) && !is_expandable(spec)
}

# Makes a prepared prior one on the covariance matrix.
with_scales <- function(model, spec, variables) {
  if (!is.null(spec$fixed_sd)) {
    model$handle <- cpp_with_fixed_scales(model$handle, check_sd(spec$fixed_sd, variables, "sd"))
  } else if (!is.null(spec$sd_prior) && !stores_covariance(spec)) {
    model$handle <- cpp_with_free_scales(model$handle, half_t_prior(spec, variables$largest))
  } else if (spec$prior$on == "correlation") {
    model$handle <- cpp_with_free_scales(model$handle, variance_prior(spec$margin_prior, variables))
    model$init$sd <- function(sd) check_sd(sd, variables, "init$sd")
  }
  model
}

# `largest` has the standard deviation at which each variable would account for all the residuals.
half_t_prior <- function(spec, largest) {
  shape <- spec$sd_prior[1] / 2
  scale <- spec$sd_prior[2] * largest^spec$margin_prior$autoscale
  list(shape = shape, rate = shape * scale^2, half_t_scale = scale)
}

check_sd <- function(sd, variables, arg) {
  check_positive(sd, arg, lengths = c(1L, variables$p))
  align_vector(sd, variables, arg)
}

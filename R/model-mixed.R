# The linear mixed model. Its variables are the random effects.

#' @export
build_model.corbayes_mixed <- function(spec) {
  data <- spec$data
  scales <- spec$scales %||% mixed_scales(data, spec$margin_prior)
  basis <- scales$basis
  variables <- new_variables(ncol(data$z), colnames(data$z), scales$effects)
  variables$freedom <- nlevels(data$unit)
  rows <- c(core_units(data), core_coefficient_prior(basis, spec$margin_prior))
  rows[c("y", "x")] <- list(rows$y - basis$centre, rows$x %*% basis$rotation)

  model <- prepare_prior(spec$prior, variables)
  if (uses_induced_update(spec)) {
    model$handle <- cpp_with_induced_correlation(model$handle)
    model$burn_in <- NULL
  }
  model$handle <- cpp_mixed_model(
    model$handle, rows, stores_covariance(spec), spec$sd_prior[1],
    spec$sd_prior[2] * scales$spreads^spec$margin_prior$autoscale
  )
  model$restore <- function(draws, group) {
    if (ncol(data$x) > 0) draws$coef <- restore_coefficients(draws$coef, basis)
    draws
  }
  model$width <- sum(model$width, ncol(data$x))
  model$regressions <- list(c(basis, rows, list(variables = variables)))
  c(model, list(variables = variables, n = nlevels(data$unit), scales = scales))
}

# The coefficients' `basis`, the `spreads` that scale the priors of standard deviations, and the
# size of the `effects` for a prior on their covariance. That shares the residual variance equally
# among them. But one effect may have nearly all of it, so none is above what the units' own fits
# suggest.
mixed_scales <- function(data, prior) {
  spreads <- mixed_spreads(data)
  effects <- utils::head(spreads, -1) / sqrt(ncol(data$z))
  list(
    basis = coefficient_basis(data$y, data$x, check_design(data$x), prior), spreads = spreads,
    effects = if (scales_by_residuals(prior)) pmin(effects, unit_spreads(data)) else effects
  )
}

# The standard deviations of the effects that least squares gives to the units with enough rows, or
# Inf if there are too few such units.
unit_spreads <- function(data) {
  residuals <- qr.resid(qr(data$x), data$y)
  rows <- evenly_spaced(split(seq_along(data$unit), data$unit), 2000)
  estimates <- t(vapply(rows, function(own) {
    qr.coef(qr(data$z[own, , drop = FALSE]), residuals[own])
  }, numeric(ncol(data$z))))
  estimates <- stats::na.omit(estimates)
  spreads <- if (nrow(estimates) >= 3) unname(apply(estimates, 2, stats::sd)) else Inf
  replace(spreads, spreads == 0, Inf)
}

# The rows with a response, as the core takes them.
core_units <- function(rows, units = nlevels(rows$unit)) {
  seen <- !is.na(rows$y)
  list(
    y = rows$y[seen], x = rows$x[seen, , drop = FALSE], z = rows$z[seen, , drop = FALSE],
    unit = as.integer(rows$unit)[seen], units = units
  )
}

# The standard deviation that each effect, and last the errors, would need to account for all the
# residual variance of least squares.
mixed_spreads <- function(data) {
  residuals <- qr.resid(qr(data$x), data$y)
  unname(sqrt(mean(residuals^2) / c(colMeans(data$z^2), 1)))
}

check_mixed_data <- function(data) {
  check_design(data$x)
  check_design(data$z)
  unit <- quote_names(deparse1(data$random$unit))
  if (nlevels(data$unit) < 2) abort_input("The grouping factor ", unit, " has only one level.")
  if (effects_hide_errors(data)) {
    abort_input(
      "Each level of ", unit, " has too few rows for its effects to be told from the errors. For ",
      "an unstructured covariance over visits, use `fit_gaussian()` with `id` and `time`."
    )
  }
  if (!(utils::tail(mixed_spreads(data), 1) > 1e-10 * sqrt(mean(data$y^2)))) {
    abort_input("The response is constant, or an exact function of the fixed effects.")
  }
  if (length(unique(data$y)) == 2) {
    warn_input(
      "data", "The response has only two values, and `fit_mixed()` takes it as normal. For binary ",
      "outcomes, use `fit_probit()` with `id` and `time`."
    )
  }
  warn_if_far_from_zero(data$z)
  data
}

# Whether some matrix A has Z A Z' = I in every unit, and so can stand in for the errors' variance.
effects_hide_errors <- function(data) {
  z <- sweep(data$z, 2, sqrt(colMeans(data$z^2)), "/")
  rows <- split(seq_along(data$unit), data$unit)
  if (max(lengths(rows)) > ncol(z)) {
    return(FALSE)
  }
  rows <- utils::head(rows[order(-lengths(rows))], 200)
  products <- do.call(rbind, lapply(rows, function(own) {
    kronecker(z[own, , drop = FALSE], z[own, , drop = FALSE])
  }))
  identities <- unlist(lapply(lengths(rows), diag))
  max(abs(qr.resid(qr(products), identities))) < 1e-8
}

# The intercepts are then far outside the data, and a slope that varies needs a correlation near -1,
# which the prior all but rules out.
warn_if_far_from_zero <- function(z) {
  spread <- apply(z, 2, stats::sd)
  far <- spread > 0 & abs(colMeans(z)) > 10 * spread
  if (any(far) && any(spread == 0)) {
    warn_input(
      "data", "The random slope ", quote_names(colnames(z)[far]), " is for a covariate far ",
      "from zero, so the prior will shrink it strongly. Centre the covariate."
    )
  }
}

# The linear mixed model. Its variables are the random effects.

#' @export
build_model.corbayes_mixed <- function(spec) {
  data <- spec$data
  basis <- coefficient_basis(data$y, data$x, check_design(data$x), spec$margin_prior)
  spreads <- mixed_spreads(data)
  count <- ncol(data$z)
  # A default covariance prior shares the residual variance equally among the effects.
  variables <- new_variables(count, colnames(data$z), spreads[seq_len(count)] / sqrt(count))
  variables$freedom <- nlevels(data$unit)
  rows <- c(core_units(data), core_coefficient_prior(basis, spec$margin_prior))
  rows[c("y", "x")] <- list(rows$y - basis$centre, rows$x %*% basis$rotation)

  model <- prepare_prior(spec$prior, variables)
  model$handle <- cpp_mixed_model(
    model$handle, rows, spec$prior$on == "covariance", spec$sd_prior[1],
    spec$sd_prior[2] * spreads^spec$margin_prior$autoscale
  )
  model$restore <- function(draws, group) {
    if (ncol(data$x) > 0) draws$coef <- restore_coefficients(draws$coef, basis)
    draws
  }
  model$width <- sum(model$width, ncol(data$x))
  c(model, list(variables = variables, n = nlevels(data$unit)))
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
  if (nlevels(data$unit) == nrow(data$y)) {
    abort_input(
      "Each level of ", unit, " has one row, so its effects cannot be told from the errors."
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
  data
}

#' Fit a multivariate stochastic volatility model
#'
#' The returns of day `t` are normal with mean zero and covariance `exp(x[t]) * Sigma`. The common
#' log volatility starts from `x[0] = 0` and follows `x[t] ~ N(phi * x[t - 1], 1 / tau)`. Its draws
#' are named `volatility[t]`, and [cov_matrix()] estimates `Sigma`.
#'
#' A day on which every return is exactly zero is taken as a closed market, and so as missing: its
#' likelihood would otherwise grow without bound as the volatility falls. Prices, gross returns and
#' a long run of zeros in one series draw a [warning][corbayes_inputs].
#'
#' @param returns A numeric matrix, data frame or time series, with a row per day in time order and
#'   a column per asset. `NA` is missing at random. Dates carry through to forecasts and plots. They
#'   may be a zoo, xts or `ts` index, one column of a data frame, or row names such as `2008-09-15`.
#' @param prior A prior on `Sigma`, such as [prior_gwishart()]; or on its correlation matrix, such
#'   as [prior_hciw()].
#' @param stochastic `TRUE`, or `FALSE` to fix the log volatility at zero.
#' @param volatility_prior The result of `volatility_prior()`, or `NULL` for its defaults.
#' @param margin_prior Under a correlation prior, the result of [margin_prior()], of which the prior
#'   on the variances is used; or `NULL` for its defaults.
#' @inheritParams fit_gaussian
#' @return A [fit][corbayes_fit], for [predict()][predict.corbayes_volatility] and
#'   [rolling_forecast()]. `volatility_prior()` returns a list.
#' @references Cheng, Y. and Lenkoski, A. (2012). A multivariate graphical stochastic volatility
#'   model. Preprint.
#' @family models
#' @examples
#' fit <- fit_volatility(tail(stocks, 500)[1:6], seed = 1)
#' fit
#' plot(fit, "volatility")
#' @export
fit_volatility <- function(returns, prior = prior_gwishart(), stochastic = TRUE,
                           volatility_prior = NULL, ..., margin_prior = NULL) {
  begin_fit(...names())
  check_prior(prior)
  if (!check_flag(stochastic, "stochastic") && !is.null(volatility_prior)) {
    abort_input("`volatility_prior` has no use when `stochastic` is FALSE. Drop one of them.")
  }
  data <- volatility_rows(intake_returns(returns, "returns"), "returns")
  spec <- new_spec(
    "volatility", paste(if (stochastic) "Stochastic" else "Fixed", "volatility model"),
    match.call(), prior,
    data = data, variables = return_variables(data$y), margins = rep("normal", ncol(data$y)),
    margin_prior = check_margin_prior(margin_prior),
    volatility_prior = if (stochastic) check_volatility_prior(volatility_prior)
  )
  sample_fit(spec, chain_settings(...))
}

#' @rdname fit_volatility
#' @param phi_sd A positive number: `phi` is normal with mean zero and this standard deviation, cut
#'   to (-1, 1).
#' @param tau Two positive numbers: the shape and rate of the gamma prior on `tau`.
#' @export
volatility_prior <- function(phi_sd = 1, tau = c(3, 1)) {
  structure(
    list(phi_sd = check_positive(phi_sd, "phi_sd"), tau = check_positive(tau, "tau", lengths = 2L)),
    class = "corbayes_volatility_prior"
  )
}

check_volatility_prior <- function(prior) {
  check_class(
    prior %||% volatility_prior(), "corbayes_volatility_prior", "volatility_prior",
    "NULL or the result of `volatility_prior()`"
  )
}

#' @export
print.corbayes_volatility_prior <- function(x, ...) {
  cat(
    "Volatility priors\n",
    "  phi: ", call_label("normal", 0, paste("sd =", x$phi_sd)), ", cut to (-1, 1)\n",
    "  tau: ", call_label("gamma", x$tau[1], paste("rate =", x$tau[2])), "\n",
    sep = ""
  )
  invisible(x)
}

# In the form of intake()'s result, with a regression on nothing.
volatility_rows <- function(returns, arg) {
  y <- returns$y
  require_rising_dates(returns$dates, arg)
  closed <- rowSums(y != 0, na.rm = TRUE) == 0 & rowSums(!is.na(y)) > 0
  y[closed, ] <- NA
  warn_if_zero_runs(y, arg)
  if (!is.null(returns$dates)) rownames(y) <- format(returns$dates)
  x <- matrix(0, nrow(y), 0, dimnames = list(rownames(y), NULL))
  list(y = y, x = x, shared = FALSE, dates = returns$dates, closed = sum(closed))
}

return_variables <- function(y) {
  variables <- check_responses(y, discrete = FALSE, "returns")
  whole <- y[stats::complete.cases(y), , drop = FALSE]
  check_not_collinear(crossprod(whole), nrow(whole), variables, "returns")
  c(variables, freedom = sum(rowSums(!is.na(y)) > 0))
}

#' @export
build_model.corbayes_volatility <- function(spec) {
  model <- volatility_model(spec, volatility_matrix_prior(spec), spec$data$y)
  if (spec$data$closed > 0) {
    model$notes <- c(model$notes, paste("Days of zero returns taken as missing:", spec$data$closed))
  }
  model$width <- sum(model$width, is_stochastic(spec) * nrow(spec$data$y))
  c(model, list(variables = spec$variables, n = nrow(spec$data$y)))
}

volatility_matrix_prior <- function(spec) {
  with_scales(prepare_prior(spec$prior, spec$variables), spec, spec$variables)
}

volatility_model <- function(spec, model, y, recorded_days = nrow(y)) {
  hyperparameters <- as.double(unlist(spec$volatility_prior))
  model$handle <- cpp_volatility_model(model$handle, y, hyperparameters, recorded_days)
  model
}

is_stochastic <- function(fit) {
  !is.null(fit$volatility_prior)
}

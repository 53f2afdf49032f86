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

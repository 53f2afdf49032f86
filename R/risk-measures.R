#' Value at risk and expected shortfall
#'
#' Both are of the portfolio's loss over the next `horizon` periods, by simulation from the
#' posterior predictive distribution. The portfolio's return is taken as the weighted sum of the
#' assets' returns over those periods.
#'
#' @inheritParams forecast_cov
#' @param weights A numeric vector with a weight for each asset in order; or named by asset, when
#'   those left out have none. They need not sum to one, so they may be amounts.
#' @param level A numeric vector of probabilities: the loss is below the value at risk with each.
#' @param ndraws A whole number of simulations.
#' @param seed A whole number, or `NULL` for the fit's seed.
#' @return A data frame with a row per `level`: `value_at_risk`; `expected_shortfall`, the mean loss
#'   beyond that; and `mcse`, the Monte Carlo error of the value at risk. Losses are positive, in
#'   the unit of the returns.
#' @family risk
#' @examples
#' fit <- fit_risk(tail(stocks, 500)[1:5], seed = 1)
#' portfolio_risk(fit, rep(1 / 4, 4))
#' portfolio_risk(fit, c(AET = 1, CVS = -1), level = 0.975, horizon = 10)
#' @export
portfolio_risk <- function(fit, weights, level = c(0.95, 0.99), horizon = 1, ..., ndraws = 40000,
                           seed = NULL) {
  fit <- check_return_fit(fit, "portfolio_risk")
  if (missing(weights)) abort_input("`weights` is missing: give one for each asset.")
  weights <- asset_values(weights, fit, "weights", rest = 0)
  level <- check_levels(level)
  ndraws <- check_ndraws(ndraws, fit$variables$p)
  horizon <- check_count(horizon, "horizon")
  require_work(as.double(ndraws) * horizon * fit$variables$p, "`horizon` or `ndraws`")
  if (ndraws * (1 - max(level)) < 10 - 1e-6) {
    abort_value("ndraws", paste("at least", round(10 / (1 - max(level))), "at this level"), ndraws)
  }
  seed <- check_seed(seed %||% fit$settings$seed)
  draws <- return_law(fit, ...)$draws(horizon, ndraws, seed)
  risk_measures(-drop(draws %*% weights), level)
}

check_levels <- function(level) {
  if (length(level) == 0 || !is.numeric(level) || anyNA(level) || any(level < 0.5 | level >= 1)) {
    abort_value("level", "probabilities from 0.5 to below 1, such as 0.99", level)
  }
  unique(as.double(level))
}

risk_measures <- function(losses, level) {
  at <- function(probabilities) stats::quantile(losses, pmin(probabilities, 1), names = FALSE)
  limits <- at(level)
  error <- sqrt(level * (1 - level) / length(losses))
  data.frame(
    level, value_at_risk = limits,
    expected_shortfall = vapply(limits, function(limit) mean(losses[losses >= limit]), numeric(1)),
    mcse = (at(level + error) - at(level - error)) / 2
  )
}

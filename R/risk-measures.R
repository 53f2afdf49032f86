#' Value at risk and expected shortfall
#'
#' Both are of the portfolio's loss over the next `horizon` periods, by simulation from the
#' posterior predictive distribution. The portfolio's return is taken as the weighted sum of the
#' assets' returns over those periods.
#'
#' The figures allow for the uncertainty of the parameters. But the uncertainty of the dynamic
#' correlations and component tails, which are a [second stage][fit_volatility], is **left out**. So
#' is any move that a market has still to make for days on which it was closed.
#'
#' @section Stress tests:
#' With `given`, the figures are of the predictive distribution conditional on those assets'
#' returns. The others move with them. With heavy tails a large move also widens the others'
#' distributions, as it suggests a turbulent day.
#'
#' For one period that is exact, by importance sampling of the parameters and the scales. For
#' several it is exact in a normal model of constant variance, and otherwise an **approximation**:
#' the sum of the returns is taken as normal given the path of their scales, or in a model of
#' independent t errors as a t of the same kurtosis.
#'
#' @inheritParams forecast_cov
#' @param weights A numeric vector with a weight for each asset in order; or named by asset, when
#'   those left out have none. They need not sum to one, so they may be amounts.
#' @param level A numeric vector of probabilities: the loss is below the value at risk with each.
#' @param ndraws A whole number of simulations. `NULL` goes on until each figure's Monte Carlo error
#'   is under 1% of it, or up to two million.
#' @param seed A whole number, or `NULL` for the fit's seed.
#' @param given `NULL`, or a numeric vector named by asset: their returns over the `horizon`.
#' @return A data frame with a row per `level`: `value_at_risk`; `expected_shortfall`, the mean loss
#'   beyond that; their Monte Carlo errors `mcse` and `shortfall_mcse`, which include that of the
#'   chains; and the portfolio's `expected_return`. Losses are positive, in the unit of the returns.
#' @family risk
#' @examples
#' fit <- fit_risk(tail(stocks, 500)[1:5], seed = 1)
#' portfolio_risk(fit, rep(1 / 4, 4))
#' portfolio_risk(fit, c(AET = 1, CVS = -1), level = 0.975, horizon = 10)
#' portfolio_risk(fit, rep(1 / 4, 4), level = 0.95, given = c(AET = -10))
#' @export
portfolio_risk <- function(fit, weights, level = c(0.95, 0.99), horizon = 1, ..., ndraws = NULL,
                           seed = NULL, given = NULL) {
  fit <- check_return_fit(fit, "portfolio_risk")
  asked <- check_risk_request(fit, weights, level, horizon, ndraws, seed)
  law <- return_law(fit, ...)
  if (!is.null(given)) {
    return(stressed_risk(law, asked, check_given(given, fit)))
  }
  expected_return <- sum(asked$weights * law$mean(asked$horizon))
  cbind(simulated_risk(law, asked), expected_return)
}

check_risk_request <- function(fit, weights, level, horizon, ndraws, seed) {
  if (missing(weights)) abort_input("`weights` is missing: give one for each asset.")
  asked <- list(
    weights = asset_values(weights, fit, "weights", rest = 0), level = check_levels(level),
    horizon = check_count(horizon, "horizon"), seed = check_seed(seed %||% fit$settings$seed),
    is_automatic = is.null(ndraws)
  )
  least <- round(10 / (1 - max(asked$level)))
  asked$ndraws <- check_ndraws(ndraws %||% max(first_simulations, least), fit$variables$p)
  if (asked$ndraws < least) abort_value("ndraws", paste("at least", least, "at this level"), ndraws)
  require_work(as.double(asked$ndraws) * asked$horizon * fit$variables$p, "`horizon` or `ndraws`")
  asked
}

check_levels <- function(level) {
  if (length(level) == 0 || !is.numeric(level) || anyNA(level) || any(level < 0.5 | level >= 1)) {
    abort_value("level", "probabilities from 0.5 to below 1, such as 0.99", level)
  }
  unique(as.double(level))
}

simulated_risk <- function(law, asked) {
  simulate <- function(count, seed) {
    returns <- law$draws(asked$horizon, count, seed)
    list(losses = -returns %*% asked$weights, batch = batches_of(count))
  }
  sample <- simulate_until_precise(simulate, relative_risk_error(asked$level), asked)
  risk_measures(drop(sample$losses), asked$level, sample$batch)
}

# A function of a sample. A figure near zero is judged against the spread of the losses.
relative_risk_error <- function(level) {
  function(sample) {
    losses <- drop(sample$losses)
    risk <- risk_measures(losses, level, sample$batch)
    sizes <- pmax(abs(c(risk$value_at_risk, risk$expected_shortfall)), stats::mad(losses))
    max(0, c(risk$mcse, risk$shortfall_mcse) / sizes, na.rm = TRUE)
  }
}

# A quantile's influence is that of its share of the losses, over their density there.
risk_measures <- function(losses, level, batch = batches_of(length(losses))) {
  half <- (1 - level) / 3
  limits <- matrix(ncol = 3, stats::quantile(losses, c(level, level - half, level + half)))
  do.call(rbind, lapply(seq_along(level), function(k) {
    beyond <- losses >= limits[k, 1]
    excess <- (losses - limits[k, 1]) * beyond / mean(beyond)
    inverse_density <- (limits[k, 3] - limits[k, 2]) / (2 * half[k])
    data.frame(
      level = level[k], value_at_risk = limits[k, 1],
      expected_shortfall = limits[k, 1] + mean(excess),
      mcse = inverse_density * batched_error(beyond * 1, batch),
      shortfall_mcse = batched_error(excess, batch)
    )
  }))
}

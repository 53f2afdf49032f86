#' Fit returns with the settings that forecast best
#'
#' This is [fit_volatility()] with GARCH margins, dynamic correlations and component tails. Those
#' had the best log scores on stocks and currencies, on days before any that the benchmarks test.
#' The dynamic correlations and the components are a second stage, which is **approximate**.
#'
#' With ten days for each asset or fewer, use `prior = prior_adaptive()`, which then forecasts much
#' better. With several years of days it gains little, takes ten times as long, and may not
#' converge.
#'
#' @inheritParams fit_volatility
#' @param ... Any other argument of [fit_volatility()], or [setting of the chains][chain_settings].
#'   A design that cannot have the second stage, such as one with `regimes`, has t errors instead.
#' @inherit fit_volatility return
#' @family models
#' @family risk
#' @examples
#' fit <- fit_risk(tail(stocks, 500)[1:6], seed = 1)
#' fit
#' weights <- portfolio_weights(fit, long_only = TRUE)
#' round(weights, 2)
#' portfolio_risk(fit, weights)
#' @export
fit_risk <- function(returns, ..., prior = prior_inverse_wishart(), dynamics = "garch",
                     tails = NULL, regimes = 1, half_life = Inf, correlation = NULL,
                     stochastic = TRUE, volatility_prior = NULL, margin_prior = NULL,
                     mean = c("zero", "constant", "lagged")) {
  begin_fit(...names())
  plain <- check_volatility_design(
    check_flag(stochastic, "stochastic"), dynamics, "t", regimes, half_life, "constant", mean
  )
  staged <- takes_filters(plain)
  design <- check_volatility_design(
    stochastic, dynamics, tails %||% if (staged) "components" else "t", regimes, half_life,
    correlation %||% if (staged) "dynamic" else "constant", mean
  )
  spec <- volatility_spec(match.call(), returns, prior, design, volatility_prior, margin_prior)
  sample_fit(spec, chain_settings(...))
}

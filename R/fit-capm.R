#' Fit the capital asset pricing model
#'
#' Each asset's excess return is its beta times the market's excess return, plus an error. The
#' errors have t or normal margins, joined by a Gaussian copula as in [fit_copula()].
#'
#' @section Cost:
#' With `n` rows and `p` variables, an iteration's time grows as `n p^2` and its memory as `n p`.
#' [chain_settings()] has the cost of the prior and the size of the draws.
#'
#' @param returns A numeric matrix or data frame with a row per period and a column per asset.
#'   `NA` is missing at random. Any [dates][fit_volatility] must match those of `market`.
#' @param market A numeric vector: the market's return in each period.
#' @param prior A prior on the errors' matrix, such as [prior_hciw()]. With t margins, one on a
#'   covariance stands for the prior that it induces on the correlations.
#' @param risk_free The risk-free return: one number, or a numeric vector with one per period. It is
#'   subtracted from both `returns` and `market`. French's `Mkt-RF` has had it subtracted already,
#'   so add `RF` back to that column.
#' @param margins `"t"` or `"normal"`.
#' @param intercept `TRUE` to give each asset an intercept, its alpha; or `FALSE`.
#' @inheritParams fit_gaussian
#' @return A [fit][corbayes_fit]. Its [predict()][predict.corbayes_fit], [log_score()] and
#'   [energy_score()] also take `market` and `risk_free` for the new periods.
#' @inherit prior_hciw references
#' @family models
#' @examples
#' recent <- tail(industries, 120)
#' fit <- fit_capm(
#'   recent[c("Food", "Beer", "Steel", "Mines", "Coal", "Oil")], recent$market,
#'   risk_free = recent$risk_free, seed = 1
#' )
#' summary(fit)
#' @export
fit_capm <- function(returns, market, prior = prior_hciw(), risk_free = 0,
                     margins = c("t", "normal"), intercept = FALSE, margin_prior = NULL, ...) {
  begin_fit(...names())
  check_prior(prior)
  margins <- check_choice(margins, c("t", "normal"), "margins")
  if (missing(market)) abort_input("`market` is missing: give the market's return in each period.")
  returns <- intake_returns(returns, "returns")
  require_same_dates(returns$dates, list(market = market, risk_free = risk_free))
  data <- capm_rows(returns$y, market, risk_free, check_flag(intercept, "intercept"))
  warn_if_zeros(returns$y, "returns", returns = TRUE)
  spec <- margins_spec(
    "capm", paste("CAPM with", margins, "margins"), match.call(), data, prior, margins,
    margin_prior,
    arg = "returns"
  )
  sample_fit(spec, chain_settings(...))
}

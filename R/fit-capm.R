#' Fit the capital asset pricing model
#'
#' Each asset's excess return is its beta times the market's excess return, plus an error. With
#' several factors, as in Fama and French (1993), it has a beta for each. The errors have t or
#' normal margins, joined by a Gaussian copula as in [fit_copula()]. `plot(fit, "coefficients")`
#' shows the betas.
#'
#' @section Model:
#' In period \eqn{t}, asset \eqn{j} has the return \eqn{y_{tj}}, the market has \eqn{m_t}, and the
#' risk-free return is \eqn{f_t}. As in Gaskins (2019),
#' \deqn{y_{tj} - f_t = \alpha_j + \beta_j (m_t - f_t) + \sigma_j e_{tj},}{
#' y[t, j] - f[t] = alpha[j] + beta[j] (m[t] - f[t]) + sigma[j] e[t, j],}
#' where \eqn{e_{tj}} is a t variate with \eqn{\nu_j} degrees of freedom. A period's errors, each
#' transformed to a standard normal variate, are jointly \eqn{N(0, R)}. The `prior` is on the
#' correlation matrix \eqn{R}.
#'
#' @section Defaults:
#' Each \eqn{\alpha_j} is zero, and each \eqn{\nu_j} is uniform from 2 to 30. The priors of \eqn{R},
#' the scales and the betas are those of [fit_gaussian()]. For the paper's own, give
#' `margin_prior(autoscale = FALSE)`.
#'
#' @section Cost:
#' With `n` rows and `p` variables, an iteration's time grows as `n p^2` and its memory as `n p`.
#' [chain_settings()] has the cost of the prior and the size of the draws.
#'
#' @param returns A numeric matrix or data frame with a row per period and a column per asset.
#'   `NA` is missing at random. Any [dates][fit_volatility] must match those of `market`.
#' @param market A numeric vector: the market's return in each period. Or a matrix or data frame
#'   with a column for each factor, the market first. If it is from [as_returns()], the periods in
#'   which a factor has no return of one day are left out.
#' @param prior A prior on the errors' matrix, such as [prior_hciw()]. With t margins, one on a
#'   covariance stands for the prior that it induces on the correlations.
#' @param risk_free The risk-free return: one number, or a numeric vector with one per period. It is
#'   subtracted from `returns` and from the market's return, but not from other factors, which are
#'   differences of returns. French's `Mkt-RF` has had it subtracted already, so add `RF` back to
#'   that column.
#' @param margins `"t"` or `"normal"`.
#' @param intercept `TRUE` to give each asset an intercept, its alpha; or `FALSE`.
#' @inheritParams fit_gaussian
#' @return A [fit][corbayes_fit]. Its [predict()][predict.corbayes_fit], [log_score()] and
#'   [energy_score()] also take `market` and `risk_free` for the new periods.
#' @references Fama, E. F. and French, K. R. (1993). Common risk factors in the returns on stocks
#'   and bonds. *Journal of Financial Economics* 33, 3-56.
#'
#'   Gaskins, J. (2019). Hyper Markov laws for correlation matrices. *Statistica Sinica*
#'   29, 165-184.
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
  is_open <- open_periods(market)
  if (length(is_open) == nrow(returns$y)) {
    returns$y <- returns$y[is_open, , drop = FALSE]
    market <- without_marks(market[is_open, , drop = FALSE])
    if (NROW(risk_free) == length(is_open)) risk_free <- take_rows(risk_free, is_open)
  }
  data <- capm_rows(returns$y, market, risk_free, check_flag(intercept, "intercept"))
  factors <- length(factor_names(data))
  warn_if_zeros(returns$y, "returns", returns = TRUE)
  label <- paste0("CAPM with ", if (factors > 1) paste(factors, "factors and "), margins)
  spec <- margins_spec(
    "capm", paste(label, "margins"), match.call(), data, prior, margins, margin_prior,
    arg = "returns"
  )
  sample_fit(spec, chain_settings(...))
}

#' Fit returns with the settings that forecast best
#'
#' This is [fit_volatility()] with GARCH variances, dynamic correlations and component tails: a
#' separate t law for each component of the decorrelated returns. These settings had the best log
#' scores on stocks and currencies, on days earlier than those that the benchmarks test. The GARCH
#' model is fitted by MCMC. The dynamic correlations and the component tails are then estimated
#' given that fit, in a second stage, which is **approximate**.
#'
#' @section Model:
#' The returns of day \eqn{t} are multivariate t with \eqn{\nu} degrees of freedom, mean zero and
#' the scale matrix \eqn{V_t^{1/2} \Sigma V_t^{1/2}}. The diagonal matrix \eqn{V_t} has each asset's
#' GARCH(1, 1) variance (Bollerslev 1986), relative to its sample variance \eqn{s_j^2}:
#' \deqn{v_{t+1,j} = 1 - \alpha_j - \beta_j + \alpha_j y_{tj}^2 / s_j^2 + \beta_j v_{tj}.}{
#' v[t + 1, j] = 1 - alpha[j] - beta[j] + alpha[j] y[t, j]^2 / s[j]^2 + beta[j] v[t, j].}
#' The second stage models \eqn{e_t}, the returns divided by their estimated scales, as multivariate
#' t. As in the dynamic conditional correlation model (DCC; Engle 2002), their scale matrix
#' \eqn{Q_t} moves about the correlation matrix \eqn{R} of \eqn{\Sigma}:
#' \deqn{Q_{t+1} = (1 - a - b) R + a w_t e_t e_t' + b Q_t,}{
#' Q[t + 1] = (1 - a - b) R + a w[t] e[t] e[t]' + b Q[t],}
#' where \eqn{w_t} is the day's latent weight under the t law, as in [fit_student()], and is small
#' on an outlying day. The components are the entries of \eqn{Q_t^{-1/2} e_t}. Each has a t law and
#' a score-driven scale of its own (Creal, Koopman and Lucas 2013), which `vignette("methods")`
#' defines.
#'
#' @section Defaults:
#' \eqn{\Sigma} has [prior_inverse_wishart()]. \eqn{\alpha_j + \beta_j} is Beta(10, 1.5),
#' \eqn{\alpha_j / (\alpha_j + \beta_j)} is Beta(2, 15), and \eqn{\nu} is uniform from 2.1 to 50.
#' [volatility_prior()] changes those.
#'
#' With ten days for each asset or fewer, use `prior = prior_adaptive()`, which then forecasts much
#' better. With several years of days that prior gains little, takes 20 times as long, and may not
#' converge.
#'
#' @inheritParams fit_volatility
#' @param ... Any other argument of [fit_volatility()], or [setting of the chains][chain_settings].
#'   A model that cannot have the second stage, such as one with `regimes`, has t errors instead.
#' @param dynamics A string, from the table in [fit_volatility()].
#' @param tails,correlation Strings, as in [fit_volatility()]. `NULL` is `"components"` and
#'   `"dynamic"` where the model can have the second stage, and otherwise `"t"` and `"constant"`.
#' @inherit fit_volatility return
#' @references Bollerslev, T. (1986). Generalized autoregressive conditional heteroskedasticity.
#'   *Journal of Econometrics* 31, 307-327.
#'
#'   Creal, D., Koopman, S. J. and Lucas, A. (2013). Generalized autoregressive score models with
#'   applications. *Journal of Applied Econometrics* 28, 777-795.
#'
#'   Engle, R. (2002). Dynamic conditional correlation. *Journal of Business and Economic
#'   Statistics* 20, 339-350.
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

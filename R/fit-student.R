#' Fit a multivariate t model
#'
#' Rows are independent and multivariate t about a regression mean, with one number of degrees of
#' freedom. A row's variables are extreme together, which they need not be in [fit_copula()].
#'
#' @section Model:
#' Row \eqn{i} has the responses \eqn{y_i}, the covariates \eqn{x_i} and a latent weight \eqn{w_i}
#' (Lange, Little and Taylor 1989):
#' \deqn{y_i \sim N(B' x_i, \Sigma / w_i), \quad w_i \sim Gamma(\nu / 2, \nu / 2).}{
#' y[i] ~ N(B' x[i], Sigma / w[i]),  w[i] ~ Gamma(nu / 2, nu / 2).}
#' The `prior` is on the scale matrix \eqn{\Sigma}, or on its correlations. The covariance of a row
#' is \eqn{\nu / (\nu - 2)} times \eqn{\Sigma}.
#'
#' @section Defaults:
#' The degrees of freedom \eqn{\nu}, whose draws are `df`, are uniform from 2 to 30. The other
#' priors are those of [fit_gaussian()], and [margin_prior()] changes them.
#'
#' @section Cost:
#' With `n` rows and `p` variables, an iteration's time grows as `n p^2` and its memory as `n p`.
#' [chain_settings()] has the cost of the prior and the size of the draws.
#'
#' @param sd `NULL` to estimate the scales; or their known values, as one positive number or one per
#'   variable.
#' @inheritParams fit_gaussian
#' @inherit fit_gaussian return
#' @references Lange, K. L., Little, R. J. A. and Taylor, J. M. G. (1989). Robust statistical
#'   modeling using the t distribution. *Journal of the American Statistical Association* 84,
#'   881-896.
#' @family models
#' @examples
#' summary(fit_student(100 * diff(log(EuStockMarkets[1:300, ])), seed = 1))
#' @export
fit_student <- function(y, prior = prior_hciw(), data = NULL, id = NULL, time = NULL,
                        margin_prior = NULL, ..., subset = NULL, by = NULL,
                        share = c("nothing", "correlation", "edges"), sd = NULL,
                        effects_prior = NULL, events = NULL) {
  begin_fit(...names())
  call <- with_data_in_place(match.call())
  check_prior(prior)
  refuse_scatter(y, "The t model")
  data <- intake(
    y, data, id, time, subset = rlang::enquo(subset), by = rlang::enquo(by), events = events
  )
  spec <- margins_spec(
    "student", "Multivariate t model", call, data, prior, "normal", margin_prior, sd,
    share = share, row_scale = "t"
  )
  sample_fit(with_effects_priors(spec, effects_prior), chain_settings(...))
}

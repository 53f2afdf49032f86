#' Fit a multivariate probit model
#'
#' Correlated binary or ordinal outcomes, each of which is a latent normal variable seen through
#' thresholds (Chib and Greenberg 1998). Dropout and missed visits are taken as missing at random.
#'
#' @section Model:
#' Row \eqn{i} has the covariates \eqn{x_i} and the latent variables
#' \deqn{z_i \sim N(B' x_i, R),}{z[i] ~ N(B' x[i], R),}
#' where the correlation matrix \eqn{R} has exactly the given `prior`. A binary outcome is a success
#' if \eqn{z_{ij} > 0}. An ordinal one has the level \eqn{k} if \eqn{c_{j,k-1} < z_{ij} \le c_{jk}},
#' for rising cutpoints with \eqn{c_{j1} = 0}. With long data the mean at time \eqn{j} is
#' \eqn{x_{ij}' \beta}.
#'
#' @section Defaults:
#' \eqn{R} has the sparse prior [prior_hciw()]. The intercepts, the cutpoints and the coefficients
#' of standardised, uncorrelated covariates are normal, with a standard deviation of 10.
#' [margin_prior()] changes that.
#'
#' @section Outcomes:
#' Binary outcomes may be 0 and 1, -1 and 1, 1 and 2, logical, or a factor with two levels. The
#' higher value or second level is the success, and the printed fit names it.
#'
#' Ordinal outcomes are ordered factors, or whole numbers with at most 20 values. Levels that do not
#' occur are left out, but [log_score()] can score them if they were declared. Long data have one
#' set of cutpoints for all times.
#'
#' If some terms predict outcomes perfectly, only the prior bounds their coefficients. That draws a
#' warning of class `corbayes_separation_warning`, and under a flat prior it is an error.
#'
#' @section Cost:
#' With `n` rows and `p` variables, an iteration's time grows as `n p^2` and its memory as `n p`. Up
#' to about 40 variables the time is nearer `n p`. [chain_settings()] has the cost of the prior and
#' the size of the draws.
#'
#' @inheritParams fit_gaussian
#' @param prior A prior on the correlation matrix, such as [prior_pac_shrinkage()] for ordered
#'   outcomes or [prior_hciw()] for unordered ones. A proper prior on a covariance matrix stands
#'   for the prior that it induces on the correlations.
#' @return A [fit][corbayes_fit], whose [predict()][predict.corbayes_probit] gives probabilities.
#' @references Chib, S. and Greenberg, E. (1998). Analysis of multivariate probit models.
#'   *Biometrika* 85, 347-361.
#' @family models
#' @examples
#' fit <- fit_probit(
#'   severe ~ visit * treatment, prior_ar1(),
#'   data = subset(corbayes::toenail, visit <= 4), id = "patient", time = "visit",
#'   chains = 2, warmup = 200, draws = 400, seed = 1
#' )
#' summary(fit)
#' @export
fit_probit <- function(y, prior = prior_hciw(), data = NULL, id = NULL, time = NULL,
                       margin_prior = NULL, ..., subset = NULL, by = NULL,
                       share = c("nothing", "correlation", "edges"), effects_prior = NULL,
                       events = NULL) {
  begin_fit(...names())
  call <- with_data_in_place(match.call())
  check_prior(prior)
  refuse_scatter(y, "The probit model")
  data <- intake(
    y, data, id, time, learn_level_coding, rlang::enquo(subset), rlang::enquo(by), events
  )
  spec <- margins_spec(
    "probit", "Multivariate probit model", call, data, prior, "level", margin_prior,
    share = share
  )
  sample_fit(with_effects_priors(spec, effects_prior), chain_settings(...))
}

#' Fit a multivariate probit model
#'
#' Each binary outcome is a success where a latent normal variable is above zero. The latent
#' variables have a regression mean, unit variances, and a correlation matrix with exactly the given
#' prior. Dropout and missed visits are taken as missing at random.
#'
#' Outcomes may be 0 and 1, -1 and 1, 1 and 2, logical, or a factor with two levels. The higher
#' value or second level is the success, and the printed fit names it.
#'
#' If some terms predict outcomes perfectly, only the prior bounds their coefficients. That draws a
#' warning of class `corbayes_separation_warning`, and under a flat prior it is an error.
#'
#' @inheritParams fit_gaussian
#' @param prior A prior on the correlation matrix, such as [prior_pac_shrinkage()] for ordered
#'   outcomes or [prior_hciw()] for unordered ones.
#' @return A [fit][corbayes_fit], whose [predict()][predict.corbayes_probit] gives probabilities.
#' @references Chib, S. and Greenberg, E. (1998). Analysis of multivariate probit models.
#'   *Biometrika* 85, 347-361.
#' @family models
#' @examples
#' fit <- fit_probit(
#'   severe ~ visit * treatment, prior_ar1(),
#'   data = subset(toenail, visit <= 4), id = "patient", time = "visit",
#'   chains = 2, warmup = 200, draws = 400, seed = 1
#' )
#' summary(fit)
#' @export
fit_probit <- function(y, prior = prior_hciw(), data = NULL, id = NULL, time = NULL,
                       margin_prior = NULL, ...) {
  require_correlation_prior(check_prior(prior), "The probit model")
  refuse_scatter(y, "The probit model")
  fit_margins(
    intake(y, data, id, time, binary = TRUE), prior, "binary", 1, margin_prior,
    chain_settings(...),
    class = "probit", label = "Multivariate probit model", call = match.call()
  )
}

probit_model <- function(model, regression, hyperparameters) {
  model$handle <- cpp_probit_model(model$handle, regression, hyperparameters$coef_precision)
  model
}

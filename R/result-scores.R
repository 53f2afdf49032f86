#' Deviance information criterion
#'
#' The deviance is minus twice the log likelihood of the observed data. It is evaluated at the
#' posterior means of the coefficients, scales, degrees of freedom and correlation matrix; under a
#' covariance prior, at those of the coefficients and covariance matrix. Missing values and latent
#' variables are integrated out.
#'
#' @inheritSection log_score Discrete outcomes
#' @param fit A [fit][corbayes_fit].
#' @param estimator A string: the [estimate of the matrix][cor_matrix] at which the deviance is
#'   evaluated. Gaskins, Daniels and Marcus (2014) use `"stein"`.
#' @return A list of `deviance`, at the posterior means; `p_d`, the mean deviance less that; `dic`,
#'   which is `deviance + 2 * p_d` and is smaller for better models; and `se`, the Monte Carlo
#'   standard error that `dic` has from the mean deviance and from any numerical integration.
#' @references Spiegelhalter, D. J., Best, N. G., Carlin, B. P. and van der Linde, A. (2002).
#'   Bayesian measures of model complexity and fit. *Journal of the Royal Statistical Society B* 64,
#'   583-639.
#' @examples
#' unlist(dic(fit_gaussian(swiss, prior_hciw(), seed = 1)))
#' unlist(dic(fit_gaussian(swiss, prior_independent(), seed = 1)))
#' @export
dic <- function(fit, estimator = c("mean", "stein")) {
  require_likelihood(fit, "dic")
  estimator <- check_choice(estimator, c("mean", "stein"), "estimator")
  deviances <- function(parameters, effort) {
    -2 * row_densities(fit, fit$data, parameters, effort = effort)$by_draw
  }
  drawn <- matrix(deviances(parameter_draws, 1), ncol = fit$settings$chains)
  # Repeats at the estimate differ only where the likelihood is integrated numerically.
  repeats <- deviances(function(own) parameter_estimates(own, estimator, copies = 10L), 40)
  deviance <- mean(repeats)
  p_d <- mean(drawn) - deviance
  drawn_se <- if (all(drawn == drawn[1])) 0 else suppressWarnings(posterior::mcse_mean(drawn))
  se <- sqrt(4 * drawn_se^2 + stats::var(repeats) / length(repeats))
  list(deviance = deviance, p_d = p_d, dic = deviance + 2 * p_d, se = se)
}

require_likelihood <- function(fit, use) {
  require_density(check_fit_has_data(fit, use), use)
  if (is_dynamic(fit)) {
    abort_undefined(
      "`", use, "()` needs a likelihood with the volatility path integrated out, and days that ",
      "are independent. Compare volatility models with `rolling_forecast()`."
    )
  }
}

#' Score forecasts of new rows
#'
#' The log score of a row is the log of its posterior mean density; higher is better. The energy
#' score is `E|X - y| - E|X - X'| / 2`, for the row `y`, independent predictive draws `X` and `X'`,
#' and the Euclidean norm; lower is better. It is estimated from the draws that
#' [predict()][predict.corbayes_fit] gives for the same `ndraws` and `seed`. Both score the
#' values that a row has, and leave out those that it lacks.
#'
#' @section Discrete outcomes:
#' The probability of a row's binary, ordinal and count outcomes, given any continuous ones,
#' is a normal orthant or box probability, and is
#' approximated by the GHK simulator on randomly shifted lattices (Genz 1992). Each draw has new
#' shifts, so the errors average out; they are seeded by the fit, so results repeat.
#'
#' A level of an ordered factor, or a labelled value, may be absent from the fitted rows, as in
#' cross-validation. The model then has no cutpoint for it. As an **approximation**, `log_score()`
#' splits the probability of the nearest level that did occur, in proportion to each one's count
#' plus one. Other results give such a level no probability.
#'
#' @param fit A [fit][corbayes_fit].
#' @param newdata A matrix or data frame of new rows. Columns are matched by name where they and the
#'   fit have names. For a formula it is a data frame that has the covariates too.
#' @param ... For a CAPM, the numeric vectors `market` and `risk_free` of the new periods. For [rows
#'   in groups][corbayes_groups], `by`.
#' @inheritParams predict.corbayes_fit
#' @return A numeric vector with one score per row; for long data, one per unit.
#' @references Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules, prediction,
#'   and estimation. *Journal of the American Statistical Association* 102, 359-378.
#' @examples
#' fit <- fit_gaussian(swiss[1:40, ], seed = 1)
#' log_score(fit, swiss[41:47, ])
#' energy_score(fit, swiss[41:47, ], seed = 1)
#' @export
log_score <- function(fit, newdata, ...) {
  rows <- scored_rows(fit, newdata, "log_score", ...)
  require_density(fit, "log_score")
  stats::setNames(row_densities(fit, rows, unused = TRUE)$by_row, point_names(rows))
}

#' @rdname log_score
#' @export
energy_score <- function(fit, newdata, ..., ndraws = 1000, seed = NULL) {
  row_energy_scores(fit, scored_rows(fit, newdata, "energy_score", ...), ndraws, seed)
}

row_energy_scores <- function(fit, rows, ndraws, seed) {
  draws <- predictive_draws(fit, rows, ndraws, seed)
  rows$y <- decoded(fit, rows$y)
  scores <- vapply(seq_len(nrow(rows$y)), function(row) {
    seen <- !is.na(rows$y[row, ])
    errors <- t(matrix(draws[, row, seen], nrow(draws))) - rows$y[row, seen]
    mean(sqrt(colSums(errors^2))) - cpp_mean_distance(errors) / 2
  }, numeric(1))
  stats::setNames(scores, rownames(rows$y))
}

scored_rows <- function(fit, newdata, use, ...) {
  check_fit_has_data(fit, use)
  if (missing(newdata)) abort_input("`newdata` is missing: give the rows to score.")
  rows <- new_rows(fit, newdata, response = TRUE, ...)
  check_margin_values(fit, rows$y, "newdata")
  rows
}

require_density <- function(fit, use) {
  if (!all(margins_have(fit, "has_density"))) {
    abort_undefined(
      "`", use, "()` needs a density, and a rank margin has none. ",
      "Compare such fits with `energy_score()`."
    )
  }
}

#' Score forecasts of new rows
#'
#' The log score of a row is the log of its predictive density; higher is better. The energy
#' score is `E|X - y| - E|X - X'| / 2`, for the row `y`, independent predictive draws `X` and `X'`,
#' and the Euclidean norm; lower is better. It is estimated from the draws that
#' [predict()][predict.corbayes_fit] gives for the same `ndraws` and `seed`. Both score the
#' values that a row has, and leave out those that it lacks.
#'
#' @section The predictive density:
#' It is the posterior mean of the row's density, and is estimated by the mean over the draws. With
#' many parameters for each fitted row, a few draws dominate that mean, and it is far too low. A row
#' is taken to have this fault if the effective sample size of that mean is below 100 and below a
#' twentieth of the number of draws.
#'
#' Such a row is scored by path sampling (Gelman and Meng 1998): the fit's chains are continued
#' along a path to the posterior given that row too, and back, and the row's log density is
#' integrated along the path. This aims at a Monte Carlo error of 0.12, and takes up to about two
#' seconds a row. Path sampling needs continuous margins, and is not available for mixed models,
#' volatility models or groups that share their correlations. A row that needs it and lacks it, or
#' whose error is above 0.5, gives a warning of class `corbayes_score_warning`.
#'
#' @section Discrete outcomes:
#' The probability of a row's binary, ordinal and count outcomes, given any continuous ones,
#' is a normal orthant or box probability, and is
#' approximated by the Geweke-Hajivassiliou-Keane (GHK) simulator on randomly shifted lattices (Genz
#' 1992). Each draw has new shifts, so the errors average out; they are seeded by the fit, so
#' results repeat.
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
#' @param mcse `TRUE` to give each score's Monte Carlo standard error, as the attribute `"mcse"`, or
#'   `FALSE` for a plain vector. `NULL` gives it where it matters: if a few draws dominate any row.
#' @inheritParams predict.corbayes_fit
#' @return A numeric vector with one score per row; for long data, one per unit.
#' @references Gelman, A. and Meng, X.-L. (1998). Simulating normalizing constants: from importance
#'   sampling to bridge sampling to path sampling. *Statistical Science* 13, 163-185.
#'
#'   Genz, A. (1992). Numerical computation of multivariate normal probabilities. *Journal of
#'   Computational and Graphical Statistics* 1, 141-149.
#'
#'   Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules, prediction,
#'   and estimation. *Journal of the American Statistical Association* 102, 359-378.
#' @examples
#' fit <- fit_gaussian(swiss[1:40, ], seed = 1)
#' log_score(fit, swiss[41:47, ], mcse = TRUE)
#' energy_score(fit, swiss[41:47, ], seed = 1)
#' @export
log_score <- function(fit, newdata, ..., mcse = NULL) {
  if (!is.null(mcse)) check_flag(mcse, "mcse")
  fit <- check_fit(fit)
  rows <- scored_rows(fit, newdata, "log_score", ...)
  require_density(fit, "log_score")
  found <- predictive_densities(fit, rows)
  warn_if_scores_unreliable(
    found$reliable, "Keep more draws with `resume()`, or compare the fits by `energy_score()`."
  )
  with_errors <- mcse %||% any(found$dominated)
  structure(found$log_density, names = point_names(rows), mcse = if (with_errors) found$mcse)
}

#' @rdname log_score
#' @export
energy_score <- function(fit, newdata, ..., ndraws = 1000, seed = NULL) {
  fit <- check_fit(fit)
  row_energy_scores(fit, scored_rows(fit, newdata, "energy_score", ...), ndraws, seed)
}

row_energy_scores <- function(fit, rows, ndraws, seed) {
  draws <- predictive_draws(fit, rows, ndraws, seed)
  rows$y <- decoded(fit, rows$y)
  scores <- vapply(seq_len(nrow(rows$y)), function(row) {
    energy_distance(matrix(draws[, row, ], nrow(draws)), rows$y[row, ])
  }, numeric(1))
  stats::setNames(scores, rownames(rows$y))
}

# The energy score of the observed part of `y`, from `draws` with a row for each.
energy_distance <- function(draws, y) {
  seen <- !is.na(y)
  errors <- t(draws[, seen, drop = FALSE]) - y[seen]
  mean(sqrt(colSums(errors^2))) - cpp_mean_distance(errors) / 2
}

scored_rows <- function(fit, newdata, use, ...) {
  check_fit_has_data(fit, use)
  if (missing(newdata)) abort_input("`newdata` is missing: give the rows to score.")
  rows <- new_rows(fit, newdata, response = TRUE, ...)
  check_margin_values(fit, rows$y, "newdata")
  rows
}

require_independent_rows <- function(fit, use) {
  if (has_tied_rows(fit)) {
    abort_undefined(
      "`", use, "()` needs independent rows, and these are in series. Compare such fits with ",
      "`loo::kfold()`, and forecast with `predict()`."
    )
  }
}

require_density <- function(fit, use) {
  require_independent_rows(fit, use)
  if (!all(margins_have(fit, "has_density"))) {
    abort_undefined(
      "`", use, "()` needs a density, and a rank margin has none. ",
      "Compare such fits with `energy_score()`."
    )
  }
}

#' Predict probabilities from a probit model
#'
#' Joint probabilities are normal orthant probabilities, approximated as for [log_score()].
#'
#' @inheritParams predict.corbayes_fit
#' @param type A string:
#'   * `"marginal"`, or `"mean"`: the posterior mean probability of each success;
#'   * `"interval"`: central posterior intervals for those probabilities;
#'   * `"joint"`: the posterior mean probability that a unit's outcomes are `outcome`;
#'   * `"draws"`: posterior predictive draws of zeros and ones.
#' @param ... Must be empty.
#' @param outcome A numeric or logical vector, with one value or one per variable: 1 for success, 0
#'   for failure, and `NA` for either. A matrix has one such pattern in each row. For long data,
#'   only the times at which a unit has a row count.
#' @return For `"joint"`, a vector with one probability per unit; if `outcome` is a matrix, a matrix
#'   of units by patterns. The other types have the shapes of [predict.corbayes_fit()].
#' @examples
#' fit <- fit_probit(
#'   severe ~ visit * treatment, prior_ar1(),
#'   data = subset(toenail, visit <= 4), id = "patient", time = "visit",
#'   chains = 2, warmup = 200, draws = 400, seed = 1
#' )
#' patients <- expand.grid(visit = 1:4, treatment = 0:1)
#' patients$patient <- patients$treatment
#' cbind(patients, probability = predict(fit, patients))
#'
#' # Severe at the first visit, and not at the fourth.
#' predict(fit, patients, "joint", outcome = c(1, NA, NA, 0), seed = 1)
#' @export
predict.corbayes_probit <- function(object, newdata = NULL,
                                    type = c("marginal", "joint", "interval", "draws", "mean"), ...,
                                    outcome = 1, level = 0.95, ndraws = 1000, seed = NULL) {
  type <- check_choice(type, c("marginal", "joint", "interval", "draws", "mean"), "type")
  rows <- new_rows(check_fit(object), newdata, response = FALSE, ...)
  coef <- coefficient_columns(object)
  probabilities <- function(j) stats::pnorm(linear_predictor(rows, coef, j))
  switch(type,
    joint = joint_probabilities(object, require_times(rows), outcome, seed),
    draws = predictive_draws(object, rows, ndraws, seed),
    interval = interval_limits(object, rows, level, function(j) t(probabilities(j))),
    by_variable(object, rows, function(j) rowMeans(probabilities(j)))
  )
}

joint_probabilities <- function(fit, rows, outcome, seed) {
  if (!(is.numeric(outcome) || is.logical(outcome)) || !all(outcome %in% c(0, 1, NA))) {
    abort_value("outcome", "made of 0, 1 and NA", outcome)
  }
  seed <- check_seed(seed)
  units <- unit_count(rows)
  probability <- function(pattern) {
    pattern <- as.double(align_vector(pattern, fit$variables, "outcome"))
    rows$y <- matrix(pattern, units, length(pattern), byrow = TRUE)
    if (rows$shared) rows$y[-rows$cells] <- NA
    exp(log_densities(fit, parameter_draws(fit), rows, seed = seed)$by_row)
  }
  if (!is.matrix(outcome)) {
    return(stats::setNames(probability(outcome), unit_names(rows)))
  }
  patterns <- rownames(outcome) %||% apply(outcome * 1, 1, paste, collapse = " ")
  matrix(apply(outcome, 1, probability), units, dimnames = list(unit_names(rows), patterns))
}

#' Predict probabilities from a probit model
#'
#' Outcomes that are all binary are given as 0 and 1. Otherwise each is given by its own codes: its
#' labels if those are numbers, and otherwise its level numbers, or 0 and 1 if it has only two.
#'
#' Joint probabilities are normal orthant probabilities, approximated as for [log_score()].
#'
#' @inheritParams predict.corbayes_fit
#' @param type A string:
#'   * `"marginal"`: the posterior mean probability of each success or, if some outcome is ordinal,
#'     of each level;
#'   * `"mean"`: the posterior mean outcome, which for a binary one is that probability;
#'   * `"interval"`: central posterior intervals for the mean outcome;
#'   * `"joint"`: the posterior mean probability that a unit's outcomes are `outcome`;
#'   * `"draws"`: posterior predictive draws.
#' @param ... Must be empty.
#' @param outcome A numeric or logical vector, with one value or one per variable: the outcome, or
#'   `NA` for any. A matrix has one such pattern in each row. For long data,
#'   only the times at which a unit has a row count.
#' @return For `"joint"`, a vector with one probability per unit; if `outcome` is a matrix, a matrix
#'   of units by patterns. For ordinal `"marginal"`, a list with a matrix of units by levels for
#'   each variable; for long data, one matrix of rows by levels. The other types have the shapes of
#'   [predict.corbayes_fit()].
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
  if (type == "marginal" && any(object$data$levels > 2)) {
    return(level_probabilities(object, rows, coefficient_columns(object)))
  }
  switch(type,
    joint = joint_probabilities(object, require_times(rows), outcome, seed),
    draws = predictive_draws(object, rows, ndraws, seed),
    interval = interval_limits(object, rows, level, function(j) t(outcome_means(object, rows, j))),
    mean_responses(object, rows)
  )
}

#' @export
mean_responses.corbayes_probit <- function(fit, rows) {
  by_variable(fit, rows, function(j) rowMeans(outcome_means(fit, rows, j)))
}

# A matrix of units by draws.
outcome_means <- function(fit, rows, j) {
  values <- level_values(fit, j)
  above <- exceedances(fit, rows, coefficient_columns(fit), j)
  Reduce(`+`, Map(`*`, diff(values), above), values[1])
}

# The finite boundaries between variable j's levels, with a row per draw.
inner_boundaries <- function(fit, j) {
  free <- fit$data$levels - 2
  before <- if (fit$data$shared) 0 else sum(free[seq_len(j - 1)])
  cbind(numeric(draw_count(fit)), fit$draws$cutpoint[, before + seq_len(free[j]), drop = FALSE])
}

# For each of those boundaries, the probability of being above it: a matrix of units by draws.
exceedances <- function(fit, rows, coef, j) {
  predictor <- linear_predictor(rows, coef, j)
  apply(inner_boundaries(fit, j), 2, simplify = FALSE, function(boundary) {
    stats::pnorm(sweep(predictor, 2, boundary))
  })
}

level_probabilities <- function(fit, rows, coef) {
  tables <- lapply(seq_len(fit$variables$p), function(j) {
    above <- do.call(cbind, lapply(exceedances(fit, rows, coef, j), rowMeans))
    structure(
      cbind(1, above) - cbind(above, 0), dimnames = list(unit_names(rows), level_names(fit, j))
    )
  })
  if (!rows$shared) {
    return(stats::setNames(tables, fit$variables$names))
  }
  `rownames<-`(do.call(rbind, tables)[rows$cells, , drop = FALSE], names(rows$cells))
}

outcome_codes <- function(fit, pattern) {
  pattern <- align_vector(pattern, fit$variables, "outcome")
  codes <- vapply(
    seq_along(pattern), function(j) match(pattern[j], level_values(fit, j)) - 1, numeric(1)
  )
  strange <- which(is.na(codes) & !is.na(pattern))[1]
  if (!is.na(strange)) {
    allowed <- paste(
      toString(level_values(fit, strange)), "or NA for", quote_names(fit$variables$names[strange])
    )
    abort_value("outcome", allowed, pattern[strange])
  }
  codes
}

joint_probabilities <- function(fit, rows, outcome, seed) {
  if (!is.numeric(outcome) && !is.logical(outcome)) abort_value("outcome", "numeric", outcome)
  seed <- check_seed(seed)
  units <- unit_count(rows)
  probability <- function(pattern) {
    pattern <- outcome_codes(fit, pattern * 1)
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

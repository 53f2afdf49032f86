#' Predict probabilities from a probit model
#'
#' Outcomes that are all binary are given as 0 and 1. Otherwise each is given by its own codes: its
#' labels if those are numbers, and otherwise its level numbers, or 0 and 1 if it has only two.
#'
#' Joint probabilities are normal orthant probabilities, approximated as for [log_score()].
#'
#' With `conditional = TRUE`, the types are `"marginal"`, `"mean"` and `"draws"`.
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
#'   data = subset(corbayes::toenail, visit <= 4), id = "patient", time = "visit",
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
                                    outcome = 1, level = 0.95, ndraws = 1000, seed = NULL,
                                    by = NULL, conditional = FALSE) {
  type <- check_choice(type, c("marginal", "joint", "interval", "draws", "mean"), "type")
  object <- check_fit(object)
  rows <- predicted_rows(object, newdata, by, ...)
  if (type == "marginal" && all(object$data$levels <= 2)) type <- "mean"
  if (check_flag(conditional, "conditional")) {
    predictor <- switch(type,
      marginal = conditional_probabilities,
      mean = conditional_means,
      draws = conditional_draws,
      abort_input("This `type` is not conditional. Use `type = \"draws\"`, and count the outcomes.")
    )
    return(predictor(object, with_responses(object, rows, newdata, by, ...), ndraws, seed))
  }
  switch(type,
    marginal = level_probabilities(object, rows),
    joint = joint_probabilities(object, require_times(rows), outcome, seed),
    draws = predictive_draws(object, rows, ndraws, seed),
    interval = interval_limits(object, rows, level, between = TRUE, function(j) {
      t(by_unit(object, rows, function(own, rows, number) t(outcome_means(own, rows)(j))))
    }),
    mean_responses(object, rows)
  )
}

level_probabilities <- function(fit, rows) {
  level_tables(fit, rows, function(j) {
    by_unit(fit, rows, function(own, rows, number) {
      predictor <- t(predictor_draws(own, rows, seq_len(draw_count(own)))(j))
      level_shares(fit, own, j, exceedances(predictor, margin_draws(own, j, NULL)))
    })
  })
}

conditional_probabilities <- function(fit, rows, ndraws, seed) {
  shares_of <- function(own, j, scores, predictor, parameters, support) {
    level_shares(fit, own, j, exceedances(predictor + scores$centre, parameters, scores$spread))
  }
  shares <- given_observed(fit, rows, ndraws, seed, shares_of)
  owners <- rep(seq_len(fit$variables$p), fit$data$levels)
  codes <- with_shared_intervals(fit, rows)$y
  level_tables(fit, rows, function(j) {
    table <- shares[, owners == j, drop = FALSE]
    seen <- !is.na(codes[, j])
    table[seen, ] <- outer(codes[seen, j] + 1, seq_len(ncol(table)), "==")
    table
  })
}

# The mean probability of each of the fit's levels, from the exceedances in the group `own`.
level_shares <- function(fit, own, j, above) {
  above <- do.call(cbind, lapply(above, colMeans))
  used <- variable_coding(fit, j) %in% variable_coding(own, j)
  widened(cbind(1, above) - cbind(above, 0), used, 0)
}

# `table_of(j)` has a row per unit and a column per level.
level_tables <- function(fit, rows, table_of) {
  tables <- lapply(seq_len(fit$variables$p), function(j) {
    structure(table_of(j), dimnames = list(unit_names(rows), level_names(fit, j)))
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
    exp(row_densities(fit, rows, seed = seed, unused = !is.null(fit$by))$by_row)
  }
  if (!is.matrix(outcome)) {
    return(stats::setNames(probability(outcome), unit_names(rows)))
  }
  patterns <- rownames(outcome) %||% apply(outcome * 1, 1, paste, collapse = " ")
  matrix(apply(outcome, 1, probability), units, dimnames = list(unit_names(rows), patterns))
}

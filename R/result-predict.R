#' Predict new rows
#'
#' @param object A [fit][corbayes_fit].
#' @param newdata For a formula, a data frame of covariates. For long data it has the times too,
#'   unless the result is the same at all of them, and without ids each row is a unit. Otherwise
#'   a matrix or data frame of which only the number of rows matters. `NULL` predicts the rows that
#'   were fitted, or for a CAPM with `market` given, those periods.
#' @param type A string: `"mean"` for the posterior mean of the regression, `"interval"` for central
#'   predictive intervals, or `"draws"` for posterior predictive draws. A rank margin has its median
#'   in place of a mean.
#' @param ... For a CAPM, the numeric vectors `market` and `risk_free` of the new periods.
#'   Predictions are of returns, with `risk_free` added back.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @param ndraws A whole number of predictive draws. Their parameters are evenly spaced draws of the
#'   fit, used again if it has fewer.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @return For `"mean"`, a matrix of rows by variables. For `"interval"`, a list of two such
#'   matrices, `lower` and `upper`. For `"draws"`, an array of draws by rows by variables. For long
#'   data, each matrix is instead a vector with one value per row, and the array is of draws by
#'   sorted units by times, with `NA` where a unit has no row.
#' @examples
#' recent <- tail(industries, 120)
#' fit <- fit_capm(recent[c("Food", "Steel", "Oil")], recent$market, seed = 1)
#' predict(fit, market = c(-10, 0, 10))
#'
#' # The 1% value at risk of an equally weighted portfolio, if the market falls by 10%.
#' draws <- predict(fit, market = -10, type = "draws", ndraws = 4000, seed = 1)
#' -quantile(rowMeans(draws[, 1, ]), 0.01)
#' @export
predict.corbayes_fit <- function(object, newdata = NULL, type = c("mean", "interval", "draws"), ...,
                                 level = 0.95, ndraws = 1000, seed = NULL) {
  check_fit_has_data(object, "predict")
  type <- check_choice(type, c("mean", "interval", "draws"), "type")
  rows <- new_rows(object, newdata, response = FALSE, ...)
  if (type == "mean") {
    return(mean_responses(object, rows))
  }
  draws <- with_offset(predictive_draws(object, rows, ndraws, seed), rows)
  if (type == "draws") {
    return(draws)
  }
  interval_limits(object, rows, level, function(j) matrix(draws[, , j], nrow(draws)))
}

mean_responses <- function(fit, rows) {
  UseMethod("mean_responses")
}

#' @export
mean_responses.corbayes_fit <- function(fit, rows) {
  coef <- cbind(rowMeans(coefficient_columns(fit)))
  by_variable(fit, rows, function(j) {
    linear_predictor(rows, coef, j) + (rows$offset %||% 0) + response_values(fit, j, 0, 1L)
  })
}

# `draws_of(j)` has a row per draw and a column per unit.
interval_limits <- function(fit, rows, level, draws_of) {
  level <- check_probability(level, "level")
  lapply(c(lower = (1 - level) / 2, upper = (1 + level) / 2), function(probability) {
    by_variable(fit, rows, function(j) {
      apply(
        draws_of(j), 2, stats::quantile, probability, na.rm = TRUE,
        type = if (fit$margins[j] == "rank") 1 else 7
      )
    })
  })
}

require_times <- function(rows) {
  if (isTRUE(rows$timeless)) abort_input("This `type` needs the column of times in `newdata`.")
  rows
}

with_offset <- function(draws, rows) {
  draws + rep(rows$offset %||% 0, each = nrow(draws))
}

# An array of draws by units by variables, without any offset. It is NA where long data have no row.
predictive_draws <- function(fit, rows, ndraws, seed, chosen = NULL) {
  ndraws <- check_count(ndraws, "ndraws")
  units <- unit_count(require_times(rows))
  chosen <- chosen %||% as.integer(ceiling((seq_len(ndraws) - 0.5) / ndraws * draw_count(fit)))
  seed <- check_seed(seed)
  scores <- with_core_errors(cpp_correlated_normals(fit$matrices, chosen, units, seed))
  scores <- scores * as.vector(error_scales(fit, chosen, rows, seed))
  responses_from_scores(fit, rows, array(scores, c(ndraws, units, fit$variables$p)), chosen)
}

# The first dimension of `scores` is for the fit's `chosen` draws.
responses_from_scores <- function(fit, rows, scores, chosen) {
  dimnames(scores) <- list(NULL, unit_names(rows), fit$variables$names)
  sd <- family_draws(fit, "sd", seq_len(fit$variables$p))[chosen, , drop = FALSE]
  coef <- coefficient_columns(fit)[, chosen, drop = FALSE]
  for (j in seq_len(fit$variables$p)) {
    errors <- as.vector(scores[, , j])
    if (fit$margins[j] == "t") errors <- t_from_score(errors, fit$draws$df[chosen, j])
    latent <- as.vector(t(linear_predictor(rows, coef, j))) + sd[, j] * errors
    scores[, , j] <- response_values(fit, j, latent, chosen)
  }
  scores
}

# What variable j shows for `latent` values, which run through the `chosen` draws again and again.
response_values <- function(fit, j, latent, chosen) {
  switch(fit$margins[j],
    rank = rank_values(decoded(fit, fit$data$y)[, j], latent),
    level = {
      boundaries <- inner_boundaries(fit, j)[chosen, , drop = FALSE]
      level_values(fit, j)[
        Reduce(function(code, k) code + (latent > boundaries[, k]), seq_len(ncol(boundaries)), 1)
      ]
    },
    latent
  )
}

# The factor that all the errors of a unit share: one number, or a row for each of the `chosen`
# draws.
error_scales <- function(fit, chosen, rows, seed) {
  UseMethod("error_scales")
}

#' @export
error_scales.corbayes_fit <- function(fit, chosen, rows, seed) {
  1
}

# Through the nearer tail, which keeps its precision.
t_from_score <- function(score, df) {
  -sign(score) * stats::qt(stats::pnorm(-abs(score)), df)
}

#' @export
error_scales.corbayes_student <- function(fit, chosen, rows, seed) {
  df <- rep(fit$draws$df[chosen], unit_count(rows))
  sqrt(df / cpp_chi_squares(df, seed))
}

#' Predict new rows
#'
#' @param object A [fit][corbayes_fit].
#' @param newdata For a formula, a data frame of covariates. Otherwise a matrix or data frame of
#'   which only the number of rows matters. `NULL` predicts the rows that were fitted, or for a CAPM
#'   with `market` given, those periods.
#' @param type A string: `"mean"` for the posterior mean of the regression, `"interval"` for central
#'   predictive intervals, or `"draws"` for posterior predictive draws.
#' @param ... For a CAPM, the numeric vectors `market` and `risk_free` of the new periods.
#'   Predictions are of returns, with `risk_free` added back.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @param ndraws A whole number of predictive draws. Their parameters are evenly spaced draws of the
#'   fit, used again if it has fewer.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @return For `"mean"`, a matrix of rows by variables. For `"interval"`, a list of two such
#'   matrices, `lower` and `upper`. For `"draws"`, an array of draws by rows by variables.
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
  level <- check_probability(level, "level")
  rows <- new_rows(object, newdata, response = FALSE, ...)
  if (type == "mean") {
    return(rows$x %*% stats::coef(object) + rows$offset)
  }
  draws <- predictive_draws(object, rows$x, ndraws, seed)
  draws <- draws + rep(rows$offset, each = nrow(draws))
  if (type == "draws") {
    return(draws)
  }
  limit <- function(probability) apply(draws, 2:3, stats::quantile, probability, names = FALSE)
  list(lower = limit((1 - level) / 2), upper = limit((1 + level) / 2))
}

predictive_draws <- function(fit, x, ndraws, seed) {
  ndraws <- check_count(ndraws, "ndraws")
  chosen <- as.integer(ceiling((seq_len(ndraws) - 0.5) / ndraws * draw_count(fit)))
  scores <- with_core_errors(
    cpp_correlated_normals(fit$matrices, chosen, nrow(x), check_seed(seed))
  )
  p <- fit$variables$p
  draws <- array(scores, c(ndraws, nrow(x), p), list(NULL, rownames(x), fit$variables$names))
  sd <- family_draws(fit, "sd")[chosen, , drop = FALSE]
  coef <- coefficient_columns(fit)[, chosen, drop = FALSE]
  for (j in seq_len(p)) {
    errors <- draws[, , j]
    if (fit$margins[j] == "t") errors <- t_from_score(errors, fit$draws$df[chosen, j])
    own <- coef[(j - 1) * ncol(x) + seq_len(ncol(x)), , drop = FALSE]
    draws[, , j] <- as.vector(t(x %*% own)) + sd[, j] * errors
  }
  draws
}

# Through the nearer tail, which keeps its precision.
t_from_score <- function(score, df) {
  -sign(score) * stats::qt(stats::pnorm(-abs(score)), df)
}

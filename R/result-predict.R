#' Predict new rows
#'
#' @param object A [fit][corbayes_fit].
#' @param newdata For a formula, a data frame of covariates. For long data it has the times too,
#'   unless the result is the same at all of them, and without ids each row is a unit. Otherwise
#'   a matrix or data frame of which only the number of rows matters. `NULL` predicts the rows that
#'   were fitted, or for a CAPM with `market` given, those periods.
#' @param type A string: `"mean"` for the posterior mean of the outcome, `"interval"` for central
#'   predictive intervals, or `"draws"` for posterior predictive draws. A rank margin has its median
#'   in place of a mean. For a binary or ordinal mixed model, `"levels"` gives each level's
#'   probability.
#' @param ... For a CAPM, the numeric vectors `market` and `risk_free` of the new periods.
#'   Predictions are of returns, with `risk_free` added back.
#' @param by For [rows in groups][corbayes_groups], `NULL` or a vector: the groups of `newdata`, or
#'   without that the one group whose rows to predict.
#' @param conditional `TRUE` to predict the `NA` responses of `newdata` from those that each unit
#'   has, such as a patient's later visits from the earlier ones; observed responses come back as
#'   they are. Long data need a row for each visit to predict. Means are then averages over `ndraws`
#'   draws, also for rank margins. Where a unit has several discrete responses, their latent values
#'   are approximate: each draw ends ten Gibbs sweeps. `FALSE` ignores any responses.
#' @param effects For [random effects][corbayes_effects]: `TRUE` to use each fitted level's own, or
#'   `FALSE` to treat every level as new. A new level's effects are drawn from their distribution,
#'   so its mean is that of the population.
#' @param re.form As in lme4: `NULL` for all the random effects, `NA` to set them all to zero, or a
#'   formula of the terms to keep, such as `~ (1 | site)`.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @param ndraws A whole number of predictive draws. Their parameters are evenly spaced draws of the
#'   fit, used again if it has fewer.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @return For `"mean"`, a matrix of rows by variables. For `"interval"`, a list of two such
#'   matrices, `lower` and `upper`. For `"draws"`, an array of draws by rows by variables. For long
#'   data, each matrix is instead a vector with one value per row, and the array is of draws by
#'   sorted units by times, with `NA` where a unit has no row. A mixed model gives vectors, and a
#'   matrix of draws by rows.
#' @examples
#' recent <- tail(industries, 120)
#' fit <- fit_capm(recent[c("Food", "Steel", "Oil")], recent$market, seed = 1)
#' predict(fit, market = c(-10, 0, 10))
#'
#' # The 1% value at risk of an equally weighted portfolio, if the market falls by 10%.
#' draws <- predict(fit, market = -10, type = "draws", ndraws = 4000, seed = 1)
#' -quantile(rowMeans(draws[, 1, ]), 0.01)
#'
#' # A calf's later weights, given its first two.
#' early <- subset(cattle, day <= 42)
#' fit <- fit_gaussian(weight ~ factor(day), prior_lkj(), early, "animal", "day", seed = 1)
#' calf <- data.frame(animal = "new", day = c(0, 14, 28, 42), weight = c(240, 252, NA, NA))
#' predict(fit, calf, "interval", conditional = TRUE, seed = 1)
#' @export
predict.corbayes_fit <- function(object, newdata = NULL, type = c("mean", "interval", "draws"), ...,
                                 level = 0.95, ndraws = 1000, seed = NULL, by = NULL,
                                 conditional = FALSE, effects = TRUE,
                                 re.form = NULL) { # nolint: object_name_linter.
  object <- check_fit_has_data(object, "predict")
  type <- check_choice(type, c("mean", "interval", "draws"), "type")
  rows <- predicted_rows(object, newdata, by, ..., effects = effects, re.form = re.form)
  if (check_flag(conditional, "conditional")) rows <- with_responses(object, rows, newdata, by, ...)
  if (type == "mean" && conditional) {
    return(conditional_means(object, rows, ndraws, seed))
  }
  if (type == "mean") {
    return(mean_responses(object, rows))
  }
  draw <- if (conditional) conditional_draws else predictive_draws
  draws <- with_offset(draw(object, rows, ndraws, seed), rows)
  if (type == "draws") {
    return(draws)
  }
  interval_limits(object, rows, level, function(j) matrix(draws[, , j], nrow(draws)))
}

# brms calls `re.form` `re_formula`. New levels are always allowed, whatever either is told.
# nolint start: object_name_linter.
predicted_rows <- function(fit, newdata, by, ..., effects = TRUE, re.form = NULL, re_formula = NULL,
                           allow.new.levels = TRUE, allow_new_levels = TRUE) {
  rows <- asked_rows(fit, newdata, by, ...)
  with_chosen_effects(rows, re.form %||% re_formula, check_flag(effects, "effects"))
}
# nolint end

asked_rows <- function(fit, newdata, by, ...) {
  if (is.null(by)) {
    return(new_rows(fit, newdata, response = FALSE, ...))
  }
  if (is.null(fit$by)) require_no_groups(by)
  if (!is.null(newdata)) {
    return(new_rows(fit, newdata, response = FALSE, ..., by = by))
  }
  rows <- chosen_group(fit, by)$data
  replace(rows, "group", list(factor(rep(check_level(fit, by), unit_count(rows)))))
}

mean_responses <- function(fit, rows) {
  means <- by_unit(fit, rows, function(own, rows, number) {
    by_batch_of_units(own, rows, function(rows) {
      means_of <- outcome_means(own, rows)
      matrix(ncol = own$variables$p, vapply(seq_len(own$variables$p), function(j) {
        by_draw <- means_of(j)
        if (margin_of(own, j)$link == "log") {
          warn_if_few_draws_dominate(by_draw, own$variables$names[j])
        }
        colMeans(by_draw)
      }, numeric(unit_count(rows))))
    })
  })
  by_variable(fit, rows, function(j) means[, j] + (rows$offset %||% 0))
}

# `by_draw` has a column of positive means for each unit. Under a log link with little data, their
# posterior can have so long a tail that its mean says nothing of the bulk.
warn_if_few_draws_dominate <- function(by_draw, name) {
  few <- nrow(by_draw) %/% 100
  totals <- colSums(by_draw)
  # The largest few hold half of the sum only if the mean square is over 25 times the squared mean.
  suspect <- which(nrow(by_draw) * colSums(by_draw^2) > 25 * totals^2 | is.infinite(totals))
  dominated <- vapply(suspect, function(unit) {
    sum(sort(by_draw[, unit], decreasing = TRUE)[seq_len(few)]) >= totals[unit] / 2
  }, NA)
  if (any(dominated)) {
    warn_input(
      "mean", "In ", sum(dominated), " of the rows, 1% of the draws make up over half of the ",
      "predicted mean of ", quote_names(name), ", so the data say little about it. Use `type = ",
      "\"interval\"`, or fewer covariates, or a smaller `coef_sd` in `margin_prior()`."
    )
  }
}

# A function of a variable's number, which gives its means as a matrix of draws by units. Where the
# mean is linear, the posterior mean is the one draw.
outcome_means <- function(fit, rows) {
  is_linear <- margins_have(fit, "is_continuous") | !margins_have(fit, "has_density")
  at_mean <- if (any(is_linear)) predictor_draws(fit, rows, NULL)
  by_draw <- if (!all(is_linear)) predictor_draws(fit, rows, seq_len(draw_count(fit)))
  sd <- t(scale_columns(fit))
  function(j) {
    predictor <- t(if (is_linear[j]) at_mean(j) else by_draw(j))
    by_distinct_column(predictor, function(own) {
      margin_of(fit, j)$mean(own, margin_draws(fit, j, sd), support_of(fit, j))
    })
  }
}

# Many units may have the same predictor. `use` takes a matrix to another, column by column.
by_distinct_column <- function(values, use) {
  firsts <- match(values[1, ], values[1, ])
  if (!anyDuplicated(firsts) || !identical(c(values), c(values[, firsts]))) {
    return(use(values))
  }
  use(values[, unique(firsts), drop = FALSE])[, match(firsts, unique(firsts)), drop = FALSE]
}

# `draws_of(j)` has a row per draw and a column per unit. The limits of a discrete variable are
# among its values, unless they may be `between`.
interval_limits <- function(fit, rows, level, draws_of, between = FALSE) {
  level <- check_probability(level, "level")
  lapply(c(lower = (1 - level) / 2, upper = (1 + level) / 2), function(probability) {
    by_variable(fit, rows, function(j) {
      apply(
        draws_of(j), 2, stats::quantile, probability, na.rm = TRUE,
        type = if (between || margin_of(fit, j)$is_continuous) 7 else 1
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
  chosen <- chosen %||% spaced_draws(fit, ndraws, unit_count(rows) * fit$variables$p)
  seed <- check_seed(seed)
  values <- by_unit(fit, require_times(rows), function(own, rows, number) {
    scores <- predictive_scores(own, rows, chosen, bitwXor(seed, number))
    responses_from_scores(own, rows, scores, chosen, seed = seed)
  })
  as_draws_by_unit(values, fit, rows)
}

# The numbers of evenly spaced draws, which repeat if the fit has too few. Each is to give `size`
# values.
spaced_draws <- function(fit, ndraws, size = fit$variables$p) {
  ndraws <- check_ndraws(ndraws, size)
  as.integer(ceiling((seq_len(ndraws) - 0.5) / ndraws * draw_count(fit)))
}

# The errors over their margins' scales, as an array of draws by units by variables.
predictive_scores <- function(fit, rows, chosen, seed) {
  UseMethod("predictive_scores")
}

#' @export
predictive_scores.corbayes_fit <- function(fit, rows, chosen, seed) {
  count <- unit_count(rows)
  scores <- with_core_errors(cpp_correlated_normals(fit$matrices, chosen, count, seed))
  scores <- scores * as.vector(error_scales(fit, chosen, rows, seed))
  array(scores, c(length(chosen), count, fit$variables$p))
}

# A function of a variable's number. It gives what that margin's functions take after the scores,
# for some `rows` under the `chosen` draws.
margin_arguments <- function(fit, rows, chosen, seed = fit$settings$seed) {
  sd <- all_scales(fit)
  predictor <- predictor_draws(fit, rows, chosen, seed)
  function(j) {
    list(
      predictor = t(predictor(j)),
      parameters = lapply(margin_draws(fit, j, sd), function(draws) draws[chosen, , drop = FALSE]),
      support = support_of(fit, j)
    )
  }
}

# The first dimension of `scores` is for the fit's `chosen` draws. Returns a row for each unit, with
# each variable's draws in turn. If the scores are a sampler's own, `observed` marks the seen cells.
responses_from_scores <- function(fit, rows, scores, chosen, observed = NULL,
                                  seed = fit$settings$seed) {
  arguments <- margin_arguments(fit, rows, chosen, seed)
  do.call(cbind, lapply(seq_len(fit$variables$p), function(j) {
    given <- c(list(variable_slice(scores, j)), unname(arguments(j)))
    values <- if (is.null(observed)) {
      do.call(margin_of(fit, j)$from_scores, given)
    } else {
      do.call(margin_of(fit, j)$from_latent, c(given, list(observed = observed[, j])))
    }
    t(matrix(values, length(chosen)))
  }))
}

# Of an array of draws by units by variables, one variable's matrix.
variable_slice <- function(values, j, units = TRUE) {
  matrix(values[, units, j], nrow(values))
}

# From that form to an array of draws by units by variables.
as_draws_by_unit <- function(values, fit, rows) {
  shape <- c(nrow(values), ncol(values) / fit$variables$p, fit$variables$p)
  aperm(array(values, shape, list(unit_names(rows), NULL, fit$variables$names)), c(2, 1, 3))
}

# The factor that all the errors of a unit share: one, or a row for each of the `chosen` draws.
error_scales <- function(fit, chosen, rows, seed) {
  df <- row_df(fit, chosen)
  if (all(df == Inf)) {
    return(1)
  }
  df <- rep(df, unit_count(rows))
  sqrt(df / cpp_chi_squares(df, seed))
}

# The degrees of freedom of a unit's multivariate t errors, which are infinite if they are normal.
row_df <- function(fit, chosen) {
  df <- if (row_scale_of(fit)$has_df) fit$draws[["df"]]
  df[chosen] %||% rep(Inf, length(chosen))
}

#' The units' effects in a mixed model, and its predictions
#'
#' A fit does not store the units' effects. These functions find their law given the fitted rows.
#' Means use every posterior draw, and all else uses `ndraws` of them.
#'
#' @param fit,object A fit of [fit_mixed()].
#' @param level A number between 0 and 1: the probability of the credible or predictive intervals.
#' @param ndraws A whole number of posterior draws to use.
#' @param seed A whole number, or `NULL` to take one from R's generator.
#' @return `unit_effects()` returns a data frame with a row for each `unit` and `term`: the
#'   posterior `mean` and `sd` of its random effect, and its `lower` and `upper` limits. The
#'   generics `ranef()` and `fixef()` of nlme and lme4 give the means alone, and `VarCorr()` the
#'   effects' [cov_matrix()].
#'
#'   `predict()` returns a vector of means, a list of `lower` and `upper` limits for a new response,
#'   or a matrix of draws by rows. [fitted()], [residuals()], [simulate()] and [posterior_predict()]
#'   use each unit's own effects too.
#' @examples
#' fit <- fit_mixed(weight ~ Time + (Time | Chick), data = ChickWeight, seed = 1)
#' head(unit_effects(fit, seed = 1))
#' predict(fit, data.frame(Time = 22, Chick = c("1", "new")), "interval", seed = 1)
#' @export
unit_effects <- function(fit, level = 0.95, ndraws = 1000, seed = NULL) {
  fit <- check_fit(check_class(fit, "corbayes_mixed", "fit", "the result of `fit_mixed()`"))
  level <- check_probability(level, "level")
  chosen <- spaced_draws(fit, ndraws, fit$n * fit$variables$p)
  draws <- effect_draws(fit, chosen, seed = check_seed(seed))
  table <- summarise_columns(t(draws), level)
  table$mean <- as.vector(mean_effects(fit))
  units <- levels(fit$data$unit)
  data.frame(unit = rep(units, each = fit$variables$p), term = fit$variables$names, table)
}

# A column for each of the `chosen` draws, with each unit's effects in turn. Units beyond the fitted
# ones are new. Without a `seed`, they are the means given each draw.
effect_draws <- function(fit, chosen, units = fit$n, seed = NULL) {
  with_core_errors(cpp_mixed_effects(
    parameter_draws(fit), core_units(fit$data, units), chosen, !is.null(seed), seed %||% 0L
  ))
}

# A column for each unit.
mean_effects <- function(fit) {
  size <- max(1, most_screened_values %/% (fit$n * fit$variables$p))
  batches <- split(seq_len(draw_count(fit)), (seq_len(draw_count(fit)) - 1) %/% size)
  sums <- Reduce(`+`, lapply(batches, function(chosen) rowSums(effect_draws(fit, chosen))))
  matrix(sums / draw_count(fit), ncol = fit$n)
}

#' @rdname unit_effects
#' @param newdata A data frame of new rows, or `NULL` for the fitted ones. A unit that was not
#'   fitted has new effects, and so has each row if the grouping factor is absent or `NA`.
#' @param type A string: `"mean"`, `"interval"` or `"draws"`.
#' @param ... Must be empty.
#' @param effects `TRUE` to use each fitted unit's own effects, or `FALSE` to treat all as new.
#' @export
predict.corbayes_mixed <- function(object, newdata = NULL, type = c("mean", "interval", "draws"),
                                   ..., level = 0.95, ndraws = 1000, seed = NULL, effects = TRUE) {
  check_no_dots(..., known = c("level", "ndraws", "seed", "effects"))
  type <- check_choice(type, c("mean", "interval", "draws"), "type")
  rows <- new_rows(check_fit(object), newdata, response = FALSE)
  units <- unit_numbers(object, rows, check_flag(effects, "effects"))
  if (type == "mean") {
    own <- t(cbind(mean_effects(object), 0))[pmin(units, object$n + 1), , drop = FALSE]
    means <- drop(rows$x %*% stats::coef(object)) + rowSums(rows$z * own)
    return(stats::setNames(means, rownames(rows$y)))
  }
  chosen <- spaced_draws(object, ndraws, length(units) + object$n * object$variables$p)
  draws <- mixed_responses(object, rows, units, chosen, check_seed(seed))
  if (type == "draws") {
    return(draws)
  }
  limits <- central_limits(draws, check_probability(level, "level"))
  lapply(c(lower = 1, upper = 2), function(k) stats::setNames(limits[, k], rownames(rows$y)))
}

# Each row's place among the fitted units, or after them if it is new.
unit_numbers <- function(fit, rows, known) {
  units <- match_labels(rows$unit, if (known) levels(fit$data$unit) else character())
  keys <- ifelse(is.na(rows$unit), -seq_along(units), as.integer(rows$unit))[is.na(units)]
  replace(units, is.na(units), fit$n + match(keys, unique(keys)))
}

# A matrix of the `chosen` draws by rows.
mixed_responses <- function(fit, rows, units, chosen, seed) {
  effects <- effect_draws(fit, chosen, max(fit$n, units), seed)
  values <- rows$x %*% coefficient_columns(fit)[, chosen, drop = FALSE]
  for (j in seq_len(ncol(rows$z))) {
    values <- values + rows$z[, j] * effects[(units - 1) * ncol(rows$z) + j, , drop = FALSE]
  }
  errors <- fit$draws$sigma[chosen] * cpp_standard_normals(length(chosen), nrow(values), seed)
  `dimnames<-`(t(values) + errors, list(NULL, rownames(rows$y)))
}

#' @export
posterior_predict.corbayes_mixed <- function(object, newdata = NULL, ndraws = NULL, ...) {
  ndraws <- ndraws %||% min(draw_count(object), max(1, 5e7 %/% NROW(newdata %||% object$data$y)))
  stats::predict(object, newdata, "draws", ..., ndraws = ndraws)
}

#' @export
simulate.corbayes_mixed <- function(object, nsim = 1, seed = NULL, ...) {
  check_no_dots(..., known = c("nsim", "seed"))
  seed <- check_seed(seed)
  chosen <- random_draws(check_fit(object), nsim, seed)
  draws <- mixed_responses(object, object$data, as.integer(object$data$unit), chosen, seed)
  structure(as.data.frame(t(draws)), names = paste0("sim_", seq_along(chosen)), seed = seed)
}

#' @export
fitted.corbayes_mixed <- function(object, ...) {
  check_no_dots(...)
  stats::predict(object)
}

#' @export
residuals.corbayes_mixed <- function(object, ...) {
  drop(object$data$y) - stats::fitted(object, ...)
}

#' @export
sigma.corbayes_mixed <- function(object, ...) {
  check_no_dots(...)
  mean(check_fit(object)$draws$sigma)
}

#' @export
nobs.corbayes_mixed <- function(object, ...) {
  nrow(object$data$y)
}

#' @export
formula.corbayes_mixed <- function(x, ...) {
  x$data$random$whole
}

#' @exportS3Method nlme::fixef
fixef.corbayes_mixed <- function(object, ...) { # nolint: object_name_linter.
  stats::coef(object, ...)
}

#' @exportS3Method nlme::ranef
ranef.corbayes_mixed <- function(object, ...) { # nolint: object_name_linter.
  check_no_dots(...)
  means <- t(mean_effects(check_fit(object)))
  dimnames(means) <- list(levels(object$data$unit), object$variables$names)
  stats::setNames(list(as.data.frame(means)), deparse1(object$data$random$unit))
}

# In the layout of lme4's, whose methods then print it.
#' @exportS3Method nlme::VarCorr
VarCorr.corbayes_mixed <- function(x, sigma = 1, ...) { # nolint: object_name_linter.
  check_no_dots(...)
  cov <- cov_matrix(x)
  term <- structure(cov, stddev = sqrt(diag(cov)), correlation = cor_matrix(x))
  structure(
    stats::setNames(list(term), deparse1(x$data$random$unit)),
    sc = stats::sigma(x), useSc = TRUE, class = "VarCorr.merMod"
  )
}

#' @export
log_densities.corbayes_mixed <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  values <- with_core_errors(
    cpp_mixed_log_densities(parameters, core_units(rows), seq_along(parameters$sigma))
  )
  list(
    by_draw = colSums(values), by_row = apply(values, 1, log_sum_exp) - log(ncol(values)),
    pointwise = if (pointwise) values
  )
}

#' @export
summary.corbayes_mixed <- function(object, ...) {
  replace(NextMethod(), "titles", list(c("Fixed effects and other parameters", "Random effects")))
}

#' @export
format_sizes.corbayes_mixed <- function(fit) {
  c(
    paste(fit$variables$p, "random effects"),
    paste(fit$n, "levels of", deparse1(fit$data$random$unit)), paste(nrow(fit$data$y), "rows")
  )
}

#' How far the dropouts must differ to overturn an effect
#'
#' Repeats [treatment_effect()] at one visit on the same draws, over a grid of shifts `delta` to the
#' dropouts' imputed values. The tipping point is the `delta` nearest zero at which the interval
#' covers the `margin`, which by default is no effect: zero, or a ratio of one. It is found between
#' the points of the grid, by root finding.
#'
#' @inheritParams treatment_effect
#' @param strategy As in [imputations()]: the strategy to which the shifts are added.
#' @param delta A numeric vector of shifts to the values imputed after the last visit, outside the
#'   reference arm. `NULL` takes a grid from zero to beyond the tipping point.
#' @param reference_delta A numeric vector of shifts in the reference arm. Each has its own curve
#'   and tipping point.
#' @param time One of the fit's times, or `NULL` for the last.
#' @param outcome For a fit with several, a string that names the one to shift and analyse; `NULL`
#'   for the first.
#' @return A data frame like that of [treatment_effect()], with the columns `delta`,
#'   `reference_delta` and `covers_zero`. Its attribute `"tipping_point"` is a data frame of `arm`,
#'   `reference_delta` and the tipping `delta`, which is zero if the interval covers the `margin`
#'   without a shift, and `NA` if it covers the `margin` nowhere on the grid. `print()` and `plot()`
#'   show both.
#' @family trials
#' @examples
#' fit <- fit_gaussian(
#'   change ~ visit * (baseline + therapy), prior_lkj(),
#'   data = antidepressant, id = "patient", time = "visit", seed = 1
#' )
#' tipping <- tipping_point(fit, "therapy", "placebo", adjust = ~baseline)
#' attr(tipping, "tipping_point")
#' plot(tipping)
#' @export
tipping_point <- function(fit, arm, reference, ..., delta = NULL, reference_delta = 0, time = NULL,
                          strategy = NULL, adjust = NULL, ndraws = 1000, level = 0.95, seed = NULL,
                          measure = c("difference", "odds_ratio", "risk_ratio", "rate_ratio"),
                          success = NULL, method = c("rubin", "posterior", "jackknife"), margin = 0,
                          baseline = NULL, outcome = NULL) {
  check_no_dots(..., known = names(formals(tipping_point)))
  trial <- new_trial(fit, arm, reference, later_arguments(tipping_point), "tipping_point")
  require_predictors(trial$fit, "`delta`")
  if (!is.null(delta)) delta <- check_grid(delta, "delta")
  reference_delta <- check_grid(reference_delta, "reference_delta")
  if (length(time) > 1) abort_value("time", "one of the fit's times", time)
  if (length(outcome) > 1) abort_value("outcome", "one of the fit's outcomes", outcome)
  design <- trial$design
  j <- min(
    if (is.null(time)) intersect(trial$variables, last_variables(design)) else trial$variables
  )
  trial$variables <- j
  plans <- trial_plans(trial, list(strategy), baseline)
  estimator <- trial_methods[[trial$method]]$estimators(trial, plans, TRUE)[[1]]
  curves <- lapply(reference_delta, function(other) {
    remembered_by_number(function(shift) {
      shifts <- array(ifelse(design$in_reference, other, shift), dim(design$rows$y))
      table <- estimate_rows(trial, estimator(shifts, j), j)
      covers <- table$lower <= trial$margin & table$upper >= trial$margin
      own <- seq_len(match("mcse", names(table)))
      data.frame(
        delta = shift, reference_delta = other, table[own], covers_zero = covers, table[-own]
      )
    })
  })
  delta <- delta %||% automatic_grid(curves, trial, j)
  table <- do.call(rbind, lapply(curves, function(effects) do.call(rbind, lapply(delta, effects))))
  warn_if_unbounded(table, trial)
  tipping <- do.call(rbind, lapply(curves, function(effects) {
    tips <- vapply(overturning(effects, trial), first_root, numeric(1), grid = delta)
    data.frame(effects(0)[c("arm", "reference_delta")], delta = tips)
  }))
  table <- effect_table(table, trial, plans, TRUE, "corbayes_tipping_point")
  structure(table, tipping_point = tipping)
}

check_grid <- function(values, arg) {
  if (!is.numeric(values) || length(values) == 0 || !all(is.finite(values))) {
    abort_value(arg, "one or more finite numbers", values)
  }
  unique(as.double(values))
}

# For each arm, a function of the shift: how far the interval is from no effect, on the side where
# the estimate is without one. It is not positive once the effect is overturned.
overturning <- function(effects, trial) {
  none <- trial$margin
  lapply(seq_len(nrow(effects(0))), function(k) {
    above <- isTRUE(effects(0)$estimate[k] > none)
    function(shift) if (above) effects(shift)$lower[k] - none else none - effects(shift)$upper[k]
  })
}

# The root of `margin` nearest zero, within the span of `grid` and zero.
first_root <- function(margin, grid) {
  if (isTRUE(margin(0) <= 0)) {
    return(0)
  }
  tipped <- grid[which(vapply(grid, margin, numeric(1)) <= 0)]
  if (length(tipped) == 0 || is.na(margin(0))) {
    return(NA_real_)
  }
  outer <- tipped[which.min(abs(tipped))]
  before <- c(0, grid[grid / outer > 0 & grid / outer < 1 & !is.na(vapply(grid, margin, 0))])
  inner <- before[which.max(abs(before))]
  stats::uniroot(margin, c(inner, outer), tol = 1e-4 * abs(outer))$root
}

# Doubles a shift each way until it overturns the effect, up to 64 standard deviations of a
# continuous outcome or 8 of a latent one. An effect that is already in doubt, or is never
# overturned, is followed to twice that deviation in the direction that shrinks it.
automatic_grid <- function(curves, trial, j) {
  continuous <- margin_of(trial$fit, j)$is_continuous
  unit <- if (continuous) stats::sd(trial$design$rows$y[, j], na.rm = TRUE) else 1
  steps <- unit * 2^seq(-3, if (continuous) 6 else 3)
  ends <- unlist(lapply(curves, function(effects) {
    margins <- overturning(effects, trial)
    vapply(margins, function(margin) {
      worse <- if (isTRUE(margin(unit) > margin(-unit))) -1 else 1
      tipped <- if (isTRUE(margin(0) > 0)) Find(function(x) isTRUE(margin(x) <= 0), worse * steps)
      if (is.null(tipped)) 2 * worse * unit else 1.5 * first_root(margin, tipped)
    }, numeric(1))
  }))
  pretty(c(0, ends), 15)
}

#' @export
print.corbayes_tipping_point <- function(x, digits = 3, ...) {
  NextMethod()
  tips <- attr(x, "tipping_point")
  margin <- tested_effect(attr(x, "analysis"))
  none <- if (margin %in% 0:1) c("zero", "one")[margin + 1] else format(margin)
  findings <- ifelse(
    is.na(tips$delta), paste("the interval covers", none, "nowhere on this grid"),
    ifelse(
      tips$delta == 0, paste("the interval covers", none, "without a shift"),
      paste("the interval first covers", none, "at delta =", signif(tips$delta, digits))
    )
  )
  others <- sprintf(", with %g in the reference arm", tips$reference_delta)
  others[tips$reference_delta == 0] <- ""
  writeLines(sprintf("Tipping point of %s%s: %s.", tips$arm, others, findings))
  invisible(x)
}

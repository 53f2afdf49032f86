#' The effect of treatment at each visit
#'
#' Imputes the missing visits of all patients, compares each arm with the reference in each
#' completed table, and pools the comparisons by Rubin's rules, with the degrees of freedom of
#' Barnard and Rubin (1999). Intervals and p-values are therefore frequentist. [imputations()]
#' defines the strategies.
#'
#' Each visit is analysed alone, with all the arms and the covariates of `adjust`:
#'
#' | Outcome | `"difference"` | `"odds_ratio"` |
#' | --- | --- | --- |
#' | continuous | in means, by ANCOVA | |
#' | binary, or any with `success` | in risks | by logistic regression |
#' | ordinal | in the mean of the levels' numbers | by proportional odds, of a higher level |
#' | count | in means | |
#'
#' Differences in discrete outcomes are by least squares, with HC2 sandwich variances. Odds ratios
#' are conditional on `adjust`, and are `NA`, with a warning, where a completed table has no
#' maximum likelihood estimate.
#'
#' An effect is `NA` where `adjust` determines the outcome, as at a baseline visit. The priors of
#' the fit enter only the imputations, so an informative one on the arms draws a warning.
#'
#' Under a reference-based strategy, Rubin's variance exceeds that of the estimate in repeated
#' trials, and the intervals are conservative.
#'
#' @inheritParams imputations
#' @param strategy As in [imputations()]; or, to compare several on the same draws, a character
#'   vector of strategies or a named list of strategies and tables.
#' @param adjust `NULL`, or a one-sided formula of baseline covariates in the fit's data.
#' @param ndraws A whole number of imputations, two or more.
#' @param level A number between 0 and 1: the confidence level.
#' @param measure A string from the table.
#' @param success `NULL`; or, to analyse a response rate, what counts as a response: a vector of
#'   levels, a function of the outcome, or a one-sided formula such as `~ change <= -baseline / 2`.
#'   That may use baseline covariates, and calls the outcome `y` unless it is a column of the data.
#' @return A data frame with a row for each `time` and each `arm` outside the reference, in time
#'   order, and for each `strategy` in turn. It has the `estimate`, its standard error `se`, the
#'   limits `lower` and `upper`, `df`, a two-sided `p_value`, and the Monte Carlo error `mcse` of
#'   the estimate. For an odds ratio, `se` and `mcse` are of its logarithm. `plot()` draws it.
#' @references Barnard, J. and Rubin, D. B. (1999). Small-sample degrees of freedom with multiple
#'   imputation. *Biometrika* 86, 948-955.
#'
#'   Rubin, D. B. (1987). *Multiple Imputation for Nonresponse in Surveys*. Wiley.
#' @family trials
#' @examples
#' fit <- fit_gaussian(
#'   change ~ visit * (baseline + therapy), prior_lkj(),
#'   data = antidepressant, id = "patient", time = "visit", seed = 1
#' )
#' effects <- treatment_effect(
#'   fit, "therapy", "placebo",
#'   strategy = c("MAR", "JR", "CR", "CIR"), adjust = ~baseline
#' )
#' subset(effects, time == "week 6")
#' plot(effects)
#'
#' # The share of patients whose score is halved.
#' treatment_effect(fit, "therapy", "placebo", success = ~ change <= -baseline / 2)
#' @export
treatment_effect <- function(fit, arm, reference, ..., strategy = "MAR", delta = 0, adjust = NULL,
                             ndraws = 1000, level = 0.95, seed = NULL,
                             measure = c("difference", "odds_ratio"), success = NULL) {
  check_no_dots(..., known = names(formals(treatment_effect)))
  trial <- new_trial(fit, arm, reference, adjust, measure, success, level, "treatment_effect")
  plans <- lapply(labelled_strategies(strategy), function(one) {
    strategy_plan(trial$fit, trial$design, one)
  })
  shifts <- delta_shifts(trial$fit, trial$design, delta)
  ndraws <- check_ndraws(ndraws, length(trial$design$rows$y), least = 2L)
  each <- imputers(trial$fit, trial$design, plans, ndraws, seed, any(shifts != 0))
  table <- do.call(rbind, lapply(names(plans), function(label) {
    visits <- lapply(seq_len(ncol(shifts)), function(j) trial$analyse(each[[label]](shifts, j), j))
    data.frame(strategy = factor(label, names(plans)), do.call(rbind, visits))
  }))
  warn_if_unbounded(table, trial$is_ratio)
  effect_table(table, trial, ndraws)
}

# What every comparison of arms starts from. `analyse` is from visit_analysis().
new_trial <- function(fit, arm, reference, adjust, measure, success, level, use) {
  fit <- check_fit(fit)
  if (missing(arm) || missing(reference) || is.null(check_arm(arm)) || is.null(reference)) {
    abort_input("`", use, "()` needs `arm`, the name of the arms' column, and the `reference` arm.")
  }
  measure <- check_choice(measure, c("difference", "odds_ratio"), "measure")
  design <- require_known_visits(trial_design(fit, arm, reference, use))
  if (anyNA(design$rows$y) && !spans_arms(fit, design)) {
    warn_input(
      "arm", "The formula does not have ", quote_names(arm), ", so the imputations take the arms ",
      "as alike, which biases the effect towards none. Refit with it."
    )
  }
  warn_if_prior_on_arms(fit, arm, use)
  binary <- !is.null(success) || all(margins_have(fit, "has_levels"), fit$data$levels <= 2)
  is_ratio <- measure == "odds_ratio"
  list(
    fit = fit, design = design, level = level, is_ratio = is_ratio,
    event = if (binary && is.null(success)) paste0(" (success is ", level_names(fit, 1)[2], ")"),
    label = if (is_ratio) "Odds ratio" else if (binary) "Risk difference" else "Difference",
    analyse = visit_analysis(fit, design, adjust, measure, success, level)
  )
}

# The completed tables are analysed with no prior, so one on the arms' difference barely shows.
warn_if_prior_on_arms <- function(fit, arm, use) {
  prior <- fit$margin_prior
  named <- grep(arm, named_coefficients(prior), fixed = TRUE, value = TRUE)
  if (length(named) > 0 || !is.null(prior$coef_mean) || (prior$autoscale && prior$coef_sd < 1)) {
    warn_input(
      "prior", "The informative prior on ",
      if (length(named) > 0) quote_names(named) else "the coefficients", " enters only the ",
      "imputations: `", use, "()` analyses each completed table with no prior. For the posterior ",
      "of the effect, use `confint()` or emmeans."
    )
  }
}

# A list of what strategy_plan() takes, named for the rows of the result.
labelled_strategies <- function(strategy) {
  by_patient <- function(one) is.data.frame(one) || (is.atomic(one) && any(nzchar(names(one))))
  each <- if (by_patient(strategy) || length(strategy) == 0) list(strategy) else as.list(strategy)
  labels <- rlang::names2(each)
  labels[labels == ""] <- vapply(each[labels == ""], function(one) {
    if (by_patient(one)) "by patient" else check_strategy_names(one)[1]
  }, character(1))
  stats::setNames(each, make.unique(labels, " "))
}

warn_if_unbounded <- function(table, is_ratio) {
  if (isTRUE(all(table$se == 0))) {
    warn_input("separation", "The outcome that is analysed never varies. Check `success`.")
  }
  if (is_ratio && anyNA(table$estimate)) {
    warn_input(
      "separation", "There is no odds ratio at the time ",
      quote_names(unique(table$time[is.na(table$estimate)])), ", as the arms' outcomes do not ",
      "overlap in some completed tables. Use the risk difference there."
    )
  }
}

# A number says little without the name of its column.
with_column_name <- function(labels, column) {
  if (anyNA(suppressWarnings(as.numeric(labels)))) labels else trimws(paste(column, labels))
}

effect_table <- function(table, trial, ndraws, class = NULL) {
  structure(
    `rownames<-`(table, NULL), class = c(class, "corbayes_effects", "data.frame"),
    analysis = c(trial[c("label", "level", "is_ratio")], list(
      event = trial$event %||% "", arm = trial$design$arm, ndraws = ndraws,
      reference = with_column_name(trial$design$reference, trial$design$arm),
      time = trial$fit$data$formula$time
    ))
  )
}

# A part of the table is still of the same analysis.
#' @export
`[.corbayes_effects` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) attr(part, "analysis") <- attr(x, "analysis")
  part
}

# Tables of different analyses have no one heading.
#' @export
rbind.corbayes_effects <- function(...) {
  analyses <- unique(lapply(list(...), attr, "analysis"))
  table <- rbind.data.frame(...)
  if (length(analyses) == 1) table else as.data.frame(table)
}

#' @export
print.corbayes_effects <- function(x, digits = 3, ...) {
  analysis <- attr(x, "analysis")
  writeLines(sprintf(
    "%s%s against %s, with %g%% intervals by Rubin's rules from %d imputations",
    analysis$label, analysis$event, analysis$reference, 100 * analysis$level, analysis$ndraws
  ))
  shown <- as.data.frame(x)
  if (is.numeric(shown[["p_value"]])) {
    shown$p_value <- ifelse(shown$p_value < 1e-4, "<0.0001", sprintf("%.4f", shown$p_value))
  }
  print(shown, digits = digits, ...)
  invisible(x)
}

#' The effect of treatment at each visit
#'
#' `treatment_effect()` compares each arm with the reference, among all the patients, under a
#' [strategy][corbayes_events] for their events and missing visits. `arm_means()` gives each arm's
#' own mean. The printed table states its estimand.
#'
#' @section Methods:
#' * `"rubin"` analyses each of `ndraws` completed tables, and pools them by Rubin's (1987) rules,
#'   with the degrees of freedom of Barnard and Rubin (1999).
#' * `"jackknife"` fills each missing value with its conditional mean, and analyses that one table.
#'   All of it is repeated without each patient in turn, for a normal interval (Wolbers et al.
#'   2022). It has no Monte Carlo error. It takes the fit's formula and data, but not its priors or
#'   draws: the model is fitted by restricted maximum likelihood, with an unstructured matrix for
#'   each group of `by`, and with any random effects as fixed ones. For a discrete outcome that
#'   linear model is an **approximation**. It takes no `success` and no odds ratio.
#' * `"posterior"` is the model's own answer, so only here does an informative
#'   [prior][margin_prior] reach the result in full. An arm's mean is the model's, over the
#'   covariates and sites of all the patients, and `adjust` is not used. Its odds ratio is marginal.
#'   A strategy adds the mean change that it makes to the arm's imputations (Liu and Pang 2016).
#'   The uncertainty of that change is an **approximation**, by the Bayesian bootstrap.
#'   With a binary outcome and 30 patients an arm its 95% interval covers about 92% of the time, so
#'   test a trial that small by one of the other methods.
#'
#' @section Intervals under a reference-based strategy:
#' The three methods have the same target, and when values are missing at random their intervals
#' agree. A reference-based strategy (JR, CR or CIR) ties the dropouts to the reference arm, which
#' makes the estimate less variable than it is under missing at random (MAR).
#'
#' * Rubin's interval does not narrow to match. It is about as wide as it is under MAR, which is
#'   called information anchored (Cro, Carpenter and Kenward 2019), and covers too often.
#' * The jackknife's has its stated coverage in repeated trials, if the strategy is true. It narrows
#'   as more patients leave.
#' * The posterior's is the credible interval given that the strategy is true, and is near the
#'   jackknife's.
#'
#' @section The analysis of a completed table:
#' Each visit and subgroup is analysed alone, with all the arms and the covariates of `adjust`.
#'
#' | `measure` | Outcome | Analysis |
#' | --- | --- | --- |
#' | `"difference"` | continuous | ANCOVA |
#' | | binary, ordinal, count, or any with `success` | the same, with HC2 sandwich variances |
#' | `"odds_ratio"` | binary, or any with `success` | logistic regression |
#' | | ordinal | proportional odds, of a higher level |
#' | `"risk_ratio"` | binary, or any with `success` | Poisson regression, with HC2 (Zou 2004) |
#' | `"rate_ratio"` | count | the same, with the fit's offset as the log of the exposure |
#'
#' An ordinal outcome's mean is that of its levels' numbers. Ratios are conditional on `adjust`, and
#' are `NA`, with a warning, where a completed table has no estimate. An effect is `NA` where
#' `adjust` determines the outcome, as at a baseline visit. An arm's mean is at the mean of the
#' covariates; with `"rate_ratio"` it is a rate.
#'
#' @inheritParams imputations
#' @param strategy As in [imputations()]; or, to compare several on the same draws, a character
#'   vector of strategies or a named list of strategies and tables.
#' @param adjust `NULL`, or a one-sided formula of baseline covariates in the fit's data.
#' @param ndraws A whole number of imputations, two or more.
#' @param level A number between 0 and 1: the level of the two-sided intervals.
#' @param measure A string from the table.
#' @param success `NULL`; or, to analyse a response rate, what counts as a response: a vector of
#'   levels, a function of the outcome, or a one-sided formula such as `~ change <= -baseline / 2`.
#'   That may use baseline covariates, and calls the outcome `y` unless it is a column of the data.
#' @param method A string: `"rubin"`, `"posterior"` or `"jackknife"`.
#' @param time,outcome `NULL` for all, or a vector of the fit's times, or of its outcomes' names.
#' @param by `NULL`, or a string that names a baseline column of subgroups. The fit's formula should
#'   have its interaction with the arm.
#' @param margin A number: the effect that is tested, such as a margin of non-inferiority. For a
#'   ratio it is a ratio, and the default of zero is read as a ratio of one.
#' @param alternative A string: the side of `margin` that is to be shown, `"less"` or `"greater"`;
#'   or `"two.sided"`.
#' @return A data frame with a row for each `time` and each `arm` outside the reference, in time
#'   order, and for each `strategy` in turn. It has the `estimate`, its standard error `se`, the
#'   limits `lower` and `upper`, `df`, the `p_value`, and the Monte Carlo error `mcse` of the
#'   estimate. For a ratio or a rate, `se` and `mcse` are of its logarithm. It may also have
#'   * `outcome`, if the fit has several, and `reference`, if the arms have several;
#'   * `by`: the subgroup; and `interaction_p_value`, of Wald's test that the arm's effect is the
#'     same in them all;
#'   * `probability`, for `"posterior"`: that the effect lies beyond `margin` on the side of
#'     `alternative`, or for `"two.sided"` on its likelier side. `df` and `p_value` are then `NA`.
#'
#'   `arm_means()` has a row for every arm, and no test. It adds the arm's `n` patients, how many of
#'   them have an `observed` value that is used, and the `observed_mean` of those.
#'
#'   `plot()` draws either over time, or with subgroups as a forest plot.
#' @references Barnard, J. and Rubin, D. B. (1999). Small-sample degrees of freedom with multiple
#'   imputation. *Biometrika* 86, 948-955.
#'
#'   Cro, S., Carpenter, J. R. and Kenward, M. G. (2019). Information-anchored sensitivity analysis:
#'   theory and application. *Journal of the Royal Statistical Society A* 182, 623-645.
#'
#'   Liu, G. F. and Pang, L. (2016). On analysis of longitudinal clinical trials with missing data
#'   using reference-based imputation. *Journal of Biopharmaceutical Statistics* 26, 924-936.
#'
#'   Rubin, D. B. (1987). *Multiple Imputation for Nonresponse in Surveys*. Wiley.
#'
#'   Wolbers, M., Noci, A., Delmar, P., Gower-Page, C., Yiu, S. and Bartlett, J. W. (2022). Standard
#'   and reference-based conditional mean imputation. *Pharmaceutical Statistics* 21, 1246-1257.
#'
#'   Zou, G. (2004). A modified Poisson regression approach to prospective studies with binary data.
#'   *American Journal of Epidemiology* 159, 702-706.
#' @family trials
#' @examples
#' fit <- fit_gaussian(
#'   change ~ visit * (baseline + therapy), prior_lkj(),
#'   data = antidepressant, id = "patient", time = "visit", seed = 1
#' )
#' effects <- treatment_effect(
#'   fit, "therapy", "placebo",
#'   strategy = c("MAR", "JR", "CR", "CIR"), adjust = ~baseline, method = "jackknife"
#' )
#' subset(effects, time == "week 6")
#' plot(effects)
#' arm_means(fit, "therapy", adjust = ~baseline, time = "week 6")
#'
#' # The probability that the drug lowers the score by more than one point.
#' treatment_effect(
#'   fit, "therapy", "placebo",
#'   method = "posterior", margin = -1, alternative = "less"
#' )
#'
#' # The share of patients whose score is halved, with dropouts as non-responders.
#' treatment_effect(
#'   fit, "therapy", "placebo",
#'   success = ~ change <= -baseline / 2, strategy = "NRI"
#' )
#' @export
treatment_effect <- function(fit, arm, reference, ..., strategy = NULL, delta = 0, adjust = NULL,
                             ndraws = 1000, level = 0.95, seed = NULL,
                             measure = c("difference", "odds_ratio", "risk_ratio", "rate_ratio"),
                             success = NULL, method = c("rubin", "posterior", "jackknife"),
                             time = NULL, by = NULL, margin = 0, alternative = "two.sided",
                             baseline = NULL, outcome = NULL) {
  check_no_dots(..., known = names(formals(treatment_effect)))
  asked <- later_arguments(treatment_effect)
  estimate_table(new_trial(fit, arm, reference, asked, "treatment_effect"), asked)
}

#' @rdname treatment_effect
#' @export
arm_means <- function(fit, arm, reference = NULL, ..., strategy = NULL, delta = 0, adjust = NULL,
                      ndraws = 1000, level = 0.95, seed = NULL,
                      measure = c("difference", "odds_ratio", "risk_ratio", "rate_ratio"),
                      success = NULL, method = c("rubin", "posterior", "jackknife"), time = NULL,
                      by = NULL, margin = 0, alternative = "two.sided", baseline = NULL,
                      outcome = NULL) {
  check_no_dots(..., known = names(formals(arm_means)))
  asked <- later_arguments(arm_means)
  estimate_table(new_trial(fit, arm, reference, asked, "arm_means", compares = FALSE), asked)
}

# The values of the arguments after the dots, in the `frame` of a call of `use`.
later_arguments <- function(use, frame = parent.frame()) {
  names <- names(formals(use))
  lapply(rlang::set_names(names[-seq_len(match("...", names))]), get, frame)
}

estimate_table <- function(trial, asked) {
  plans <- trial_plans(trial, asked$strategy, asked$baseline)
  shifts <- delta_shifts(trial$fit, trial$design, asked$delta)
  shifted <- any(shifts != 0)
  estimators <- trial_methods[[trial$method]]$estimators(trial, plans, shifted)
  table <- do.call(rbind, lapply(names(plans), function(label) {
    rows <- lapply(trial$variables, function(j) {
      rows <- estimate_rows(trial, estimators[[label]](shifts, j), j)
      if (trial$compares) rows else with_counts(rows, trial, plans[[label]], j)
    })
    data.frame(strategy = factor(label, names(plans)), do.call(rbind, rows))
  }))
  warn_if_unbounded(table, trial)
  effect_table(table, trial, plans, shifted, if (!trial$compares) "corbayes_means")
}

with_counts <- function(rows, trial, plan, j) {
  seen <- which(!is.na(plan$y[, j]))
  values <- rep(NA, nrow(plan$y))
  values[seen] <- analysed_outcomes(trial, t(decoded(trial$fit, plan$y)[seen, j]), j, units = seen)
  exposures <- mean_weights(trial, j)
  counts <- do.call(rbind, Map(trial$rows$arm, trial$rows$by, f = function(arm, subgroup) {
    own <- which(trial$design$arms == arm & trial$subgroups == subgroup)
    used <- intersect(own, seen)
    data.frame(
      n = length(own), observed = length(used),
      observed_mean = sum(values[used]) / sum(exposures[used])
    )
  }))
  if (trial$is_binary) {
    rows[c("lower", "upper")] <- list(pmax(rows$lower, 0), pmin(rows$upper, 1))
  }
  data.frame(
    rows[1:2], counts[c("n", "observed")], rows[-(1:2)], counts["observed_mean"], row.names = NULL
  )
}

#' The probability that a trial will succeed
#'
#' At an interim look, this is the predictive probability that the final test rejects
#' (Spiegelhalter, Freedman and Blackburn 1986). Under each posterior draw, the current patients
#' finish, new ones join until each arm has `n`, and the whole trial is analysed as
#' [treatment_effect()] analyses a completed table. The test rejects if its p-value is at most
#' `1 - level`; so a one-sided test at 2.5% has `level = 0.975`. The fit's priors inform the
#' prediction, but not the final test.
#'
#' Every missing value is taken as still to be seen, and is predicted under `strategy`. So give the
#' fit the [`events`][corbayes_events] of those who have left. New patients take their covariates
#' and sites from the current ones in turn, and have no events.
#'
#' @inheritParams treatment_effect
#' @param n `NULL` to add no patients, or the final size of the arms: a whole number, or a vector of
#'   them named by arm.
#' @param time A vector of the fit's times, or `NULL` for the last.
#' @param outcome `NULL` for all, or a character vector of the names of the fit's outcomes.
#' @param strategy,delta As in [imputations()].
#' @param dropout A number from 0 to 1: the share of the values still to be seen that will be
#'   lost, completely at random, and so left out of the final test.
#' @param ndraws A whole number of simulated trials.
#' @return A data frame with a row for each `arm` outside the reference, and each `time` and any
#'   `outcome`: the arm's final size `n`, the `probability` and its Monte Carlo error `mcse`.
#'   `plot()` shows the simulated trials' final estimates, and which of them reject.
#' @references Spiegelhalter, D. J., Freedman, L. S. and Blackburn, P. R. (1986). Monitoring
#'   clinical trials: conditional or predictive power? *Controlled Clinical Trials* 7, 8-17.
#' @family trials
#' @examples
#' interim <- fit_gaussian(
#'   change ~ visit * (baseline + therapy), prior_lkj(),
#'   data = antidepressant, subset = patient < 3400,
#'   id = "patient", time = "visit", seed = 1
#' )
#' success_probability(
#'   interim, "therapy", "placebo",
#'   n = 100, adjust = ~baseline, alternative = "less", level = 0.975
#' )
#' @export
success_probability <- function(fit, arm, reference, ..., n = NULL, time = NULL, strategy = NULL,
                                delta = 0, adjust = NULL, ndraws = 2000, level = 0.95, seed = NULL,
                                measure = c("difference", "odds_ratio", "risk_ratio", "rate_ratio"),
                                success = NULL, margin = 0, alternative = "two.sided", dropout = 0,
                                baseline = NULL, outcome = NULL) {
  check_no_dots(..., known = names(formals(success_probability)))
  asked <- later_arguments(success_probability)
  trial <- withCallingHandlers(
    new_trial(fit, arm, reference, asked, "success_probability"),
    corbayes_prior_warning = function(warning) invokeRestart("muffleWarning")
  )
  design <- trial$design
  if (is.null(time)) trial$variables <- intersect(trial$variables, last_variables(design))
  dropout <- check_probability(dropout, "dropout", closed = TRUE)
  plans <- trial_plans(trial, list(strategy), baseline)
  shifts <- delta_shifts(trial$fit, design, delta)
  each <- imputers(trial$fit, design, plans, trial$ndraws, seed, any(shifts != 0), wanted = TRUE)
  recruits <- new_patients(trial, final_sizes(design, n), attr(each, "draws"))
  units <- c(seq_along(design$ids), recruits$units)
  arms <- c(design$arms, recruits$arms)

  finals <- lapply(trial$variables, function(j) {
    y <- rbind(analysed_outcomes(trial, each[[1]](shifts, j), j, plans[[1]]), recruits$outcomes(j))
    is_known <- !is.na(plans[[1]]$y[, j]) | !is.na(plans[[1]]$carried[, j]) | plans[[1]]$failed[, j]
    kept <- without_dropouts(c(!is_known, rep(TRUE, length(recruits$units))), arms, dropout)
    final_tests(trial, y[kept, , drop = FALSE], j, units[kept], arms[kept], table(arms))
  })
  table <- effect_table(
    do.call(rbind, lapply(finals, `[[`, "table")), trial, plans, FALSE, "corbayes_success"
  )
  attr(table, "analysis")[c("title", "finals")] <- list(
    sprintf(
      "Predictive probability that the final test against %s rejects at the %g%% level",
      attr(table, "analysis")$reference, 100 * (1 - trial$level)
    ),
    do.call(rbind, lapply(finals, `[[`, "trials"))
  )
  table
}

last_variables <- function(design) {
  which(design$visit == max(design$visit))
}

final_sizes <- function(design, n) {
  sizes <- c(table(design$arms))
  if (is.null(n)) {
    return(sizes)
  }
  if (!is.numeric(n) || !(length(n) == 1 || rlang::is_named(n))) {
    abort_value("n", "NULL, one size for every arm, or sizes named by arm", n)
  }
  places <- seq_along(sizes)
  if (rlang::is_named(n)) {
    places <- arm_numbers(names(n), design$arms, design$arm_values, "`n` names ")
  }
  final <- replace(sizes, places, vapply(n, check_count, integer(1), "n"))
  if (any(final < sizes)) {
    short <- which(final < sizes)[1]
    abort_input(
      "`n` is ", final[short], " for the arm ", quote_names(names(sizes)[short]), ", which has ",
      sizes[short], " patients already."
    )
  }
  final
}

# The `arms` of the patients still to join, the current `units` whose covariates they take, and a
# function of a variable's number that gives their analysed `outcomes` under the `draws`.
new_patients <- function(trial, sizes, draws) {
  design <- trial$design
  count <- length(design$ids)
  wanted <- sizes - c(table(design$arms))
  units <- lapply(wanted, function(own) as.integer(ceiling((seq_len(own) - 0.5) / own * count)))
  values <- lapply(which(wanted > 0), function(arm) {
    rows <- unit_rows(arm_rows(draws$fit, design, rep(arm, count)), units[[arm]])
    groups <- levels(design$rows$group)
    if (!is.null(groups)) {
      rows$group <- factor(groups, groups)[arm_groups(design, rep(arm, count))[units[[arm]]]]
    }
    predictive_draws(draws$fit, rows, NULL, bitwXor(draws$fit$settings$seed, arm), draws$chosen)
  })
  units <- unlist(units, use.names = FALSE)
  list(
    units = units, arms = factor(rep(names(sizes), wanted), names(sizes)),
    outcomes = function(j) {
      if (length(units) > 0) {
        analysed_outcomes(
          trial, do.call(cbind, lapply(values, variable_slice, j)), j, units = units
        )
      }
    }
  )
}

# The numbers of the patients who stay, when a `share` of the `pending` ones in each arm are lost.
without_dropouts <- function(pending, arms, share) {
  lost <- lapply(split(which(pending), arms[pending]), function(own) {
    own[diff(round(seq(0, length(own)) * share)) > 0]
  })
  setdiff(seq_along(pending), unlist(lost))
}

# `y` has a column for each simulated trial. A trial without an estimate does not reject.
final_tests <- function(trial, y, j, units, arms, sizes) {
  design <- trial$design
  analyses <- trial_analyses(
    arms, trial$covariates[units, , drop = FALSE], trial$subgroups[units], design$references
  )
  results <- analysed_tables(trial, y, j, analyses, trial$log_exposures[units, j])
  margin <- if (trial$link == "identity") trial$margin else log(trial$margin)
  statistics <- (results$estimates - margin) / sqrt(results$variances)
  rejects <- tail_probability(statistics, c(results$df), trial$alternative) <= 1 - trial$level
  rejects[is.na(rejects)] <- FALSE
  labels <- variable_labels(trial, j)
  errors <- apply(
    rejects * 1, 1, function(own) max(batch_error(own), stats::sd(own) / sqrt(length(own)))
  )
  list(
    table = data.frame(
      labels[1:2], n = as.vector(sizes[trial$rows$arm]), probability = rowMeans(rejects),
      mcse = errors, labels[-(1:2)]
    ),
    trials = data.frame(
      labels[row(rejects), , drop = FALSE], rejects = c(rejects), row.names = NULL,
      estimate = c(if (trial$link == "identity") results$estimates else exp(results$estimates))
    )
  )
}

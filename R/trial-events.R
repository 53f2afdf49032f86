#' Intercurrent events
#'
#' An estimand says what is made of the events, such as stopping treatment, that change the meaning
#' of a patient's later values (ICH 2019). Give them to a fit to long data as `events`: a data frame
#' with a row for each patient who had one. It has the fit's `id` column, its `time` column with the
#' first visit that the event affects, and `strategy`. Other columns, such as a reason, are kept.
#'
#' | Strategy of ICH E9(R1) | `strategy` | Values seen after the event | Missing ones |
#' | --- | --- | --- | --- |
#' | treatment policy | `"MAR"` | are fitted and analysed | are missing at random |
#' | treatment policy | `"JR"`, `"CR"`, `"CIR"`, `"LMCF"` | are analysed, not fitted | see below |
#' | hypothetical | `"hypothetical"` | are treated as missing | are missing at random |
#' | composite | `"BOCF"` | become the `baseline` | become the `baseline` |
#' | composite | `"NRI"` | become non-responses | become non-responses |
#'
#' MAR is missing at random, BOCF baseline observation carried forward, and NRI non-responder
#' imputation. [imputations()] says how missing values are imputed under LMCF and under the
#' reference-based strategies JR, CR and CIR.
#'
#' The fitted model describes the course on treatment, and values that are analysed but not fitted
#' still inform the imputation of their patient's missing ones. Patients without an event are
#' missing at random.
#'
#' @section Other strategies for the same events:
#' The fit's `events` are the default `strategy` of [treatment_effect()], [arm_means()],
#' [tipping_point()], [success_probability()], [imputations()] and [as_mids()]. In its place, they
#' take
#'
#' * one strategy, for every patient: from their event on, or without one after their last visit.
#'   Without an event, `"BOCF"` and `"NRI"` fill earlier gaps too;
#' * a vector of strategies named by the values of another column of `events`, as in
#'   `c("adverse event" = "JR", "moved away" = "hypothetical")`. Other events keep theirs;
#' * a vector named by patient, or another such table, in which the time is optional.
#'
#' No refit is needed, unless values that were fitted are now to be left out.
#' @references ICH (2019). *E9(R1): Addendum on Estimands and Sensitivity Analysis in Clinical
#'   Trials*. International Council for Harmonisation.
#' @family trials
#' @examples
#' events <- data.frame(
#'   patient = c(1503, 1507, 1513), visit = c("week 4", "week 6", "week 2"),
#'   reason = c("adverse event", "rescue", "adverse event"),
#'   strategy = c("JR", "hypothetical", "JR")
#' )
#' fit <- fit_gaussian(
#'   change ~ visit * (baseline + therapy), prior_lkj(),
#'   data = antidepressant, id = "patient", time = "visit", events = events, seed = 1
#' )
#' treatment_effect(
#'   fit, "therapy", "placebo",
#'   strategy = list(planned = NULL, sensitivity = c("adverse event" = "CIR")), time = "week 6"
#' )
#' @name corbayes_events
NULL

# What is done with each unit, as a list of
# - strategy: its name, and `last`: the variable after which it applies;
# - y: the values that are kept, as the fit codes them;
# - carried: the baseline values in the cells that take them, and NA elsewhere;
# - failed: whether each cell counts as no response;
# - counts: how many patients each strategy affects, as the user gave them.
strategy_plan <- function(fit, design, strategy, baseline = NULL) {
  given <- given_strategies(fit, design, strategy)
  names <- given$strategy
  check_strategies_suit(fit, design, unique(names))
  composite <- strategies_have(names, "composite")
  is_timed <- !is.na(given$visit)
  before_event <- (given$visit - 1) * length(design$outcomes)
  last <- ifelse(is_timed, pmax(before_event, last_seen(design, design$rows$y)), design$last)
  is_early <- is_timed & last > before_event & names != "MAR" & !nzchar(composite)
  if (given$is_table && any(is_early)) {
    warn_input(
      "strategy", "The patient ", quote_names(design$ids[is_early]), " was seen at or after the ",
      "time in `strategy`, which so starts after the last visit. To leave those visits out of the ",
      "fit, refit with the table as `events`."
    )
  }

  y <- design$observed
  replaced <- nzchar(composite) & (is_timed & col(y) > before_event | !is_timed & is.na(y))
  y[replaced | col(y) > last & !strategies_have(names, "keeps")] <- NA
  affected <- is_timed | rowSums(replaced) > 0 | last < ncol(y)
  plan <- list(
    strategy = names, last = last, y = y, failed = array(replaced & composite == "failure", dim(y)),
    carried = carried_baselines(fit, design, baseline, replaced & composite == "baseline"),
    counts = table(factor(names[affected], names(strategies)))
  )
  plan$strategy[strategies_have(names, "borrows") & design$in_reference %||% FALSE] <- "MAR"
  plan
}

# Each unit's `strategy`, and the number of any `visit` from which it applies.
given_strategies <- function(fit, design, strategy) {
  events <- fit$data$events$table
  count <- length(design$ids)
  given <- list(strategy = rep("MAR", count), visit = rep(NA, count), is_table = TRUE)
  given$visit[match_labels(events$id, design$ids)] <- match(events$time, design$time_labels)
  if (is.atomic(strategy) && any(nzchar(names(strategy)))) {
    strategy <- named_strategies(strategy, design, events)
  }
  strategy <- strategy %||% events[c("id", "strategy")] %||% "MAR"
  if (!is.data.frame(strategy)) {
    if (length(check_strategy_names(strategy)) != 1) {
      abort_value("strategy", "one strategy, or a table that names the patients", strategy)
    }
    given$strategy[] <- as.character(strategy)
    return(replace(given, "is_table", FALSE))
  }
  keys <- table_keys(fit, design, strategy, "strategy")
  if (is.null(keys$id) || is.null(strategy[["strategy"]])) {
    abort_input(
      "A table of strategies needs the columns ", quote_names(fit$data$formula$id %||% "id"),
      " and `strategy`."
    )
  }
  refuse_unused_columns(design, strategy, keys)
  check_event_rows(strategy, keys$id, design$ids, "strategy")
  given$strategy[keys$id] <- as.character(strategy$strategy)
  if (!is.null(keys$time)) given$visit[keys$id] <- keys$time
  given
}

# A table, from a vector that is named by patient or by a column of the fit's `events`.
named_strategies <- function(strategy, design, events) {
  others <- events[setdiff(names(events), c("id", "time", "strategy"))]
  reasons <- Find(function(column) all(names(strategy) %in% column), others)
  if (!is.null(reasons)) {
    chosen <- check_strategy_names(strategy)[match(reasons, names(strategy))]
    return(data.frame(id = events$id, strategy = ifelse(is.na(chosen), events$strategy, chosen)))
  }
  if (!any(names(strategy) %in% design$ids)) {
    abort_input(
      "The names of `strategy` must be patients, or values of one column of the fit's `events`, ",
      "and are ", quote_names(names(strategy)), ". To label several analyses in ",
      "`treatment_effect()`, give a `list()`."
    )
  }
  data.frame(id = names(strategy), strategy = unname(strategy))
}

# Other columns, such as a reason, are ignored, unless they look meant to be used.
refuse_unused_columns <- function(design, table, keys) {
  others <- table[setdiff(names(table), attr(keys, "columns"))]
  timed <- vapply(others, function(column) all(column %in% design$time_labels), NA)
  strange <- names(others)[names(others) == "delta" | timed & is.null(keys$time) & nrow(table) > 0]
  if (length(strange) > 0) {
    abort_input(
      "`strategy` would not use its column ", quote_names(strange), ". Call the first visit of a ",
      "strategy `time`, and give shifts as `delta`."
    )
  }
}

carried_baselines <- function(fit, design, baseline, cells) {
  carried <- array(NA_real_, dim(design$observed))
  if (!any(cells)) {
    return(carried)
  }
  if (is.null(baseline)) {
    abort_input(
      "The strategy BOCF needs `baseline`: the name of the column with the outcome's baseline ",
      "value, or 0 if the outcome is a change from that."
    )
  }
  outcomes <- new_variables(length(design$outcomes), design$outcomes)
  each <- align_vector(as.list(baseline), outcomes, "baseline")
  for (k in seq_along(each)) {
    carried[, design$outcome == k] <- baseline_values(fit, design, each[[k]], k)
  }
  replace(carried, !cells, NA)
}

# Of outcome k, by the numbers that stand for any levels.
baseline_values <- function(fit, design, baseline, k) {
  if (!rlang::is_string(baseline) && !(is_numbers(baseline) && is.finite(baseline))) {
    abort_value("baseline", "the name of a column, or a number", baseline)
  }
  values <- baseline
  if (is.character(baseline)) {
    values <- baseline_table(design, baseline, emptyenv(), "baseline")[[1]]
  }
  if (margin_of(fit, k)$has_levels) {
    codes <- coded_column(values, variable_coding(fit, k), as_labels(baseline), "data")
    return(level_values(fit, k, TRUE)[codes + 1])
  }
  values <- numeric_column(values, as_labels(baseline), "data")
  first <- stats::na.omit(design$observed[, k])
  if (isTRUE(abs(mean(values) - mean(first)) > 3 * stats::sd(first))) {
    warn_input(
      "strategy", "`baseline` has the mean ", signif(mean(values), 3), ", and the outcome ",
      signif(mean(first), 3), " at the first visit. It must be on the outcome's own scale: 0 if ",
      "that is a change from baseline, and otherwise the column of baseline values."
    )
  }
  values
}

# The sentence of an estimand that says what a `plan` makes of events and missing visits.
describe_plan <- function(plan, design) {
  counts <- plan$counts[plan$counts > 0]
  if (length(counts) == 0) {
    return("No patient leaves or has an event.")
  }
  kept <- sum(!is.na(plan$y) & is.na(design$rows$y))
  paste0(
    "After an event or their last visit, ",
    paste(counts, strategies_have(names(counts), "words"), collapse = "; "), ".",
    if (kept > 0) sprintf(" The %d values seen after an event are used (treatment policy).", kept)
  )
}

# What counts as a response, for the argument `success`.

# The table `y` of variable j, with a row for each of the `units`, as ones and zeros.
successes <- function(y, success, fit, design, j, units) {
  is_rule <- is.function(success) || rlang::is_formula(success, lhs = FALSE)
  result <- if (is_rule) {
    ruled_successes(as.vector(y), success, fit, design, j, units)
  } else {
    y %in% level_values(fit, j)[success_levels(success, fit, j)]
  }
  array(result * 1, dim(y))
}

# A rule sees the outcome as the user had it.
ruled_successes <- function(values, rule, fit, design, j, units) {
  name <- design$outcomes[design$outcome[j]]
  outcome <- as_outcome(values, fit, j, if (design$rows$shared) design$frame[[name]])
  if (!is.function(rule)) {
    if (make.names(name) != name) name <- "y"
    baseline <- baseline_table(design, setdiff(all.vars(rule), name), environment(rule), "success")
    columns <- lapply(baseline, take_rows, rep_len(units, length(values)))
    columns[[name]] <- outcome
  }
  result <- tryCatch(
    if (is.function(rule)) rule(outcome) else eval(rule[[2]], columns, environment(rule)),
    error = function(error) {
      abort_input("`success` cannot be applied to a vector of outcomes: ", conditionMessage(error))
    }
  )
  if (!is.logical(result) || length(result) != length(values) || anyNA(result)) {
    abort_input("`success` must give TRUE or FALSE for each value of the outcome.")
  }
  result
}

success_levels <- function(success, fit, j) {
  if (!margin_of(fit, j)$has_levels || !is.atomic(success) || length(success) == 0) {
    abort_value("success", "a rule such as `~ change < -10`, or some levels", success)
  }
  places <- match(as_labels(success), level_names(fit, j))
  if (is.numeric(success) && anyNA(places)) places <- match(success, level_values(fit, j))
  if (anyNA(places)) {
    abort_value("success", paste("among", quote_names(level_names(fit, j), 20L)), success)
  }
  places
}

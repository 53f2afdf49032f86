# The one path by which data reach a model. It ends in a list of
# - y: a numeric matrix with a row per unit and NA where missing; or `scatter` and `n` in its place,
#   with any `sample_size` from which centring took one;
# - x: the design that every variable is regressed on or, if `shared`, each variable's own rows,
#   one variable's under another's;
# - terms: the formula's other terms, if any, as R/intake-terms.R describes;
# - formula: what is needed to build both again from new data, if they came from a formula;
# - coding: the labels of the levels of any column that has them, which `y` counts from zero;
# - levels: the number of levels of each binary or ordinal outcome, and zero for other variables;
# - group, by_column: for rows in groups, each unit's group, and any column that gave it;
# - own_means: TRUE if the groups have their own coefficients, though there is a formula;
# - cells: for long data, the cell of `y` that each row went to, and `unseen`, those of the rows
#   without a response;
# - events: for long data, any `table` of intercurrent events, and the values that it keeps `later`
#   than them out of `y`, by `id` and the number of their `variable`;
# - source: for a formula, the user's own rows as `frame`, with their labels of `by`;
# - value_labels, measures: what labelled columns call their values, and the units of others.

intake <- function(y, data = NULL, id = NULL, time = NULL, coding = NULL,
                   subset = rlang::quo(NULL), by = rlang::quo(NULL), events = NULL) {
  long <- !is.null(id) || !is.null(time)
  if (!long && !is.null(events)) abort_input("`events` is for long data, with `id` and `time`.")
  if (inherits(y, "formula")) {
    data <- without_spanning_returns(data, "data")
    if (long) {
      return(intake_long(y, data, id, time, coding, subset, by, events))
    }
    return(intake_wide(y, data, coding, subset, by))
  }
  if (long || !is.null(data)) {
    abort_input("`data`, `id` and `time` are used only when `y` is a formula.")
  }
  if (inherits(y, "corbayes_scatter")) {
    if (!rlang::quo_is_null(subset)) abort_input("`subset` needs rows, and `y` has only a scatter.")
    if (!rlang::quo_is_null(by)) abort_input("`by` needs rows, and `y` has only a scatter.")
    warn_if_barely_definite(y$scatter, y$n)
    return(list(scatter = y$scatter, n = y$n, x = matrix(0, 0, 0), shared = FALSE))
  }
  y <- as_base_matrix(y)
  columns <- check_columns(table_columns(with_exact_ids(y, by_name(by)), "y"), "y")
  kept <- subset_rows(subset, if (!is.null(names(columns))) columns, nrow(y), rownames(y))
  by <- read_by(by, if (!is.null(names(columns))) columns, nrow(y))
  columns[by$column] <- NULL
  responses <- fitted_responses(take_columns(check_columns(columns, "y"), kept), "y", coding)
  c(responses, fitted_groups(by, kept), list(
    x = intercept_design(length(kept)), shared = FALSE,
    measures = if (is.data.frame(y)) column_measures(y)
  ))
}

# The numbers of the rows that the quosure `subset` picks, as in lm().
subset_rows <- function(subset, data, rows, names) {
  index <- tryCatch(rlang::eval_tidy(subset, data), error = function(error) {
    abort_input("`subset` cannot be evaluated: ", conditionMessage(error))
  })
  if (is.null(index)) {
    return(seq_len(rows))
  }
  kept <- if (is.logical(index) && length(index) %in% c(1, rows)) {
    which(rep_len(index, rows))
  } else if (is.character(index)) {
    match(index, names)
  } else if (is_numbers(index, length(index)) && (all(index >= 0) || all(index <= 0))) {
    seq_len(rows)[index]
  }
  if (is.null(kept) || anyNA(kept)) {
    wanted <- paste("a condition on the", rows, "rows, or their numbers or names")
    abort_value("subset", wanted, index)
  }
  if (length(kept) == 0) abort_input("`subset` leaves no rows.")
  kept
}

refuse_scatter <- function(y, model) {
  if (inherits(y, "corbayes_scatter")) {
    abort_input(model, " needs the rows themselves. Give `scatter_stats()` to `fit_gaussian()`.")
  }
}

intercept_design <- function(rows) {
  matrix(1, rows, 1, dimnames = list(NULL, "(Intercept)"))
}

# New data in the form of intake()'s. `y` holds the responses if `response` is set, less any
# `offset`, which is added to predictions.
new_rows <- function(fit, newdata, response, ...) {
  UseMethod("new_rows")
}

#' @export
new_rows.corbayes_fit <- function(fit, newdata, response, ..., by = NULL) {
  check_no_dots(...)
  data <- fit$data
  if (is.null(newdata) && !response) {
    return(if (is.null(data$y)) list(x = matrix(0, 1, 0), shared = FALSE) else data)
  }
  if (is.null(data$formula) && rlang::is_bare_atomic(newdata) && is.null(dim(newdata))) {
    newdata <- t(newdata)
  }
  labels <- new_labels(fit, newdata, by)
  if (!is.null(data$formula)) {
    read <- if (has_single_response(fit)) single_rows else if (data$shared) long_rows else wide_rows
    rows <- read(fit, newdata, response, labels)
    if (ncol(data$x) == 0) rows$x <- rows$x[, 0, drop = FALSE]
    return(rows)
  }
  y <- if (response) {
    new_responses(in_fitted_units(newdata, data$measures), fit$variables, data$coding)
  }
  x <- intercept_design(NROW(newdata))[, colnames(data$x), drop = FALSE]
  rownames(x) <- rownames(y)
  list(y = y, x = x, shared = FALSE, group = unit_groups(labels, seq_along(labels)))
}

# Columns are matched by name, and others ignored; without names they are taken in order.
new_responses <- function(newdata, variables, coding = NULL) {
  if (is.numeric(newdata) && is.null(dim(newdata))) newdata <- t(newdata)
  matched_responses(table_columns(newdata, "newdata"), variables, coding)
}

matched_responses <- function(columns, variables, coding) {
  order <- if (variables$named && !is.null(names(columns))) {
    require_columns(names(columns), variables$names)
    variables$names
  } else {
    variable_order(NULL, length(columns), variables, "newdata")
  }
  warn_if_missing_codes(columns[order], "newdata")
  read_responses(structure(columns[order], rows = attr(columns, "rows")), "newdata", coding)
}

require_columns <- function(present, needed) {
  absent <- setdiff(needed, present)
  if (length(absent) > 0) abort_input("`newdata` has no column ", quote_names(absent), ".")
}

unit_count <- function(rows) {
  if (rows$shared) nrow(rows$y) else nrow(rows$x)
}

unit_names <- function(rows) {
  if (rows$shared) rownames(rows$y) else rownames(rows$x) %||% rownames(rows$y)
}

# The lines of the design that belong to variable j.
variable_lines <- function(rows, j) {
  seq_len(unit_count(rows)) + if (rows$shared) (j - 1) * unit_count(rows) else 0
}

# A table of units by variables, made a column at a time; for long data, its entry for each row.
by_variable <- function(fit, rows, column) {
  table <- matrix(unlist(lapply(seq_len(fit$variables$p), column)), ncol = fit$variables$p)
  dimnames(table) <- list(unit_names(rows), fit$variables$names)
  if (rows$shared) stats::setNames(table[rows$cells], names(rows$cells)) else table
}

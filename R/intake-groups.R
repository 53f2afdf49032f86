# The labels that put rows in groups.

# `by` is a quosure, for the name of one of `columns` or a value for each of the `rows`. Returns
# NULL, or a list of the `labels` and of the `column` that they came from, if any.
read_by <- function(by, columns, rows) {
  value <- tryCatch(rlang::eval_tidy(by, columns), error = function(error) {
    abort_input("`by` cannot be evaluated: ", conditionMessage(error))
  })
  if (is.null(value)) {
    return(NULL)
  }
  column <- if (rlang::quo_is_symbol(by)) intersect(rlang::as_name(by), names(columns))
  if (rlang::is_string(value) && length(column) == 0) {
    if (!value %in% names(columns)) {
      abort_input("The data have no column ", quote_names(value), " to give the groups of `by`.")
    }
    column <- value
    value <- columns[[column]]
  }
  labels <- check_labels(value, rows, c(column, "by")[1])
  list(labels = labels, column = if (length(column) == 1) column)
}

# The names in the quosure `by`, of which one may be a column.
by_name <- function(by) {
  mentioned_names(rlang::quo_get_expr(by))
}

# As a factor. Text is sorted alike in every locale.
check_labels <- function(labels, rows, name = "by") {
  if (is.data.frame(labels) && ncol(labels) == 1) labels <- labels[[1]]
  if (!is.atomic(labels) || NCOL(labels) != 1 || length(labels) != rows) {
    wanted <- paste("the name of a column, or a vector with a label for each of the", rows, "rows")
    abort_value("by", wanted, labels)
  }
  labels <- clean_labels(exact_values(labels), name)
  groups <- label_factor(labels)
  named <- match(levels(groups), as_labels(value_labels(labels)))
  shown <- ifelse(is.na(named), levels(groups), names(value_labels(labels))[named])
  `levels<-`(groups, as_utf8(shown))
}

# The group of each of the rows `kept`; or for long data, of the `units` that have their `ids`.
unit_groups <- function(labels, kept, ids = NULL, units = NULL) {
  if (is.null(labels)) {
    return(NULL)
  }
  labels <- labels[kept]
  blank <- which(is.na(labels))
  if (length(blank) > 0) {
    abort_input(
      "`by` has a missing label in row ", kept[blank[1]], ". Give every row its group, or leave ",
      "out those without one."
    )
  }
  if (is.null(ids)) {
    return(droplevels(labels))
  }
  first <- labels[match(ids, ids)]
  changed <- which(labels != first)[1]
  if (!is.na(changed)) {
    abort_input(
      "The label of `by` changes within the unit ", quote_names(ids[changed]), ", from ",
      quote_names(first[changed]), " to ", quote_names(labels[changed]),
      ". Each unit must stay in one group."
    )
  }
  droplevels(labels[match(seq_along(units), match_labels(ids, units))])
}

# What intake() adds for groups.
fitted_groups <- function(by, ...) {
  group <- unit_groups(by$labels, ...)
  if (nlevels(group) == 1) {
    abort_input("`by` has only the group ", quote_names(levels(group)), ". Leave `by` out.")
  }
  if (!is.null(group)) list(group = group, by_column = by$column)
}

# The labels of new rows: `by`, which is one level or has one for each row, or else their column.
new_labels <- function(fit, newdata, by) {
  if (is.null(fit$by)) {
    return(require_no_groups(by))
  }
  rows <- if (rlang::is_bare_list(newdata)) NROW(newdata[[1]]) else NROW(newdata)
  names <- colnames(newdata) %||% names(newdata)
  is_column <- rlang::is_string(by) && by %in% setdiff(names, fit$by$levels)
  column <- if (is_column) by else if (is.null(by)) intersect(fit$data$by_column, names)
  if (length(column) == 1) by <- if (is.list(newdata)) newdata[[column]] else newdata[, column]
  if (is.null(by)) {
    return(NULL)
  }
  labels <- check_labels(if (length(by) == 1) rep(by, rows) else by, rows)
  `levels<-`(labels, known_levels(fit, levels(labels)))
}

require_no_groups <- function(by) {
  if (!is.null(by)) abort_input("`by` is for a fit to rows in groups, and this fit has none.")
}

# The fit's own label for each of some `levels`.
known_levels <- function(fit, levels) {
  places <- match_labels(levels, fit$by$levels)
  if (anyNA(places)) {
    abort_input(
      "The fit has no group ", quote_names(as_labels(levels)[is.na(places)]), ". The levels of ",
      "`by` are ", quote_names(fit$by$levels, 20L), "."
    )
  }
  fit$by$levels[places]
}

# The rows of some `units`, numbered in rising order.
unit_rows <- function(rows, units) {
  count <- unit_count(rows)
  lines <- units
  if (rows$shared) {
    lines <- as.vector(outer(units, seq(0, nrow(rows$x) - count, count), "+"))
    cells <- stats::setNames(match(rows$cells, lines), names(rows$cells))
    rows$cells <- cells[!is.na(cells)]
    unseen <- match(rows$unseen$cells, lines)
    rows$unseen <- list(
      cells = unseen[!is.na(unseen)], x = take_rows(rows$unseen$x %||% numeric(), !is.na(unseen))
    )
  }
  rows$x <- rows$x[lines, , drop = FALSE]
  rows$terms <- term_lines(rows[["terms"]], lines)
  if (!is.null(rows$y)) rows$y <- rows$y[units, , drop = FALSE]
  rows$group <- NULL
  rows
}

# A group with cutpoints of its own has them only between the levels that it uses, as a fit to it
# alone would. The others remain declared.
with_own_levels <- function(data) {
  whole <- data$coding
  data$most_levels <- max(data$levels, 0)
  for (j in which(data$levels > 2)) {
    used <- sort(unique(data$y[, j])) + 1
    if (length(used) == 1) used <- max(used, 2) - 1:0
    if (length(used) %in% c(0, data$levels[j])) next
    data$coding[[j]] <- structure(whole[[j]][used], declared = declared_levels(whole[[j]]))
    data$levels[j] <- length(used)
  }
  recoded(data, whole, data$coding)
}

recoded <- function(rows, from, to) {
  for (j in seq_along(from)) {
    if (is.null(rows$y) || identical(from[[j]], to[[j]])) next
    rows$y[, j] <- match(coded_levels(from[[j]]), coded_levels(to[[j]]))[rows$y[, j] + 1] - 1
  }
  rows
}

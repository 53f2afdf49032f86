# The marks on returns that span closed days. A table has them as its attribute "spans": a data
# frame of each one's `asset`, `date`, `row` name, `value` and number of `days`. They are found
# again by those, so they outlast whatever keeps a table's attributes.

# The days in each cell of a table, as a matrix of its shape; or NULL if it has no marks.
table_spans <- function(x) {
  marks <- attr(x, "spans")
  if (!is.data.frame(marks) || length(dim(x)) != 2) {
    return(NULL)
  }
  dates <- marked_dates(x)
  is_dated <- !is.null(dates) && !anyNA(marks$date)
  marks$place <- if (is_dated) match(marks$date, dates) else match(marks$row, rownames(x))
  marks <- marks[!is.na(marks$place), ]
  spans <- matrix(1, nrow(x), ncol(x), dimnames = list(NULL, colnames(x)))
  columns <- if (is.data.frame(x)) as.list(x) else asplit(unclass(x), 2)
  for (own in split(marks, marks$asset)) {
    j <- marked_column(own, columns, marks$asset)
    if (is.na(j)) next
    if (is_dated || has_marked_values(columns[[j]], own)) {
      spans[own$place, j] <- own$days
    } else {
      warn_input(
        "spans", "The returns of ", quote_names(own$asset[1]), " that span closed days cannot be ",
        "found again, as the table has changed and has no `date`. Each now counts as one day."
      )
    }
  }
  spans
}

has_marked_values <- function(column, marks) {
  is.numeric(column) && all(column[marks$place] == marks$value, na.rm = TRUE)
}

# The place of one asset's `marks`, or NA. An asset that was renamed is known by its values.
marked_column <- function(marks, columns, marked_assets) {
  by_name <- match(marks$asset[1], names(columns))
  if (!is.na(by_name)) {
    return(by_name)
  }
  is_same <- function(column) has_marked_values(column, marks) && !anyNA(column[marks$place])
  by_value <- Position(is_same, columns)
  if (any(names(columns)[by_value] %in% marked_assets)) NA else by_value
}

marked_dates <- function(x) {
  dates <- if (inherits(x, "zoo")) stats::time(x) else if (is.data.frame(x)) x[["date"]]
  if (is.numeric(unclass(dates)) && !is.factor(dates)) as.numeric(dates)
}

# `spans` has the shape of the table, or is NULL.
with_spans <- function(x, spans) {
  cells <- which((spans %||% matrix(1)) > 1, arr.ind = TRUE)
  rows <- cells[, 1]
  values <- if (is.data.frame(x)) {
    vapply(seq_along(rows), function(k) as.double(.subset2(x, cells[k, 2])[rows[k]]), numeric(1))
  } else {
    unclass(x)[cells]
  }
  attr(x, "spans") <- if (length(rows) > 0) {
    data.frame(
      asset = colnames(x)[cells[, 2]], date = marked_dates(x)[rows] %||% NA_real_,
      row = rownames(x)[rows] %||% NA_character_, value = values, days = spans[cells]
    )
  }
  dates <- if (inherits(x, "corbayes_returns")) marked_dates(x)
  attr(x, "marked_period") <- if (!all(is.na(dates))) range(dates, na.rm = TRUE)
  x
}

without_marks <- function(x) {
  for (name in intersect(c("spans", "marked_period"), names(attributes(x)))) attr(x, name) <- NULL
  x
}

# dplyr's bind_rows() keeps the marks of its first table alone. `y` has the returns of the table.
warn_if_marks_lost <- function(x, y) {
  period <- attr(x, "marked_period")
  dates <- if (!is.null(period)) marked_dates(x)
  if (is.null(dates) || ncol(y) == 0 || nrow(y) < 2) {
    return(invisible())
  }
  is_joined <- (dates < min(period) | dates > max(period))[-1]
  follows_gap <- rowSums(diff(is.na(y)) < 0) > 0
  if (any(is_joined & follows_gap, na.rm = TRUE)) {
    warn_input(
      "spans", "Rows were joined to these returns without their marks, so there a return after ",
      "closed days counts as one day. Join them with `rbind()`."
    )
  }
}

# A model whose rows are independent periods cannot use a return of several.
without_spanning_returns <- function(x, arg) {
  is_long <- if (!is.null(attr(x, "spans"))) table_spans(x) > 1
  x <- without_marks(x)
  if (!any(is_long)) {
    return(x)
  }
  for (j in which(colSums(is_long) > 0)) x[which(is_long[, j]), j] <- NA
  rlang::inform(
    paste0(
      sum(is_long), " of the returns in `", arg, "` span closed days, and are taken as missing. ",
      "`fit_risk()`, `add_days()` and `rolling_forecast()` use such returns."
    ),
    class = "corbayes_spans_message"
  )
  x
}

# The spans of the returns `y`, which were read from the table `x`; or NULL if they are all one day.
return_spans <- function(x, y) {
  warn_if_marks_lost(x, y)
  spans <- table_spans(x)
  if (is.null(spans) || is.null(colnames(y))) {
    return(NULL)
  }
  spans <- unname(spans[, match(colnames(y), colnames(spans)), drop = FALSE])
  spans[is.na(spans) | is.na(y)] <- 1
  if (any(spans > 1)) spans
}

# The returns of some `rows`, each of the size of one day's.
daily_returns <- function(rows) {
  rows$y / sqrt(rows[["spans"]] %||% 1)
}

# The `y` and `spans` that the core takes, whose spans cover only rows without a return. Where the
# table lacks some of those rows, a return is shrunk to the variance of the days that remain.
spans_within_table <- function(rows) {
  y <- rows$y
  spans <- rows[["spans"]]
  for (j in if (!is.null(spans)) which(colSums(spans > 1) > 0)) {
    seen <- which(!is.na(y[, j]))
    days <- pmin(spans[seen, j], diff(c(0, seen)))
    y[seen, j] <- y[seen, j] * sqrt(days / spans[seen, j])
    spans[seen, j] <- days
  }
  list(y = y, spans = spans)
}

# Returns are a table whose rows are in time order, and may be dated.

# A list of `y` and `dates`; and for a model that can use `spanning` returns, their `spans`.
intake_returns <- function(x, arg, spanning = FALSE) {
  refuse_unsplit_table(x, arg)
  parts <- split_dates(if (spanning) without_marks(x) else without_spanning_returns(x, arg), arg)
  columns <- check_columns(table_columns(parts$table, arg), arg)
  check_not_square_table(columns, arg)
  refuse_long_returns(columns, parts$dates, arg)
  refuse_stray_text(columns, arg)
  y <- read_responses(columns, arg)
  warn_if_missing_codes(columns, arg)
  warn_if_transposed(y, arg)
  warn_if_not_returns(y, arg)
  list(y = y, dates = parts$dates, spans = if (spanning) return_spans(x, y))
}

# A row for each date and asset has a column of a few labels, or else dates that repeat throughout.
refuse_long_returns <- function(columns, dates, arg) {
  repeats <- function(values) length(values) > 0 && mean(duplicated(values)) >= 0.5
  labels <- Filter(function(column) {
    (is.character(column) || is.factor(column)) && !is_number_text(column) && repeats(column)
  }, columns)
  if (repeats(dates) || (is.null(dates) && length(labels) == 1 && length(columns) == 2)) {
    abort_input(
      "`", arg, "` looks like a long table, with a row for each date and ",
      if (length(labels) > 0) quote_names(names(labels)[1]) else "asset", ". It must have a ",
      "column per asset and a row per date. Give prices to `as_returns()`, or widen it with ",
      "`reshape(direction = \"wide\")` or `tidyr::pivot_wider()`."
    )
  }
}

# In the form of intake()'s result, with a regression on nothing. `usual` has returns that show the
# size of each asset's. `closed` counts the days on which a market was closed, and `stale` has the
# `cells` and `values` of those on which something moved all the same.
volatility_rows <- function(returns, arg, usual = returns$y) {
  y <- returns$y
  require_rising_dates(returns$dates, arg)
  closed <- if (ncol(y) > 0) closed_cells(y, usual) else is.na(y)
  cells <- which(closed & rowSums(y != 0, na.rm = TRUE) > 0)
  stale <- if (length(cells) > 0) list(stale = list(cells = cells, values = y[cells]))
  y[closed] <- NA
  warn_if_zeros(y, arg, returns = TRUE)
  warn_if_splits(y, returns$dates, arg)
  if (!is.null(returns$dates)) rownames(y) <- format(returns$dates)
  x <- matrix(0, nrow(y), 0, dimnames = list(rownames(y), NULL))
  days <- sum(rowSums(closed) > 0)
  rows <- c(list(y = y, x = x, shared = FALSE, dates = returns$dates, closed = days), stale)
  if (!is.null(returns[["spans"]])) rows$spans <- replace(returns$spans, closed, 1)
  rows
}

# Forecasts bring their own means, so the design of new days is zero.
#' @export
new_rows.corbayes_volatility <- function(fit, newdata, response, ...) {
  check_no_dots(...)
  plain <- if (response) without_spanning_returns(newdata, "newdata") else newdata
  rows <- following_days(fit, plain, response)
  names <- list(rownames(rows$x), colnames(fit$data$x))
  replace(rows, "x", list(matrix(0, nrow(rows$x), ncol(fit$data$x), dimnames = names)))
}

# The days after the fitted ones, with any spans.
following_days <- function(fit, newdata, response = TRUE) {
  if (missing(newdata)) abort_input("`newdata` is missing: give the returns of the new days.")
  parts <- split_dates(without_marks(newdata), "newdata")
  y <- if (response) new_returns(parts$table, fit) else matrix(0, NROW(newdata), 0)
  require_following_dates(parts$dates, fit$data$dates)
  returns <- list(y = y, dates = parts$dates, spans = return_spans(newdata, y))
  rows <- volatility_rows(returns, "newdata", fit$data$y)
  if (response) {
    warn_if_few_days_in_other_unit(rows$y, fit$data$y)
    warn_if_still_zero(rows$y, fit$data$y, fit$variables$names)
  }
  rows
}

new_returns <- function(newdata, fit) {
  y <- new_responses(newdata, fit$variables)
  warn_if_not_returns(y, "newdata")
  warn_if_other_unit(y, fit$data$y)
  y
}

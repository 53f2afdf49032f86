# Returns are a table whose rows are in time order, and may be dated. The result has `y` and
# `dates`.
intake_returns <- function(x, arg) {
  parts <- split_dates(x, arg)
  columns <- check_columns(table_columns(parts$table, arg), arg)
  check_not_covariance(columns, arg)
  y <- read_responses(columns, arg)
  warn_if_not_returns(y, arg)
  list(y = y, dates = parts$dates)
}

# Dates are a zoo, xts or ts index, a data frame's one column of dates, or names such as 2008-09-15.
split_dates <- function(x, arg) {
  dates <- NULL
  if (inherits(x, "zoo") || stats::is.ts(x)) {
    dates <- stats::time(x)
    if (stats::is.ts(dates)) dates <- as.vector(dates)
  } else if (is.data.frame(x) && sum(dated <- vapply(x, is_dates, logical(1))) == 1) {
    dates <- x[[which(dated)]]
    x <- as.data.frame(x)[!dated]
  } else if (is_dates(labels <- if (is.null(dim(x))) names(x) else rownames(x))) {
    dates <- labels
  }
  list(table = x, dates = if (!is.null(dates)) check_dates(dates, arg))
}

is_dates <- function(x) {
  inherits(x, c("Date", "POSIXt")) ||
    ((is.character(x) || is.factor(x)) && length(x) > 0 && all(grepl("^\\d{4}-\\d\\d-\\d\\d$", x)))
}

check_dates <- function(dates, arg) {
  if (is.character(dates) || is.factor(dates)) dates <- as.Date(dates, format = "%Y-%m-%d")
  if (anyNA(dates)) {
    abort_input("`", arg, "` has no valid date in row ", which(is.na(dates))[1], ".")
  }
  dates
}

require_rising_dates <- function(dates, arg) {
  late <- which(diff(as.numeric(dates)) <= 0)[1]
  if (!is.na(late)) {
    abort_input(
      "The dates of `", arg, "` must rise, but ", format(dates[late + 1]), " follows ",
      format(dates[late]), ". Sort the rows, and drop repeats."
    )
  }
}

# Prices and gross returns are positive. Prices wander, and gross returns stay near 1, or 100.
warn_if_not_returns <- function(y, arg) {
  if (nrow(y) < 10) {
    return(invisible())
  }
  level <- apply(abs(y), 2, stats::median, na.rm = TRUE)
  positive <- colSums(y <= 0, na.rm = TRUE) == 0
  steps <- colMeans(diff(y)^2, na.rm = TRUE) / apply(y, 2, stats::var, na.rm = TRUE)
  gross <- which(positive & steps >= 0.7 & (abs(level - 1) < 0.25 | abs(level - 100) < 25))
  # An interest rate is positive and wanders too, but is no larger than the returns beside it.
  prices <- if (all(positive)) {
    if (isTRUE(stats::median(steps) < 0.7)) seq_len(ncol(y))
  } else {
    which(positive & steps < 0.7 & level > 10 * stats::median(level[!positive]))
  }
  subject <- function(columns) {
    names <- new_variables(ncol(y), colnames(y))$names[columns]
    paste0(if (length(columns) < ncol(y)) paste("Column", quote_names(names), "of "), "`", arg, "`")
  }
  if (length(prices) > 0) {
    warn_input(
      "prices", subject(prices), " looks like prices. Give returns, such as ",
      "`100 * diff(log(prices))`."
    )
  } else if (length(gross) > 0) {
    one <- if (level[gross[1]] < 2) 1 else 100
    warn_input(
      "prices", subject(gross), " looks like gross returns, near ", one, ", and the model is of ",
      "net returns, near zero. Subtract ", one, ", or take logs."
    )
  }
}

# Percent against decimals is a factor of 100, which no change of volatility gives.
warn_if_other_unit <- function(new, fitted) {
  size <- function(y) stats::median(abs(y[y != 0]), na.rm = TRUE)
  ratio <- size(new) / size(fitted)
  if (sum(new != 0, na.rm = TRUE) >= 10 && abs(log(ratio)) > log(25)) {
    warn_input(
      "prices", "The returns of `newdata` are about ", signif(ratio, 1), " times the size of the ",
      "fitted ones. Give both in percent, or both in decimals."
    )
  }
}

# In the form of intake()'s result, with a regression on nothing.
volatility_rows <- function(returns, arg) {
  y <- returns$y
  require_rising_dates(returns$dates, arg)
  closed <- rowSums(y != 0, na.rm = TRUE) == 0 & rowSums(!is.na(y)) > 0
  y[closed, ] <- NA
  warn_if_zero_runs(y, arg)
  warn_if_splits(y, returns$dates, arg)
  if (!is.null(returns$dates)) rownames(y) <- format(returns$dates)
  x <- matrix(0, nrow(y), 0, dimnames = list(rownames(y), NULL))
  list(y = y, x = x, shared = FALSE, dates = returns$dates, closed = sum(closed))
}

#' @export
new_rows.corbayes_volatility <- function(fit, newdata, response, ...) {
  check_no_dots(...)
  parts <- split_dates(newdata, "newdata")
  y <- if (response) new_returns(parts$table, fit$variables) else matrix(0, NROW(newdata), 0)
  warn_if_other_unit(y, fit$data$y)
  last <- utils::tail(fit$data$dates, 1)
  if (identical(class(last), class(parts$dates)) && isTRUE(parts$dates[1] <= last)) {
    abort_input(
      "`newdata` must follow the fitted days, which end on ", format(last), ", but it starts on ",
      format(parts$dates[1]), "."
    )
  }
  volatility_rows(list(y = y, dates = parts$dates), "newdata")
}

# Returns are a table whose rows are in time order, and may be dated. The result has `y` and
# `dates`.
intake_returns <- function(x, arg) {
  parts <- split_dates(x, arg)
  y <- read_responses(table_columns(parts$table, arg), arg)$y
  warn_if_prices(y, arg)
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

# Prices are positive and wander; returns do neither.
warn_if_prices <- function(y, arg) {
  like_prices <- nrow(y) >= 10 && all(y > 0, na.rm = TRUE) &&
    isTRUE(stats::median(
      colMeans(diff(y)^2, na.rm = TRUE) / apply(y, 2, stats::var, na.rm = TRUE)
    ) < 0.7)
  if (like_prices) {
    rlang::warn(
      paste0("`", arg, "` looks like prices. Give returns, such as `100 * diff(log(prices))`."),
      class = "corbayes_prices_warning"
    )
  }
}

# Tables of prices, wide or long.

# A matrix of `prices` with a row per day in order and a named column per asset, and any `dates`.
read_prices <- function(x, asset, price) {
  refuse_unsplit_table(x, "prices")
  if (is.numeric(x) && is.null(dim(x)) && !is.object(x)) x <- cbind(price = x)
  parts <- split_dates(x, "prices")
  table <- if (is.null(dim(parts$table))) cbind(price = c(unclass(x))) else parts$table
  columns <- check_columns(table_columns(table, "prices"), "prices")
  is_long <- !is.null(c(asset, price)) ||
    (!is.null(parts$dates) && any(vapply(columns, is_label_column, NA)))
  table <- if (is_long) {
    widened_prices(columns, parts$dates, asset, price)
  } else {
    refuse_stray_text(columns, "prices")
    refuse_repeated_days(as.numeric(parts$dates), parts$dates)
    list(prices = read_responses(columns, "prices"), dates = parts$dates)
  }
  colnames(table$prices) <- new_variables(ncol(table$prices), colnames(table$prices))$names
  # The index of a time series may be a mere count.
  is_number <- is.numeric(table$dates) && !is.object(table$dates)
  if (is_number && !looks_like_dates(table$dates, "date")) table$dates <- NULL
  check_prices(on_trading_days(table))
}

is_label_column <- function(column) {
  (is.character(column) || is.factor(column)) && !is_number_text(column)
}

# The names by which vendors call the price to use, the best first.
price_names <- c("^adj(usted)?[._ ]?(close|price)?$", "^(px[._ ]?last|price|prc|close)$")

widened_prices <- function(columns, dates, asset, price) {
  if (is.null(dates)) abort_input("A long table of `prices` needs one column of dates.")
  labels <- names(Filter(is_label_column, columns))
  asset <- long_column(asset, labels, names(columns), "asset")
  numbers <- setdiff(names(columns), c(labels, asset))
  for (pattern in price_names) {
    if (any(grepl(pattern, tolower(numbers)))) numbers <- numbers[grepl(pattern, tolower(numbers))]
  }
  price <- long_column(price, numbers, names(columns), "price")
  assets <- as_labels(clean_labels(columns[[asset]], asset, is_identifier = TRUE))
  if (anyNA(assets)) {
    abort_column(asset, "prices", "is missing in row ", which(is.na(assets))[1], ".")
  }
  refuse_repeated_days(paste(as.numeric(dates), assets), dates, assets)
  days <- dates[!duplicated(as.numeric(dates))]
  prices <- matrix(NA_real_, length(days), length(unique(assets)))
  colnames(prices) <- unique(assets)
  cells <- cbind(match(as.numeric(dates), as.numeric(days)), match(assets, colnames(prices)))
  prices[cells] <- read_responses(columns[price], "prices")
  list(prices = prices, dates = days)
}

# The column that was `given` as the argument `arg`, or else the only one of the `candidates`.
long_column <- function(given, candidates, names, arg) {
  if (is.null(given) && length(candidates) != 1) {
    abort_input(
      "`prices` is a long table. Name its column of ", arg, "s as `", arg, "`, from among ",
      quote_names(if (length(candidates) > 0) candidates else names, 10L), "."
    )
  }
  if (!is.null(given) && !(rlang::is_string(given) && given %in% names)) {
    abort_value(arg, paste("one of", quote_names(names, 10L)), given)
  }
  given %||% candidates
}

refuse_repeated_days <- function(keys, dates, assets = NULL) {
  second <- anyDuplicated(keys)
  if (second > 0) {
    abort_input(
      "`prices` has ", format(dates[second]), " twice",
      if (!is.null(assets)) paste(" for", quote_names(assets[second])), ", in rows ",
      match(keys[second], keys), " and ", second, ". Keep one row of each."
    )
  }
}

# In order, and without the weekends of a file that has every day of the calendar.
on_trading_days <- function(table) {
  rows <- order(table$dates %||% seq_len(nrow(table$prices)))
  if (inherits(table$dates, c("Date", "POSIXt"))) {
    is_weekend <- as.POSIXlt(table$dates[rows])$wday %in% c(0, 6)
    rows <- rows[!is_weekend | rowSums(!is.na(table$prices))[rows] > 0]
  }
  rownames(table$prices) <- NULL
  list(prices = table$prices[rows, , drop = FALSE], dates = table$dates[rows])
}

check_prices <- function(table) {
  prices <- table$prices
  if (nrow(prices) < 2) abort_input("`prices` needs at least two days to give a return.")
  cell <- which(prices <= 0, arr.ind = TRUE)
  if (nrow(cell) > 0) {
    abort_input(
      "Prices must be positive, but ", quote_names(colnames(prices)[cell[1, 2]]), " is ",
      prices[cell][1], " ", describe_day(table$dates, cell[1, 1]), ". ",
      if (mean(prices < 0, na.rm = TRUE) > 0.2) {
        "These look like returns already."
      } else {
        "If that stands for no price, make it NA."
      }
    )
  }
  table
}

describe_day <- function(dates, row) {
  if (is.null(dates)) paste("in row", row) else paste("on", format(dates[row]))
}

# Dates, in the classes and spellings that files give them.

month_pattern <- paste0("(?:", paste(tolower(month.abb), collapse = "|"), ")[a-z]*")

# Each spelling names its parts. The order of a `first` and a `second` number is not known.
date_spellings <- gsub("MONTH", month_pattern, fixed = TRUE, c(
  "(?<year>\\d{4})[-/. ](?<month>\\d\\d?|MONTH)[-/. ](?<day>\\d\\d?)",
  "(?<year>(?:18|19|20)\\d\\d)(?<month>\\d\\d)(?<day>\\d\\d)",
  "(?<first>\\d\\d?)[-/.](?<second>\\d\\d?)[-/.](?<year>\\d{4})",
  "(?<day>\\d\\d?)[-/. ]*(?<month>MONTH)[-/., ]*(?<year>\\d{4})",
  "(?<month>MONTH)[-/. ]*(?<day>\\d\\d?)[-/., ]+(?<year>\\d{4})",
  "(?<year>(?:18|19|20)\\d\\d)[-/ ]?m?(?<month>\\d\\d|MONTH)",
  "(?<month>MONTH|\\d\\d?)[-/ ](?<year>(?:18|19|20)\\d\\d)",
  "(?<year>(?:18|19|20)\\d\\d)[-: ]?q(?<quarter>[1-4])"
))

# A time of day and its offset from UTC, which may follow a date.
clock_pattern <- paste0(
  "(?:[t ]+(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<seconds>\\d\\d(?:[.]\\d+)?))? ?(?<half>[ap]m)?",
  " ?(?:z|utc|gmt|(?<offset>[-+]\\d\\d):?(?<offset_minutes>\\d\\d)?)?)?"
)

# A data frame of the named parts of each `text`, in the one spelling that they all have, or NULL.
# An "X" is what make.names() puts before a number.
date_parts <- function(text) {
  text <- tolower(squished(text))
  for (spelling in date_spellings) {
    pattern <- paste0("^x?", spelling, clock_pattern, "$")
    if (!grepl(pattern, text[1], perl = TRUE)) next
    found <- regexpr(pattern, text, perl = TRUE)
    if (all(found > 0)) {
      starts <- attr(found, "capture.start")
      parts <- substring(text, starts, starts + attr(found, "capture.length") - 1)
      return(as.data.frame(matrix(parts, length(text), dimnames = dimnames(starts))))
    }
  }
}

# The dates that some text or whole numbers spell, if they can be read in only one way. A month or a
# quarter is its first day. Times of day are kept only if they tell rows apart.
read_dates <- function(values) {
  seen <- !is.na(values)
  parts <- if (any(seen) && !is.logical(values)) date_parts(as_labels(values[seen]))
  if (is.null(parts)) {
    return(NULL)
  }
  readings <- if (is.null(parts[["first"]])) {
    list(calendar_days(parts[["year"]], month_numbers(parts), parts[["day"]] %||% 1))
  } else {
    list(
      calendar_days(parts$year, parts$first, parts$second),
      calendar_days(parts$year, parts$second, parts$first)
    )
  }
  # A mistyped date must not hide the reading that suits all the others.
  invalid <- vapply(readings, function(days) mean(is.na(days)), numeric(1))
  readings <- unique(readings[invalid == min(invalid)])
  if (length(readings) > 1 || min(invalid) > (if (is.numeric(values)) 0 else 0.5)) {
    return(NULL)
  }
  dates <- readings[[1]]
  if (anyDuplicated(dates) && all(nzchar(parts$hour))) dates <- with_clock(dates, parts)
  dates[match(seq_along(values), which(seen))]
}

month_numbers <- function(parts) {
  if (!is.null(parts[["quarter"]])) {
    return(3 * as.integer(parts$quarter) - 2)
  }
  named <- match(substr(parts$month, 1, 3), tolower(month.abb))
  ifelse(is.na(named), parts$month, named)
}

calendar_days <- function(year, month, day) {
  as.Date(paste(year, month, day, sep = "-"), "%Y-%m-%d")
}

with_clock <- function(days, parts) {
  number <- function(text) ifelse(nzchar(text), as.numeric(text), 0)
  hours <- number(parts$hour)
  hours <- ifelse(nzchar(parts$half), hours %% 12 + 12 * (parts$half == "pm"), hours)
  ahead <- 60 * number(parts$offset) +
    ifelse(startsWith(parts$offset, "-"), -1, 1) * number(parts$offset_minutes)
  minutes <- 60 * hours + number(parts$minute) - ahead
  .POSIXct(86400 * as.numeric(days) + 60 * minutes + number(parts$seconds), "UTC")
}

# Whether a column is meant as dates, even if read_dates() cannot tell which. Numbers may be a
# spreadsheet's count of days, which only the column's `name` shows.
looks_like_dates <- function(values, name = "") {
  if (inherits(values, date_classes)) {
    return(TRUE)
  }
  if (!is.atomic(values) || !is.null(dim(values)) || all(is.na(values))) {
    return(FALSE)
  }
  values <- plain_column(values)[!is.na(values)]
  if (is.numeric(values)) {
    named <- grepl("^(date|datetime|time_?stamp|year|yyyymm(dd)?)$|[._ ]date$", tolower(name))
    return((named && min(values) > 1000) || (is_whole(values) && !is.null(read_dates(values))))
  }
  looks_like_date_text(as.character(values))
}

looks_like_date_text <- function(text) {
  number <- "\\d{1,4}"
  either <- paste0("(", number, "|", month_pattern, ")")
  pattern <- sprintf(
    "%s[-/.]%s[-/.]%s|%s[-/., ]*%s|%s-(0[1-9]|1[0-2])$",
    number, either, number, month_pattern, number, "^\\d{4}"
  )
  text <- tolower(squished(text))
  text <- text[nzchar(text)]
  # A weekday, or a day of the month, may come first.
  like <- grepl(paste0("^x?([a-z]{3,9},? )?(\\d\\d?[-/. ]*)?(", pattern, ")"), text, perl = TRUE)
  length(text) > 0 && (mean(like) > 0.9 || !is.null(read_dates(text)))
}

date_classes <- c("Date", "POSIXt", "yearmon", "yearqtr")

how_to_convert_dates <- function(values) {
  example <- stats::na.omit(values)[1]
  conversion <- if (is.numeric(values)) {
    "`as.Date(x, origin = \"1899-12-30\")` for a spreadsheet's count of days"
  } else {
    "`as.Date(x, \"%m/%d/%Y\")` or `as.Date(x, \"%d/%m/%y\")`"
  }
  paste0(
    "like dates, such as ", quote_names(as_labels(example)), ", that cannot be read in just one ",
    "way. Convert them, as with ", conversion, ", and give them as a column."
  )
}

# The `table` without its `dates`, which are a zoo, xts or ts index, a data frame's one column of
# dates, or its row names. They are NULL if there are none.
split_dates <- function(x, arg) {
  if (inherits(x, "zoo") || stats::is.ts(x)) {
    dates <- stats::time(x)
    return(list(table = x, dates = check_dates(if (stats::is.ts(dates)) c(dates) else dates, arg)))
  }
  dated <- if (is.data.frame(x)) which(as.logical(Map(looks_like_dates, x, names(x))))
  if (length(dated) == 1) {
    dates <- column_dates(x[[dated]], names(x)[dated], arg)
    return(list(table = as.data.frame(x)[-dated], dates = check_dates(dates, arg)))
  }
  labels <- if (is.null(dim(x))) names(x) else rownames(x)
  dates <- if (looks_like_dates(labels)) read_dates(labels)
  if (is.null(dates) && looks_like_dates(labels)) {
    warn_input(
      "order", "The rows of `", arg, "` are taken in the order given, from the earliest. Their ",
      "names look ", how_to_convert_dates(labels)
    )
  }
  list(table = x, dates = check_dates(dates, arg))
}

column_dates <- function(column, name, arg) {
  if (inherits(column, date_classes)) {
    return(if (inherits(column, "POSIXlt")) as.POSIXct(column) else column)
  }
  column <- without_blanks(plain_column(column))
  is_years <- is.numeric(column) && all(column > 1000 & column < 2500, na.rm = TRUE)
  dates <- if (is_years) as.double(column) else read_dates(column)
  if (is.null(dates)) refuse_stray_dates(column, name, arg)
  dates %||% abort_column(name, arg, "looks ", how_to_convert_dates(column))
}

check_dates <- function(dates, arg) {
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

# Two vectors of dates as numbers on one scale, which is the coarser of theirs; or NULL if one is
# a calendar and the other a mere count. The attribute "day" is the length of a day on that scale.
on_one_calendar <- function(first, second) {
  both <- list(first, second)
  is_day <- vapply(both, inherits, NA, c("Date", "POSIXt"))
  if (!any(is_day) || all(vapply(both, inherits, NA, "POSIXt"))) {
    return(structure(lapply(both, as.numeric), day = if (any(is_day)) 86400 else 0))
  }
  # A time belongs to the day that it has in its own zone.
  both[is_day] <- lapply(both[is_day], function(dates) as.Date(format(dates, "%Y-%m-%d")))
  if (all(is_day)) {
    return(structure(lapply(both, as.numeric), day = 1))
  }
  # The other is a time series' index, or a yearmon or yearqtr: a year and a fraction of it.
  years <- as.numeric(both[!is_day][[1]])
  if (any(years < 1000 | years > 2500)) {
    return(NULL)
  }
  periods <- Find(function(count) is_whole(round(years * count, 6)), c(1, 4, 12)) %||% 365
  days <- as.POSIXlt(both[is_day][[1]])
  fraction <- if (periods == 365) pmin(days$yday, 364) / 365 else days$mon / 12
  both[is_day] <- list(1900 + days$year + fraction)
  structure(lapply(both, function(dates) floor(as.numeric(dates) * periods + 1e-6)), day = 0)
}

# New days must come after the `fitted` ones, and soon after, since each is forecast from the last.
require_following_dates <- function(dates, fitted) {
  numbers <- if (length(dates) > 0 && length(fitted) > 0) on_one_calendar(fitted, dates)
  if (is.null(numbers)) {
    return(invisible())
  }
  steps <- diff(c(utils::tail(numbers[[1]], 1), numbers[[2]]))
  last <- format(utils::tail(fitted, 1))
  if (steps[1] <= 0) {
    abort_input(
      "`newdata` must follow the fitted days, which end on ", last, ", but it starts on ",
      format(dates[1]), "."
    )
  }
  usual <- diff(numbers[[1]])
  is_late <- steps > max(2 * usual, 5 * stats::median(usual), 14 * attr(numbers, "day"), 1)
  late <- which(is_late | skips_trading_days(dates, fitted))[1]
  if (!is.na(late)) {
    warn_input(
      "gap", "`newdata` goes on to ", format(dates[late]), " from ", c(last, format(dates))[late],
      ", and is forecast as if that were the day before. Give the returns in between, or refit."
    )
  }
}

# A year of daily returns shows how many weekdays running their markets may be closed.
skips_trading_days <- function(dates, fitted) {
  is_daily <- inherits(fitted, "Date") && inherits(dates, "Date") && length(fitted) >= 250 &&
    stats::median(diff(as.numeric(fitted))) == 1
  if (!is_daily) {
    return(FALSE)
  }
  # The days are counted from Monday, 5 January 1970.
  days <- as.numeric(c(fitted, dates)) - 4
  steps <- diff(5 * (days %/% 7) + pmin(days %% 7, 4))
  utils::tail(steps, length(dates)) > max(utils::head(steps, -length(dates)))
}

# `series` is a named list of what must have the `dates` of the returns, if it has any.
require_same_dates <- function(dates, series) {
  for (arg in names(series)) {
    own <- split_dates(series[[arg]], arg)$dates
    numbers <- if (length(own) == length(dates) && length(own) > 0) on_one_calendar(dates, own)
    differs <- which(abs(numbers[[1]] - numbers[[2]]) > 1e-6)[1]
    if (!is.na(differs)) {
      abort_input(
        "`", arg, "` has other dates than the returns: ", format(own[differs]), " against ",
        format(dates[differs]), " in period ", differs, ". Merge them by date first."
      )
    }
  }
}

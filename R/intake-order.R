# What the labels of times and levels say of their order and spacing.

# The number or date in each label. It is NA in a label that is worded unlike most of the others.
label_numbers <- function(labels) {
  numbers <- suppressWarnings(as.numeric(labels))
  if (!anyNA(numbers)) {
    return(numbers)
  }
  dates <- read_dates(labels)
  if (!is.null(dates)) {
    return(as.numeric(dates) / if (inherits(dates, "POSIXct")) 86400 else 1)
  }
  # A sign touches its number and not the word before, as in "Day -7". In "visit-2" it is a hyphen.
  labels <- gsub("[\u2212\u2013]", "-", as_utf8(labels))
  pattern <- "^(\\D*?)((?:(?<![[:alpha:]])[-+])?[0-9]+(?:[.,][0-9]+)?)(\\D*)$"
  part <- function(which) sub(pattern, which, labels, perl = TRUE)
  numbers <- suppressWarnings(as.numeric(chartr(",", ".", part("\\2"))))
  wording <- gsub("s\\b", "", part("\\1\\3"), perl = TRUE)
  usual <- names(which.max(table(wording[!is.na(numbers)])))
  counts_back <- grepl("before|prior|minus|\\bago\\b", tolower(wording), perl = TRUE)
  replace(ifelse(counts_back, -numbers, numbers), !wording %in% usual, NA)
}

is_monotone <- function(numbers) {
  !is.unsorted(numbers, na.rm = TRUE) || !is.unsorted(rev(numbers), na.rm = TRUE)
}

# As factor() and ordered() leave words when they are given no order.
is_alphabetical <- function(labels) {
  length(labels) > 2 && !is.unsorted(labels) && anyNA(label_numbers(labels))
}

warn_of_order <- function(labels, name, arg) {
  warn_input(
    "order", "The levels of ", quote_names(name), " in `", arg, "` are used in the order ",
    toString(labels), ", which is not that of their numbers. ", how_to_order(name)
  )
}

how_to_order <- function(name, labels = NULL) {
  example <- if (length(labels) %in% 2:7) toString(encodeString(labels, quote = "\"")) else "..."
  paste0(
    "State the order with `factor(", name, ", levels = c(", example, "), ordered = TRUE)`, ",
    "rearranging the levels from first to last: `ordered()` alone sorts them alphabetically."
  )
}

# For a prior that counts lags in columns, whose names may say otherwise.
spacing_note <- function(names) {
  numbers <- label_numbers(names)
  gaps <- abs(stats::na.omit(diff(numbers)))
  if (!is_monotone(numbers)) {
    paste("Lags count along the order", toString(names, 50), "and not by the numbers in the names")
  } else if (length(gaps) > 1 && max(gaps) > 1.15 * min(gaps)) { # Months differ by less.
    sprintf(
      "The times have unequal gaps, from %g to %g, and this prior counts each as one lag",
      min(gaps), max(gaps)
    )
  }
}

# What the labels of times and levels say of their order and spacing.

# The number or date in each label. It is NA in a label that is worded unlike most of the others.
label_numbers <- function(labels) {
  if (all(grepl("^[0-9]{4}-[0-9]{2}(-[0-9]{2})?$", labels))) {
    return(as.numeric(as.Date(substr(paste0(labels, "-01"), 1, 10), "%Y-%m-%d")))
  }
  if (all(grepl("^[0-9]{4}-[0-9]{2}-[0-9]{2} [0-9:]{8}$", labels))) {
    return(as.numeric(as.POSIXct(labels, "UTC", format = "%Y-%m-%d %H:%M:%S")) / 86400)
  }
  numbers <- suppressWarnings(as.numeric(labels))
  if (!anyNA(numbers)) {
    return(numbers)
  }
  pattern <- "^(\\D*?)((?:^-)?[0-9]+(?:[.][0-9]+)?)(\\D*)$"
  numbers <- suppressWarnings(as.numeric(sub(pattern, "\\2", labels, perl = TRUE)))
  wording <- sub("s$", "", sub(pattern, "\\1\\3", labels, perl = TRUE))
  usual <- names(which.max(table(wording[!is.na(numbers)])))
  replace(numbers, !wording %in% usual, NA)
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

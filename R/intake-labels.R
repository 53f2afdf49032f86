# Labels: of units, times, arms, groups and levels. Every model writes and matches them here, so
# that neither the class of a column nor a print option changes which rows go together.

# Values as text. Whole numbers have all their digits, and the decimal mark is always a point.
as_labels <- function(values) {
  values <- exact_values(values)
  if (!is.double(values) || inherits(values, c("Date", "POSIXt"))) {
    return(as.character(values))
  }
  whole <- values == round(values) & abs(values) < 1e22
  labels <- sprintf(c("%.15g", "%.0f")[1 + whole %in% TRUE], values + 0)
  replace(labels, is.na(values), NA)
}

# As plain_column(), but integers of 64 bits stay as text if a double cannot tell them apart.
exact_values <- function(column) {
  plain <- plain_column(column)
  too_long <- inherits(column, "integer64") && any(abs(plain) >= 1e15, na.rm = TRUE)
  if (too_long) as.character(column) else plain
}

# `data` with exact_values() in the columns `names` that have integers of 64 bits.
with_exact_ids <- function(data, names) {
  if (is.list(data) && is.character(names)) {
    for (name in intersect(names, names(data))) {
      if (inherits(data[[name]], "integer64")) data[[name]] <- exact_values(data[[name]])
    }
  }
  data
}

# The place of each of `values` among the `known` labels. One that is not there as written may be
# there by value: 7 is "007", 300000 is "3e+05", and "a " is "a", unless two known labels agree so.
match_labels <- function(values, known) {
  labels <- as_labels(values)
  places <- match(labels, known)
  unplaced <- which(is.na(places) & !is.na(labels))
  if (length(unplaced) > 0) {
    plain <- function(labels) plain_labels(labels, fractions = is.numeric(values))
    keys <- plain(as.character(known))
    places[unplaced] <- match(plain(labels[unplaced]), keys, incomparables = keys[duplicated(keys)])
  }
  places
}

# Without padding, and with numbers written in one way. As text, "1.10" need not be "1.1", so
# `fractions` are rewritten only on request.
plain_labels <- function(labels, fractions) {
  labels <- sub("^0+([0-9]+)$", "\\1", squished(labels))
  numeric <- grepl("^-?[0-9]([.][0-9]+)?e[-+][0-9]+$", labels) |
    (fractions & grepl("^-?[0-9]*[.,][0-9]+$", labels))
  replace(labels, numeric, as_labels(as.numeric(chartr(",", ".", labels[numeric]))))
}

# With no space at either end, and single spaces within.
squished <- function(text) {
  gsub("^ | $", "", gsub("[[:space:]\u00a0]+", " ", as_utf8(text)))
}

# A column of text or a factor, with NA for blank text, as SAS files and read.csv() give it.
without_blanks <- function(column) {
  if (!is.character(column) && !is.factor(column)) {
    return(column)
  }
  labels <- levels(column) %||% unique(as.vector(column))
  blank <- labels[squished(labels) %in% ""]
  if (length(blank) == 0) {
    column
  } else if (is.factor(column)) {
    factor(column, setdiff(labels, blank))
  } else {
    replace(column, column %in% blank, NA)
  }
}

# As without_blanks(), with a warning of labels that were probably meant to be one. Identifiers and
# short codes, such as genotypes, often differ by case alone.
clean_labels <- function(column, name, is_identifier = FALSE) {
  column <- without_blanks(column)
  if (!is.character(column) && !is.factor(column)) {
    return(column)
  }
  labels <- as_utf8(as.character(unique(column[!is.na(column)])))
  keys <- squished(labels)
  is_word <- !is_identifier & grepl("[[:alpha:]]{3}", keys) & !grepl("^(.)\\1*$", tolower(keys))
  keys[is_word] <- plain_words(keys[is_word])
  if (anyDuplicated(keys)) warn_of_like_labels(labels[keys == keys[anyDuplicated(keys)]], name)
  unknown <- grepl("^(n/a|#.*|null|unknown|missing|[.?])$", tolower(keys)) & is_identifier
  if (any(unknown) && mean(unknown) < 0.5) {
    warn_input(
      "label", quote_names(name), " has ", quote_names(labels[unknown]), ", which is taken as one ",
      "unit. If it means that the unit is unknown, drop those rows."
    )
  }
  column
}

# In small letters, with no full stop at the end, and no accents where they can be told.
plain_words <- function(words) {
  plain <- iconv(words, "UTF-8", "ASCII//TRANSLIT")
  sub("[.]$", "", tolower(ifelse(is.na(plain) | grepl("?", plain, fixed = TRUE), words, plain)))
}

warn_of_like_labels <- function(alike, name) {
  by_spaces <- anyDuplicated(squished(alike)) > 0
  warn_input(
    "label", quote_names(name), " has the labels ", toString(encodeString(alike, quote = "\"")),
    ", which differ only by ", if (by_spaces) "spaces" else "capitals, accents or a full stop",
    ", and are taken as different. If they are one, mend them",
    if (by_spaces) ", as with `trimws(x, whitespace = \"[\\\\h\\\\v]\")`", "."
  )
}

# The distinct values in order. Text is sorted by its characters' codes, alike in every locale.
sorted_values <- function(values) {
  values <- unique(values[!is.na(values)])
  values[order(if (is.character(values)) enc2utf8(as_utf8(values)) else values, method = "radix")]
}

# A factor whose levels are the labels of the sorted values.
label_factor <- function(values) {
  if (is.factor(values)) {
    return(factor(values, ordered = FALSE))
  }
  factor(as_labels(values), unique(as_labels(sorted_values(values))))
}

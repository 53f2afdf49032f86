# Codes for a missing value that nothing declares.

# Rows of nines, which are seldom a true value. The last is French's -99.99 as a decimal return.
sure_codes <- c(99, 999, 9999, 99999, 999999, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99, 0.9999)
# What surveys and CRSP use for the several kinds of missing value.
other_codes <- c(
  7:9, 9.99, 55, 66, 77, 88, 96:98, 555, 666, 777, 888, 996:998, 7777, 8888, 9996:9998
)

no_answer_pattern <- paste0(
  "do ?n.?t know|do not know|refus|declined|prefer not|no (answer|response|data)|missing|unknown|",
  "not (applicable|asked|answered|stated|known|available|done|assessed)|inapplicable|skipped|",
  "does ?n.?t apply|does not apply|can.?t (say|choose)|cannot (say|choose)|",
  "^(n/?a|n[.]a[.]|dk|iap)$|keine angabe|wei.{1,2} nicht|ne sait pas|no sabe"
)

# `columns` is a list of plain columns. A `covariate` that is a factor may well have a level for
# what is unknown.
warn_if_missing_codes <- function(columns, arg, covariate = FALSE) {
  names <- new_variables(length(columns), names(columns))$names
  labelled <- lapply(columns, function(column) {
    if (is.numeric(column) || !covariate) no_answer_labels(column)
  })
  codes <- lapply(columns, function(column) if (is.numeric(column)) far_codes(column))
  if (any(lengths(labelled) > 0)) {
    warn_input(
      "data", "Column ", quote_names(names[lengths(labelled) > 0]), " of `", arg, "` has ",
      toString(utils::head(unique(unlist(labelled)), 3)), ", which is taken as an answer like the ",
      "others. If it means that the answer is missing, make it NA."
    )
  }
  coded <- lengths(codes) > 0 & lengths(labelled) == 0
  if (any(coded)) {
    warn_input(
      "data", "Column ", quote_names(names[coded]), " of `", arg, "` has ",
      toString(as_labels(unique(unlist(codes[coded])))), ", far from its other values. If that is ",
      "a code for a missing value, make it NA."
    )
  }
}

# The values in use whose labels say that they are no answer, as a message gives them.
no_answer_labels <- function(column) {
  labels <- value_labels(column)
  if (is.numeric(column) && is.null(labels)) {
    return(NULL)
  }
  if (is.factor(column) || is.character(column)) {
    text <- as.character(unique(column))
    codes <- character(length(text))
  } else {
    text <- names(labels)[labels %in% column]
    codes <- paste0(as_labels(unname(labels[labels %in% column])), ", labelled ")
  }
  words <- sub("^[-0-9.:) ]+", "", tolower(squished(as.character(text))))
  # "Known" against "unknown" is a variable in its own right.
  if (length(unique(column[!is.na(column)])) > 2) {
    sprintf("%s\"%s\"", codes, text)[grepl(no_answer_pattern, words)]
  }
}

is_code <- function(values, codes = c(sure_codes, other_codes)) {
  signif(abs(values), 6) %in% codes
}

# The codes at either end of a column's values that lie far from all the rest.
far_codes <- function(column) {
  values <- as.vector(column)[is.finite(column)]
  if (length(values) < 10 || !any(is_code(range(values)) | min(values) == -1)) {
    return(NULL)
  }
  plain <- values[!is_code(values) & values != -1]
  if (length(unique(plain)) < 2) {
    return(NULL)
  }
  c(
    outer_codes(values[values >= min(plain)], max(plain), below = FALSE),
    -outer_codes(-values[values <= max(plain)], -min(plain), below = TRUE)
  )
}

# Of the `values` above `edge`, which are all possible codes, those beyond the first wide gap. For
# the codes `below` the others, the signs of all are reversed.
outer_codes <- function(values, edge, below) {
  candidates <- sort(unique(values[values > edge]))
  for (code in candidates) {
    if (is_far_code(code, values[values < code], sum(values >= code), below)) {
      return(candidates[candidates >= code])
    }
  }
  numeric()
}

# Whether `code`, which with those beyond it has `count` rows, is far above the `rest`.
is_far_code <- function(code, rest, count, below) {
  gap <- code - max(rest)
  steps <- diff(sort(unique(rest)))
  if (below && all(count > 1, code > 0, rest <= 0)) {
    # The code is the only negative value, and -1 is not the next step down from the others.
    return(gap >= 2 && length(steps) >= 2)
  }
  least_gap <- if (is_rating_scale(rest)) {
    # One step shows little of a scale, and one row little of a code.
    max(steps) * (if (length(steps) == 1) 6 else if (count > 1) 3 else 4)
  } else if (count > 1) {
    4 * stats::sd(rest)
  } else if (is_code(code, sure_codes)) {
    10 * stats::sd(rest)
  }
  (below || code > 0) && isTRUE(gap >= least_gap)
}

# A short run of whole numbers, whose top is in use.
is_rating_scale <- function(values) {
  all(
    length(values) >= 20, diff(range(values)) <= 10, is_whole(values),
    mean(values == max(values)) >= 0.01
  )
}

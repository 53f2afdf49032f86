# Whether a column is continuous, binary, ordinal or a count.

variable_types <- c("continuous", "binary", "ordinal", "count")

# A named vector. `given` is NULL, or has the user's types for some or all of the columns.
column_types <- function(columns, labels, given, arg) {
  types <- stats::setNames(given_types(given, labels), labels)
  for (j in which(is.na(types))) types[j] <- inferred_type(columns[[j]], labels[j], arg)
  for (j in seq_along(columns)) check_type(columns[[j]], types[j], labels[j], arg)
  types
}

given_types <- function(types, labels) {
  if (is.null(types)) {
    return(rep(NA_character_, length(labels)))
  }
  if (is.list(types) || is.factor(types)) types <- vapply(as.list(types), toString, character(1))
  if (!is.character(types) || length(types) == 0 || !all(types %in% variable_types)) {
    abort_value("types", paste("among", paste0("\"", variable_types, "\"", collapse = ", ")), types)
  }
  if (is.null(names(types))) {
    return(align_vector(types, new_variables(length(labels)), "types"))
  }
  strange <- setdiff(names(types), labels)
  if (length(strange) > 0) abort_input("`types` has ", quote_names(strange), ": no such variable.")
  unname(types[labels])
}

inferred_type <- function(column, label, arg) {
  values <- column[!is.na(column)]
  distinct <- length(unique(values))
  if (distinct < 2) {
    fault <- if (distinct == 0) "has no observed value." else "is constant."
    abort_column(label, arg, fault, " Drop it.")
  }
  if (is_text(values) && looks_like_dates(values)) {
    abort_column(label, arg, "looks like dates, not a variable. Drop it.")
  }
  if (is_text_identifier(values) || is_number_identifier(values, label)) {
    abort_column(
      label, arg, "looks like an identifier, not a variable. Drop it; or if it was measured, give ",
      "its type, as in `types = c(\"", label, "\" = \"continuous\")`."
    )
  }
  if (distinct == 2) {
    "binary"
  } else if (is.factor(column) || is.character(column)) {
    "ordinal"
  } else if (is_whole(values)) {
    whole_type(values)
  } else {
    "continuous"
  }
}

is_whole <- function(values) {
  is.numeric(values) && all(is.finite(values) & values == round(values))
}

# Labels that seldom repeat, unless they are measurements that were read as text.
is_text_identifier <- function(values) {
  if (!is.character(values) && !is.factor(values) || is.ordered(values)) {
    return(FALSE)
  }
  measured <- is_number_text(values) && (anyDuplicated(values) || any(grepl("[.,]", values)))
  !measured && length(unique(values)) > min(most_numeric_levels, max(length(values) / 2, 4))
}

# Whole numbers that count the rows, or many under such a name.
is_number_identifier <- function(values, label) {
  count <- length(values)
  distinct <- length(unique(values))
  if (!is_whole(values) || distinct < 5) {
    return(FALSE)
  }
  words <- "id|subj|subject|participant|patient|respondent|case|record"
  named <- grepl(sprintf("(^|[._ ])(%s)[._ ]?(id|no|nr|number)?$", words), tolower(label)) ||
    grepl("[a-z]I[dD]$", label)
  filled <- count / (diff(range(values)) + 1)
  in_sequence <- if (count < 20) filled == 1 else filled > 2 / 3 || !is.unsorted(values)
  (distinct == count && in_sequence) || (named && distinct > min(most_numeric_levels, count - 1))
}

# A rating scale is short. A longer range of whole numbers is a count if it runs up from zero or is
# skewed that way, and is otherwise a measurement that was rounded, such as an age or a sum score.
whole_type <- function(values) {
  centred <- values - mean(values)
  skewed <- mean(centred^3) > mean(centred^2)^1.5
  width <- diff(range(values))
  thins_out <- min(values) == 0 && width > 4 && skewed && mean(values == width) < 0.015
  if (!thins_out && (width <= 10 || length(unique(values)) <= min(7, length(values) / 4))) {
    "ordinal"
  } else if (min(values) >= 0 && (min(values) <= 1 || skewed)) {
    "count"
  } else {
    "continuous"
  }
}

check_type <- function(column, type, label, arg) {
  if (!is.factor(column) && !is.character(column)) {
    numbers <- read_responses(stats::setNames(list(column), label), arg)
    if (type == "count") check_whole_counts(numbers, label, arg)
    return(invisible())
  }
  levels <- levels(factor(column))
  if (length(levels) > 2 && is.character(column) && is_number_text(column)) {
    numeric_column(column, label, arg)
  }
  if (length(levels) > 2 && !is.ordered(column)) {
    abort_column(
      label, arg, "is nominal: its levels ", quote_names(levels), " have no order. Drop it, give ",
      "it as `by` to compare its groups, or adjust for it on the right of a formula; or if its ",
      "levels have an order, make it an ordered factor. ", how_to_order(label, levels)
    )
  }
  if (type %in% c("continuous", "count")) {
    abort_column(label, arg, "has labels, so its type cannot be \"", type, "\". Make it numeric.")
  }
}

check_whole_counts <- function(values, label, arg) {
  values <- values[!is.na(values)]
  if (!is_whole(values) || any(values < 0)) {
    abort_column(
      label, arg, "has values that are not whole numbers from zero, so its type cannot be ",
      "\"count\". To use only their order, make it \"ordinal\"."
    )
  }
}

# Lines that name the variables of each type.
format_types <- function(types) {
  if (is.null(types)) {
    return(NULL)
  }
  owners <- split(names(types), factor(types, variable_types), drop = TRUE)
  told <- if (length(owners) == 1) {
    paste("all", length(types), if (names(owners) == "count") "counts" else names(owners))
  } else {
    shown <- vapply(owners, function(own) gsub("`", "", quote_names(own, 30L)), character(1))
    paste0(lengths(owners), " ", names(owners), " (", shown, ")", collapse = "; ")
  }
  strwrap(told, 100, initial = "Types:  ", prefix = "        ")
}

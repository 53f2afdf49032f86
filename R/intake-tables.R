# Tables to columns, and columns to a matrix of responses.

# A table as a list of plain columns, with distinct names or none, and any row names alongside.
table_columns <- function(x, arg) {
  x <- as_base_matrix(without_spanning_returns(x, arg))
  if (!is.data.frame(x) && !is.matrix(x)) {
    abort_value(arg, "a matrix or data frame with one column per variable", x)
  }
  if (nrow(x) == 0) abort_input("`", arg, "` has no rows.")
  refuse_unsplit_table(x, arg)
  if (is.data.frame(x)) {
    return(structure(split_columns(x, arg), rows = if (.row_names_info(x) > 0) rownames(x)))
  }
  plain <- matrix(as.vector(plain_column(x)), nrow(x))
  columns <- lapply(seq_len(ncol(x)), function(j) plain[, j])
  structure(columns, names = distinct_names(colnames(x), arg), rows = rownames(x))
}

# Spreads out any matrices among named columns.
split_columns <- function(columns, arg) {
  parts <- Map(function(column, name) {
    if (is.null(dim(column))) {
      return(stats::setNames(list(plain_column(column)), name))
    }
    inner <- table_columns(column, arg)
    if (length(inner) == 1) names(inner) <- name
    stats::setNames(inner, names(inner) %||% paste0(name, seq_along(inner)))
  }, columns, rlang::names2(columns))
  columns <- unlist(unname(parts), recursive = FALSE)
  stats::setNames(as.list(columns), distinct_names(names(columns), arg))
}

check_columns <- function(columns, arg) {
  if (length(columns) == 0) abort_input("`", arg, "` has no columns.")
  if (length(unique(lengths(columns))) > 1) abort_input("The variables differ in length.")
  if (length(columns[[1]]) == 0) abort_input("`", arg, "` has no rows.")
  columns
}

take_columns <- function(columns, kept) {
  structure(lapply(columns, take_rows, kept), rows = attr(columns, "rows")[kept])
}

# `learn_coding` is NULL for numbers, and otherwise a function that finds the columns' levels.
fitted_responses <- function(columns, arg, learn_coding = NULL) {
  check_not_square_table(columns, arg)
  names <- new_variables(length(columns), names(columns))$names
  refuse_stray_text(columns, arg)
  columns[] <- Map(clean_labels, columns, names)
  warn_if_missing_codes(columns, arg)
  coding <- if (!is.null(learn_coding)) learn_coding(columns, names, arg)
  y <- read_responses(columns, arg, coding)
  warn_if_dates(columns, arg)
  warn_if_transposed(y, arg)
  list(y = y, coding = coding, value_labels = unname(lapply(columns, value_labels)))
}

read_responses <- function(columns, arg, coding = NULL) {
  labels <- new_variables(length(columns), names(columns))$names
  values <- lapply(seq_along(columns), function(j) {
    if (is.null(coding[[j]])) {
      numeric_column(columns[[j]], labels[j], arg)
    } else {
      coded_column(without_blanks(columns[[j]]), coding[[j]], labels[j], arg)
    }
  })
  y <- matrix(unlist(values), ncol = length(columns))
  dimnames(y) <- list(attr(columns, "rows"), names(columns))
  check_not_infinite(y, arg)
}

numeric_column <- function(column, name, arg) {
  column <- without_blanks(column)
  if (is.numeric(column) || is.logical(column) || (is.character(column) && all(is.na(column)))) {
    return(as.double(column))
  }
  cure <- if (looks_like_dates(column)) {
    "It looks like dates. Drop it: only the models of returns take a column of dates."
  } else if (is_number_text(column)) {
    "It looks like numbers read as text: convert it, or read the file with the right `dec`."
  } else if (is.ordered(column)) {
    "Ordinal outcomes need `fit_probit()`, or the margin \"ordinal\" or \"rank\" in `fit_copula()`."
  } else if (is.character(column) || is.factor(column)) {
    paste(
      "Drop it, unless it gives the groups of `by`, or is a binary or ordinal outcome.",
      how_to_order(name, levels(factor(column)))
    )
  } else {
    "Drop it, or convert it."
  }
  abort_column(name, arg, "is of class ", class(column)[1], ", not numeric. ", cure)
}

is_number_text <- function(column) {
  (is.character(column) || is.factor(column)) &&
    all(grepl("^\\s*[-+]?[0-9]+([.,][0-9]*)?\\s*$", stats::na.omit(column)))
}

abort_column <- function(names, arg, ...) {
  abort_input("Column ", quote_names(names), " of `", arg, "` ", ...)
}

check_not_infinite <- function(x, arg) {
  bad <- which(is.infinite(x) | is.nan(x), arr.ind = TRUE)
  if (nrow(bad) > 0) {
    abort_column(
      new_variables(ncol(x), colnames(x))$names[bad[1, 2]], arg,
      "has an infinite or NaN value in row ", bad[1, 1], ". Mend it, or mark it missing with NA."
    )
  }
  x
}

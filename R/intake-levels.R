# Binary and ordinal outcomes. A coding is, for each column, the labels of its levels in order. The
# core's codes count from zero. If more levels were declared than occur, the attribute "declared"
# has them all, and in new data the unseen ones are coded after the others.

binary_codings <- list(c(0, 1), c(-1, 1), c(1, 2))
most_numeric_levels <- 20L

binary_coding <- function(values) {
  Find(function(codes) all(values %in% c(codes, NA)), binary_codings)
}

# Numeric columns share a binary coding if one fits them all, which settles a column of ones alone.
learn_level_coding <- function(columns, labels, arg) {
  common <- binary_coding(unique(unlist(Filter(is.numeric, columns))))
  unname(Map(function(column, label) {
    if (is.character(column)) numeric_column(column, label, arg)
    codes <- if (is.logical(column)) {
      c(FALSE, TRUE)
    } else if (is.factor(column)) {
      if (nlevels(column) == 2) levels(column) else levels(droplevels(column))
    } else if (is.numeric(column)) {
      common %||% binary_coding(column) %||% whole_levels(column)
    }
    if (length(codes) < 2) abort_not_levels(column, label, arg)
    if (length(codes) > 2 && is.factor(column) && !is.ordered(column)) {
      abort_unordered(column, label, arg)
    }
    if (is.ordered(column)) check_level_order(column, label, arg)
    with_declared_levels(as_labels(codes), column)
  }, columns, labels))
}

check_level_order <- function(column, label, arg) {
  if (!is_monotone(label_numbers(levels(column)))) warn_of_order(levels(column), label, arg)
}

with_declared_levels <- function(seen, column) {
  declared <- if (is.ordered(column)) {
    levels(column)
  } else if (is.numeric(column)) {
    as_labels(sort(union(as.numeric(seen), value_labels(column))))
  }
  structure(seen, declared = if (length(declared) > length(seen)) declared)
}

declared_levels <- function(coding) {
  attr(coding, "declared") %||% as.vector(coding)
}

# In the order of their codes.
coded_levels <- function(coding) {
  union(coding, declared_levels(coding))
}

# For each of coded_levels(), the place among the seen levels of the nearest one.
nearest_seen <- function(coding) {
  places <- match(coded_levels(coding), declared_levels(coding))
  vapply(places, function(place) which.min(abs(place - places[seq_along(coding)])), integer(1))
}

whole_levels <- function(column) {
  values <- sort(unique(column))
  if (length(values) <= most_numeric_levels && is_whole(values)) {
    values
  }
}

abort_not_levels <- function(column, label, arg) {
  abort_column(
    label, arg, "is not a binary or ordinal outcome: it is of class ", class(column)[1],
    ", with the values ", quote_names(as.character(sort(unique(column)))), ". Code it as 0 and 1, ",
    "logical, an ordered factor, or at most ", most_numeric_levels,
    " whole numbers, with NA where ",
    "it is missing; or use `fit_copula(margins = \"rank\")`."
  )
}

abort_unordered <- function(column, label, arg) {
  abort_column(
    label, arg, "is a factor whose levels have no order: ", quote_names(levels(column)),
    ". Drop it, or make it an ordered factor. ", how_to_order(label, levels(column))
  )
}

coded_column <- function(column, codes, label, arg) {
  if (is.logical(column) && (length(codes) == 2 || all(is.na(column)))) {
    return(as.double(column))
  }
  values <- match_labels(column, coded_levels(codes)) - 1
  strange <- unique(column[is.na(values) & !is.na(column)])
  if (length(strange) > 0) {
    abort_column(
      label, arg, "has ", quote_names(strange), ", but its outcomes were ", quote_names(codes),
      ". To score a level that the fitted rows lack, declare it before fitting: make the column ",
      "an ordered factor with all its `levels`."
    )
  }
  values
}

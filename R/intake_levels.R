# Binary and ordinal outcomes. A coding is, for each column, the labels of its levels in order. The
# core's codes count from zero.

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
    as.character(codes)
  }, columns, labels))
}

whole_levels <- function(column) {
  values <- sort(unique(column))
  if (length(values) <= most_numeric_levels && all(is.finite(values) & values == round(values))) {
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
    ". Make it an ordered factor, or drop it."
  )
}

coded_column <- function(column, codes, label, arg) {
  if (is.logical(column) && (length(codes) == 2 || all(is.na(column)))) {
    return(as.double(column))
  }
  values <- match(as.character(column), codes) - 1
  strange <- unique(column[is.na(values) & !is.na(column)])
  if (length(strange) > 0) {
    abort_column(
      label, arg, "has ", quote_names(strange), ", but its outcomes were ", quote_names(codes), "."
    )
  }
  values
}

variable_coding <- function(fit, j) {
  fit$data$coding[[min(j, length(fit$data$coding))]]
}

# The numbers that stand for variable j's levels in results.
level_values <- function(fit, j) {
  labels <- variable_coding(fit, j)
  numbers <- suppressWarnings(as.numeric(labels))
  if (length(labels) == 2 && fit$margins[j] == "level") {
    c(0, 1)
  } else if (anyNA(numbers) || is.unsorted(numbers)) {
    as.double(seq_along(labels))
  } else {
    numbers
  }
}

# A table of responses, with those numbers in place of the codes.
decoded <- function(fit, y) {
  for (j in seq_len(ncol(y))) {
    if (!is.null(variable_coding(fit, j))) y[, j] <- level_values(fit, j)[y[, j] + 1]
  }
  y
}

format_coding <- function(fit) {
  if (is.null(fit$data$levels)) {
    return(NULL)
  }
  told <- vapply(fit$data$coding, function(labels) {
    if (length(labels) == 2) {
      paste("Success is", labels[2])
    } else {
      paste("Levels are", paste(labels, collapse = " < "))
    }
  }, character(1))
  if (length(unique(told)) == 1) {
    return(paste0(told[1], "."))
  }
  owners <- split(fit$variables$names, factor(told, unique(told)))
  paste0(names(owners), " in ", vapply(owners, toString, character(1), width = 60), ".")
}

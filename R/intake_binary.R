# Binary outcomes. A coding is, for each column, the labels of failure and of success.

numeric_codings <- list(c(0, 1), c(-1, 1), c(1, 2))

numeric_coding <- function(values) {
  Find(function(codes) all(values %in% c(codes, NA)), numeric_codings)
}

# Numeric columns share a coding if one fits them all, which settles a column of ones alone.
learn_binary_coding <- function(columns, labels, arg) {
  common <- numeric_coding(unique(unlist(Filter(is.numeric, columns))))
  unname(Map(function(column, label) {
    codes <- if (is.logical(column)) {
      c(FALSE, TRUE)
    } else if (is.factor(column)) {
      if (nlevels(column) == 2) levels(column) else levels(droplevels(column))
    } else if (is.numeric(column)) {
      common %||% numeric_coding(column)
    }
    if (length(codes) != 2) abort_not_binary(column, label, arg)
    as.character(codes)
  }, columns, labels))
}

abort_not_binary <- function(column, label, arg) {
  abort_column(
    label, arg, "is not a binary outcome: it is of class ", class(column)[1], ", with the values ",
    quote_names(as.character(sort(unique(column)))), ". Code it as 0 and 1, -1 and 1, 1 and 2, ",
    "logical, or a factor with two levels, and mark missing values with NA."
  )
}

binary_column <- function(column, codes, label, arg) {
  if (is.logical(column)) {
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

format_coding <- function(fit) {
  success <- vapply(fit$data$coding, `[`, character(1), 2)
  if (length(unique(success)) > 1) {
    success <- paste(success, "in", fit$variables$names)
  }
  if (length(success) > 0) paste0("Success is ", toString(unique(success)), ".")
}

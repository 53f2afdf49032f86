# Tables that can be fitted, but are seldom what the user meant.

how_to_fit_covariance <- paste(
  "fit it with `fit_network(S, n = n)`, or with",
  "`fit_gaussian(scatter_stats((n - 1) * S, n - 1))`."
)

# `columns` come from table_columns().
check_not_square_table <- function(columns, arg) {
  x <- square_table(columns)
  if (is.null(x)) {
    return(invisible())
  }
  rows <- attr(columns, "rows")
  labelled <- !is.null(rows) && identical(make.names(rows), make.names(names(columns)))
  if (is_covariance_like(x)) check_not_covariance(x, labelled, arg)
  off_diagonal <- replace(x, row(x) == col(x), 0)
  symmetric <- isSymmetric(off_diagonal, tol = 1e-6)
  finding <- paste0(
    "`", arg, "` looks like a matrix of weights or edges, not rows of data: ",
    if (labelled) "its rows are named as its columns" else "it is symmetric, with no diagonal",
    ". A network is fitted from the data that it came from, or from their correlation matrix, ",
    "with `fit_network(S, n = n)`."
  )
  if (labelled && symmetric) abort_input(finding, " If it is data, drop its row names.")
  named <- labelled && anyNA(suppressWarnings(as.numeric(rows)))
  if (named || (symmetric && nrow(x) > 2 && all(diag(x) %in% c(0, NA)))) {
    warn_input("data", finding)
  }
}

check_not_covariance <- function(x, labelled, arg) {
  cure <- paste("If it is such a matrix `S`, from `n` rows,", how_to_fit_covariance)
  if (all(abs(diag(x) - 1) < 1e-6, abs(x) < 1 + 1e-6) && (labelled || any(x != round(x)))) {
    abort_input("`", arg, "` is a correlation matrix, not rows of data. ", cure)
  }
  if (min(eigen(stats::cov2cor(x), TRUE, only.values = TRUE)$values) < -0.05) {
    return(invisible())
  }
  if (labelled) {
    abort_input(
      "`", arg, "` looks like a covariance matrix, not rows of data. ", cure,
      " If it is data, drop its row names."
    )
  }
  warn_input(
    "data", "`", arg, "` is taken as ", nrow(x), " rows, but could be a covariance. ", cure
  )
}

# The columns as a matrix, if that is square and of numbers or flags.
square_table <- function(columns) {
  p <- length(columns)
  is_number <- function(column) is.numeric(column) || is.logical(column)
  if (p >= 2 && all(lengths(columns) == p) && all(vapply(columns, is_number, logical(1)))) {
    mirrored(matrix(as.double(unlist(columns)), p))
  }
}

is_covariance_like <- function(x) {
  !is.null(x) && all(is.finite(x)) && all(diag(x) > 0) && isSymmetric(x, tol = 1e-6)
}

# Far more columns than rows is more often a table on its side than a study.
warn_if_transposed <- function(y, arg) {
  if (ncol(y) >= 200 && ncol(y) > 10 * nrow(y)) {
    warn_input(
      "data", "`", arg, "` is taken as ", nrow(y), " rows of ", ncol(y), " variables. If its ",
      "variables are in the rows, transpose it with `t()`."
    )
  }
}

# Dates written as numbers, such as 20081031, would pass for a variable.
warn_if_dates <- function(columns, arg) {
  dated <- vapply(columns, function(column) {
    is.numeric(column) && length(column) >= 10 && isTRUE(column[1] > 1e5) &&
      looks_like_dates(column)
  }, NA)
  if (any(dated)) {
    warn_input(
      "data", "Column ", quote_names(new_variables(length(dated), names(columns))$names[dated]),
      " of `", arg, "` looks like dates, and is taken as a variable. If it is not one, drop it."
    )
  }
}

# Papers print only one triangle of a symmetric matrix.
mirrored <- function(x) {
  for (blank in list(upper.tri(x), lower.tri(x))) {
    if (all(is.na(x[blank]))) x[blank] <- t(x)[blank]
  }
  x
}

# `tables` is a named list of vectors and tables whose rows are paired by position.
warn_if_misaligned <- function(tables) {
  labels <- Filter(length, lapply(tables, function(x) {
    if (is.null(dim(x))) names(x) else rownames(x)
  }))
  first <- unlist(labels[1], use.names = FALSE)
  for (name in names(labels)[-1]) {
    own <- labels[[name]]
    # Rows that are merely numbered match others only if those have just the same numbers.
    numbered <- identical(first, as.character(seq_along(first))) ||
      identical(own, as.character(seq_along(own)))
    comparable <- length(own) == length(first) && (!numbered || setequal(own, first))
    row <- if (comparable) which(own != first & own %in% first)[1] else NA
    if (!is.na(row)) {
      return(warn_input(
        "order", quote_names(names(labels)[1]), " and ", quote_names(name), " have row names in ",
        "different orders, and are paired by position: row ", row, " is ", quote_names(first[row]),
        " in one and ", quote_names(own[row]), " in the other. Put them in the same order."
      ))
    }
  }
}

# For the printed fit.
format_unpaired <- function(y, names) {
  if (!anyNA(y)) {
    return(NULL)
  }
  apart <- which(crossprod(!is.na(y)) == 0 & upper.tri(diag(ncol(y))), arr.ind = TRUE)
  if (nrow(apart) > 0) {
    pairs <- paste(names[apart[, 1]], "and", names[apart[, 2]])
    format_note(
      "Never observed together: ", paste(utils::head(pairs, 3), collapse = "; "),
      if (length(pairs) > 3) paste0("; and ", length(pairs) - 3, " more"),
      ". Such a link rests on the prior and the other columns."
    )
  }
}

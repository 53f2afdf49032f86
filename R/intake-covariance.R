# A correlation or covariance matrix in place of rows, as a paper prints it or a CSV file holds it.

# `y` as a matrix if it is a symmetric table, with or without a first column of its names.
as_covariance <- function(y) {
  if (!is.data.frame(y) && !is.matrix(y) || !(ncol(y) - nrow(y)) %in% 0:1) {
    return(NULL)
  }
  columns <- table_columns(y, "y")
  names <- attr(columns, "rows")
  if (length(columns) > nrow(y) && !is.numeric(columns[[1]])) {
    names <- as.character(columns[[1]])
    columns <- columns[-1]
  }
  x <- symmetric_table(lapply(columns, function(x) if (all(is.na(x))) as.double(x) else x))
  if (!is.null(x)) `dimnames<-`(x, rep(list(names(columns) %||% names), 2))
}

# As intake(), for the matrix of `n` rows about their means.
intake_covariance <- function(y, n) {
  x <- as_covariance(y)
  if (is.null(x)) {
    abort_input(
      "With `n`, `y` must be a correlation or covariance matrix: square and symmetric, with a ",
      "positive diagonal and no missing entry. For rows of data, leave `n` out."
    )
  }
  n <- check_count(n, "n", least = 3L)
  spectrum <- eigen(stats::cov2cor(x), TRUE, only.values = TRUE)$values
  # That of fewer rows than variables is singular.
  if (min(spectrum) < -1e-8 || spectrum[min(n - 1, nrow(x))] < 1e-8) {
    abort_input(
      "`y` is not positive definite: its least eigenvalue as a correlation matrix is ",
      format(round(min(spectrum), 10), digits = 2), ". Pairwise deletion, polychoric estimates ",
      "and rounding can all cause this. Give the rows of data if you have them, with NA where a ",
      "value is missing; or drop a redundant variable; or repair it with `Matrix::nearPD()`."
    )
  }
  c(intake(scatter_stats((n - 1) * (x + t(x)) / 2, n - 1)), sample_size = n)
}

# A correlation or covariance matrix in place of rows, as a paper prints it or a CSV file holds it.

# `y` as a matrix if it is a symmetric table, with or without a first column of its names.
as_covariance <- function(y) {
  y <- as_base_matrix(y)
  if (!is.data.frame(y) && !is.matrix(y) || !(ncol(y) - nrow(y)) %in% 0:1) {
    return(NULL)
  }
  columns <- table_columns(y, "y")
  names <- attr(columns, "rows")
  if (length(columns) > nrow(y) && !is.numeric(columns[[1]])) {
    names <- as.character(columns[[1]])
    columns <- columns[-1]
  }
  x <- square_table(columns)
  if (is_covariance_like(x)) `dimnames<-`(x, rep(list(names(columns) %||% names), 2))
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
      "value is missing, or drop a redundant variable. Do not smooth the matrix: one that is ",
      "barely positive definite has every partial correlation near -1 or 1."
    )
  }
  c(intake(scatter_stats((n - 1) * (x + t(x)) / 2, n - 1)), sample_size = n)
}

# From `n` rows, the least eigenvalue of a correlation matrix is seldom below its true value times
# (1 - sqrt(p / n) - 1 / sqrt(n))^2 (Davidson and Szarek 2001). A true one is seldom far below what
# the strongest pair alone gives, 1 - |r|, unless one variable is a sum of others.
warn_if_barely_definite <- function(scatter, n) {
  cor <- stats::cov2cor(scatter)
  shrinkage <- max(0, 1 - (sqrt(ncol(cor)) + 1) / sqrt(n))^2
  plausible <- shrinkage * (1 - max(abs(cor[upper.tri(cor)]), 0))
  least <- min(eigen(cor, TRUE, only.values = TRUE)$values)
  if (least > 1e-10 && least < plausible / 2) {
    warn_input(
      "data", "The least eigenvalue of this correlation matrix is ", format(least, digits = 2),
      ", far below the ", format(plausible, digits = 2), " or more that its rows and its ",
      "strongest correlation suggest. That inflates every partial correlation. It comes of ",
      "pairwise deletion, polychoric estimates, smoothing, or a variable that is a sum of others. ",
      "Give the rows of data if you have them, with NA where a value is missing."
    )
  }
}

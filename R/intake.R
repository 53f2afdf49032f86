# The one path by which data reach a model. It ends in a list of
# - y: a numeric matrix, a row per unit; or `scatter` and `n` in its place;
# - x: the design matrix that every variable is regressed on;
# - formula: what is needed to build both again from new data, if they came from a formula.

intake <- function(y, data = NULL, id = NULL, time = NULL) {
  if (!is.null(id) || !is.null(time)) {
    abort_input(
      "Long data, with `id` and `time`, are not supported. Give one column per variable, as ",
      "`stats::reshape(direction = \"wide\")` does."
    )
  }
  if (inherits(y, "formula")) {
    return(intake_formula(y, data))
  }
  if (!is.null(data)) abort_input("`data` is used only when `y` is a formula.")
  if (inherits(y, "corbayes_scatter")) {
    return(list(scatter = y$scatter, n = y$n, x = matrix(0, 0, 0)))
  }
  y <- numeric_table(y, "y")
  list(y = y, x = intercept_design(nrow(y)))
}

intercept_design <- function(rows) {
  matrix(1, rows, 1, dimnames = list(NULL, "(Intercept)"))
}

# A matrix of finite doubles, with distinct column names or none.
numeric_table <- function(x, arg) {
  if (!is.data.frame(x) && !is.matrix(x)) {
    abort_value(arg, "a matrix or data frame with one column per variable", x)
  }
  if (nrow(x) == 0) abort_input("`", arg, "` has no rows.")
  if (is.data.frame(x)) {
    for (j in seq_along(x)) check_numeric_column(x[[j]], names(x)[j], arg)
    x <- as.matrix(x)
  } else if (!is.numeric(x) && !is.logical(x)) {
    abort_value(arg, "numeric", x)
  }
  table <- matrix(as.double(x), nrow(x), dimnames = list(rownames(x), column_names(x, arg)))
  check_finite_columns(table, arg)
}

check_numeric_column <- function(column, name, arg) {
  if (is.numeric(column) || is.logical(column)) {
    return(invisible())
  }
  as_text <- (is.character(column) || is.factor(column)) &&
    all(grepl("^\\s*[-+]?[0-9]+([.,][0-9]*)?\\s*$", stats::na.omit(column)))
  cure <- if (as_text) {
    "It looks like numbers read as text: convert it, or read the file with the right `dec`."
  } else {
    "Drop it, or convert it."
  }
  abort_input(
    "Column ", quote_names(name), " of `", arg, "` is of class ", class(column)[1],
    ", not numeric. ", cure
  )
}

column_names <- function(x, arg) {
  names <- colnames(x)
  blank <- is.na(names) | !nzchar(names)
  if (all(blank)) {
    return(NULL)
  }
  names[blank] <- paste0("V", which(blank))
  if (anyDuplicated(names)) {
    abort_input(
      "`", arg, "` has more than one column named ", quote_names(unique(names[duplicated(names)])),
      ". Give each its own name."
    )
  }
  names
}

check_finite_columns <- function(x, arg) {
  bad <- which(!is.finite(x), arr.ind = TRUE)
  if (nrow(bad) > 0) {
    kind <- if (is.na(x[bad[1, , drop = FALSE]])) "a missing" else "an infinite"
    name <- new_variables(ncol(x), colnames(x))$names[bad[1, 2]]
    abort_input(
      "Column ", quote_names(name), " of `", arg, "` has ", kind, " value in row ", bad[1, 1],
      ". Every value must be finite: drop the row, or mend it."
    )
  }
  x
}

#' Summarise Gaussian data by their scatter matrix
#'
#' @param S A positive semi-definite matrix: `crossprod(y)` for `n` rows `y` with mean zero. For
#'   data centred at their sample mean, give one less than the number of rows as `n`.
#' @param n A positive number: the count of rows.
#' @return An object for the `y` argument of [fit_gaussian()].
#' @examples
#' stats <- scatter_stats(305 * Harman23.cor$cov[1:4, 1:4], n = 305)
#' round(inclusion_probs(fit_gaussian(stats, seed = 1)), 2)
#' @export
scatter_stats <- function(S, n) { # nolint: object_name_linter.
  scatter <- check_symmetric(S, "S")
  n <- check_positive(n, "n")
  if (any(diag(scatter) <= 0)) abort_input("`S` must have a positive diagonal.")
  if (min(eigen(stats::cov2cor(scatter), TRUE, only.values = TRUE)$values) < -1e-8) {
    abort_input("`S` must be positive semi-definite, as a cross-product matrix is.")
  }
  names <- column_names(scatter, "S")
  dimnames(scatter) <- list(names, names)
  structure(list(scatter = scatter, n = n), class = "corbayes_scatter")
}

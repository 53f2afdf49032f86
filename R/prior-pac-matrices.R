#' Convert between correlations and partial autocorrelations
#'
#' The partial autocorrelation (PAC) of variables `i` and `j` is their correlation given those
#' between them. Any PACs in (-1, 1) give a positive definite correlation matrix.
#'
#' @param x A square numeric matrix. For `cor_to_pac()` it is a positive definite correlation
#'   matrix. `pac_to_cor()` reads only the entries above the diagonal.
#' @return A symmetric matrix with a unit diagonal and the names of `x`.
#' @references Joe, H. (2006). Generating random correlation matrices based on partial correlations.
#'   *Journal of Multivariate Analysis* 97, 2177-2189.
#' @examples
#' pac <- cor_to_pac(0.7^abs(outer(1:4, 1:4, "-")))
#' zapsmall(pac)
#' pac_to_cor(pac)
#' @export
cor_to_pac <- function(x) {
  x <- check_unit_diagonal(check_positive_definite(x, "x"), "x")
  structure(with_core_errors(cpp_correlation_to_pac(x)), dimnames = dimnames(x))
}

#' @rdname cor_to_pac
#' @export
pac_to_cor <- function(x) {
  x <- check_square(x, "x")
  above <- x[upper.tri(x)]
  if (anyNA(above) || any(abs(above) >= 1)) {
    abort_input("The entries of `x` above its diagonal must be strictly between -1 and 1.")
  }
  structure(cpp_pac_to_correlation(x), dimnames = dimnames(x))
}

#' Stein's loss
#'
#' The loss `tr(E T^-1) - log det(E T^-1) - p` of the estimate `E` of a matrix `T`.
#'
#' @param estimate,truth Positive definite matrices of one size.
#' @return A number: zero if the two are equal, and otherwise positive.
#' @inherit cor_matrix references
#' @examples
#' stein_loss(cor(swiss[1:20, ]), cor(swiss))
#' @export
stein_loss <- function(estimate, truth) {
  truth <- check_positive_definite(truth, "truth")
  variables <- new_variables(nrow(truth), colnames(truth))
  estimate <- align_matrix(check_positive_definite(estimate, "estimate"), variables, "estimate")
  ratio <- backsolve(chol(truth), t(chol(estimate)), transpose = TRUE)
  sum(ratio^2) - 2 * sum(log(diag(ratio))) - nrow(truth)
}

#' Summarise Gaussian data by their scatter matrix
#'
#' @param S A positive semi-definite matrix: `crossprod(y)` for `n` rows `y` with mean zero. For
#'   data centred at their sample mean, give one less than the number of rows as `n`.
#' @param n A positive number: the count of rows.
#' @return An object for the `y` argument of [fit_gaussian()].
#' @examples
#' stats <- scatter_stats(304 * Harman23.cor$cov[1:4, 1:4], n = 304)
#' round(inclusion_probs(fit_gaussian(stats, seed = 1)), 2)
#' @export
scatter_stats <- function(S, n) { # nolint: object_name_linter.
  scatter <- check_symmetric(S, "S")
  n <- check_positive(n, "n")
  if (any(diag(scatter) <= 0)) abort_input("`S` must have a positive diagonal.")
  if (min(eigen(stats::cov2cor(scatter), TRUE, only.values = TRUE)$values) < -1e-8) {
    abort_input("`S` must be positive semi-definite, as a cross-product matrix is.")
  }
  names <- distinct_names(colnames(scatter), "S")
  dimnames(scatter) <- list(names, names)
  structure(list(scatter = scatter, n = n), class = "corbayes_scatter")
}

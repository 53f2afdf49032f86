#' Posterior means of the coefficients
#'
#' @param object A [fit][corbayes_fit].
#' @param ... Must be empty.
#' @inheritParams cor_matrix
#' @return A matrix with a row per term and a column per variable, as for a multivariate [lm()].
#'   Its entries, read down the columns, are the draws' `coef[1]`, `coef[2]` and so on. For long
#'   data, whose coefficients are shared, it is a named vector. A rank margin has `NA`.
#' @examples
#' coef(fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, seed = 1))
#' @export
coef.corbayes_fit <- function(object, ..., by = NULL) {
  check_no_dots(..., known = "by")
  terms <- colnames(check_fit_has_data(object, "coef")$data$x)
  object <- agreed_group(object, by, coefficient_columns)
  means <- rowMeans(coefficient_columns(object))
  if (object$data$shared) {
    return(stats::setNames(means, terms))
  }
  means <- matrix(means, length(terms), object$variables$p)
  means[, !margins_have(object, "has_predictor")] <- NA
  structure(means, dimnames = list(terms, object$variables$names))
}

#' Fitted values and residuals
#'
#' The fitted values are what [predict()][predict.corbayes_fit] gives as the `"mean"` of the fitted
#' rows: for a binary outcome the probability of success, and for a rank margin its median. The
#' residuals are the responses less those.
#'
#' @param object A [fit][corbayes_fit] to rows of data.
#' @param ... Must be empty.
#' @inheritParams cor_matrix
#' @return `fitted()` and `residuals()` return a matrix of rows by variables, in which a missing
#'   response has no residual. For long data they return a vector, with a value for each row that
#'   has a response, and for each outcome in turn. `sigma()` returns each variable's posterior mean
#'   scale, and `deviance()` the deviance of [dic()].
#' @examples
#' fit <- fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, subset = cyl > 4, seed = 1)
#' head(fitted(fit))
#' cor(residuals(fit))
#' @importFrom stats fitted
#' @export
fitted.corbayes_fit <- function(object, ..., by = NULL) {
  check_no_dots(..., known = "by")
  object <- chosen_group(object, by)
  mean_responses(object, require_rows(object, "fitted"))
}

#' @rdname fitted.corbayes_fit
#' @importFrom stats residuals
#' @export
residuals.corbayes_fit <- function(object, ..., by = NULL) {
  check_no_dots(..., known = "by")
  object <- chosen_group(object, by)
  rows <- require_rows(object, "residuals")
  observed <- decoded(object, rows$y) + (rows$offset %||% 0)
  by_variable(object, rows, function(j) observed[, j]) - mean_responses(object, rows)
}

#' @rdname fitted.corbayes_fit
#' @importFrom stats sigma
#' @export
sigma.corbayes_fit <- function(object, ..., by = NULL) {
  check_no_dots(..., known = "by")
  group_answer(object, by, function(own) {
    stats::setNames(colMeans(all_scales(own)), own$variables$names)
  })
}

#' @rdname fitted.corbayes_fit
#' @importFrom stats deviance
#' @export
deviance.corbayes_fit <- function(object, ...) {
  check_no_dots(...)
  deviance_criterion(require_likelihood(object, "dic"))$deviance
}

#' Draw from the posterior predictive distribution
#'
#' As in brms and rstanarm, the draws are along the first dimension. Levels are given by the numbers
#' that [predict()][predict.corbayes_probit] uses. Without `newdata`, a volatility model replicates
#' the fitted days along each draw's own path.
#'
#' @inheritParams predict.corbayes_fit
#' @param ndraws A whole number of draws. `NULL` is one for each draw of the fit, or as many as make
#'   50 million values.
#' @param resp `NULL` for all the variables, or a character vector of their names.
#' @return An array of draws by rows by variables. For one variable, or for long data, a matrix of
#'   draws by rows.
#' @seealso [pp_check()] to compare them with the data.
#' @examples
#' fit <- fit_gaussian(trees, seed = 1)
#' dim(posterior_predict(fit, ndraws = 50))
#' quantile(apply(posterior_predict(fit, resp = "Volume"), 1, max))
#' @aliases posterior_predict
#' @importFrom rstantools posterior_predict
#' @rawNamespace export(posterior_predict)
#' @export
posterior_predict.corbayes_fit <- function(object, newdata = NULL, ndraws = NULL, resp = NULL, ...,
                                           seed = NULL, by = NULL) {
  rows <- if (is.null(newdata) && ...length() == 0) {
    object <- chosen_group(object, by)
    c(require_rows(object, "posterior_predict"), fitted = TRUE)
  } else {
    predicted_rows(check_fit_has_data(object, "posterior_predict"), newdata, by, ...)
  }
  columns <- response_columns(object, resp)
  most <- max(1, 5e7 %/% (unit_count(rows) * object$variables$p))
  draws <- predictive_draws(object, rows, ndraws %||% min(draw_count(object), most), seed)
  draws <- with_offset(draws, rows)
  if (rows$shared && is.null(resp)) {
    values <- matrix(draws, nrow(draws))[, rows$cells, drop = FALSE]
    `colnames<-`(values, names(rows$cells))
  } else if (length(columns) == 1) {
    `colnames<-`(matrix(draws[, , columns], nrow(draws)), colnames(draws))
  } else {
    draws[, , columns, drop = FALSE]
  }
}

response_columns <- function(fit, resp) {
  names <- fit$variables$names
  if (!is.null(resp) && (length(resp) == 0 || !all(resp %in% names))) {
    abort_value("resp", paste("among the variables", quote_names(names)), resp)
  }
  match(resp %||% names, names)
}

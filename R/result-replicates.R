#' Draw from the posterior predictive distribution
#'
#' `posterior_predict()` draws new responses, and `posterior_epred()` draws their expected values.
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
  asked <- replicated_rows(object, newdata, ndraws, by, "posterior_predict", ...)
  draws <- predictive_draws(asked$fit, asked$rows, asked$ndraws, seed)
  by_response(with_offset(draws, asked$rows), asked, resp)
}

#' @importFrom rstantools posterior_epred
#' @export
rstantools::posterior_epred

#' @rdname posterior_predict.corbayes_fit
#' @export
posterior_epred.corbayes_fit <- function(object, newdata = NULL, ndraws = NULL, resp = NULL, ...,
                                         seed = NULL, by = NULL) {
  asked <- replicated_rows(object, newdata, ndraws, by, "posterior_epred", ...)
  chosen <- spaced_draws(asked$fit, asked$ndraws, unit_count(asked$rows) * asked$fit$variables$p)
  seed <- check_seed(seed %||% asked$fit$settings$seed)
  means <- by_unit(asked$fit, asked$rows, function(own, rows, number) {
    arguments <- margin_arguments(own, rows, chosen, seed)
    do.call(cbind, lapply(seq_len(own$variables$p), function(j) {
      t(do.call(margin_of(own, j)$mean, arguments(j)))
    }))
  })
  by_response(with_offset(as_draws_by_unit(means, asked$fit, asked$rows), asked$rows), asked, resp)
}

# The `fit` or its group, the `rows` that the user means, and as many `ndraws` as memory allows.
replicated_rows <- function(fit, newdata, ndraws, by, use, ...) {
  fit <- check_fit_has_data(fit, use)
  rows <- if (is.null(newdata) && ...length() == 0) {
    fit <- chosen_group(fit, by)
    c(require_rows(fit, use), fitted = TRUE)
  } else {
    predicted_rows(fit, newdata, by, ...)
  }
  most <- max(1, 5e7 %/% (unit_count(rows) * fit$variables$p))
  list(fit = fit, rows = rows, ndraws = ndraws %||% min(draw_count(fit), most))
}

# `draws` are by units by variables. One response, or long data, have a matrix of draws by rows.
by_response <- function(draws, asked, resp) {
  columns <- response_columns(asked$fit, resp)
  if (asked$rows$shared && is.null(resp)) {
    cells <- asked$rows$cells
    `colnames<-`(matrix(draws, nrow(draws))[, cells, drop = FALSE], names(cells))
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

#' Pointwise log likelihood and leave-one-out cross-validation
#'
#' A point is a row, or a unit of long data. Missing values and latent variables are integrated out,
#' and a row with nothing observed is left out. Fits with rank margins, stochastic volatility or
#' [scatter_stats()] have no such likelihood.
#'
#' @inheritSection log_score Discrete outcomes
#' @param object,x A [fit][corbayes_fit].
#' @param ... For `loo()`, arguments of [loo::loo()]; otherwise it must be empty.
#' @inheritParams cor_matrix
#' @param r_eff A numeric vector of each point's relative efficiency, or `NULL` to estimate it from
#'   the chains.
#' @return `log_lik()` returns a matrix of draws by points, chain after chain. `loo()` returns the
#'   result of [loo::loo()], marked so that [loo::loo_compare()] warns of fits to different data.
#' @references Vehtari, A., Gelman, A. and Gabry, J. (2017). Practical Bayesian model evaluation
#'   using leave-one-out cross-validation and WAIC. *Statistics and Computing* 27, 1413-1432.
#'
#'   Genz, A. (1992). Numerical computation of multivariate normal probabilities. *Journal of
#'   Computational and Graphical Statistics* 1, 141-149.
#' @examples
#' fit <- fit_student(cbind(mpg, qsec) ~ wt, data = mtcars, seed = 1)
#' dim(log_lik(fit))
#' if (requireNamespace("loo", quietly = TRUE)) loo::loo(fit)
#' @aliases log_lik
#' @importFrom rstantools log_lik
#' @rawNamespace export(log_lik)
#' @export
log_lik.corbayes_fit <- function(object, ..., by = NULL) {
  check_no_dots(..., known = "by")
  object <- chosen_group(object, by)
  require_likelihood(object, "log_lik")
  rows <- require_rows(object, "log_lik")
  points <- nlevels(rows[["unit"]]) + is.null(rows[["unit"]]) * nrow(rows$y)
  require_memory(
    as.double(points) * draw_count(object),
    paste("The log likelihood of", as_whole(points), "points under", draw_count(object), "draws"),
    "Use `dic()` or `loo::kfold()`, or refit with `keep`"
  )
  values <- row_densities(object, rows, pointwise = TRUE, effort = 4)$pointwise
  values <- t(matrix(values, nrow(values), dimnames = list(point_names(rows), NULL)))
  values[, if (is.null(rows[["unit"]])) rowSums(!is.na(rows$y)) > 0 else TRUE, drop = FALSE]
}

#' @rdname log_lik.corbayes_fit
#' @exportS3Method loo::loo
loo.corbayes_fit <- function(x, ..., r_eff = NULL, by = NULL) {
  x <- chosen_group(x, by)
  values <- log_lik(x)
  relative <- exp(sweep(values, 2, apply(values, 2, max)))
  chain <- rep(seq_len(x$settings$chains), each = x$settings$draws)
  result <- loo::loo(values, r_eff = r_eff %||% loo::relative_eff(relative, chain), ...)
  structure(result, yhash = response_hash(x))
}

# Equal for fits whose points have the same responses, whatever the model and the order of the
# variables. A point is a row, or a unit of long data or of a mixed model.
response_hash <- function(fit) {
  rows <- fit$data
  y <- rows$scatter %||% (decoded(fit, rows$y) + (rows$offset %||% 0))
  points <- if (!is.null(rows$scatter)) 0 * y else as.integer(rows[["unit"]] %||% row(y))
  seen <- !is.na(y)
  values <- signif(y[seen], 10) + 0
  sizes <- rle(sort(points[seen]))$lengths
  values <- sprintf("%.10g", values[order(points[seen], values)])
  rlang::hash(paste(c(sizes, values), collapse = " "))
}

require_rows <- function(fit, use) {
  if (is.null(check_fit_has_data(fit, use)$data$y)) {
    abort_undefined(
      "`", use, "()` needs the rows, and this fit has only `scatter_stats()` of them."
    )
  }
  fit$data
}

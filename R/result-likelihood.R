# Observed-data log likelihoods under a set of parameter draws. Missing cells are integrated out.

# All that a density needs, with a column per draw.
parameter_draws <- function(fit) {
  sd <- scale_columns(fit)
  df <- if (is.null(fit$draws$df)) array(Inf, dim(sd)) else t(fit$draws$df)
  list(
    matrices = fit$matrices, coef = coefficient_columns(fit), sd = sd, df = df,
    cutpoint = family_columns(fit, "cutpoint")
  )
}

# The posterior estimates, as `copies` equal draws.
parameter_estimates <- function(fit, estimator, copies = 1L) {
  estimate <- if (stores_covariance(fit)) cov_matrix else cor_matrix
  precision <- invert(estimate(fit, estimator))
  value <- precision[upper.tri(precision, diag = TRUE)]
  means <- lapply(parameter_draws(fit)[-1], function(x) matrix(rowMeans(x), nrow(x), copies))
  means$matrices <- list(
    encoding = "precision", order = nrow(precision),
    size = rep(length(value), copies), index = integer(), value = rep(value, copies)
  )
  means
}

# A list of `by_draw`, the log likelihood of all `rows` under each draw, and `by_row`, the log of
# each row's mean density; and if asked for, `pointwise`, that of each row under each draw in turn.
# A model that integrates numerically multiplies its points by `effort`.
log_densities <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  UseMethod("log_densities")
}

#' @export
log_densities.corbayes_fit <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  if (!is.null(rows$scatter)) {
    return(scatter_log_densities(fit, parameters, rows))
  }
  result <- with_core_errors(cpp_copula_log_densities(parameters, rows, pointwise))
  lapply(result, as.vector)
}

# A scatter matrix has the likelihood of p rows that give it and n - p rows of zeros.
scatter_log_densities <- function(fit, parameters, data) {
  total <- function(y) {
    log_densities(fit, parameters, list(y = y, x = matrix(0, nrow(y), 0), shared = FALSE))$by_draw
  }
  spectrum <- eigen(stats::cov2cor(data$scatter), symmetric = TRUE)
  y <- sqrt(pmax(spectrum$values, 0)) * t(spectrum$vectors * sqrt(diag(data$scatter)))
  list(by_draw = total(y) + (data$n - ncol(y)) * total(matrix(0, 1, ncol(y))))
}

# Each distinct pattern of outcomes and covariates is integrated once. Its error counts once for
# each unit that has it, so common patterns get more points.
#' @export
log_densities.corbayes_probit <- function(fit, parameters, rows, pointwise = FALSE, ...,
                                          effort = 1, seed = fit$settings$seed) {
  rows$levels <- fit$data$levels
  units <- nrow(rows$y)
  if (rows$shared) rows$x[is.na(rows$y), ] <- 0
  keys <- apply(cbind(rows$y, matrix(rows$x, units)), 1, function(values) {
    paste(sprintf("%a", values), collapse = " ")
  })
  first <- !duplicated(keys)
  groups <- match(keys, keys[first])
  counts <- tabulate(groups)
  rows$y <- rows$y[first, , drop = FALSE]
  rows$x <- rows$x[rep_len(first, nrow(rows$x)), , drop = FALSE]
  points <- ceiling(effort * 16 * sqrt(counts))
  result <- with_core_errors(
    cpp_probit_log_densities(parameters, rows, counts, points, seed, pointwise)
  )
  list(
    by_draw = result$by_draw, by_row = result$by_row[groups],
    pointwise = if (pointwise) matrix(result$pointwise, length(counts))[groups, ]
  )
}

#' @export
log_densities.corbayes_student <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  lapply(with_core_errors(cpp_student_log_densities(parameters, rows, pointwise)), as.vector)
}

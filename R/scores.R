#' Deviance information criterion
#'
#' The deviance is minus twice the log likelihood of the observed data. It is evaluated at the
#' posterior means of the coefficients, scales, degrees of freedom and correlation matrix; under a
#' covariance prior, at those of the coefficients and covariance matrix.
#'
#' @param fit A [fit][corbayes_fit].
#' @return A list of `deviance`, at the posterior means; `p_d`, the mean deviance less that; `dic`,
#'   which is `deviance + 2 * p_d` and is smaller for better models; and `se`, the Monte Carlo
#'   standard error that `dic` has from the mean deviance.
#' @references Spiegelhalter, D. J., Best, N. G., Carlin, B. P. and van der Linde, A. (2002).
#'   Bayesian measures of model complexity and fit. *Journal of the Royal Statistical Society B* 64,
#'   583-639.
#' @examples
#' unlist(dic(fit_gaussian(swiss, prior_hciw(), seed = 1)))
#' unlist(dic(fit_gaussian(swiss, prior_independent(), seed = 1)))
#' @export
dic <- function(fit) {
  check_fit_has_data(fit, "dic")
  deviances <- -2 * log_likelihoods(parameter_draws(fit), fit$data)
  deviance <- -2 * log_likelihoods(parameter_means(fit), fit$data)
  p_d <- mean(deviances) - deviance
  by_chain <- matrix(deviances, ncol = fit$settings$chains)
  se <- if (all(deviances == deviances[1])) 0 else suppressWarnings(posterior::mcse_mean(by_chain))
  list(deviance = deviance, p_d = p_d, dic = deviance + 2 * p_d, se = 2 * se)
}

#' Score forecasts of new rows
#'
#' The log score of a row is the log of its posterior mean density; higher is better. The energy
#' score is `E|X - y| - E|X - X'| / 2`, for the row `y`, independent predictive draws `X` and `X'`,
#' and the Euclidean norm; lower is better. It is estimated from the draws that
#' [predict()][predict.corbayes_fit] gives for the same `ndraws` and `seed`.
#'
#' @param fit A [fit][corbayes_fit].
#' @param newdata A matrix or data frame of new rows. Columns are matched by name where they and the
#'   fit have names. For a formula it is a data frame that has the covariates too.
#' @param ... For a CAPM, the numeric vectors `market` and `risk_free` of the new periods.
#' @inheritParams predict.corbayes_fit
#' @return A numeric vector with one score per row.
#' @references Gneiting, T. and Raftery, A. E. (2007). Strictly proper scoring rules, prediction,
#'   and estimation. *Journal of the American Statistical Association* 102, 359-378.
#' @examples
#' fit <- fit_gaussian(swiss[1:40, ], seed = 1)
#' log_score(fit, swiss[41:47, ])
#' energy_score(fit, swiss[41:47, ], seed = 1)
#' @export
log_score <- function(fit, newdata, ...) {
  rows <- scored_rows(fit, newdata, "log_score", ...)
  scores <- log_densities(parameter_draws(fit), rows$y, rows$x)$by_row
  stats::setNames(as.vector(scores), rownames(rows$y))
}

#' @rdname log_score
#' @export
energy_score <- function(fit, newdata, ..., ndraws = 1000, seed = NULL) {
  rows <- scored_rows(fit, newdata, "energy_score", ...)
  draws <- predictive_draws(fit, rows$x, ndraws, seed)
  scores <- vapply(seq_len(nrow(rows$y)), function(row) {
    errors <- t(matrix(draws[, row, ], nrow(draws))) - rows$y[row, ]
    mean(sqrt(colSums(errors^2))) - cpp_mean_distance(errors) / 2
  }, numeric(1))
  stats::setNames(scores, rownames(rows$y))
}

scored_rows <- function(fit, newdata, use, ...) {
  check_fit_has_data(fit, use)
  if (missing(newdata)) abort_input("`newdata` is missing: give the rows to score.")
  new_rows(fit, newdata, response = TRUE, ...)
}

# All that the density needs, with a column per draw.
parameter_draws <- function(fit) {
  sd <- scale_columns(fit)
  df <- if (is.null(fit$draws$df)) array(Inf, dim(sd)) else t(fit$draws$df)
  list(matrices = fit$matrices, coef = coefficient_columns(fit), sd = sd, df = df)
}

# The posterior means, as a single draw.
parameter_means <- function(fit) {
  draws <- parameter_draws(fit)
  precision <- invert(if (fit$prior$on == "covariance") cov_matrix(fit) else cor_matrix(fit))
  value <- precision[upper.tri(precision, diag = TRUE)]
  means <- lapply(draws[c("coef", "sd", "df")], function(x) cbind(rowMeans(x)))
  means$matrices <- list(
    order = nrow(precision), size = length(value), index = integer(), value = value
  )
  means
}

log_densities <- function(parameters, y, x) {
  with_core_errors(cpp_copula_log_densities(
    parameters$matrices, y, x, parameters$coef, parameters$sd, parameters$df
  ))
}

# One per draw. A scatter matrix has the likelihood of p rows that give it and n - p rows of zeros.
log_likelihoods <- function(parameters, data) {
  total <- function(y, x = matrix(0, nrow(y), 0)) as.vector(log_densities(parameters, y, x)$by_draw)
  if (!is.null(data$y)) {
    return(total(data$y, data$x))
  }
  spectrum <- eigen(stats::cov2cor(data$scatter), symmetric = TRUE)
  rows <- sqrt(pmax(spectrum$values, 0)) * t(spectrum$vectors * sqrt(diag(data$scatter)))
  total(rows) + (data$n - ncol(rows)) * total(matrix(0, 1, ncol(rows)))
}

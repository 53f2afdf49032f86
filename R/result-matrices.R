#' Matrix estimates
#'
#' `cor_matrix()` and `cov_matrix()` estimate the correlation and covariance matrices.
#' `pcor_matrix()` is the posterior mean of the partial correlations, each given all the other
#' variables. `inclusion_probs()` is the posterior probability that each of those is not zero: that
#' the graph has the edge. `pac_matrix()` is the posterior mean of the partial autocorrelations;
#' under a [prior on those][prior_pac_shrinkage], `inclusion_probs()` is about them instead.
#' A pair in the [zero group][prior_common] of `prior_grouped_correlations()` has no correlation,
#' but may still have a partial correlation; [group_probs()] gives the probability that it is in
#' that group.
#'
#' Under [prior_gwishart()] with the approximate normaliser, the edge probabilities are means of
#' conditional probabilities, and so are more precise than the frequencies in the draws.
#'
#' In a copula the correlations are those of the normal scores, and `cov_matrix()` is `D R D` with
#' the margins' scales in `D`. The variance of a t margin is larger than its squared scale, by
#' `df / (df - 2)`, and the covariance of [fit_student()] is larger than its scale matrix by the
#' same factor. Other margins have a scale of one.
#'
#' @param fit A [fit][corbayes_fit].
#' @param estimator A string. `"mean"` is the posterior mean. `"stein"` is the inverse of the
#'   posterior mean of the inverse, which is the Bayes estimate of a covariance under Stein's loss;
#'   for a correlation matrix it is then rescaled to a unit diagonal. `"pac"` is the correlation
#'   matrix of the posterior mean partial autocorrelations, the Bayes estimate for squared error.
#'   `"quadratic"` is the Bayes estimate `X` of a covariance `Sigma` under the loss
#'   `tr((X solve(Sigma) - I)^2)`.
#' @param by `NULL`, or for [rows in groups][corbayes_groups] one level: a string, number or flag.
#' @param of `NULL`, or a string that names one of a fit's matrices: a grouping factor of its
#'   [random effects][corbayes_effects], or `"residual"`. `NULL` is the residual matrix, or in
#'   [fit_mixed()] that of the first term with several effects.
#' @return A symmetric matrix, named by the variables. All but the covariance have a unit diagonal.
#' @references Yang, R. and Berger, J. O. (1994). Estimation of a covariance matrix using the
#'   reference prior. *The Annals of Statistics* 22, 1195-1211.
#' @examples
#' fit <- fit_gaussian(swiss, seed = 1)
#' round(cor_matrix(fit), 2)
#' round(cov_matrix(fit, "stein"), 1)
#' round(pcor_matrix(fit), 2)
#' round(inclusion_probs(fit), 2)
#' @export
cor_matrix <- function(fit, estimator = c("mean", "stein", "pac"), by = NULL, of = NULL) {
  estimator <- check_choice(estimator, c("mean", "stein", "pac"), "estimator")
  group_answer(chosen_matrix(fit, of), by, switch(estimator,
    mean = function(own) matrix_mean(own, "cor"),
    pac = function(own) pac_to_cor(pac_matrix(own)),
    stein = function(own) stats::cov2cor(invert(matrix_mean(own, "inverse_cor")))
  ))
}

#' @rdname cor_matrix
#' @export
cov_matrix <- function(fit, estimator = c("mean", "stein", "quadratic"), by = NULL, of = NULL) {
  estimator <- check_choice(estimator, c("mean", "stein", "quadratic"), "estimator")
  group_answer(chosen_matrix(fit, of), by, switch(estimator,
    mean = function(own) matrix_mean(own, "cov"),
    quadratic = quadratic_estimate,
    stein = function(own) invert(matrix_mean(own, "inverse_cov"))
  ))
}

#' @rdname cor_matrix
#' @export
pcor_matrix <- function(fit, by = NULL, of = NULL) {
  group_answer(chosen_matrix(fit, of), by, function(own) matrix_mean(own, "pcor"))
}

#' @rdname cor_matrix
#' @export
pac_matrix <- function(fit, by = NULL, of = NULL) {
  group_answer(chosen_matrix(fit, of), by, function(own) matrix_mean(own, "pac"))
}

#' @rdname cor_matrix
#' @export
inclusion_probs <- function(fit, by = NULL, of = NULL) {
  group_answer(chosen_matrix(fit, of), by, function(own) matrix_mean(own, "edge"))
}

# Solves E[K X K] = E[K] by conjugate gradients, with the mean K in place of each draw as the
# preconditioner. A step is one pass over the draws, and forms only p x p matrices.
quadratic_estimate <- function(fit) {
  residual <- matrix_mean(replace(fit, "sums", list(NULL)), "inverse_cov")
  stein <- invert(residual)
  estimate <- direction <- 0 * stein
  size <- Inf
  for (step in seq_len(length(stein) + 50)) {
    preconditioned <- stein %*% residual %*% stein
    before <- size
    size <- sum(residual * preconditioned)
    if (size < 1e-18) break
    direction <- (preconditioned + t(preconditioned)) / 2 + size / before * direction
    image <- with_core_errors(cpp_mean_sandwich(fit$matrices, scale_columns(fit), direction))
    distance <- size / sum(direction * image)
    estimate <- estimate + distance * direction
    residual <- residual - distance * image
  }
  estimate
}

# Where the sampler kept a sum of its own, that is the more precise.
matrix_mean <- function(fit, family) {
  sums <- fit$sums[[family]]
  mean <- if (is.null(sums)) stored_mean(fit, family) else rowSums(sums) / sum(fit$kept)
  mean <- matrix(mean, fit$variables$p, dimnames = rep(list(fit$variables$names), 2))
  if (family == "edge") diag(mean) <- 1
  (mean + t(mean)) / 2
}

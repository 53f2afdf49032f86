#' Matrix estimates
#'
#' `cor_matrix()` and `cov_matrix()` estimate the correlation and covariance matrices.
#' `pcor_matrix()` is the posterior mean of the partial correlations, each given all the other
#' variables. `inclusion_probs()` is the posterior probability that each of those is not zero: that
#' the graph has the edge. `pac_matrix()` is the posterior mean of the partial autocorrelations;
#' under a [prior on those][prior_pac_shrinkage], `inclusion_probs()` is about them instead.
#' A pair in the [zero group][prior_common] of `prior_grouped_correlations()` has no correlation,
#' but may still have a partial correlation; [group_probs()] gives the probability of the first.
#'
#' Under [prior_gwishart()] with the approximate normaliser, the edge probabilities are means of
#' conditional probabilities, and so are more precise than the frequencies in the draws.
#'
#' In a copula the correlations are those of the normal scores, and `cov_matrix()` is `D R D` with
#' the margins' scales in `D`. The variance of a t margin is larger than its squared scale, by
#' `df / (df - 2)`, and so is the covariance of [fit_student()] than its matrix. Rank margins and
#' probit outcomes have a scale of one.
#'
#' @param fit A [fit][corbayes_fit].
#' @param estimator A string. `"mean"` is the posterior mean. `"stein"` is the inverse of the
#'   posterior mean of the inverse, which is the Bayes estimate of a covariance under Stein's loss;
#'   for a correlation matrix it is then rescaled to a unit diagonal. `"pac"` is the correlation
#'   matrix of the posterior mean partial autocorrelations, the Bayes estimate for squared error.
#'   `"quadratic"` is the Bayes estimate `X` of a covariance `Sigma` under the loss
#'   `tr((X solve(Sigma) - I)^2)`.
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
cor_matrix <- function(fit, estimator = c("mean", "stein", "pac")) {
  switch(check_choice(estimator, c("mean", "stein", "pac"), "estimator"),
    mean = matrix_mean(fit, "cor"),
    pac = pac_to_cor(pac_matrix(fit)),
    stein = stats::cov2cor(invert(matrix_mean(fit, "inverse_cor")))
  )
}

#' @rdname cor_matrix
#' @export
cov_matrix <- function(fit, estimator = c("mean", "stein", "quadratic")) {
  switch(check_choice(estimator, c("mean", "stein", "quadratic"), "estimator"),
    mean = matrix_mean(fit, "cov"),
    quadratic = quadratic_estimate(fit),
    stein = invert(matrix_mean(fit, "inverse_cov"))
  )
}

#' @rdname cor_matrix
#' @export
pcor_matrix <- function(fit) {
  matrix_mean(fit, "pcor")
}

#' @rdname cor_matrix
#' @export
pac_matrix <- function(fit) {
  matrix_mean(fit, "pac")
}

#' @rdname cor_matrix
#' @export
inclusion_probs <- function(fit) {
  matrix_mean(fit, "edge")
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

invert <- function(x) {
  structure(chol2inv(chol(x)), dimnames = dimnames(x))
}

# The factors that take the stored matrices to the covariance, with a column per draw.
scale_columns <- function(fit) {
  if (is.null(fit$draws$sd)) matrix(1, fit$variables$p, draw_count(fit)) else t(fit$draws$sd)
}

# Where the sampler kept a sum of its own, that is the more precise.
matrix_mean <- function(fit, family) {
  fit <- check_fit(fit)
  sums <- fit$sums[[family]]
  mean <- if (is.null(sums)) stored_mean(fit, family) else rowSums(sums) / sum(fit$kept)
  mean <- matrix(mean, fit$variables$p, dimnames = rep(list(fit$variables$names), 2))
  if (family == "edge") diag(mean) <- 1
  (mean + t(mean)) / 2
}

stored_mean <- function(fit, family) {
  with_core_errors(cpp_matrix_mean(fit$matrices, family, scale_columns(fit)))
}

#' Posterior means of the coefficients
#'
#' @param object A [fit][corbayes_fit].
#' @param ... Must be empty.
#' @return A matrix with a row per term and a column per variable, as for a multivariate [lm()].
#'   Its entries, read down the columns, are the draws' `coef[1]`, `coef[2]` and so on. For long
#'   data, whose coefficients are shared, it is a named vector. A rank margin has `NA`.
#' @examples
#' coef(fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, seed = 1))
#' @export
coef.corbayes_fit <- function(object, ...) {
  check_no_dots(...)
  terms <- colnames(check_fit_has_data(object, "coef")$data$x)
  means <- rowMeans(coefficient_columns(object))
  if (object$data$shared) {
    return(stats::setNames(means, terms))
  }
  means <- matrix(means, length(terms), object$variables$p)
  means[, object$margins == "rank"] <- NA
  structure(means, dimnames = list(terms, object$variables$names))
}

coefficient_columns <- function(fit) {
  family_columns(fit, "coef")
}

# A column per draw, and no row if the fit lacks the family.
family_columns <- function(fit, family) {
  if (is.null(fit$draws[[family]])) matrix(0, 0, draw_count(fit)) else t(fit$draws[[family]])
}

#' The estimated graph
#'
#' The edges are those of [inclusion_probs()].
#'
#' @param x A [fit][corbayes_fit].
#' @param threshold A number from 0 to 1: edges with at least this posterior probability are kept,
#'   apart from any that were never drawn. The default gives the median probability graph, which
#'   need not be decomposable.
#' @param ... Must be empty.
#' @return An undirected igraph object with named vertices, and the edge attributes `probability`
#'   and `pcor`, the posterior mean partial correlation.
#' @examples
#' graph <- igraph::as.igraph(fit_gaussian(swiss, seed = 1))
#' igraph::as_data_frame(graph)
#' @exportS3Method igraph::as.igraph
as.igraph.corbayes_fit <- function(x, threshold = 0.5, ...) {
  check_no_dots(..., known = "threshold")
  edges <- edge_table(x, check_probability(threshold, "threshold", closed = TRUE))
  igraph::graph_from_data_frame(edges, FALSE, data.frame(name = x$variables$names))
}

edge_table <- function(fit, threshold) {
  probability <- inclusion_probs(fit)
  kept <- which(upper.tri(probability) & probability >= threshold & probability > 0, arr.ind = TRUE)
  data.frame(
    from = fit$variables$names[kept[, 1]], to = fit$variables$names[kept[, 2]],
    probability = probability[kept], pcor = pcor_matrix(fit)[kept]
  )
}

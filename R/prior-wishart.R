#' Inverse Wishart priors on a covariance matrix
#'
#' `prior_hiw()` is the hyper inverse Wishart prior on decomposable graphs (Dawid and Lauritzen
#' 1993), and `prior_inverse_wishart()` is the same on the complete graph.
#'
#' @section The prior:
#' With \eqn{D} the `scale`, the covariance of \eqn{q} variables that are all joined is inverse
#' Wishart with \eqn{\delta + q - 1} degrees of freedom:
#' \deqn{f(\Sigma) \propto |\Sigma|^{-(\delta + 2 q) / 2} \exp(-tr(\Sigma^{-1} D) / 2).}{
#' f(Sigma) = const |Sigma|^(-(delta + 2 q) / 2) exp(-tr(Sigma^-1 D) / 2).}
#' On a graph, the density is the product of \eqn{f} over the cliques, divided by its product over
#' the separators, and \eqn{\Sigma^{-1}} is zero off the edges.
#'
#' @section Defaults:
#' With `delta = 3` and the default `scale`, the prior mean of each variance is the residual
#' variance from least squares, and the prior has the weight of a few rows. The graph has
#' [graph_beta_binomial()].
#'
#' @param delta A positive number. Above 2, the prior mean of each variance is its entry of `scale`
#'   over `delta - 2`.
#' @param scale A positive definite matrix, taken as it is. `NULL` is the diagonal matrix of the
#'   [residual variances][margin_prior] from least squares, so that results do not depend on units;
#'   in [sample_prior()] it is the identity.
#' @inheritParams prior_hciw
#' @return A prior, for the `prior` argument of a model.
#' @references Dawid, A. P. and Lauritzen, S. L. (1993). Hyper Markov laws in the statistical
#'   analysis of decomposable graphical models. *The Annals of Statistics* 21, 1272-1317.
#' @family priors
#' @examples
#' fit <- fit_gaussian(swiss, prior_hiw(), seed = 1)
#' round(cov_matrix(fit), 1)
#' @export
prior_hiw <- function(delta = 3, scale = NULL, graph = graph_beta_binomial()) {
  new_wishart_prior("hiw", "HIW", delta, scale, "prior_hciw()", graph = check_graph_prior(graph))
}

#' @rdname prior_hiw
#' @export
prior_inverse_wishart <- function(delta = 3, scale = NULL) {
  new_wishart_prior("inverse_wishart", "Inverse Wishart", delta, scale, "prior_lkj()")
}

new_wishart_prior <- function(class, name, delta, scale, counterpart, ...) {
  delta <- check_positive(delta, "delta")
  if (!is.null(scale)) scale <- check_positive_definite(scale, "scale")
  new_prior(
    class, call_label(name, delta), "covariance",
    delta = delta, scale = scale, counterpart = counterpart, ...
  )
}

#' @export
prepare_prior.corbayes_hiw <- function(prior, variables) {
  prepare_hiw(prior, decomposable_support(prior$graph, variables), variables)
}

#' @export
prepare_prior.corbayes_inverse_wishart <- function(prior, variables) {
  prepare_hiw(prior, complete_support(variables), variables)
}

prepare_hiw <- function(prior, support, variables) {
  scale <- wishart_scale(prior, variables)
  list(
    handle = cpp_hiw_prior(prior$delta, scale, support),
    induce = function(handle) cpp_induced_hiw_prior(prior$delta, scale, support),
    support = support,
    init = list(graph = function(graph) check_initial_graph(graph, support, variables))
  )
}

wishart_scale <- function(prior, variables) {
  scale <- align_matrix(prior$scale %||% diag(variables$spread^2), variables, "scale")
  scale * (prior$stretch %||% 1)
}

# The scale grows with `delta`, which keeps the precision matrix about where it was.
#' @export
narrowed_prior.corbayes_hiw <- function(prior, factor, fit) {
  replace(prior, c("delta", "stretch"), list(prior$delta * factor, factor))
}

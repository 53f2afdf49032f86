#' Hyper Markov priors on a correlation matrix
#'
#' Sparse priors whose inverse correlation matrix is zero off the edges of a [decomposable
#' graph][graph_priors]. On each clique, or maximal set of variables that are all joined, the
#' correlations have the law of those of an inverse Wishart matrix (HCIW) or of a Wishart matrix
#' (HCW); see [dciw()].
#'
#' @section The prior:
#' Given the graph \eqn{G}, the correlations on its edges have the density
#' \deqn{p(R \mid G) = \prod_C f(R_C) / \prod_S f(R_S),}{p(R | G) = prod f(R[C]) / prod f(R[S]),}
#' over its cliques \eqn{C} and its separators \eqn{S}, the sets in which successive cliques
#' overlap. The other correlations are those that make \eqn{R^{-1}} zero off the graph. On \eqn{q}
#' variables, HCIW has
#' \deqn{f(R) \propto |R|^{-(\delta + 2 q) / 2} \prod_j (R^{-1})_{jj}^{-(\delta + q - 1) / 2},}{
#' f(R) = const |R|^(-(delta + 2 q) / 2) prod (R^-1)[j, j]^(-(delta + q - 1) / 2),}
#' and HCW has \eqn{f(R) \propto |R|^{(\delta - q - 1) / 2}}{f(R) = const |R|^((delta - q - 1) /
#' 2)}.
#'
#' Under HCIW, the correlation on an edge is a Beta(`delta` / 2, `delta` / 2) variate stretched to
#' (-1, 1). Under HCW both shapes are (`delta` - 1) / 2, and the variance is 1 / `delta`. HCW exists
#' only on cliques of fewer than `delta + 1` variables, and the search keeps to those.
#'
#' @section Defaults:
#' HCIW has `delta = 2`, which makes an edge's correlation uniform. HCW has `delta` equal to the
#' number of variables, which allows every clique. The graph has [graph_beta_binomial()], as in
#' Gaskins (2019).
#'
#' @inheritSection graph_priors Two modes
#' @param delta A positive number; larger values shrink the correlations towards zero. For
#'   `prior_hcw()` it must be above 1, and `NULL` is the number of variables.
#' @param graph A [graph prior][graph_priors].
#' @return A prior, for any model and for [sample_prior()].
#' @references Gaskins, J. (2019). Hyper Markov laws for correlation matrices. *Statistica Sinica*
#'   29, 165-184.
#' @family priors
#' @examples
#' fit <- fit_gaussian(swiss, prior_hciw(), seed = 1)
#' round(inclusion_probs(fit), 2)
#' prior_hcw(10, graph_bernoulli(0.1))
#' @export
prior_hciw <- function(delta = 2, graph = graph_beta_binomial()) {
  delta <- check_positive(delta, "delta")
  new_prior(
    "hciw", call_label("HCIW", delta), "correlation",
    delta = delta, graph = check_graph_prior(graph)
  )
}

#' @rdname prior_hciw
#' @export
prior_hcw <- function(delta = NULL, graph = graph_beta_binomial()) {
  if (!is.null(delta) && check_positive(delta, "delta") <= 1) {
    abort_value("delta", "above 1, or HCW allows no edge", delta)
  }
  new_prior(
    "hcw", call_label("HCW", delta %||% "p"), "correlation",
    delta = delta, graph = check_graph_prior(graph)
  )
}

#' Dense and identity priors on a correlation matrix
#'
#' `prior_lkj()` gives the correlation matrix \eqn{R} the density
#' \deqn{p(R) \propto |R|^{\eta - 1}.}{p(R) = const |R|^(eta - 1).}
#' The default, `eta = 1`, is uniform over all such matrices. Among \eqn{p} variables each
#' correlation then has the variance \eqn{1 / (2 \eta + p - 1)}, so with many variables even that
#' shrinks strongly. `prior_independent()` fixes \eqn{R} at the identity.
#'
#' @param eta A positive number; larger values shrink the correlations towards zero.
#' @inherit prior_hciw return
#' @references Lewandowski, D., Kurowicka, D. and Joe, H. (2009). Generating random correlation
#'   matrices based on vines and extended onion method. *Journal of Multivariate Analysis* 100,
#'   1989-2001.
#' @family priors
#' @examples
#' dic(fit_gaussian(swiss, prior_lkj(), seed = 1))$dic
#' dic(fit_gaussian(swiss, prior_independent(), seed = 1))$dic
#' @export
prior_lkj <- function(eta = 1) {
  eta <- check_positive(eta, "eta")
  new_prior("lkj", call_label("LKJ", eta), "correlation", eta = eta)
}

#' @rdname prior_lkj
#' @export
prior_independent <- function() {
  new_prior("independent", "Independence", "correlation")
}

#' @export
prepare_prior.corbayes_hciw <- function(prior, variables) {
  prepare_hyper_markov(TRUE, prior$delta, decomposable_support(prior$graph, variables), variables)
}

#' @export
prepare_prior.corbayes_hcw <- function(prior, variables) {
  delta <- prior$delta %||% variables$p
  support <- decomposable_support(prior$graph, variables, law_limit = ceiling(delta))
  prepare_hyper_markov(FALSE, delta, support, variables)
}

#' @export
prepare_prior.corbayes_lkj <- function(prior, variables) {
  delta <- 2 * prior$eta + variables$p - 1
  prepare_hyper_markov(FALSE, delta, complete_support(variables), variables)
}

#' @export
prepare_prior.corbayes_independent <- function(prior, variables) {
  empty <- decomposable_support(graph_fixed(diag(variables$p)), variables)
  list(handle = cpp_hyper_markov_prior(TRUE, 2, empty), init = list())
}

#' @export
narrowed_prior.corbayes_hciw <- function(prior, factor, fit) {
  replace(prior, "delta", prior$delta * factor)
}

#' @export
narrowed_prior.corbayes_hcw <- function(prior, factor, fit) {
  replace(prior, "delta", 1 + ((prior$delta %||% fit$variables$p) - 1) * factor)
}

prepare_hyper_markov <- function(inverse, delta, support, variables) {
  list(
    handle = cpp_hyper_markov_prior(inverse, delta, support),
    support = support,
    init = list(
      graph = function(graph) check_initial_graph(graph, support, variables),
      cor = function(cor) check_initial_cor(cor, variables)
    )
  )
}

#' Covariance selection and reference priors
#'
#' `prior_covariance_selection()` lets each partial correlation be exactly zero, on any graph (Wong,
#' Carter and Kohn 2003). `prior_reference()` is the improper prior of Yang and Berger (1994), which
#' shrinks the eigenvalues together.
#'
#' @section Covariance selection:
#' The precision matrix is \eqn{K = T C T}, where \eqn{T} is diagonal, and \eqn{C} has a unit
#' diagonal and minus the partial correlations off it. The \eqn{K_{jj}}{K[j, j]} are independent
#' gamma variates. Each of the \eqn{m} pairs is an edge with the probability \eqn{\psi}, and given
#' their number \eqn{k}, the matrix \eqn{C} is uniform over all the positive definite ones with
#' \eqn{k} edges:
#' \deqn{p(C \mid \psi) = \psi^k (1 - \psi)^{m - k} / V_k,}{
#' p(C | psi) = psi^k (1 - psi)^(m - k) / V[k],}
#' where \eqn{V_k}{V[k]} is the volume of the set of such matrices on one graph, averaged over the
#' graphs with \eqn{k} edges. By default \eqn{\psi} is uniform, and the gamma prior is nearly flat
#' on the log scale.
#'
#' @section The reference prior:
#' With \eqn{\lambda_1 > \dots > \lambda_p}{lambda[1] > ... > lambda[p]} the eigenvalues of the
#' covariance,
#' \deqn{p(\Sigma) \propto 1 / (|\Sigma| \prod_{i < j} (\lambda_i - \lambda_j)).}{
#' p(Sigma) = const / (|Sigma| prod (lambda[i] - lambda[j])), over i < j.}
#' It has no settings, and needs at least as many residual degrees of freedom as variables. It is
#' unchanged by rotating the variables but not by rescaling one, so give them comparable units.
#'
#' @section Mean volumes:
#' The prior's constants are mean volumes of sets of positive definite matrices, which have no
#' closed form. They are an **approximation**, from simulations that ship with the package and are
#' interpolated to any number of variables. An error in them only changes the prior on the number of
#' edges. `vignette("methods")` gives its size.
#'
#' @param precision Two positive numbers: the shape and rate of the gamma prior on each diagonal
#'   entry of the precision matrix. `NULL` is a shape of 0.1 and a rate of 0.001 times the
#'   variable's residual variance from least squares, which is weak and free of units. The paper has
#'   `c(1e-10, 1e-8)`.
#' @param inclusion Two positive numbers: the shapes of the beta prior on the probability of an
#'   edge. One number between 0 and 1 fixes that probability.
#' @param graph `NULL`, or in the place of `inclusion` a [prior on graphs][graph_priors] with no
#'   `max_clique`. A graph's weight is multiplied by its volume over the mean volume for its number
#'   of edges.
#' @inherit prior_hiw return
#' @references Wong, F., Carter, C. K. and Kohn, R. (2003). Efficient estimation of covariance
#'   selection models. *Biometrika* 90, 809-830.
#'
#'   Yang, R. and Berger, J. O. (1994). Estimation of a covariance matrix using the reference prior.
#'   *The Annals of Statistics* 22, 1195-1211.
#' @family priors
#' @examples
#' fit <- fit_gaussian(swiss, prior_covariance_selection(), seed = 1)
#' round(inclusion_probs(fit), 2)
#' round(cov_matrix(fit_gaussian(swiss, prior_reference(), seed = 1), "quadratic"))
#' @export
prior_covariance_selection <- function(precision = NULL, inclusion = c(1, 1), graph = NULL) {
  if (!is.null(precision)) precision <- check_positive(precision, "precision", lengths = 2L)
  if (!is.null(graph) && !missing(inclusion)) abort_input("Give `inclusion` or `graph`, not both.")
  inclusion <- check_positive(inclusion, "inclusion", lengths = 1:2)
  graph <- if (!is.null(graph)) {
    if (is.finite(check_graph_prior(graph)$max_clique)) {
      abort_input("Covariance selection takes no `max_clique`. Limit the graph with `max_edges`.")
    }
    graph
  } else if (length(inclusion) == 1) {
    graph_bernoulli(check_probability(inclusion, "inclusion"))
  } else {
    graph_beta_binomial(inclusion[1], inclusion[2])
  }
  new_prior(
    "covariance_selection", "Covariance selection", "covariance",
    precision = precision, graph = graph, counterpart = "prior_hciw()"
  )
}

#' @rdname prior_covariance_selection
#' @export
prior_reference <- function() {
  new_prior(
    "reference", "Reference", "covariance",
    eigenvalue_gamma = c(0, 0), improper = TRUE, counterpart = "prior_lkj()"
  )
}

#' @export
prepare_prior.corbayes_covariance_selection <- function(prior, variables) {
  support <- general_support(prior$graph, variables)
  densities <- support
  densities$log_weight <- support$log_weight - log_mean_volumes(variables$p)
  diagonal <- prior_as_data(prior, variables)
  list(
    handle = cpp_covariance_selection_prior(
      diagonal$rows / 2, diagonal$squares / 2, densities, FALSE
    ),
    # The mean volumes keep the weights of the sizes only if all the graphs of a size weigh alike.
    support = support, restricts_graphs = !treats_pairs_alike(support),
    notes = if (variables$p > 2) "Mean volumes: approximate, from stored simulations",
    init = list(graph = function(graph) check_initial_graph(graph, support, variables))
  )
}

#' @export
prior_as_data.corbayes_covariance_selection <- function(prior, variables) {
  rate <- prior$precision[2] %||% (0.001 * variables$spread^2)
  list(squares = rep_len(2 * rate, variables$p), rows = 2 * (prior$precision[1] %||% 0.1))
}

#' @export
prepare_prior.corbayes_reference <- function(prior, variables) {
  if (prior$improper && is.null(variables$freedom)) {
    abort_input("`prior_reference()` is improper, so it cannot be sampled without data.")
  }
  if (prior$improper && variables$freedom < variables$p) {
    abort_input(
      "`prior_reference()` has an improper posterior with ", variables$freedom,
      " residual degrees of freedom for ", variables$p, " variables. ",
      "Use `prior_inverse_wishart()` instead."
    )
  }
  list(handle = cpp_reference_prior(prior$eigenvalue_gamma[1], prior$eigenvalue_gamma[2]))
}

#' Draw from a prior
#'
#' The draws come from a Markov chain, and so are dependent. Under a hyper Markov prior on a fixed
#' graph they are exact and independent.
#'
#' @param prior A prior, such as [prior_hciw()].
#' @param p A whole number of variables, at least 2, or a character vector of their names.
#' @param draws A whole number: the draws kept from each chain. Giving it fixes the run's length.
#' @param chains A whole number of chains.
#' @param ... Other [settings of the chains][chain_settings].
#' @return A [fit][corbayes_fit] without data, read with the same functions as any other.
#' @examples
#' prior <- sample_prior(prior_hciw(), p = 5, draws = 2000, seed = 1)
#' round(inclusion_probs(prior), 2)
#' @export
sample_prior <- function(prior, p, draws = 1000, chains = 1, ...) {
  begin_fit(...names())
  check_prior(prior)
  variables <- check_variables(p)
  spec <- new_spec("prior_draws", "Prior draws", match.call(), prior, variables = variables)
  settings <- if (missing(draws)) {
    chain_settings(..., chains = chains)
  } else {
    chain_settings(..., draws = draws, chains = chains)
  }
  sample_fit(spec, settings)
}

#' Draw G-Wishart precision matrices
#'
#' The law is that of [prior_gwishart()] on a fixed graph.
#'
#' @param n A whole number of draws.
#' @param graph An undirected igraph object or an adjacency matrix.
#' @param delta A positive number.
#' @param scale A positive definite matrix, or `NULL` for the identity.
#' @param method A string. `"exact"` gives independent draws by rejection (Atay-Kayis and Massam
#'   2005), and stops with an error on a graph too far from decomposable for that. `"gibbs"` serves
#'   any graph, but is an **approximation** to independent draws: it keeps every tenth sweep of a
#'   Markov chain, after 200.
#' @return An array of `n` precision matrices, with the draws along its third dimension.
#' @references Atay-Kayis, A. and Massam, H. (2005). A Monte Carlo method for computing the marginal
#'   likelihood in nondecomposable Gaussian graphical models. *Biometrika* 92, 317-335.
#' @examples
#' round(rgwishart(1, igraph::make_ring(5))[, , 1], 2)
#' @export
rgwishart <- function(n, graph, delta = 3, scale = NULL, method = c("exact", "gibbs")) {
  n <- check_count(n, "n", least = 0L)
  prior <- prior_gwishart(delta, scale, graph_fixed(graph))
  adjacency <- prior$graph$adjacency
  names <- colnames(adjacency)
  variables <- new_variables(nrow(adjacency), names)
  draws <- if (check_choice(method, c("exact", "gibbs"), "method") == "exact" || n == 0) {
    scale <- wishart_scale(prior, variables)
    with_core_errors(cpp_gwishart_draws(prior$delta, scale, adjacency * 1, n, check_seed(NULL)))
  } else {
    chain <- unremembered(without_convergence_warning(
      sample_prior(prior, names %||% variables$p, n, warmup = 200, thin = 10)
    ))
    t(family_draws(chain, "precision", seq_along(adjacency)))
  }
  array(draws, c(dim(adjacency), n), if (!is.null(names)) list(names, names, NULL))
}

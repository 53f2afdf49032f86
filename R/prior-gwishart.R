#' The G-Wishart prior on a covariance matrix
#'
#' The conjugate prior of a Gaussian graphical model on any graph, decomposable or not (Roverato
#' 2002). On a decomposable graph it is [prior_hiw()].
#'
#' @section The prior:
#' The precision matrix \eqn{K} is zero off the graph \eqn{G}. With \eqn{D} the `scale`,
#' \deqn{p(K \mid G) = |K|^{(\delta - 2) / 2} \exp(-tr(K D) / 2) / I_G(\delta, D).}{
#' p(K | G) = |K|^((delta - 2) / 2) exp(-tr(K D) / 2) / I[G](delta, D).}
#'
#' @section Defaults:
#' `delta` is 3, \eqn{D} is diagonal, with the variables' residual variances from least squares, and
#' the graph has [graph_beta_binomial()]. This prior expects large edges, so small ones are called
#' absent; [prior_adaptive()] learns their size.
#'
#' @section The normalising constants:
#' A search over graphs needs ratios of the constants \eqn{I_G}{I[G]}, which have no closed
#' form in general. The printed fit says how they were treated.
#'
#' * `"exact"` cancels them by the exchange algorithm (Murray, Ghahramani and MacKay 2006), with
#'   exact draws from the prior, so the target is the true posterior. Those draws are by rejection,
#'   and become infeasible on large graphs that are far from decomposable. The fit then stops with
#'   an error, and [last_fit()] has any draws.
#' * `"approximate"` is an **approximation**: it starts from the ratio that would hold if the
#'   graphs were decomposable (Mohammadi, Massam and Letac 2023). It serves any number of variables.
#'   Its error is largest for graphs with many long cycles, and for a `scale` far from diagonal.
#' * `"auto"` is exact for up to 12 variables, or 6 if `scale` is not diagonal, and otherwise
#'   approximate.
#'
#' The approximate ratio is biased a little in favour of every edge. With up to 60 variables and a
#' diagonal `scale`, the bias is removed for each pair, by a formula in the paths of three to five
#' edges between the two, fitted to simulations. Otherwise only the mean bias is known. Under
#' [graph_beta_binomial()], [graph_size_uniform()] and [graph_blocks()] it would add up to a strong
#' preference for dense graphs, and is removed. Under other graph priors it stays, and
#' [edge_table()] allows for it. Fits saved by corbayes 0.1.0 lack these corrections; [update()]
#' refits.
#'
#' A fixed graph needs no ratio, and its target is always exact.
#'
#' @param delta A positive number; larger values give the prior more weight.
#' @param normalizer A string: `"auto"`, `"exact"` or `"approximate"`.
#' @inheritParams prior_hiw
#' @inherit prior_hiw return
#' @references Cheng, Y. and Lenkoski, A. (2012). A multivariate graphical stochastic volatility
#'   model. arXiv 1205.2746.
#'
#'   Mohammadi, R., Massam, H. and Letac, G. (2023). Accelerating Bayesian structure learning in
#'   sparse Gaussian graphical models. *Journal of the American Statistical Association*.
#'   doi:10.1080/01621459.2021.1996377.
#'
#'   Murray, I., Ghahramani, Z. and MacKay, D. (2006). MCMC for doubly-intractable distributions. In
#'   *Proceedings of the 22nd Annual Conference on Uncertainty in Artificial Intelligence*.
#'
#'   Roverato, A. (2002). Hyper inverse Wishart distribution for non-decomposable graphs and its
#'   application to Bayesian inference for Gaussian graphical models. *Scandinavian Journal of
#'   Statistics* 29, 391-411.
#' @family priors
#' @examples
#' fit <- fit_gaussian(swiss, prior_gwishart(), seed = 1)
#' fit
#' round(inclusion_probs(fit), 2)
#' @export
prior_gwishart <- function(delta = 3, scale = NULL, graph = graph_beta_binomial(),
                           normalizer = c("auto", "exact", "approximate")) {
  new_wishart_prior(
    "gwishart", "G-Wishart", delta, scale, "prior_hciw()",
    graph = check_graph_prior(graph),
    normalizer = check_choice(normalizer, c("auto", "exact", "approximate"), "normalizer")
  )
}

#' @export
prepare_prior.corbayes_gwishart <- function(prior, variables) {
  support <- general_support(prior$graph, variables)
  fixed <- identical(support$required, support$allowed)
  if (fixed && !is.na(decomposable_width(support$required))) {
    graph <- replace(prior$graph, "blocks", list(NULL))
    return(prepare_hiw(prior, decomposable_support(graph, variables), variables))
  }
  scale <- wishart_scale(prior, variables)
  exact <- is_exact_gwishart(prior, variables)
  treatment <- if (exact) "exact, by the exchange algorithm" else "approximate, in closed form"
  bias <- if (!exact) size_bias(variables$p, prior$delta)
  weighs_paths <- all(!exact, !fixed, variables$p <= most_path_weighed, is_diagonal(scale))
  sampled <- support
  # A prior that learns the density would add up every edge's bias, and so favour dense graphs.
  learns_density <- prior$graph$kind %in% c("beta_binomial", "size_uniform", "blocks")
  if (!exact && (weighs_paths || learns_density)) {
    sampled$log_weight <- support$log_weight - bias
  }
  long_paths <- if (weighs_paths) {
    list(weights = long_path_weights, allowed_for = c(diff(bias), 0))
  }
  list(
    handle = cpp_gwishart_prior(prior$delta, scale, sampled, exact, long_paths),
    support = if (weighs_paths) support else sampled,
    bias = if (!weighs_paths) bias,
    burn_in = min(max(100, 3 * variables$p), 500),
    notes = if (!fixed) paste("Normalising constants:", treatment),
    init = list(graph = function(graph) check_initial_graph(graph, support, variables))
  )
}

#' @export
narrowed_prior.corbayes_gwishart <- function(prior, factor, fit) {
  narrowed_prior.corbayes_hiw(prior, factor, fit)
}

is_exact_gwishart <- function(prior, variables) {
  most_exact <- if (is_diagonal(wishart_scale(prior, variables))) 12 else 6
  prior$normalizer == "exact" || (prior$normalizer == "auto" && variables$p <= most_exact)
}

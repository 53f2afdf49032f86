#' The centrality and predictability of each node
#'
#' Each measure is computed in every posterior draw, so its interval allows for the uncertainty of
#' the graph too.
#'
#' * `"strength"` is the sum of the sizes of a node's partial correlations.
#' * `"influence"`, the one-step expected influence, is their sum with their signs.
#' * `"predictability"` is the share of a node's variance that the others explain, after any
#'   covariates. For a discrete variable it is that of the latent variable, given the other latent
#'   variables.
#'
#' The temporal network of [fit_temporal()] has `"in_strength"` and `"out_strength"`, the sums of
#' the sizes of the edges to and from a node, over the lags and without its self-loops;
#' `"in_influence"` and `"out_influence"`, those with their signs; and `"predictability"`, the share
#' of its variance within people that the past explains, for all the people together.
#'
#' @inheritParams edge_table
#' @param fit A [fit][corbayes_fit].
#' @return A data frame with a row for each `node` and `measure`, in each group: the posterior mean
#'   `estimate`, and the credible interval from `lower` to `upper`.
#' @family network results
#' @examples
#' nodes <- node_table(fit_network(swiss, seed = 1))
#' subset(nodes, measure == "strength")
#' @export
node_table <- function(fit, level = 0.95, by = NULL, of = NULL, unit = NULL) {
  network <- chosen_network(fit, of, unit)
  level <- check_probability(level, "level")
  if (is.null(by) && is.null(network[["by"]])) {
    return(node_rows(network, level))
  }
  group_table(chosen_group(network, by), function(own) node_rows(own, level))
}

node_rows <- function(network, level) {
  measures <- node_measures(network)
  draws <- do.call(cbind, unname(measures))
  data.frame(
    node = network$variables$names, measure = rep(names(measures), each = network$variables$p),
    estimate = colMeans(draws), central_limits(draws, level), row.names = NULL
  )
}

# A named list of matrices, with a row for each draw and a column for each node.
node_measures <- function(network) {
  UseMethod("node_measures")
}

#' @export
node_measures.corbayes_fit <- function(network) {
  c(pcor_sums(network), list(predictability = predictability_draws(network)))
}

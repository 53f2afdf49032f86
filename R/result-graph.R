#' The estimated graph
#'
#' The edges are those of [inclusion_probs()].
#'
#' @param x A [fit][corbayes_fit].
#' @param threshold A number from 0 to 1: edges with at least this posterior probability are kept,
#'   apart from any that were never drawn. The default gives the median probability graph, which
#'   need not be decomposable.
#' @param ... Must be empty.
#' @inheritParams edge_table
#' @return An undirected igraph object with named vertices, and the edge attributes `probability`;
#'   `pcor`, the posterior mean partial correlation; and `weight`, its size. igraph's clustering
#'   takes a weight as a strength. Its shortest paths take it as a length, so give those
#'   `weights = 1 / E(graph)$weight`, or `NA`. The temporal network of [fit_temporal()] is
#'   directed, and has `lag` and `estimate` in the place of `pcor`. For one person's own, an edge's
#'   `probability` is that of its likelier sign, less that of the other.
#' @examples
#' graph <- igraph::as.igraph(fit_gaussian(swiss, seed = 1))
#' igraph::as_data_frame(graph)
#' @exportS3Method igraph::as.igraph
as.igraph.corbayes_fit <- function(x, threshold = 0.5, ..., by = NULL, of = NULL, unit = NULL) {
  check_no_dots(..., known = c("threshold", "by", "of", "unit"))
  network <- chosen_network(x, of, unit)
  if (!is.null(by) || !is.null(network[["by"]])) network <- agreed_group(network, by, pcor_matrix)
  edges <- likely_edges(network, check_probability(threshold, "threshold", closed = TRUE))
  edges$weight <- abs(edges$pcor %||% edges$estimate)
  nodes <- data.frame(name = network$variables$names)
  igraph::graph_from_data_frame(edges, directed = !is.null(edges$lag), nodes)
}

# The network that `of` and `unit` name. An undirected one is the fit whose own matrix it is.
chosen_network <- function(fit, of = NULL, unit = NULL) {
  UseMethod("chosen_network")
}

#' @export
chosen_network.default <- function(fit, of = NULL, unit = NULL) {
  fit <- chosen_matrix(fit, of)
  if (!is.null(unit)) abort_input("`unit` picks a person, and needs a fit from `fit_temporal()`.")
  fit
}

# A table of `from`, `to` and `probability`, with `pcor`; or if they are directed, `lag` and
# `estimate`.
likely_edges <- function(network, threshold) {
  UseMethod("likely_edges")
}

#' @export
likely_edges.corbayes_fit <- function(network, threshold) {
  probability <- inclusion_probs(network)
  kept <- which(upper.tri(probability) & probability >= threshold & probability > 0, arr.ind = TRUE)
  data.frame(
    from = network$variables$names[kept[, 1]], to = network$variables$names[kept[, 2]],
    probability = probability[kept], pcor = pcor_matrix(network)[kept]
  )
}

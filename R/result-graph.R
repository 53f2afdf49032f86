#' The estimated graph
#'
#' The edges are those of [inclusion_probs()].
#'
#' @param x A [fit][corbayes_fit].
#' @param threshold A number from 0 to 1: edges with at least this posterior probability are kept,
#'   apart from any that were never drawn. The default gives the median probability graph, which
#'   need not be decomposable.
#' @param ... Must be empty.
#' @inheritParams cor_matrix
#' @return An undirected igraph object with named vertices, and the edge attributes `probability`;
#'   `pcor`, the posterior mean partial correlation; and `weight`, its size. igraph's clustering
#'   takes a weight as a strength. Its shortest paths take it as a length, so give those
#'   `weights = 1 / E(graph)$weight`, or `NA`.
#' @examples
#' graph <- igraph::as.igraph(fit_gaussian(swiss, seed = 1))
#' igraph::as_data_frame(graph)
#' @exportS3Method igraph::as.igraph
as.igraph.corbayes_fit <- function(x, threshold = 0.5, ..., by = NULL, of = NULL) {
  check_no_dots(..., known = c("threshold", "by", "of"))
  x <- agreed_group(chosen_matrix(x, of), by, pcor_matrix)
  edges <- likely_edges(x, check_probability(threshold, "threshold", closed = TRUE))
  edges$weight <- abs(edges$pcor)
  igraph::graph_from_data_frame(edges, FALSE, data.frame(name = x$variables$names))
}

likely_edges <- function(fit, threshold) {
  probability <- inclusion_probs(fit)
  kept <- which(upper.tri(probability) & probability >= threshold & probability > 0, arr.ind = TRUE)
  data.frame(
    from = fit$variables$names[kept[, 1]], to = fit$variables$names[kept[, 2]],
    probability = probability[kept], pcor = pcor_matrix(fit)[kept]
  )
}

#' The CIW and CW laws of a correlation matrix, and their hyper laws
#'
#' CIW is the law of the correlation matrix of an inverse Wishart matrix with `delta + p - 1`
#' degrees of freedom, and CW that of a Wishart matrix with `delta`, each with a diagonal scale. On
#' a decomposable graph, the hyper law is the product of these over the cliques, divided by their
#' product over the separators. It is a density for the correlations on the edges.
#' [prior_hciw()] has the formulas.
#'
#' @param x A symmetric matrix with a unit diagonal, or an array of them of dimension `(p, p, n)`.
#'   The hyper densities read only its entries on the graph.
#' @param delta A positive number. CW needs more than `p - 1`, and hyper-CW more than the size of
#'   the largest clique less one.
#' @param graph A decomposable graph: an igraph object or an adjacency matrix.
#' @param log `TRUE` for the log density, or `FALSE`.
#' @param n A whole number: how many matrices to draw.
#' @param p A whole number: the order of each matrix.
#' @return The densities give one number per matrix, zero where a clique is not positive definite.
#'   The generators give exact, independent draws in an array of dimension `(p, p, n)`, and obey
#'   [set.seed()].
#' @inherit prior_hciw references
#' @examples
#' draws <- rciw(1000, p = 3, delta = 2)
#' quantile(draws[1, 2, ]) # Uniform on (-1, 1).
#' dciw(draws[, , 1], delta = 2)
#'
#' chain <- igraph::make_ring(4, circular = FALSE)
#' r <- rhciw(1, chain, delta = 2)[, , 1]
#' zapsmall(solve(r))
#' dhciw(r, chain, delta = 2, log = TRUE)
#' @export
dciw <- function(x, delta, log = FALSE) {
  hyper_density(x, NULL, delta, log, inverse = TRUE)
}

#' @rdname dciw
#' @export
dcw <- function(x, delta, log = FALSE) {
  hyper_density(x, NULL, delta, log, inverse = FALSE)
}

#' @rdname dciw
#' @export
dhciw <- function(x, graph, delta, log = FALSE) {
  hyper_density(x, as_adjacency(graph, "graph"), delta, log, inverse = TRUE)
}

#' @rdname dciw
#' @export
dhcw <- function(x, graph, delta, log = FALSE) {
  hyper_density(x, as_adjacency(graph, "graph"), delta, log, inverse = FALSE)
}

#' @rdname dciw
#' @export
rciw <- function(n, p, delta) {
  rhciw(n, matrix(1, check_count(p, "p"), p), delta)
}

#' @rdname dciw
#' @export
rcw <- function(n, p, delta) {
  rhcw(n, matrix(1, check_count(p, "p"), p), delta)
}

#' @rdname dciw
#' @export
rhciw <- function(n, graph, delta) {
  hyper_draws(n, graph, delta, inverse = TRUE)
}

#' @rdname dciw
#' @export
rhcw <- function(n, graph, delta) {
  hyper_draws(n, graph, delta, inverse = FALSE)
}

#' Complete a correlation matrix on a decomposable graph
#'
#' Finds the one correlation matrix that agrees with `x` on the edges of `graph` and whose inverse
#' is zero elsewhere.
#'
#' @param x A symmetric matrix with a unit diagonal, positive definite on each clique. Entries off
#'   the graph are ignored, and may be `NA`.
#' @inheritParams dciw
#' @return A correlation matrix with the names of `x`.
#' @inherit prior_hciw references
#' @examples
#' x <- matrix(0.7, 4, 4) + diag(0.3, 4)
#' complete_cor(x, igraph::make_ring(4, circular = FALSE))
#' @export
complete_cor <- function(x, graph) {
  given <- on_graph(x, as_adjacency(graph, "graph"))
  if (cpp_hyper_markov_log_density(TRUE, 2, given$adjacency, given$cor) == -Inf) {
    abort_input("`x` has no completion, because it is not positive definite on every clique.")
  }
  completed <- with_core_errors(cpp_complete_correlation(given$adjacency, given$cor))
  dimnames(completed) <- dimnames(x)
  completed
}

# Checks a matrix on the entries that a graph picks out; NULL is the complete graph.
on_graph <- function(x, graph) {
  x <- check_square(x, "x")
  variables <- new_variables(nrow(x), colnames(x))
  adjacency <- decomposable_adjacency(graph %||% matrix(1, nrow(x), nrow(x)), variables, "graph")
  x[!adjacency & !diag(nrow(x))] <- 0
  list(adjacency = adjacency * 1, cor = check_unit_diagonal(check_symmetric(x, "x"), "x"))
}

check_law_delta <- function(delta, adjacency, inverse) {
  delta <- check_positive(delta, "delta")
  width <- decomposable_width(adjacency)
  if (!inverse && delta <= width - 1) {
    abort_value("delta", paste("above", width - 1, "for a clique of", width, "variables"), delta)
  }
  delta
}

hyper_density <- function(x, graph, delta, log, inverse) {
  if (length(dim(x)) == 3) {
    return(apply(x, 3, hyper_density, graph, delta, log, inverse))
  }
  given <- on_graph(x, graph)
  delta <- check_law_delta(delta, given$adjacency, inverse)
  log_density <- cpp_hyper_markov_log_density(inverse, delta, given$adjacency, given$cor)
  if (check_flag(log, "log")) log_density else exp(log_density)
}

hyper_draws <- function(n, graph, delta, inverse) {
  n <- check_count(n, "n", least = 0L)
  graph <- as_adjacency(graph, "graph")
  names <- colnames(graph)
  adjacency <- decomposable_adjacency(graph, new_variables(nrow(graph), names), "graph") * 1
  delta <- check_law_delta(delta, adjacency, inverse)
  draws <- with_core_errors(cpp_hyper_markov_draws(inverse, delta, adjacency, n, check_seed(NULL)))
  array(draws, c(dim(graph), n), if (!is.null(names)) list(names, names, NULL))
}

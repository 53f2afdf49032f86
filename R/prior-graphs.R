#' Priors on graphs
#'
#' An edge says that two variables are dependent given all the others. These priors weigh a graph
#' by its number of edges, `k`, out of the `m = p (p - 1) / 2` possible among `p` variables.
#' [graph_blocks()] weighs it by its communities.
#'
#' | Prior | Weight of a graph |
#' | --- | --- |
#' | `graph_uniform()` | 1 |
#' | `graph_bernoulli()` | `prob^k (1 - prob)^(m - k)` |
#' | `graph_beta_binomial()` | `beta(a + k, b + m - k)` |
#' | `graph_size_uniform()` | 1 over the number of allowed graphs with `k` edges |
#' | `graph_edge_count()` | `exp(log_weight[k + 1])` |
#' | `graph_fixed()` | 1 for the given `graph`, and 0 for any other |
#'
#' The weights are then restricted, without further adjustment, to the graphs that the matrix prior
#' supports and that meet `max_edges`, `max_clique`, `require` and `forbid`. Some matrix priors
#' support only decomposable, or chordal, graphs: those in which every cycle of four or more
#' variables has a chord. Under those, `prob` is therefore not the prior probability of an edge;
#' [edge_table()] and [sample_prior()] give that.
#'
#' Only `graph_size_uniform()` makes each number of edges equally likely among the graphs that are
#' allowed (Armstrong et al. 2009). Its counts of decomposable graphs are exact with up to 15 free
#' edges, as with 6 variables. With more they are an **approximation**, from a simulation with a
#' fixed seed, which takes seconds and serves up to 128 variables. With more than 24 variables, the
#' counts beyond `7 p` edges are extrapolated.
#'
#' @section Two modes:
#' Nearly all very sparse and very dense graphs are decomposable, and very few in between are.
#' `graph_beta_binomial()` (Carvalho and Scott 2009) weighs a graph as if all those of its size were
#' allowed, so on decomposable graphs it piles its mass at both ends. From about 15 variables, the
#' posterior can then have a second mode near the complete graph, which often has the greater mass.
#'
#' With up to 50 variables, a fit finds both modes in warm-up and gives each its weight, and the
#' printed fit says when much of the mass is near the complete graph. With more, it fails its
#' [checks][convergence] unless it can rule that mode out. If you believe that the graph is sparse,
#' say so with `graph_bernoulli()`, `graph_size_uniform()` or `max_edges`.
#' [edge_count_posterior()] shows both modes, and `vignette("hyper-markov")` has a real example.
#'
#' @param prob A number between 0 and 1; `NULL` for `2 / (p - 1)`, at most 0.5; or a symmetric
#'   matrix with a probability for each edge, matched to the variables as `graph` is. There, 1
#'   requires an edge and 0 forbids it, and the diagonal is ignored.
#' @param a,b Positive numbers: the shapes of a beta prior on the edge probability.
#' @param log_weight A numeric vector of length `m + 1`: the finite log weight of one graph with
#'   0, 1, ..., `m` edges.
#' @param max_clique A whole number, or `Inf`: the most variables that may all be joined.
#' @param max_edges A whole number, or `Inf`: the most edges that a graph may have.
#' @param require,forbid Edges that every graph has, and that none has: `NULL`, a graph, or a
#'   two-column matrix or data frame of variable names or column numbers.
#' @param graph An undirected igraph object or an adjacency matrix. It is matched to the variables
#'   by name where both have names, and otherwise by position.
#' @return A graph prior, for the `graph` argument of [prior_adaptive()], [prior_hciw()],
#'   [prior_hcw()], [prior_hiw()], [prior_gwishart()] and [prior_covariance_selection()].
#' @references Armstrong, H., Carter, C. K., Wong, K. F. K. and Kohn, R. (2009). Bayesian covariance
#'   matrix estimation using a mixture of decomposable graphical models. *Statistics and Computing*
#'   19, 303-316.
#'
#'   Carvalho, C. M. and Scott, J. G. (2009). Objective Bayesian model selection in
#'   Gaussian graphical models. *Biometrika* 96, 497-512.
#' @examples
#' graph_beta_binomial(max_clique = 4)
#' graph_size_uniform(max_edges = 40)
#' graph_bernoulli(0.2, require = cbind("mpg", "wt"), forbid = cbind("mpg", "qsec"))
#' graph_bernoulli(0.1 + 0.6 * outer(c(1, 1, 2, 2), c(1, 1, 2, 2), "=="))
#' graph_fixed(igraph::make_ring(5, circular = FALSE))
#' @name graph_priors
NULL

#' @rdname graph_priors
#' @export
graph_uniform <- function(max_clique = Inf, require = NULL, forbid = NULL, max_edges = Inf) {
  new_graph_prior("uniform", "uniform", list(), max_clique, require, forbid, max_edges)
}

#' @rdname graph_priors
#' @export
graph_bernoulli <- function(prob = NULL, max_clique = Inf, require = NULL, forbid = NULL,
                            max_edges = Inf) {
  if (length(prob) > 1 && length(dim(prob)) == 2) {
    each <- list(edge_prob = check_edge_probs(prob))
    label <- "Bernoulli, with a probability for each edge"
    return(new_graph_prior("bernoulli", label, each, max_clique, require, forbid, max_edges))
  }
  if (!is.null(prob)) prob <- check_probability(prob, "prob")
  label <- call_label("Bernoulli", prob %||% "2 / (p - 1)")
  new_graph_prior("bernoulli", label, list(prob = prob), max_clique, require, forbid, max_edges)
}

#' @rdname graph_priors
#' @export
graph_beta_binomial <- function(a = 1, b = 1, max_clique = Inf, require = NULL, forbid = NULL,
                                max_edges = Inf) {
  shapes <- list(a = check_positive(a, "a"), b = check_positive(b, "b"))
  label <- call_label("beta-binomial", a, b)
  new_graph_prior("beta_binomial", label, shapes, max_clique, require, forbid, max_edges)
}

#' @rdname graph_priors
#' @export
graph_size_uniform <- function(max_clique = Inf, require = NULL, forbid = NULL, max_edges = Inf) {
  new_graph_prior("size_uniform", "uniform in size", list(), max_clique, require, forbid, max_edges)
}

#' @rdname graph_priors
#' @export
graph_edge_count <- function(log_weight, max_clique = Inf, require = NULL, forbid = NULL,
                             max_edges = Inf) {
  if (!is.numeric(log_weight) || !all(is.finite(log_weight))) {
    abort_value("log_weight", "a vector of finite numbers", log_weight)
  }
  weights <- list(log_weight = as.double(log_weight))
  label <- "weighted by edge count"
  new_graph_prior("edge_count", label, weights, max_clique, require, forbid, max_edges)
}

#' @rdname graph_priors
#' @export
graph_fixed <- function(graph) {
  adjacency <- as_adjacency(graph, "graph")
  label <- paste("fixed, with", sum(adjacency) / 2, "edges")
  new_graph_prior("fixed", label, list(adjacency = adjacency))
}

new_graph_prior <- function(kind, label, parameters, max_clique = Inf, require = NULL,
                            forbid = NULL, max_edges = Inf) {
  if (!identical(max_clique, Inf)) max_clique <- check_count(max_clique, "max_clique")
  limits <- list(
    max_clique = max_clique,
    require = check_edge_set(require, "require"),
    forbid = check_edge_set(forbid, "forbid")
  )
  # Without a limit there is no field, so the prior is identical to that in an older checkpoint.
  if (!identical(max_edges, Inf)) limits$max_edges <- check_count(max_edges, "max_edges", 0L)
  notes <- c(
    if (is.finite(max_edges)) paste("at most", limits$max_edges, "edges"),
    if (is.finite(max_clique)) paste("cliques of at most", max_clique),
    if (!is.null(require)) "some edges required",
    if (!is.null(forbid)) "some edges forbidden"
  )
  structure(
    c(list(kind = kind, label = paste(c(label, notes), collapse = ", ")), parameters, limits),
    class = "corbayes_graph_prior"
  )
}

check_graph_prior <- function(graph) {
  check_class(
    graph, "corbayes_graph_prior", "graph",
    "a graph prior such as `graph_beta_binomial()`, or `graph_fixed()` of a known graph"
  )
}

graph_log_weights <- function(graph, p) {
  pairs <- p * (p - 1) / 2
  edges <- 0:pairs
  if (graph$kind == "edge_count" && length(graph$log_weight) != pairs + 1) {
    abort_value("log_weight", paste(pairs + 1, "numbers for", p, "variables"), graph$log_weight)
  }
  switch(graph$kind,
    bernoulli = edges * stats::qlogis(graph$prob %||% min(0.5, 2 / (p - 1))),
    beta_binomial = lbeta(graph$a + edges, graph$b + pairs - edges),
    edge_count = graph$log_weight,
    0 * edges
  )
}

#' @export
print.corbayes_graph_prior <- function(x, ...) {
  cat("Graph prior: ", x$label, "\n", sep = "")
  invisible(x)
}

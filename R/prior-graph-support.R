# The decomposable graphs that a graph prior supports on given variables, in the form of the core's
# GraphPrior. `law_limit` is a clique size that the matrix prior itself cannot pass.
decomposable_support <- function(graph, variables, law_limit = Inf) {
  if (!is.null(graph[["blocks"]])) {
    abort_input(
      "`graph_blocks()` needs a prior that searches all graphs, and this one has only ",
      "decomposable ones. Use `prior_adaptive()`, `prior_gwishart()` or ",
      "`prior_covariance_selection()`."
    )
  }
  extremes <- graph_extremes(graph, variables)
  limit <- min(graph$max_clique, law_limit, variables$p)
  widths <- vapply(extremes, decomposable_width, integer(1))
  supported <- !is.na(widths) & widths <= limit
  if (!any(supported)) {
    subject <- if (graph$kind == "fixed") "The fixed graph" else "The graph of required edges"
    if (is.na(widths[["required"]])) {
      abort_not_decomposable(extremes$required, variables$names, subject)
    }
    cause <- if (limit == law_limit) "`delta`" else "`max_clique`"
    abort_input(
      subject, " has a clique of ", widths[["required"]], " variables, but ", cause,
      " allows at most ", limit, ". Raise it, or drop some edges."
    )
  }
  new_support(graph, extremes, limit, supported, decomposable = TRUE)
}

# As decomposable_support(), for a matrix prior that takes any graph.
general_support <- function(graph, variables) {
  extremes <- graph_extremes(graph, variables)
  limit <- min(graph$max_clique, variables$p)
  if (exceeds_clique_limit(extremes$required, limit)) {
    abort_input(
      "The graph of required edges has a clique of more than ", limit,
      " variables. Raise `max_clique`, or drop some edges."
    )
  }
  supported <- c(required = TRUE, allowed = limit == variables$p)
  support <- new_support(graph, extremes, limit, supported, decomposable = FALSE)
  if (!is.null(graph[["blocks"]])) support$blocks <- given_blocks(graph, variables) - 1L
  support
}

exceeds_clique_limit <- function(adjacency, limit) {
  limit < nrow(adjacency) && igraph::clique_num(adjacency_to_igraph(adjacency)) > limit
}

new_support <- function(graph, extremes, limit, supported, decomposable) {
  edges <- vapply(extremes, sum, numeric(1)) / 2
  most <- min(graph$max_edges, edges[["allowed"]])
  if (most < edges[["required"]]) {
    abort_value("max_edges", paste("at least the", edges[["required"]], "required edges"), most)
  }
  if (most < edges[["allowed"]] && !supported[["required"]]) {
    abort_input("With `max_edges`, the graph of required edges must itself be decomposable.")
  }
  support <- list(
    decomposable = decomposable,
    log_weight = graph_log_weights(graph, nrow(extremes$required)),
    required = extremes$required * 1,
    allowed = extremes$allowed * 1,
    max_clique = limit,
    max_edges = most,
    required_is_supported = supported[["required"]],
    allowed_is_supported = supported[["allowed"]] && most == edges[["allowed"]]
  )
  log_odds <- attr(extremes, "log_odds")
  if (!is.null(log_odds)) support <- with_edge_weights(support, log_odds, graph)
  if (graph$kind == "size_uniform") size_uniform_support(support) else support
}

# The mean of the free edges' log odds goes with the weights by size, which the searches survey.
with_edge_weights <- function(support, log_odds, graph) {
  free <- support$allowed > support$required
  centre <- sum(log_odds[free]) / max(sum(free), 1)
  support$edge_weights <- ifelse(free, log_odds - centre, 0)
  if (graph$kind == "bernoulli") support$log_weight <- centre * (seq_along(support$log_weight) - 1)
  support
}

graph_extremes <- function(graph, variables) {
  if (graph$kind == "fixed") {
    adjacency <- align_matrix(graph$adjacency, variables, "graph")
    return(list(required = adjacency, allowed = adjacency))
  }
  required <- edge_set_adjacency(graph$require, variables, "require")
  forbidden <- edge_set_adjacency(graph$forbid, variables, "forbid")
  prob <- if (!is.null(graph$edge_prob)) align_matrix(graph$edge_prob, variables, "prob")
  required[prob == 1] <- TRUE
  forbidden[prob == 0] <- TRUE
  clash <- which(required & forbidden, arr.ind = TRUE)
  if (nrow(clash) > 0) {
    abort_input(
      "The edge between ", quote_names(variables$names[sort(clash[1, ])]),
      " is in both `require` and `forbid`",
      if (!is.null(prob)) ", counting `prob`'s 1s and 0s", "."
    )
  }
  structure(
    list(required = required, allowed = !forbidden & !diag(variables$p)),
    log_odds = if (!is.null(prob)) stats::qlogis(prob)
  )
}

complete_support <- function(variables) {
  decomposable_support(graph_fixed(matrix(1, variables$p, variables$p)), variables)
}

# A starting graph must be one that the search could have reached.
check_initial_graph <- function(initial, support, variables) {
  adjacency <- if (support$decomposable) {
    decomposable_adjacency(initial, variables, "init$graph")
  } else {
    align_matrix(as_adjacency(initial, "init$graph"), variables, "init$graph")
  }
  if (any(adjacency < support$required | adjacency > support$allowed)) {
    abort_input("`init$graph` lacks an edge that the prior requires, or has one that it forbids.")
  }
  if (exceeds_clique_limit(adjacency, support$max_clique)) {
    abort_input("`init$graph` has a clique of more than ", support$max_clique, " variables.")
  }
  if (sum(adjacency) / 2 > support$max_edges) {
    abort_input("`init$graph` has more than ", support$max_edges, " edges.")
  }
  adjacency * 1
}

# Whether a graph's weight depends on nothing but its size, and every pair is free.
treats_pairs_alike <- function(support) {
  p <- nrow(support$allowed)
  is.null(support$edge_weights) && is.null(support$blocks) &&
    sum(support$allowed - support$required) == p * (p - 1)
}

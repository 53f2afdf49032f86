# Graphs as users give them, turned into logical adjacency matrices.

is_adjacency <- function(x) {
  is.matrix(x) && nrow(x) == ncol(x) && (is.numeric(x) || is.logical(x)) && all(x %in% 0:1)
}

as_adjacency <- function(graph, arg) {
  if (inherits(graph, "igraph")) {
    if (igraph::is_directed(graph)) abort_input("`", arg, "` must be undirected, not directed.")
    graph <- igraph::as_adjacency_matrix(graph, sparse = FALSE) != 0
  }
  if (inherits(graph, c("Matrix", "data.frame"))) graph <- as.matrix(graph)
  if (!is_adjacency(graph)) {
    abort_value(arg, "an igraph object or a square adjacency matrix of zeros and ones", graph)
  }
  if (any(graph != t(graph))) {
    abort_input("`", arg, "` must be undirected, but its adjacency matrix is not symmetric.")
  }
  diag(graph) <- 0
  graph != 0
}

# A set of edges is a graph, or a two-column table of names or of column numbers.
check_edge_set <- function(edges, arg) {
  if (is.null(edges)) {
    return(NULL)
  }
  if (is.data.frame(edges)) edges <- as.matrix(edges)
  if (!is.matrix(edges) || ncol(edges) != 2 || is_adjacency(edges)) {
    return(as_adjacency(edges, arg))
  }
  if (anyNA(edges) || !(is.character(edges) || is.numeric(edges))) {
    abort_value(arg, "a graph, or two columns of variable names or numbers with no NA", edges)
  }
  if (any(edges[, 1] == edges[, 2])) abort_input("`", arg, "` joins a variable to itself.")
  edges
}

check_edge_probs <- function(prob) {
  prob <- as.matrix(prob)
  if (is.numeric(prob) && nrow(prob) == ncol(prob)) diag(prob) <- 0.5
  prob <- check_symmetric(prob, "prob")
  if (any(prob < 0 | prob > 1)) abort_input("`prob` must have probabilities, from 0 to 1.")
  prob
}

edge_set_adjacency <- function(edges, variables, arg) {
  adjacency <- matrix(FALSE, variables$p, variables$p)
  if (is.null(edges)) {
    return(adjacency)
  }
  if (is.logical(edges)) {
    names <- colnames(edges) %||% rownames(edges)
    if (is.null(names) || !variables$named) {
      return(align_matrix(edges, variables, arg))
    }
    edges <- matrix(names[which(edges, arr.ind = TRUE)], ncol = 2)
  }
  ends <- match(edges, if (is.character(edges)) variables$names else seq_len(variables$p))
  if (anyNA(ends)) {
    abort_input("`", arg, "` has ", quote_names(unique(edges[is.na(ends)])), ": no such variable.")
  }
  adjacency[matrix(ends, ncol = 2)] <- TRUE
  adjacency | t(adjacency)
}

adjacency_to_igraph <- function(adjacency) {
  igraph::graph_from_adjacency_matrix(unname(adjacency) * 1, mode = "undirected")
}

# The size of the largest clique of a decomposable graph, and NA for any other graph.
decomposable_width <- function(adjacency) {
  cpp_decomposable_width(adjacency * 1)
}

# The vertices of a cycle of four or more without a chord, in a graph that is not decomposable:
# some vertex has two neighbours that are joined only around the rest of its neighbourhood.
chordless_cycle <- function(adjacency) {
  for (centre in seq_len(nrow(adjacency))) {
    near <- which(adjacency[centre, ])
    gaps <- which(!adjacency[near, near] & upper.tri(diag(length(near))), arr.ind = TRUE)
    for (gap in seq_len(nrow(gaps))) {
      ends <- near[gaps[gap, ]]
      kept <- c(ends, setdiff(seq_len(nrow(adjacency)), c(centre, near)))
      around <- adjacency_to_igraph(adjacency[kept, kept])
      if (is.finite(igraph::distances(around, 1, 2))) {
        return(c(centre, kept[as.integer(igraph::shortest_paths(around, 1, 2)$vpath[[1]])]))
      }
    }
  }
}

abort_not_decomposable <- function(adjacency, names, subject) {
  cycle <- names[chordless_cycle(adjacency)]
  abort_input(
    subject, " is not decomposable: the cycle ", paste(c(cycle, cycle[1]), collapse = " - "),
    " has no chord. Add an edge across the cycle, or remove one from it."
  )
}

decomposable_adjacency <- function(graph, variables, arg) {
  adjacency <- align_matrix(as_adjacency(graph, arg), variables, arg)
  if (is.na(decomposable_width(adjacency))) {
    abort_not_decomposable(adjacency, variables$names, quote_names(arg))
  }
  adjacency
}

as_graph <- function(adjacency) {
  igraph::graph_from_adjacency_matrix(adjacency * 1, "undirected", diag = FALSE)
}

is_chordal <- function(adjacency) igraph::is_chordal(as_graph(adjacency))$chordal

graph_of <- function(p, ...) {
  adjacency <- matrix(0, p, p)
  for (clique in list(...)) adjacency[clique, clique] <- 1
  adjacency - diag(diag(adjacency))
}

# Cliques of three sizes that overlap in three ways, and a vertex on its own.
mixed_graph <- function() graph_of(8, c(2, 5, 1, 7), c(5, 1, 7, 3), c(3, 1, 6), c(6, 8))

# Every decomposable graph on p vertices, a row of edge indicators each, with its clique number.
all_decomposable <- local({
  known <- list()
  function(p) {
    key <- as.character(p)
    if (is.null(known[[key]])) {
      edges <- as.matrix(expand.grid(rep(list(0:1), choose(p, 2))))
      edges <- unname(edges[apply(edges, 1, function(e) is_chordal(from_upper(e, p))), ])
      width <- apply(edges, 1, function(e) igraph::clique_num(as_graph(from_upper(e, p))))
      known[[key]] <<- list(edges = edges, size = rowSums(edges), width = width)
    }
    known[[key]]
  }
})

edge_probs <- function(graphs, weight) colSums(graphs$edges * weight) / sum(weight)

# Lemmas 1 and 2 of Gaskins (2019) as printed, with minors.
plain_clique_log_density <- function(r, delta, inverse) {
  p <- nrow(r)
  half <- if (inverse) (delta + p - 1) / 2 else delta / 2
  constant <- p * lgamma(half) - p * (p - 1) / 4 * log(pi) - sum(lgamma(half + (1 - 1:p) / 2))
  if (!inverse) {
    return(constant + (delta - p - 1) / 2 * log_det(r))
  }
  minors <- sapply(1:p, function(j) log_det(r[-j, -j, drop = FALSE]))
  constant + ((p + delta) * (p - 1) / 2 - p) * log_det(r) - half * sum(minors)
}

# The log marginal likelihood of a complete set under an inverse Wishart prior.
plain_iw_evidence <- function(set, delta, scale, scatter, n) {
  q <- length(set)
  integral <- function(delta, scale) {
    half <- (delta + q - 1) / 2
    sum(lgamma(half + (1 - seq_len(q)) / 2)) - half * log_det(scale[set, set, drop = FALSE])
  }
  if (q == 0) 0 else integral(delta + n, scale + scatter) - integral(delta, scale)
}

# Of each of `graphs`, under HIW(3, I). In an order where each vertex's earlier neighbours are
# complete, the evidence factorises.
hiw_log_evidence <- function(graphs, scatter, n) {
  p <- nrow(scatter)
  evidence <- function(set) plain_iw_evidence(set, 3, diag(p), scatter, n)
  apply(graphs$edges, 1, function(edges) {
    adjacency <- from_upper(edges, p) - diag(p)
    rank <- igraph::max_cardinality(as_graph(adjacency))$alpha
    sum(sapply(seq_len(p), function(v) {
      parents <- which(adjacency[v, ] == 1 & rank > rank[v])
      evidence(c(parents, v)) - evidence(parents)
    }))
  })
}

# f(N + j + k) f(N) / (f(N + j) f(N + k)), on the log scale.
edge_contrast <- function(f, j, k, common) {
  f(c(common, j, k)) + f(common) - f(c(common, j)) - f(c(common, k))
}

ring <- function(p) igraph::as_adjacency_matrix(igraph::make_ring(p), sparse = FALSE)

# The Petersen graph has no triangle and no complete separator.
petersen <- function() igraph::as_adjacency_matrix(igraph::make_graph("Petersen"), sparse = FALSE)

# The log of the G-Wishart's normalising constant, as Atay-Kayis and Massam (2005) estimate it.
plain_gwishart_constant <- function(adjacency, delta, scale, count = 1e5) {
  p <- nrow(adjacency)
  root <- chol(solve(scale))
  later <- rowSums(adjacency * upper.tri(adjacency))
  psi <- phi <- array(0, c(count, p, p))
  penalty <- 0
  for (i in 1:p) {
    for (j in i:p) {
      so_far <- drop(psi[, i, ] %*% root[, j])
      if (i == j) {
        psi[, i, j] <- sqrt(rchisq(count, delta + later[i]))
      } else if (adjacency[i, j] == 1) {
        psi[, i, j] <- rnorm(count)
      } else {
        psi[, i, j] <- (-rowSums(phi[, , i] * phi[, , j]) / phi[, i, i] - so_far) / root[j, j]
        penalty <- penalty + psi[, i, j]^2 / 2
      }
      phi[, i, j] <- so_far + psi[, i, j] * root[j, j]
    }
  }
  log(mean(exp(-penalty))) + sum(
    (delta + later) / 2 * log(2) + later / 2 * log(2 * pi) + lgamma((delta + later) / 2) +
      (delta + rowSums(adjacency)) * log(diag(root))
  )
}

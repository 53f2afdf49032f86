# Where the nodes of a network and their labels go, in a square from -1 to 1.

node_radius <- function(p) {
  min(0.1, 0.48 / sqrt(p))
}

# The size of the edge between each pair of nodes, in either direction, and of any self-loops.
edge_weights <- function(network) {
  UseMethod("edge_weights")
}

#' @export
edge_weights.corbayes_fit <- function(network) {
  abs(unname(pcor_matrix(network)) - diag(network$variables$p))
}

# A matrix with a row for each node. All the `networks` have the one layout.
node_places <- function(networks, layout) {
  variables <- networks[[1]]$variables
  p <- variables$p
  if (!is.character(layout)) {
    if (!is.matrix(layout) || ncol(layout) != 2 || !all(is.finite(layout))) {
      abort_value("layout", "\"force\", \"circle\" or a matrix with two columns", layout)
    }
    order <- variable_order(rownames(layout), nrow(layout), variables, "layout")
    return(in_square(layout[order, ]))
  }
  pull <- Reduce(`+`, lapply(networks, edge_weights))
  diag(pull) <- 0
  pull <- pull / max(pull, 1e-12)
  order <- stats::hclust(stats::as.dist(1 - pull), "average")$order
  turn <- 2 * pi * (match(seq_len(p), order) - 1) / p
  circle <- cbind(cos(turn), sin(turn))
  if (check_choice(layout, c("force", "circle"), "layout") == "circle" || p <= 3) {
    return(circle)
  }
  # A weak pull between all the nodes keeps those without edges in sight.
  weights <- pull^1.5 + 0.1 / p
  graph <- igraph::graph_from_adjacency_matrix(weights, "upper", weighted = TRUE, diag = FALSE)
  places <- with_r_seed(1, igraph::layout_with_fr(graph, circle * sqrt(p), grid = "nogrid"))
  spaced_apart(in_square(places), min(0.5, 1.5 / sqrt(p)))
}

in_square <- function(places) {
  limits <- apply(places, 2, range)
  unname(sweep(places, 2, colMeans(limits))) / max(diff(limits) / 2, 1e-12)
}

# Nodes that are nearer than `gap` push each other away, within the square.
spaced_apart <- function(places, gap) {
  for (step in 1:200) {
    distance <- as.matrix(stats::dist(places)) + diag(gap, nrow(places))
    if (min(distance) > 0.98 * gap) break
    push <- pmax(gap / pmax(distance, 1e-6) - 1, 0) / 3
    places[] <- pmin(pmax(places + rowSums(push) * places - push %*% places, -1), 1)
  }
  places
}

# The likely edges of some networks, with a signed `weight`, and a `lag` that is zero where they
# have no direction. Those of several have the column `by`.
drawn_edges <- function(networks, threshold) {
  bind_groups(lapply(networks, function(network) {
    edges <- likely_edges(network, threshold)
    data.frame(
      edges[c("from", "to")],
      weight = edges$pcor %||% edges$estimate, lag = edges$lag %||% integer(nrow(edges))
    )
  }))
}

# Points along the edges of all the `networks`, each with its share of the `ink`; and the boxes
# about their `loops`, each as its centre and half its width and height.
edge_points <- function(networks, places, radius) {
  edges <- do.call(rbind, lapply(networks, function(own) drawn_edges(list(own), 0.5)))
  looped <- match(unique(edges$to[edges$from == edges$to]), networks[[1]]$variables$names)
  loops <- vapply(looped, function(j) {
    node <- complex(real = places[j, 1], imaginary = places[j, 2])
    curve <- loop_curve(node, radius, max(edges$lag))
    c(Re(mean(curve)), Im(mean(curve)), rep(diff(range(Re(curve))) / 2, 2))
  }, numeric(4))
  edges <- edges[utils::head(order(-abs(edges$weight)), 300), ]
  ends <- lapply(edges[c("from", "to")], function(names) {
    places[rep(match(names, networks[[1]]$variables$names), each = 30), , drop = FALSE]
  })
  span <- ends$to - ends$from
  ink <- sqrt(rowSums(span^2)) * rep(abs(edges$weight), each = 30)
  list(at = ends$from + span * (1:30) / 31, ink = ink, loops = t(loops))
}

# Puts each label beside its node, where it covers least of the nodes, the other labels and then the
# `edges`. `width` has the labels' widths. Returns their centres, with the attribute "clear" if
# they cover only edges.
label_places <- function(places, radius, width, height, edges) {
  p <- nrow(places)
  boxes <- rbind(cbind(places, radius, radius), cbind(places, -Inf, -Inf), edges$loops)
  sides <- rbind(c(0, -1), c(0, 1), c(1, 0), c(-1, 0), c(1, -1), c(-1, -1), c(1, 1), c(-1, 1))
  covered <- numeric(p)
  for (j in rep(order(-width), 3)) {
    half <- c(width[j], height) / 2
    reach <- radius * ifelse(rowSums(abs(sides)) == 1, 1.1, 0.8)
    centres <- sweep(sides * reach + sweep(sides, 2, half, "*"), 2, places[j, ], "+")
    others <- boxes[-c(j, p + j), , drop = FALSE]
    overlap <- function(k) {
      pmax(half[k] + others[, k + 2] - abs(outer(others[, k], centres[, k], "-")), 0)
    }
    under <- function(k) abs(outer(edges$at[, k], centres[, k], "-")) < half[k]
    areas <- colSums(overlap(1) * overlap(2))
    outside <- pmax(abs(centres[, 1]) + half[1] - 1.2, 0)
    best <- which.min(1e6 * areas + colSums(edges$ink * under(1) * under(2)) + 5 * outside)
    boxes[p + j, ] <- c(centres[best, ], half)
    covered[j] <- areas[best]
  }
  structure(boxes[p + seq_len(p), 1:2], clear = all(covered < 0.1 * height^2))
}

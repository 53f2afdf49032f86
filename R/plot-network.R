# The variables stand on a circle, which stays legible however dense the graph is. They are ordered
# by clustering on the partial correlations, so that strong edges are short.
network_plot <- function(fit, threshold) {
  edges <- edge_table(fit, check_probability(threshold, "threshold", closed = TRUE))
  nodes <- circle_nodes(pcor_matrix(fit))
  edges <- edges[order(abs(edges$pcor)), ]
  edges[c("x", "y")] <- nodes[match(edges$from, nodes$name), c("x", "y")]
  edges[c("xend", "yend")] <- nodes[match(edges$to, nodes$name), c("x", "y")]
  size <- label_size(nrow(nodes))
  reach <- 1.1 + 0.004 * size * max(nchar(nodes$name, "width"))
  ggplot2::ggplot(nodes, ggplot2::aes(.data$x, .data$y)) +
    edge_layers(edges) +
    ggplot2::geom_point(size = size / 4, colour = "grey20") +
    ggplot2::geom_text(
      ggplot2::aes(
        1.05 * .data$x, 1.05 * .data$y,
        label = .data$name, angle = .data$angle, hjust = .data$hjust
      ),
      size = size / ggplot2::.pt
    ) +
    ggplot2::coord_fixed(xlim = c(-reach, reach), ylim = c(-reach, reach), clip = "off") +
    ggplot2::labs(x = NULL, y = NULL) +
    plot_theme() +
    ggplot2::theme(axis.text = ggplot2::element_blank(), panel.grid = ggplot2::element_blank())
}

# A scale with no values to train on is an error in ggplot2 4.
edge_layers <- function(edges) {
  if (nrow(edges) == 0) {
    return(NULL)
  }
  edges$sign <- factor(edges$pcor < 0, c(FALSE, TRUE), c("Positive", "Negative"))
  list(
    ggplot2::geom_segment(
      ggplot2::aes(
        xend = .data$xend, yend = .data$yend, colour = .data$sign, linewidth = abs(.data$pcor)
      ),
      data = edges, alpha = 0.7, lineend = "round"
    ),
    ggplot2::scale_colour_manual(values = c(Positive = "#0072B2", Negative = "#E69F00")),
    ggplot2::scale_linewidth(range = c(0.05, 2.2), limits = c(0, NA)),
    ggplot2::labs(colour = "Sign", linewidth = "Partial\ncorrelation")
  )
}

circle_nodes <- function(pcor) {
  order <- stats::hclust(stats::as.dist(1 - abs(pcor)), "average")$order
  turn <- 2 * pi * (seq_along(order) - 1) / length(order)
  left <- cos(turn) < 0
  data.frame(
    name = colnames(pcor)[order], x = cos(turn), y = sin(turn),
    angle = turn * 180 / pi + 180 * left, hjust = as.numeric(left)
  )
}

# Variables are ordered by their likeliest group, with a frame round each group. Groups of pairs
# give no such order, so the variables are clustered on their pairs' memberships.
groups_plot <- function(fit) {
  probs <- group_probs(fit)
  if (has_blocks(fit$prior)) {
    return(framed_groups(probs, function(order) {
      together <- list(coclustering(fit)[order, order])
      heat_map(together, "Probability of\none block", rising_colours, c(0, 1))
    }))
  }
  cor <- cor_matrix(fit)
  if (!fit$prior$of_variables) {
    classes <- replace(0 * cor, upper.tri(cor), probs %*% group_means(fit))
    order <- stats::hclust(stats::as.dist(1 - classes - t(classes)), "average")$order
    return(correlation_map(list(cor[order, order]), "Correlation", FALSE))
  }
  framed_groups(probs, function(order) {
    correlation_map(list(cor[order, order]), "Correlation", FALSE)
  })
}

# `draw` takes the order of the variables to their heat map.
framed_groups <- function(probs, draw) {
  likeliest <- max.col(probs, "first")
  ends <- c(0, cumsum(table(likeliest))) + 0.5
  first <- utils::head(ends, -1)
  top <- nrow(probs) + 1
  draw(order(likeliest, -apply(probs, 1, max))) +
    ggplot2::annotate(
      "rect",
      xmin = first, xmax = ends[-1], ymin = top - first, ymax = top - ends[-1],
      fill = NA, colour = "black"
    )
}

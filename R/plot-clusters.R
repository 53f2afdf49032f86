# Variables are ordered by their likeliest group, with a frame round each group. Groups of pairs
# give no such order, so the variables are clustered on their pairs' memberships.
groups_plot <- function(fit) {
  probs <- group_probs(fit)
  cor <- cor_matrix(fit)
  likeliest <- max.col(probs, "first")
  if (!fit$prior$of_variables) {
    classes <- replace(0 * cor, upper.tri(cor), probs %*% group_means(fit))
    order <- stats::hclust(stats::as.dist(1 - classes - t(classes)), "average")$order
    return(correlation_map(list(cor[order, order]), "Correlation", FALSE))
  }
  order <- order(likeliest, -apply(probs, 1, max))
  ends <- c(0, cumsum(table(likeliest))) + 0.5
  first <- utils::head(ends, -1)
  correlation_map(list(cor[order, order]), "Correlation", FALSE) +
    ggplot2::annotate(
      "rect",
      xmin = first, xmax = ends[-1], ymin = nrow(cor) + 1 - first, ymax = nrow(cor) + 1 - ends[-1],
      fill = NA, colour = "black"
    )
}

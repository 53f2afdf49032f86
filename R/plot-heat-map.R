# Matrices as heat maps.

# The colours span the values off the diagonal, which is left grey.
correlation_map <- function(values, title, absolute) {
  largest <- max(abs(values[upper.tri(values)]), 0.1)
  if (absolute) {
    heat_map(abs(values), paste0("Absolute\n", tolower(title)), rising_colours, c(0, largest))
  } else {
    heat_map(values, title, diverging_colours, c(-largest, largest))
  }
}

heat_map <- function(values, title, colours, limits) {
  names <- colnames(values)
  labelled <- names[seq(1, length(names), by = ceiling(length(names) / 40))]
  diag(values) <- NA
  cells <- data.frame(
    row = factor(names[row(values)], rev(names)), column = factor(names[col(values)], names),
    value = as.vector(values)
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$row, fill = .data$value)) +
    ggplot2::geom_tile() +
    ggplot2::scale_x_discrete(breaks = labelled) +
    ggplot2::scale_y_discrete(breaks = labelled) +
    ggplot2::scale_fill_gradientn(colours = colours, limits = limits, na.value = "grey80") +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::labs(x = NULL, y = NULL, fill = title) +
    plot_theme() +
    ggplot2::theme(
      axis.text = ggplot2::element_text(size = label_size(length(labelled))),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}

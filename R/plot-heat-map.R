# Matrices as heat maps.

# `values` is a list of matrices, which are named by their groups if there are several. The colours
# span the values off the diagonal, which is left grey.
correlation_map <- function(values, title, absolute) {
  largest <- max(vapply(values, function(own) max(abs(own[upper.tri(own)])), 0), 0.1)
  if (absolute) {
    heat_map(
      lapply(values, abs), paste0("Absolute\n", tolower(title)), rising_colours, c(0, largest)
    )
  } else {
    heat_map(values, title, diverging_colours, c(-largest, largest))
  }
}

heat_map <- function(values, title, colours, limits) {
  names <- colnames(values[[1]])
  labelled <- names[seq(1, length(names), by = ceiling(length(names) / 40))]
  cells <- bind_groups(lapply(values, function(own) {
    diag(own) <- NA
    data.frame(
      row = factor(names[row(own)], rev(names)), column = factor(names[col(own)], names),
      value = as.vector(own)
    )
  }))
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

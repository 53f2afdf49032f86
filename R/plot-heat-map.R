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

# A negative cell has a dash, so that its sign survives in grey.
heat_map <- function(values, title, colours, limits, diagonal = FALSE) {
  names <- colnames(values[[1]])
  cells <- bind_groups(lapply(values, function(own) {
    if (!diagonal) diag(own) <- NA
    data.frame(
      row = factor(names[row(own)], rev(names)), column = factor(names[col(own)], names),
      value = as.vector(own)
    )
  }))
  dashed <- cells[which(cells$value < limits[1] / 10 & length(names) <= 60), ]
  dashed$ink <- c("black", "white")[1 + (dashed$value < 0.6 * limits[1])]
  dash <- ggplot2::aes(
    as.integer(.data$column) - 0.3, xend = as.integer(.data$column) + 0.3, yend = .data$row
  )
  plot <- ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$row)) +
    ggplot2::geom_tile(ggplot2::aes(fill = .data$value)) +
    lapply(unname(split(dashed, dashed$ink)), function(own) {
      ggplot2::geom_segment(dash, own, colour = own$ink[1], linewidth = 0.3)
    }) +
    ggplot2::scale_fill_gradientn(colours = colours, limits = limits, na.value = "grey80") +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::labs(x = NULL, y = NULL, fill = title) +
    plot_theme()
  with_fitted_text(plot, heat_map_axes(names, panel_columns(values)))
}

heat_map_axes <- function(names, columns) {
  force(names)
  force(columns)
  function(figure) {
    axis <- matrix_axes(names, figure, columns, if (is_narrow(figure)) 0.95 else 0.8)
    list(
      ggplot2::scale_x_discrete(breaks = names[axis$shown], labels = axis$labels),
      ggplot2::scale_y_discrete(breaks = names[axis$shown], labels = axis$labels),
      axis$theme,
      if (is_narrow(figure)) {
        ggplot2::theme(legend.position = "bottom", legend.key.width = ggplot2::unit(20, "pt"))
      }
    )
  }
}

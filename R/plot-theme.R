# What the plots share.

# Blue and orange stay distinct under the common kinds of colour blindness.
diverging_colours <- c("#8C3B00", "#E69F00", "#FFFFFF", "#56B4E9", "#003F6B")
rising_colours <- diverging_colours[3:5]
kind_colours <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "grey20")
kind_shapes <- c(16, 17, 15, 1, 4, 2, 0)

plot_theme <- function() {
  ggplot2::theme_minimal() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    )
}

# A series of one value makes no line.
line_or_point <- function(count, linewidth, ...) {
  if (count == 1) ggplot2::geom_point(...) else ggplot2::geom_line(linewidth = linewidth, ...)
}

# In points: names shrink as they crowd.
label_size <- function(p) {
  min(10, 260 / p + 1.5)
}

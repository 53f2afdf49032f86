# Plots whose text is fitted to the figure as they are drawn, so that one object serves a slide and
# a journal's column.

usual_figure <- c(width = 7, height = 7)

# `plot` with the components that each function in the dots gives for a `figure`: its width and
# height in inches. The object has those of the usual figure, and a smaller one replaces them.
with_fitted_text <- function(plot, ...) {
  fitters <- list(...)
  before <- length(plot$layers)
  plot <- plot + lapply(fitters, rlang::exec, usual_figure)
  attr(plot, "corbayes_text") <- list(
    fitters = fitters, layers = before + seq_len(length(plot$layers) - before)
  )
  class(plot) <- c("corbayes_plot", class(plot))
  plot
}

#' @exportS3Method ggplot2::ggplot_build
ggplot_build.corbayes_plot <- function(plot, ...) {
  text <- attr(plot, "corbayes_text")
  class(plot) <- setdiff(class(plot), "corbayes_plot")
  figure <- if (grDevices::dev.cur() > 1) grDevices::dev.size("in") else usual_figure
  # A figure of about the usual size keeps whatever the user has changed.
  if (any(figure < 0.8 * usual_figure)) {
    plot$layers[text$layers] <- NULL
    figure <- stats::setNames(figure, names(usual_figure))
    plot <- suppressMessages(plot + lapply(c(compact_theme, text$fitters), rlang::exec, figure))
  }
  ggplot2::ggplot_build(plot, ...)
}

is_narrow <- function(figure) {
  figure[["width"]] < 5
}

compact_theme <- function(figure) {
  if (is_narrow(figure)) {
    ggplot2::theme(
      text = ggplot2::element_text(size = 7.5), strip.text = ggplot2::element_text(size = 6.5),
      legend.title = ggplot2::element_text(size = 6), legend.key.size = ggplot2::unit(8, "pt"),
      legend.spacing.x = ggplot2::unit(2, "pt"), legend.margin = ggplot2::margin(),
      legend.box.spacing = ggplot2::unit(3, "pt"), panel.spacing = ggplot2::unit(7, "pt"),
      plot.margin = ggplot2::margin(3, 5, 3, 3)
    )
  }
}

# The least size of type, in points.
least_type_size <- 5

# How many characters of type of this `size` fit in some `inches`.
characters_in <- function(inches, size) {
  floor(72 * inches / (0.52 * size))
}

# Names of more than `most` characters lose their middles.
shortened <- function(names, most) {
  most <- max(most, 7)
  ending <- (most - 2) %/% 3
  cut <- paste0(
    trimws(substr(names, 1, most - 2 - ending)), "..",
    trimws(substring(names, nchar(names) - ending + 1))
  )
  ifelse(nchar(names) > most, cut, names)
}

# For an axis with a row for each of `names` in some `inches`: the `size` of their type, the places
# of those that are `shown`, and their `labels`, which take at most the `depth` in inches.
axis_names <- function(names, inches, depth) {
  size <- max(least_type_size, min(10, 0.9 * 72 * inches / length(names)))
  shown <- seq(1, length(names), by = max(1, ceiling(0.8 * size * length(names) / (72 * inches))))
  list(size = size, shown = shown, labels = shortened(names[shown], characters_in(depth, size)))
}

# The same for both axes of square panels with a cell for each pair, in some `columns`.
matrix_axes <- function(names, figure, columns, share) {
  side <- min(figure)
  depth <- min(0.25 * side, 0.05 * max(nchar(names)) * if (is_narrow(figure)) 0.8 else 1.4)
  axis <- axis_names(names, (share * side - depth) / columns, 0.25 * side)
  axis$size <- min(axis$size, if (is_narrow(figure)) 6)
  axis$theme <- ggplot2::theme(
    axis.text = ggplot2::element_text(size = axis$size),
    axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
  )
  axis
}

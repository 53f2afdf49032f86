# The labels of a network's nodes.

# A function of the figure, as with_fitted_text() takes. Names go inside the nodes if they fit, or
# else beside them if all are clear. Otherwise the nodes are numbered, with a key. `inks` has the
# colour of the text inside each node.
node_labeller <- function(labels, networks, places, radius, columns, inks) {
  style <- if (length(labels) == 1) check_choice(labels, c("names", "numbers"), "labels") else ""
  names <- node_names(labels, networks[[1]]$variables)
  may_go_beside <- style == "names" || (style == "" && length(names) <= 60)
  edges <- if (may_go_beside) edge_points(networks, places, radius)
  labeller(names, style, list(places = places, radius = radius, edges = edges), columns, inks)
}

# Its environment holds no fit.
labeller <- function(names, style, layout, columns, inks) {
  mget(names(formals(labeller)))
  places <- layout$places
  function(figure) {
    # The points of type to a unit of the layout.
    points <- min(figure) * 170 / 7 / columns
    inside <- function(label) {
      min(10, 1.4 * layout$radius * points / max(0.6 * nchar(label, "width"), 1.4))
    }
    if (style != "numbers" && inside(names) >= 5.5) {
      return(list(text_layer(places, names, inside(names), inks)))
    }
    size <- if (length(names) * columns > 20) 7 else 9
    if (is_narrow(figure)) size <- least_type_size + (size - 7) / 2
    width <- (0.52 * nchar(names, "width") + 0.4) * size / points
    beside <- if (!is.null(layout$edges)) {
      label_places(places, layout$radius, width, 1.2 * size / points, layout$edges)
    }
    if (style == "names" || isTRUE(attr(beside, "clear"))) {
      backs <- data.frame(x = beside[, 1], y = beside[, 2], width, height = 1.1 * size / points)
      return(list(
        ggplot2::geom_tile(
          ggplot2::aes(width = .data$width, height = .data$height), backs,
          fill = "white", alpha = 0.75
        ),
        text_layer(beside, names, size, "grey10")
      ))
    }
    numbers <- as.character(seq_along(names))
    least <- if (length(names) * columns <= 100) least_type_size else 0
    list(
      text_layer(places, numbers, max(inside(numbers), least), inks),
      key_layers(names, places, figure)
    )
  }
}

# The colour scale is the edges', so each colour of text has a layer.
text_layer <- function(at, label, size, ink) {
  texts <- data.frame(x = at[, 1], y = at[, 2], label, ink)
  unname(lapply(split(texts, texts$ink), function(own) {
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label), own,
      size = size / ggplot2::.pt, colour = own$ink[1]
    )
  }))
}

node_names <- function(labels, variables) {
  if (length(labels) < 2) {
    return(variables$names)
  }
  as.character(align_vector(labels, variables, "labels"))
}

# A legend without symbols, which takes up to 40% of the height. Names are shortened to make it fit,
# but not to fewer than ten characters.
key_layers <- function(names, places, figure) {
  size <- if (is_narrow(figure)) least_type_size else 7
  line <- characters_in(figure[["width"]] - 0.15, size)
  padding <- nchar(length(names)) + 4
  most_lines <- floor(0.4 * 72 * figure[["height"]] / (1.15 * size))
  whole <- max(1, min(8, line %/% (max(nchar(names, "width")) + padding)))
  columns <- max(whole, ceiling(length(names) / most_lines))
  room <- line %/% columns - padding
  if (room < min(10, max(nchar(names, "width")))) {
    return(NULL)
  }
  entries <- paste0(seq_along(names), ": ", shortened(names, room))
  nodes <- data.frame(x = places[, 1], y = places[, 2], entry = factor(entries, entries))
  guide <- text_legend(size, order = 4, ncol = columns)
  list(
    ggplot2::geom_point(ggplot2::aes(shape = .data$entry), nodes, alpha = 0),
    ggplot2::scale_shape_manual(NULL, values = rep(32, length(entries)), guide = guide)
  )
}

# A legend of closely set text in this `size`, without keys. ggplot2 3.5.0 moved these settings.
text_legend <- function(size, ...) {
  text <- ggplot2::element_text(size = size, hjust = 0)
  none <- ggplot2::unit(0, "pt")
  height <- ggplot2::unit(1.15 * size, "pt")
  legend <- function(...) ggplot2::guide_legend(..., override.aes = list(size = 0))
  if (utils::packageVersion("ggplot2") < "3.5.0") {
    return(legend(..., keywidth = none, keyheight = height, label.theme = text))
  }
  legend(..., theme = ggplot2::theme(
    legend.key.width = none, legend.key.height = height, legend.text = text,
    legend.key.spacing.x = none, legend.key.spacing.y = none
  ))
}

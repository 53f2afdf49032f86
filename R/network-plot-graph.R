# The network as nodes and edges. Nodes are polygons, so that they keep their size in the layout.

# The palette of Okabe and Ito, less black, lightened so that labels read on it.
node_colours <- c("#8FCDF0", "#F2C35C", "#66C5AB", "#E0AFCA", "#F5ED7F", "#E69E66", "#5C9FCE")

sign_colours <- c(Positive = "#0072B2", Negative = "#D55E00")

# The networks that are `shown`, named if there are several, and `all` that set the layout and the
# scale of the edges. `options` are the arguments of plot().
plotted_networks <- function(fit, options) {
  UseMethod("plotted_networks")
}

#' @export
plotted_networks.corbayes_fit <- function(fit, options) {
  fit <- chosen_network(fit, options$of, options$unit)
  list(shown = plotted_groups(fit, options$by), all = group_fits(fit))
}

#' @export
draw_plot.corbayes_network_plot <- function(type, fit, options) {
  networks <- plotted_networks(fit, options)
  fits <- networks$shown
  variables <- fits[[1]]$variables
  threshold <- check_probability(options$threshold, "threshold", closed = TRUE)
  p <- variables$p
  places <- node_places(networks$all, options$layout)
  radius <- node_radius(p)
  if (identical(options$layout, "circle")) radius <- min(radius, 2.8 / p)
  edges <- drawn_edges(fits, threshold)
  ends <- lapply(edges[c("from", "to")], match, variables$names)
  edges[c("x", "y", "xend", "yend")] <- as.data.frame(cbind(
    places[ends$from, , drop = FALSE], places[ends$to, , drop = FALSE]
  ))
  rings <- check_flag(options$rings %||% (p <= 100), "rings")
  inner <- radius * if (rings) 0.78 else 1
  largest <- max(vapply(c(networks$all, fits), function(own) max(edge_weights(own)), 0), 1e-6)
  columns <- panel_columns(fits)
  ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    edge_layers(edges, largest, min(3.2, 14 / sqrt(p)) / sqrt(columns), radius) +
    (if (rings) ring_layers(fits, places, radius)) +
    node_layers(sectors(places, inner, 1), node_groups(options$groups, variables)) +
    label_layers(options$labels, networks$all, places, radius, columns) +
    facet_by_group(fits) +
    ggplot2::coord_fixed(clip = "off") +
    ggplot2::labs(x = NULL, y = NULL) +
    plot_theme() +
    ggplot2::theme(
      axis.text = ggplot2::element_blank(), panel.grid = ggplot2::element_blank(),
      strip.text = ggplot2::element_text(size = 11), legend.position = "bottom",
      legend.box = "vertical", legend.margin = ggplot2::margin(),
      legend.spacing.y = ggplot2::unit(0, "pt"), legend.title = ggplot2::element_text(size = 9)
    )
}

# A scale with no values to train on is an error in ggplot2 4.
edge_layers <- function(edges, largest, widest, radius) {
  if (nrow(edges) == 0) {
    return(NULL)
  }
  edges <- edges[order(abs(edges$weight)), ]
  edges$sign <- factor(edges$weight < 0, c(FALSE, TRUE), names(sign_colours))
  edges$opacity <- pmin(abs(edges$weight) / largest, 0.5)
  directed <- edges$lag > 0
  kinds <- c("partial correlation", "standardised coefficient")[c(!all(directed), any(directed))]
  lines <- ggplot2::aes(
    xend = .data$xend, yend = .data$yend, colour = .data$sign, linetype = .data$sign,
    linewidth = abs(.data$weight), alpha = .data$opacity
  )
  list(
    if (!all(directed)) ggplot2::geom_segment(lines, data = edges[!directed, ]),
    arrow_layers(edges[directed, ], radius, largest),
    ggplot2::scale_alpha(range = c(0.25, 0.9), limits = c(0, 0.5), guide = "none"),
    ggplot2::scale_colour_manual(NULL, values = sign_colours),
    ggplot2::scale_linetype_manual(NULL, values = c(Positive = "solid", Negative = "41")),
    ggplot2::scale_linewidth(
      sub("^(.)", "\\U\\1", paste(kinds, collapse = " or "), perl = TRUE),
      range = c(0.05, widest), limits = c(0, largest),
      breaks = function(limits) setdiff(pretty(limits, 4), 0)
    ),
    ggplot2::guides(
      colour = ggplot2::guide_legend(order = 2, override.aes = list(linewidth = 1)),
      linetype = ggplot2::guide_legend(order = 2), linewidth = ggplot2::guide_legend(order = 3)
    )
  )
}

# For each node, the polygon of a `share` of its disc, clockwise from the top.
sectors <- function(places, radius, share) {
  node <- rep(seq_len(nrow(places)), each = 41)
  share <- rep_len(share, nrow(places))[node]
  turn <- 2 * pi * share * c(0, 0:39) / 39
  reach <- radius * (share == 1 | c(FALSE, rep(TRUE, 40)))
  data.frame(node, x = places[node, 1] + reach * sin(turn), y = places[node, 2] + reach * cos(turn))
}

ring_layers <- function(fits, places, radius) {
  explained <- bind_groups(lapply(fits, function(own) {
    sectors(places, radius, colMeans(own[["explained"]] %||% predictability_draws(own)))
  }))
  by_node <- ggplot2::aes(group = .data$node)
  list(
    ggplot2::geom_polygon(by_node, sectors(places, radius, 1), fill = "grey85"),
    ggplot2::geom_polygon(by_node, explained, fill = "grey25")
  )
}

node_layers <- function(discs, groups) {
  if (is.null(groups)) {
    return(ggplot2::geom_polygon(
      ggplot2::aes(group = .data$node), discs,
      fill = "white", colour = "grey40", linewidth = 0.2
    ))
  }
  discs$label <- groups[discs$node]
  count <- nlevels(groups)
  colours <- if (count <= length(node_colours)) {
    node_colours[seq_len(count)]
  } else {
    grDevices::hcl.colors(count + count %/% 2, "viridis", rev = TRUE)[seq_len(count)]
  }
  list(
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$node, fill = .data$label), discs,
      colour = "white", linewidth = 0.2
    ),
    ggplot2::scale_fill_manual(
      NULL,
      values = colours, breaks = levels(groups), na.value = "grey95",
      guide = ggplot2::guide_legend(order = 1, keywidth = 0.8, keyheight = 0.8)
    )
  )
}

# A factor, which is NA for a variable in no group.
node_groups <- function(groups, variables) {
  if (is.null(groups)) {
    return(NULL)
  }
  if (!is.list(groups)) {
    labels <- align_vector(groups, variables, "groups")
    return(if (is.factor(labels)) droplevels(labels) else factor(labels, unique(labels)))
  }
  members <- lapply(groups, function(own) {
    match(own, if (is.numeric(own)) seq_len(variables$p) else variables$names)
  })
  strange <- unlist(groups)[is.na(unlist(members)) | duplicated(unlist(members))]
  if (length(strange) > 0) {
    abort_input("`groups` has ", quote_names(strange), ", which is no variable or is there twice.")
  }
  names <- names(groups) %||% seq_along(groups)
  factor(rep(names, lengths(members))[match(seq_len(variables$p), unlist(members))], unique(names))
}

# Names go inside the nodes if they fit, or else beside them if all are clear.
label_layers <- function(labels, networks, places, radius, columns) {
  style <- if (length(labels) == 1) check_choice(labels, c("names", "numbers"), "labels") else ""
  names <- node_names(labels, networks[[1]]$variables)
  points <- 170 / columns # To a unit of the layout.
  text <- function(at, label, size) {
    ggplot2::geom_text(
      ggplot2::aes(label = .data$label), data.frame(x = at[, 1], y = at[, 2], label),
      size = size / ggplot2::.pt, colour = "grey10"
    )
  }
  inside <- function(label) min(10, 1.4 * radius * points / max(0.6 * nchar(label, "width"), 1.4))
  if (style != "numbers" && inside(names) >= 5.5) {
    return(text(places, names, inside(names)))
  }
  size <- if (length(names) * columns > 20) 7 else 9
  width <- (0.52 * nchar(names, "width") + 0.4) * size / points
  beside <- if (style == "names" || (style == "" && length(names) <= 60)) {
    label_places(places, radius, width, 1.2 * size / points, edge_points(networks, places, radius))
  }
  if (style == "names" || isTRUE(attr(beside, "clear"))) {
    backs <- data.frame(x = beside[, 1], y = beside[, 2], width, height = 1.1 * size / points)
    return(list(
      ggplot2::geom_tile(
        ggplot2::aes(width = .data$width, height = .data$height), backs,
        fill = "white", alpha = 0.75
      ),
      text(beside, names, size)
    ))
  }
  numbers <- as.character(seq_along(names))
  list(text(places, numbers, inside(numbers)), key_layers(paste0(numbers, ": ", names), places))
}

node_names <- function(labels, variables) {
  if (length(labels) < 2) {
    return(variables$names)
  }
  as.character(align_vector(labels, variables, "labels"))
}

# A legend without symbols. One of more than 26 lines would leave no room for the network.
key_layers <- function(entries, places) {
  columns <- max(1, min(8, 135 %/% (max(nchar(entries, "width")) + 3)))
  if (length(entries) > 26 * columns) {
    return(NULL)
  }
  nodes <- data.frame(x = places[, 1], y = places[, 2], entry = factor(entries, entries))
  guide <- ggplot2::guide_legend(
    order = 4, ncol = columns, keywidth = 0, keyheight = 0.58, override.aes = list(size = 0),
    label.theme = ggplot2::element_text(size = 7, hjust = 0)
  )
  list(
    ggplot2::geom_point(ggplot2::aes(shape = .data$entry), nodes, alpha = 0),
    ggplot2::scale_shape_manual(NULL, values = rep(32, length(entries)), guide = guide)
  )
}

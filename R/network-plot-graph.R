# The network as nodes and edges. Nodes are polygons, so that they keep their size in the layout.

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
  groups <- coloured_groups(options$groups, fits)
  plot <- ggplot2::ggplot(mapping = ggplot2::aes(.data$x, .data$y)) +
    edge_layers(edges, largest, radius) +
    (if (rings) ring_layers(fits, places, radius)) +
    node_layers(sectors(places, inner, 1), groups) +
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
  labels <- node_labeller(options$labels, networks$all, places, radius, columns, node_inks(groups))
  widest <- min(3.2, 14 / sqrt(p)) / sqrt(columns)
  with_fitted_text(plot, labels, width_scaler(edges$lag, largest, widest))
}

# A scale with no values to train on is an error in ggplot2 4.
edge_layers <- function(edges, largest, radius) {
  if (nrow(edges) == 0) {
    return(NULL)
  }
  edges <- edges[order(abs(edges$weight)), ]
  edges$sign <- factor(edges$weight < 0, c(FALSE, TRUE), names(sign_colours))
  edges$opacity <- pmin(abs(edges$weight) / largest, 0.5)
  directed <- edges$lag > 0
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
    ggplot2::guides(
      colour = ggplot2::guide_legend(order = 2, override.aes = list(linewidth = 1)),
      linetype = ggplot2::guide_legend(order = 2), linewidth = ggplot2::guide_legend(order = 3)
    )
  )
}

# A function of the figure that gives the scale of the edges' widths, for edges with these `lags`.
width_scaler <- function(lags, largest, widest) {
  kinds <- c("partial correlation", "standardised coefficient")[c(any(lags == 0), any(lags > 0))]
  title <- sub("^(.)", "\\U\\1", paste(kinds, collapse = " or "), perl = TRUE)
  limits <- c(0, largest)
  force(widest)
  function(figure) {
    if (length(kinds) > 0) {
      ggplot2::scale_linewidth(
        if (is_narrow(figure)) paste(strwrap(title, 25), collapse = "\n") else title,
        range = c(0.05, widest * min(figure / usual_figure, 1)), limits = limits,
        breaks = setdiff(pretty(limits, 4), 0)
      )
    }
  }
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
  list(
    ggplot2::geom_polygon(
      ggplot2::aes(group = .data$node, fill = .data$label), discs,
      colour = "grey40", linewidth = 0.15
    ),
    ggplot2::scale_fill_manual(
      NULL,
      values = node_colours(nlevels(groups)), breaks = levels(groups), na.value = "white",
      guide = ggplot2::guide_legend(
        order = 1, keywidth = 0.6, keyheight = 0.6,
        nrow = ceiling(sum(nchar(levels(groups)) + 6) / 70), byrow = TRUE
      )
    )
  )
}

# The colours of `count` groups of nodes. Their lightness falls evenly, so that they differ in grey.
node_colours <- function(count) {
  hues <- c(85, 230, 10, 150, 300, 50, 260)
  lightness <- node_lightness(count)
  grDevices::hcl(rep_len(hues, count), pmin(55, 2.5 * (112 - lightness)), lightness)
}

node_lightness <- function(count) {
  seq(94, max(94 - 22 * (count - 1), 36), length.out = count)
}

# The colour of the text on each node.
node_inks <- function(groups) {
  is_dark <- node_lightness(max(nlevels(groups), 1))[as.integer(groups %||% 1)] < 55
  ifelse(is_dark %in% TRUE, "white", "grey10")
}

# The groups that colour the nodes. By default they are any blocks that all the `networks` have, if
# there is little doubt that they have several.
coloured_groups <- function(groups, networks) {
  if (!is.null(groups) && !identical(groups, "blocks")) {
    return(node_groups(groups, networks[[1]]$variables))
  }
  with_blocks <- Filter(function(own) has_blocks(own$prior), networks)
  blocks <- unique(lapply(with_blocks, function(own) {
    blocks <- central_blocks(own)
    if (learns_blocks(own$prior)) levels(blocks) <- paste("Block", levels(blocks))
    blocks
  }))
  if (is.null(groups)) {
    is_clear <- length(blocks) == 1 && block_count_probs(with_blocks[[1]])[[1]] <= 0.1
    return(if (is_clear) blocks[[1]])
  }
  if (length(blocks) == 0) require_blocks(networks[[1]])
  if (length(blocks) > 1) {
    abort_input("These networks have different blocks. Choose one network, with `by` or `of`.")
  }
  inform_if_blocks_in_doubt(with_blocks[[1]])
  blocks[[1]]
}

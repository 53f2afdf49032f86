# Plots of the tables of a network.

# Each pair's `from`, `to`, `bayes_factor` and `verdict`.
evidence_cells <- function(network, evidence) {
  UseMethod("evidence_cells")
}

#' @export
evidence_cells.corbayes_fit <- function(network, evidence) {
  require_graph(network, "plot")
  data.frame(all_pairs(network), edge_evidence(network, evidence))
}

#' @export
draw_plot.corbayes_evidence_plot <- function(type, fit, options) {
  evidence <- check_evidence(options$evidence)
  if (length(options$of) > 1) abort_value("of", "one network for this type of plot", options$of)
  fits <- plotted_networks(fit, options)$shown
  pairs <- bind_groups(lapply(fits, evidence_cells, evidence))
  verdict_map(pairs, fits[[1]]$variables, options$labels, evidence, c("Present", "Absent"))
}

# `titles` are those of the verdicts for and against. Undecided pairs are split by the way that they
# lean.
verdict_map <- function(pairs, variables, labels, evidence, titles) {
  kind <- ifelse(
    pairs$verdict == "undecided", ifelse(pairs$bayes_factor > 1, 2, 3),
    ifelse(pairs$verdict == tolower(titles[1]), 1, 4)
  )
  ranges <- sprintf(c("%s or more", "1 to %s", "1/%s to 1", "1/%s or less"), format(evidence))
  kinds <- paste0(c(titles[1], "Undecided", "Undecided", titles[2]), ": ", ranges)
  cells <- data.frame(
    x = match(pairs$from, variables$names), y = -match(pairs$to, variables$names),
    kind = factor(kinds[kind], kinds)
  )
  cells$by <- pairs[["by"]]
  pair_map(
    cells, node_names(labels, variables), "Bayes factor",
    c("#003F6B", "#4F9BD0", "#C8C8C8", "#FDF0C8"), if (!is.null(pairs$lag)) c("From", "To")
  )
}

# A tile for each of the `cells`, at the places `x` and `-y` among the `names`, coloured by its
# `kind`. The `colours` grow lighter, so that they differ in grey. `ends` has any titles of the
# axes.
pair_map <- function(cells, names, title, colours, ends = NULL) {
  panels <- unique(cells[["by"]]) %||% 1
  has_lines <- length(names) * panel_columns(panels) <= 60
  plot <- ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y, fill = .data$kind)) +
    ggplot2::geom_tile(colour = if (has_lines) "white" else NA, show.legend = TRUE) +
    ggplot2::scale_fill_manual(title, values = colours, drop = FALSE) +
    facet_by_group(panels) +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::guides(fill = ggplot2::guide_legend(nrow = 2)) +
    plot_theme() +
    ggplot2::theme(
      panel.grid = ggplot2::element_blank(), legend.position = "bottom",
      legend.justification = "right"
    )
  with_fitted_text(plot, pair_map_axes(names, panel_columns(panels), ends))
}

pair_map_axes <- function(names, columns, ends) {
  mget(names(formals(pair_map_axes)))
  function(figure) {
    axis <- matrix_axes(names, figure, columns, 0.9)
    list(
      ggplot2::scale_x_continuous(ends[1], breaks = axis$shown, labels = axis$labels),
      ggplot2::scale_y_continuous(ends[2], breaks = -axis$shown, labels = axis$labels), axis$theme
    )
  }
}

measure_titles <- c(
  strength = "Strength", in_strength = "In-strength", out_strength = "Out-strength",
  influence = "Expected influence", in_influence = "In-influence", out_influence = "Out-influence",
  bridge_strength = "Bridge strength", bridge_influence = "Bridge influence",
  predictability = "Predictability"
)

#' @export
draw_plot.corbayes_centrality_plot <- function(type, fit, options) {
  fits <- plotted_networks(fit, options)$shown
  variables <- fits[[1]]$variables
  level <- check_probability(options$level, "level")
  nodes <- bind_groups(lapply(fits, node_rows, level, options$groups))
  nodes$node <- node_names(options$labels, variables)[match(nodes$node, variables$names)]
  strength <- nodes[nodes$measure %in% c("strength", "in_strength", "out_strength"), ]
  ranked <- names(sort(tapply(strength$estimate, strength$node, mean)))
  shown <- utils::tail(ranked, 60)
  nodes <- nodes[nodes$node %in% shown, ]
  nodes$node <- factor(nodes$node, shown)
  nodes$measure <- droplevels(factor(nodes$measure, names(measure_titles), measure_titles))
  plot <- interval_plot(nodes, "node", "estimate", if (length(fits) > 1) "by") +
    ggplot2::facet_grid(
      cols = ggplot2::vars(.data$measure), scales = "free_x",
      labeller = ggplot2::label_wrap_gen(10)
    ) +
    ggplot2::labs(
      x = sprintf("Posterior mean and %g%% interval", 100 * level),
      subtitle = if (length(shown) < length(ranked)) "The 60 strongest nodes"
    )
  with_fitted_text(plot, interval_layers(length(shown), 0.3, nlevels(nodes$measure), shortened))
}

# Nodes are in the order of the measure. A cell says how sure it is that its column's is the higher.
#' @export
draw_plot.corbayes_node_differences_plot <- function(type, fit, options) {
  fits <- plotted_networks(fit, options)$shown
  variables <- fits[[1]]$variables
  level <- check_probability(options$level, "level")
  pairs <- bind_groups(lapply(fits, node_difference_rows, options$measure, level, options$groups))
  leads <- rowsum(c(pairs$difference, -pairs$difference), c(pairs$from, pairs$to))
  ranked <- rownames(leads)[order(-leads)]
  from <- match(pairs$from, ranked)
  to <- match(pairs$to, ranked)
  kinds <- c("Column is higher", "Row is higher", "Includes zero")
  is_clear <- pairs$lower > 0 | pairs$upper < 0
  kind <- ifelse(is_clear, ifelse((pairs$lower > 0) == (from < to), 1, 2), 3)
  cells <- data.frame(x = pmin(from, to), y = -pmax(from, to), kind = factor(kinds[kind], kinds))
  cells$by <- pairs[["by"]]
  pair_map(
    cells, node_names(options$labels, variables)[match(ranked, variables$names)],
    sprintf("%s:\n%g%% interval of the difference", measure_titles[[options$measure]], 100 * level),
    c("#003F6B", "#E08A1E", "#E3E3E3")
  )
}

# A row for each level of the column `row`. The column `kind`, if any, gives colours and shapes.
# interval_layers() completes it.
interval_plot <- function(table, row, estimate, kind, colours = NULL) {
  table$kind <- if (is.null(kind)) "" else table[[kind]]
  count <- length(colours %||% unique(table$kind))
  shapes <- stats::setNames(rep_len(kind_shapes, count), names(colours))
  ggplot2::ggplot(table, ggplot2::aes(.data[[estimate]], .data[[row]], colour = .data$kind)) +
    ggplot2::scale_colour_manual(NULL, values = colours %||% rep_len(kind_colours, count)) +
    ggplot2::scale_shape_manual(NULL, values = shapes) +
    ggplot2::labs(y = NULL) +
    plot_theme() +
    ggplot2::theme(
      legend.position = if (is.null(kind)) "none" else "bottom",
      panel.spacing = ggplot2::unit(14, "pt"), strip.clip = "off"
    )
}

# A function of the figure, for intervals in as many `rows` and `columns` of panels. The rows'
# labels take up to a `share` of the width, and are shorten(levels, characters).
interval_layers <- function(rows, share, columns, shorten) {
  mget(names(formals(interval_layers)))
  function(figure) {
    size <- 0.9 * 72 * (0.85 * figure[["height"]] - 0.4) / rows
    size <- max(least_type_size, min(size, if (is_narrow(figure)) 6 else 9))
    characters <- characters_in(share * figure[["width"]], size)
    dodge <- ggplot2::position_dodge(0.6)
    list(
      ggplot2::geom_linerange(
        ggplot2::aes(xmin = .data$lower, xmax = .data$upper),
        position = dodge, linewidth = size / 18
      ),
      ggplot2::geom_point(
        ggplot2::aes(shape = .data$kind),
        position = dodge, size = size / 4 - 0.6
      ),
      ggplot2::scale_x_continuous(
        breaks = if (figure[["width"]] / columns < 2) two_breaks else ggplot2::waiver()
      ),
      ggplot2::scale_y_discrete(labels = function(levels) shorten(levels, characters)),
      ggplot2::theme(axis.text.y = ggplot2::element_text(size = size))
    )
  }
}

# For a narrow panel: two round numbers, clear of its sides and of each other.
two_breaks <- function(limits) {
  inner <- mean(limits) + c(-0.4, 0.4) * diff(limits)
  breaks <- pretty(inner, 4)
  range(breaks[breaks >= inner[1] & breaks <= inner[2]])
}

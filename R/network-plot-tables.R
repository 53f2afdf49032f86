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
  variables <- fits[[1]]$variables
  names <- node_names(options$labels, variables)
  pairs <- bind_groups(lapply(fits, evidence_cells, evidence))
  panels <- unique(pairs$by) %||% 1
  ends <- if (!is.null(pairs$lag)) c("From", "To")
  place <- function(name) match(name, variables$names)
  # Undecided pairs are split by the way that they lean.
  kinds <- c("present", "undecided for", "undecided against", "absent")
  lean <- ifelse(pairs$verdict == "undecided", ifelse(pairs$bayes_factor > 1, "for", "against"), "")
  kind <- factor(trimws(paste(pairs$verdict, lean)), kinds)
  cells <- data.frame(x = place(pairs$from), y = -place(pairs$to), kind)
  cells$by <- pairs$by
  p <- length(names)
  shown <- seq(1, p, by = ceiling(p * panel_columns(panels) / 60))
  ranges <- sprintf(c("%s or more", "1 to %s", "1/%s to 1", "1/%s or less"), format(evidence))
  ggplot2::ggplot(cells, ggplot2::aes(.data$x, .data$y, fill = .data$kind)) +
    ggplot2::geom_tile(colour = if (p <= 60) "white" else NA, show.legend = TRUE) +
    ggplot2::scale_fill_manual(
      "Bayes factor",
      values = c("#003F6B", "#9CCBE8", "#E3E3E3", "#E69F00"), drop = FALSE,
      labels = paste(c("Present:", "Undecided:", "Undecided:", "Absent:"), ranges)
    ) +
    ggplot2::scale_x_continuous(ends[1], breaks = shown, labels = names[shown]) +
    ggplot2::scale_y_continuous(ends[2], breaks = -shown, labels = names[shown]) +
    facet_by_group(panels) +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::guides(fill = ggplot2::guide_legend(nrow = 2)) +
    plot_theme() +
    ggplot2::theme(
      panel.grid = ggplot2::element_blank(), legend.position = "bottom",
      axis.text = ggplot2::element_text(size = label_size(length(shown) * panel_columns(panels))),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}

measure_titles <- c(
  strength = "Strength", in_strength = "In-strength", out_strength = "Out-strength",
  influence = "Expected influence", in_influence = "In-influence", out_influence = "Out-influence",
  predictability = "Predictability"
)

#' @export
draw_plot.corbayes_centrality_plot <- function(type, fit, options) {
  fits <- plotted_networks(fit, options)$shown
  variables <- fits[[1]]$variables
  nodes <- bind_groups(lapply(fits, node_rows, check_probability(options$level, "level")))
  nodes$node <- node_names(options$labels, variables)[match(nodes$node, variables$names)]
  strength <- nodes[endsWith(nodes$measure, "strength"), ]
  ranked <- names(sort(tapply(strength$estimate, strength$node, mean)))
  shown <- utils::tail(ranked, 60)
  nodes <- nodes[nodes$node %in% shown, ]
  nodes$node <- factor(nodes$node, shown)
  nodes$measure <- droplevels(factor(nodes$measure, names(measure_titles), measure_titles))
  interval_plot(nodes, "node", "estimate", if (length(fits) > 1) "by") +
    ggplot2::facet_grid(cols = ggplot2::vars(.data$measure), scales = "free_x") +
    ggplot2::scale_x_continuous(guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(
      x = sprintf("Posterior mean and %g%% credible interval", 100 * options$level),
      subtitle = if (length(shown) < length(ranked)) "The 60 strongest nodes"
    )
}

#' @export
draw_plot.corbayes_differences_plot <- function(type, fit, options) {
  table <- edge_differences(fit, options$level)
  overall <- attr(table, "overall")
  if (!is.null(options$by)) {
    levels <- vapply(options$by, check_level, character(1), fit = fit)
    named <- (table$group1 %in% levels) + (table$group2 %in% levels)
    table <- table[named >= min(2, length(levels)), ]
  }
  names <- stats::setNames(node_names(options$labels, fit$variables), fit$variables$names)
  table$pair <- paste(names[table$from], "-", names[table$to])
  table$groups <- paste(table$group1, "less", table$group2)
  clearness <- pmax(table$prob_positive, table$prob_negative) + 1e-3 * abs(table$difference)
  table <- table[table$pair %in% utils::head(unique(table$pair[order(-clearness)]), 30), ]
  table$pair <- stats::reorder(factor(table$pair), table$difference)
  table$groups <- factor(table$groups, unique(table$groups))
  table$zero <- ifelse(table$lower > 0 | table$upper < 0, "Excludes zero", "Includes zero")
  colours <- c("Excludes zero" = "#0072B2", "Includes zero" = "grey55")
  interval_plot(table, "pair", "difference", "zero", colours) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey30") +
    ggplot2::facet_grid(cols = ggplot2::vars(.data$groups)) +
    ggplot2::labs(
      x = sprintf("Difference in partial correlation, with %g%% interval", 100 * options$level),
      caption = paste(strwrap(format_overall(overall), 80), collapse = "\n")
    )
}

# A row for each level of the column `row`. The column `kind`, if any, gives colours and shapes.
interval_plot <- function(table, row, estimate, kind, colours = NULL) {
  table$kind <- if (is.null(kind)) "" else table[[kind]]
  count <- length(unique(table$kind))
  colours <- colours %||% rep_len(kind_colours, count)
  limits <- ggplot2::aes(xmin = .data$lower, xmax = .data$upper)
  dodge <- ggplot2::position_dodge(0.6)
  ggplot2::ggplot(table, ggplot2::aes(.data[[estimate]], .data[[row]], colour = .data$kind)) +
    ggplot2::geom_linerange(limits, position = dodge) +
    ggplot2::geom_point(ggplot2::aes(shape = .data$kind), position = dodge) +
    ggplot2::scale_colour_manual(NULL, values = colours) +
    ggplot2::scale_shape_manual(NULL, values = rep_len(kind_shapes, count)) +
    ggplot2::labs(y = NULL) +
    plot_theme() +
    ggplot2::theme(
      legend.position = if (is.null(kind)) "none" else "bottom",
      panel.spacing = ggplot2::unit(18, "pt"),
      axis.text.y = ggplot2::element_text(size = min(9, 1 + label_size(nlevels(table[[row]]))))
    )
}

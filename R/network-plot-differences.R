# Plots of the differences between groups.

most_compared_panels <- 10

# The table of edge_differences() for the groups that `options$by` names.
plotted_differences <- function(fit, options, scale) {
  table <- difference_rows(fit, options$level, scale, options$evidence)
  if (!is.null(options$by)) {
    levels <- vapply(options$by, check_level, character(1), fit = fit)
    named <- (table$group1 %in% levels) + (table$group2 %in% levels)
    table <- table[named >= min(2, length(levels)), ]
  }
  table
}

# Each two groups have a panel, with their own clearest differences. The panels share one axis.
#' @export
draw_plot.corbayes_differences_plot <- function(type, fit, options) {
  table <- plotted_differences(fit, options, options$scale)
  names <- stats::setNames(node_names(options$labels, fit$variables), fit$variables$names)
  table$pair <- paste(names[table$from], "-", names[table$to])
  table$groups <- paste(table$group1, "less", table$group2)
  table$groups <- factor(table$groups, unique(table$groups))
  compared <- nlevels(table$groups)
  columns <- min(compared, 2)
  panel_rows <- ceiling(min(compared, most_compared_panels) / columns)
  table <- clearest_differences(table, if (panel_rows == 1) 30 else 28 %/% panel_rows)
  # A row's level has its panel and both names, as a pair has another place in each panel.
  rows <- paste(table$groups, names[table$from], names[table$to], sep = "\r")
  table$row <- stats::reorder(factor(rows), table$difference)
  table$finding <- if (is.null(table$verdict)) {
    ifelse(table$lower > 0 | table$upper < 0, "Excludes zero", "Includes zero")
  } else {
    c(different = "Different", undecided = "Undecided", equal = "Equal")[table$verdict]
  }
  colours <- if (is.null(table$verdict)) {
    c("Excludes zero" = "#005A8F", "Includes zero" = "grey60")
  } else {
    c(Different = "#005A8F", Undecided = "grey55", Equal = "#E8AE3C")
  }

  plot <- interval_plot(table, "row", "difference", "finding", colours) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey30", linewidth = 0.3) +
    ggplot2::facet_wrap(ggplot2::vars(.data$groups), ncol = columns, scales = "free_y") +
    ggplot2::labs(
      x = sprintf(
        "Difference in %scorrelation, with %g%% interval",
        if (options$scale == "pcor") "partial " else "", 100 * options$level
      ),
      subtitle = if (compared > most_compared_panels) {
        paste("The", most_compared_panels, "clearest of", compared, "comparisons")
      }
    ) +
    ggplot2::theme(plot.caption.position = "plot", axis.title.x = ggplot2::element_text(hjust = 1))
  lines <- max(base::table(table$groups)) * panel_rows + 2 * panel_rows
  with_fitted_text(
    plot, interval_layers(lines, 0.55 / columns, columns, shortened_pairs),
    caption_wrapper(format_overall(overall_difference(fit, options$level)))
  )
}

# The `count` clearest rows of each comparison, in as many comparisons as have a panel.
clearest_differences <- function(table, count) {
  sureness <- table[["prob_different"]] %||% pmax(table$prob_positive, table$prob_negative)
  table <- table[order(-sureness - 1e-3 * abs(table$difference)), ]
  table <- table[table$groups %in% utils::head(unique(table$groups), most_compared_panels), ]
  do.call(rbind, lapply(unname(split(table, table$groups)), utils::head, count))
}

shortened_pairs <- function(levels, most) {
  vapply(strsplit(levels, "\r"), function(parts) {
    names <- parts[-1]
    room <- pmax((most - 3) %/% 2, most - 3 - rev(nchar(names)))
    paste(mapply(shortened, names, room), collapse = " - ")
  }, character(1))
}

caption_wrapper <- function(caption) {
  force(caption)
  function(figure) {
    characters <- characters_in(figure[["width"]] - 0.2, if (is_narrow(figure)) 6 else 9)
    ggplot2::labs(caption = paste(strwrap(caption, min(characters, 80)), collapse = "\n"))
  }
}

#' @export
draw_plot.corbayes_equality_plot <- function(type, fit, options) {
  if (!identical(fit$by$share, "edges")) {
    abort_undefined("This plot needs groups that are fitted with `share = \"edges\"`.")
  }
  pairs <- plotted_differences(fit, options, "pcor")
  pairs$by <- paste(pairs$group1, "and", pairs$group2)
  pairs$by <- factor(pairs$by, unique(pairs$by))
  verdict_map(pairs, fit$variables, options$labels, options$evidence, c("Different", "Equal"))
}

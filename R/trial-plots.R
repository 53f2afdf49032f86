# Plots of a trial's visits and effects.

arm_colours <- function(count) {
  if (count <= length(kind_colours)) kind_colours[seq_len(count)] else grDevices::hcl.colors(count)
}

# Without `arm`, the arms are the groups of `by`, or else all the units are one.
plotted_trial <- function(fit, options) {
  design <- trial_design(fit, options$arm, NULL, "plot")
  design$arms <- design$arms %||% design$rows$group %||% factor(rep("All", length(design$ids)))
  levels(design$arms) <- with_column_name(levels(design$arms), options$arm %||% fit$data$by_column)
  design
}

# Times that are not numbers or dates are evenly spaced, in the fit's order.
time_positions <- function(times) {
  if (is.character(times) || is.factor(times)) factor(times, unique(times)) else times
}

time_axis <- function(times, name) {
  if (is.numeric(times) && length(unique(times)) <= 15) {
    ggplot2::scale_x_continuous(name, breaks = unique(times))
  } else {
    ggplot2::xlab(name)
  }
}

# Lines over time for each level of the column `kind`, with intervals.
course_plot <- function(table, kind, time_name) {
  table$time <- time_positions(table$time)
  table$kind <- droplevels(table[[kind]])
  steps <- diff(sort(unique(as.numeric(table$time))))
  dodge <- ggplot2::position_dodge(0.35 * if (length(steps) > 0) min(steps) else 1)
  ggplot2::ggplot(table, ggplot2::aes(
    .data$time, .data$estimate, colour = .data$kind, shape = .data$kind, group = .data$kind
  )) +
    (if (length(steps) > 0) ggplot2::geom_line(position = dodge, alpha = 0.5, na.rm = TRUE)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper), position = dodge, na.rm = TRUE
    ) +
    ggplot2::geom_point(position = dodge, size = 2, na.rm = TRUE) +
    ggplot2::scale_colour_manual(NULL, values = arm_colours(nlevels(table$kind))) +
    ggplot2::scale_shape_manual(NULL, values = rep_len(kind_shapes, nlevels(table$kind))) +
    time_axis(table$time, time_name) +
    plot_theme() +
    ggplot2::theme(legend.position = if (nlevels(table$kind) > 1) "bottom" else "none")
}

#' @export
draw_plot.corbayes_means_plot <- function(type, fit, options) {
  design <- require_known_visits(plotted_trial(fit, options))
  asked <- list(level = options$level, ndraws = 200L, strategy = "MAR", delta = 0)
  trial <- trial_of(fit, design, asked, compares = FALSE)
  # Each arm has its own variance.
  trial$analyses <- lapply(levels(design$arms), function(arm) {
    units <- which(design$arms == arm)
    list(
      units = units, x = matrix(0, length(units), 0), df = max(length(units) - 1, 1),
      contrasts = cbind(1)
    )
  })
  table <- estimate_table(trial, asked)
  # The one offset that is not a term is the risk-free rate of fit_capm().
  means <- c("estimate", "lower", "upper", "observed_mean")
  table[means] <- table[means] + mean(design$rows$offset %||% 0)
  plot(table) + ggplot2::labs(caption = sprintf(
    "All patients, imputed at random, with %g%% intervals. Crosses are the observed means.",
    100 * trial$level
  ))
}

#' @rdname treatment_effect
#' @export
plot.corbayes_means <- function(x, ...) {
  check_no_dots(...)
  analysis <- attr(x, "analysis")
  require_parts(x, c("arm", "time", "estimate", "lower", "upper"), "The table of means")
  if (nrow(x) == 0) abort_input("The table of means has no rows to plot.")
  table <- as.data.frame(x)
  levels(table$arm) <- with_column_name(levels(table$arm), analysis[["arm"]])
  plot <- course_plot(table, "arm", analysis$time)
  plot +
    (if (!is.null(table$observed_mean)) {
      ggplot2::geom_point(
        ggplot2::aes(y = .data$observed_mean), shape = 4, position = plot$layers[[1]]$position,
        na.rm = TRUE, show.legend = FALSE
      )
    }) +
    result_panels(x, c("outcome", "strategy", "by")) +
    ggplot2::labs(
      y = analysis$axis,
      caption = sprintf(
        "With %g%% intervals. Crosses are the observed means.", 100 * analysis$level
      )
    )
}

# A panel for each combination of those `columns` that vary. Outcomes have their own scales.
result_panels <- function(x, columns, free = "free_y") {
  varying <- Filter(function(name) length(unique(x[[name]])) > 1, columns)
  analysis <- attr(x, "analysis")
  labelled <- function(panels) {
    list(do.call(paste, c(sep = ", ", Map(panels, names(panels), f = function(labels, name) {
      with_column_name(as.character(labels), analysis[[name]])
    }))))
  }
  if (length(varying) > 0) {
    scales <- if ("outcome" %in% varying) free else "fixed"
    ggplot2::facet_wrap(varying, scales = scales, labeller = labelled)
  }
}

# A row for each patient, sorted by the last visit and then by the pattern.
#' @export
draw_plot.corbayes_dropout_plot <- function(type, fit, options) {
  design <- plotted_trial(fit, options)
  missed <- t(rowsum(t(!is.na(design$observed)) * 1, design$visit)) == 0
  design$last <- design$last / length(design$outcomes)
  sorted <- do.call(order, c(list(-design$last), unname(as.data.frame(missed))))
  place <- stats::ave(order(sorted), design$arms, FUN = rank)
  kinds <- c("Observed", "Missed, then seen again", "After the last visit")
  counts <- c(table(design$arms))
  sizes <- unname(counts[design$arms])
  cells <- data.frame(
    time = factor(design$time_labels, design$time_labels)[col(missed)],
    share = ((place - 0.5) / sizes)[row(missed)], height = 1 / sizes[row(missed)],
    kind = factor(kinds[1 + missed + (col(missed) > design$last)], kinds),
    arm = factor(design$arms, labels = sprintf("%s (%d)", names(counts), counts))[row(missed)]
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$time, .data$share, fill = .data$kind)) +
    ggplot2::geom_tile(ggplot2::aes(height = .data$height), width = 0.94, show.legend = TRUE) +
    ggplot2::scale_fill_manual(NULL, values = c("#9CCBE8", "#003F6B", "#E69F00"), drop = FALSE) +
    ggplot2::scale_y_continuous("Patients", labels = function(x) paste0(100 * x, "%")) +
    ggplot2::facet_wrap(ggplot2::vars(.data$arm)) +
    ggplot2::scale_x_discrete(
      fit$data$formula$time, guide = ggplot2::guide_axis(check.overlap = TRUE)
    ) +
    plot_theme() +
    ggplot2::theme(legend.position = "bottom", panel.grid.major.x = ggplot2::element_blank())
}

# The line of no effect, any dashed margin, the axis of the effects, and the `panels`. `along` is
# the aesthetic that has the effects.
effect_layers <- function(x, along = "y", panels = c("outcome", "arm")) {
  analysis <- attr(x, "analysis")
  require_parts(x, c("arm", "time", "estimate", "lower", "upper"), "The table of effects")
  if (nrow(x) == 0) abort_input("The table of effects has no rows to plot.")
  arms <- with_column_name(as.character(unique(x$arm)), analysis$arm)
  compared <- if (length(arms) == 1) paste0(", ", arms) else ""
  line <- function(at, ...) {
    switch(along,
      y = ggplot2::geom_hline(yintercept = at, ...), x = ggplot2::geom_vline(xintercept = at, ...)
    )
  }
  none <- as.double(analysis$is_ratio)
  has_margin <- tested_effect(analysis) != none
  list(
    line(none, colour = "grey30"),
    if (has_margin) line(analysis$margin, colour = "grey30", linetype = "dashed"),
    if (analysis$is_ratio) {
      list(x = ggplot2::scale_x_log10(), y = ggplot2::scale_y_log10())[[along]]
    },
    result_panels(x, panels, paste0("free_", along)),
    list(x = ggplot2::xlab, y = ggplot2::ylab)[[along]](analysis$label),
    ggplot2::labs(
      caption = sprintf(
        "%s%s%s against %s, with %g%% %s intervals.%s",
        analysis$label, analysis$event, compared, analysis$reference, 100 * analysis$level,
        if (identical(analysis$method, "posterior")) "credible" else "confidence",
        if (has_margin) "\nThe dashed line is the margin." else ""
      )
    )
  )
}

#' @rdname treatment_effect
#' @param x The result of `treatment_effect()` or `arm_means()`, or some of its rows.
#' @export
plot.corbayes_effects <- function(x, ...) {
  check_no_dots(...)
  if (!is.null(x[["by"]])) {
    return(forest_plot(x))
  }
  layers <- effect_layers(x)
  course_plot(as.data.frame(x), "strategy", attr(x, "analysis")$time) + layers
}

# A row for each subgroup, and a panel for each time. One strategy has its test of interaction.
forest_plot <- function(x) {
  analysis <- attr(x, "analysis")
  table <- as.data.frame(x)
  layers <- effect_layers(x, "x", c("outcome", "arm", "time"))
  table$by <- factor(table$by, rev(levels(table$by)))
  table$strategy <- droplevels(table$strategy)
  count <- nlevels(table$strategy)
  tests <- table[!duplicated(table[intersect(c("outcome", "arm", "time"), names(table))]), ]
  tests <- tests[count == 1 & !is.na(tests$interaction_p_value %||% NA), ]
  dodge <- ggplot2::position_dodge(0.5)
  # Within a subgroup the first strategy is on top.
  ggplot2::ggplot(table, ggplot2::aes(
    .data$estimate, .data$by,
    colour = .data$strategy, group = -as.integer(.data$strategy)
  )) +
    layers +
    ggplot2::geom_linerange(
      ggplot2::aes(xmin = .data$lower, xmax = .data$upper), position = dodge, na.rm = TRUE
    ) +
    ggplot2::geom_point(
      ggplot2::aes(shape = .data$strategy), position = dodge, size = 2, na.rm = TRUE
    ) +
    (if (nrow(tests) > 0) {
      ggplot2::geom_label(
        ggplot2::aes(Inf, Inf, label = sprintf("Interaction: p = %.2g", .data$interaction_p_value)),
        tests, colour = "grey20", hjust = 1, vjust = 1, size = 3, show.legend = FALSE
      )
    }) +
    ggplot2::scale_colour_manual(NULL, values = arm_colours(count)) +
    ggplot2::scale_shape_manual(NULL, values = rep_len(kind_shapes, count)) +
    ggplot2::labs(
      y = analysis$by,
      subtitle = if (length(unique(table$time)) == 1) {
        paste("At", with_column_name(as.character(table$time[1]), analysis$time))
      }
    ) +
    plot_theme() +
    ggplot2::theme(legend.position = if (count > 1) "bottom" else "none")
}

#' @rdname success_probability
#' @param x The result of `success_probability()`.
#' @export
plot.corbayes_success <- function(x, ...) {
  check_no_dots(...)
  analysis <- attr(x, "analysis")
  labels <- intersect(c("arm", "time", "outcome"), names(x))
  trials <- stats::na.omit(merge(analysis$finals, as.data.frame(x)[labels]))
  trials$result <- factor(trials$rejects, c(TRUE, FALSE), c("Rejects", "Does not"))
  ggplot2::ggplot(trials, ggplot2::aes(.data$estimate, fill = .data$result)) +
    ggplot2::geom_histogram(bins = 40) +
    ggplot2::geom_vline(xintercept = analysis$margin, colour = "grey30") +
    (if (analysis$is_ratio) ggplot2::scale_x_log10()) +
    ggplot2::scale_fill_manual(
      "Final test", values = c(Rejects = "#005A8F", "Does not" = "grey75")
    ) +
    result_panels(x, c("outcome", "arm", "time"), "free") +
    ggplot2::labs(x = paste(analysis$label, "at the end of the trial"), y = "Simulated trials") +
    plot_theme() +
    ggplot2::theme(legend.position = "bottom")
}

#' @rdname tipping_point
#' @param x The result of `tipping_point()`.
#' @export
plot.corbayes_tipping_point <- function(x, ...) {
  check_no_dots(...)
  layers <- effect_layers(x)
  with_curves <- function(table) {
    replace(table, "curve", list(factor(table$reference_delta, unique(x$reference_delta))))
  }
  table <- with_curves(as.data.frame(x))
  tips <- attr(x, "tipping_point") %||% table[0, ]
  tips <- with_curves(tips[which(tips$delta != 0), ])
  colours <- arm_colours(nlevels(table$curve))
  legend <- "Delta in the reference arm"
  ggplot2::ggplot(table, ggplot2::aes(.data$delta, .data$estimate, colour = .data$curve)) +
    ggplot2::geom_ribbon(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper, fill = .data$curve),
      alpha = 0.15, colour = NA, na.rm = TRUE
    ) +
    line_or_point(length(unique(table$delta)), 0.7, na.rm = TRUE) +
    ggplot2::geom_vline(
      ggplot2::aes(xintercept = .data$delta, colour = .data$curve), tips,
      linetype = "dashed", show.legend = FALSE
    ) +
    ggplot2::geom_text(
      ggplot2::aes(y = Inf, label = signif(.data$delta, 3)), tips,
      hjust = -0.15, vjust = 1.3, size = 3.2, show.legend = FALSE
    ) +
    ggplot2::scale_colour_manual(legend, values = colours) +
    ggplot2::scale_fill_manual(legend, values = colours) +
    layers +
    ggplot2::labs(
      x = "Delta: the shift of the values imputed after dropout",
      subtitle = paste("At", with_column_name(as.character(x$time[1]), attr(x, "analysis")$time))
    ) +
    plot_theme() +
    ggplot2::theme(legend.position = if (length(colours) > 1) "bottom" else "none")
}

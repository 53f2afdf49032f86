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
  level <- check_probability(options$level, "level")
  completed <- completed_tables(fit, design, "MAR", 0, 200L, NULL)
  observed <- decoded(fit, design$rows$y) + (design$rows$offset %||% 0)
  table <- do.call(rbind, lapply(levels(design$arms), function(arm) {
    own <- design$arms == arm
    means <- t(apply(completed[, own, , drop = FALSE], c(1, 3), mean))
    variances <- t(apply(completed[, own, , drop = FALSE], c(1, 3), stats::var)) / sum(own)
    data.frame(
      arm = factor(arm, levels(design$arms)), time = design$times,
      pooled(means, variances, max(sum(own) - 1, 1), level),
      observed = colMeans(observed[own, , drop = FALSE], na.rm = TRUE)
    )
  }))
  outcome <- if (design$rows$shared) names(fitted_left(fit$data$formula))
  if (all(margins_have(fit, "has_levels"), fit$data$levels <= 2)) {
    table[c("lower", "upper")] <- list(pmax(table$lower, 0), pmin(table$upper, 1))
    outcome <- paste("Share with", outcome %||% "outcome", "=", level_names(fit, 1)[2])
  } else {
    outcome <- paste("Mean", outcome)
  }
  plot <- course_plot(table, "arm", fit$data$formula$time)
  plot +
    ggplot2::geom_point(
      ggplot2::aes(y = .data$observed), shape = 4, position = plot$layers[[1]]$position,
      na.rm = TRUE, show.legend = FALSE
    ) +
    ggplot2::labs(y = outcome, caption = sprintf(
      "All patients, imputed at random, with %g%% intervals. Crosses are the observed means.",
      100 * level
    ))
}

# A row for each patient, sorted by the last visit and then by the pattern.
#' @export
draw_plot.corbayes_dropout_plot <- function(type, fit, options) {
  design <- plotted_trial(fit, options)
  missed <- is.na(design$rows$y)
  sorted <- do.call(order, c(list(-design$last), unname(as.data.frame(missed))))
  place <- stats::ave(order(sorted), design$arms, FUN = rank)
  kinds <- c("Observed", "Missed, then seen again", "After the last visit")
  counts <- c(table(design$arms))
  sizes <- unname(counts[design$arms])
  cells <- data.frame(
    time = factor(fit$variables$names, fit$variables$names)[col(missed)],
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

# The line of no effect, the axis of the effects, and a panel for each arm.
effect_layers <- function(x) {
  analysis <- attr(x, "analysis")
  require_parts(x, c("arm", "time", "estimate", "lower", "upper"), "The table of effects")
  if (nrow(x) == 0) abort_input("The table of effects has no rows to plot.")
  labelled <- function(arms) with_column_name(as.character(arms), analysis$arm)
  compared <- if (length(unique(x$arm)) == 1) paste0(", ", labelled(x$arm[1])) else ""
  list(
    ggplot2::geom_hline(yintercept = as.double(analysis$is_ratio), colour = "grey30"),
    if (analysis$is_ratio) ggplot2::scale_y_log10(),
    if (!nzchar(compared)) {
      ggplot2::facet_wrap(ggplot2::vars(.data$arm), labeller = ggplot2::as_labeller(labelled))
    },
    ggplot2::labs(
      y = analysis$label,
      caption = sprintf(
        "%s%s%s against %s, with %g%% confidence intervals.",
        analysis$label, analysis$event, compared, analysis$reference, 100 * analysis$level
      )
    )
  )
}

#' @rdname treatment_effect
#' @param x The result of `treatment_effect()`, or some of its rows.
#' @export
plot.corbayes_effects <- function(x, ...) {
  check_no_dots(...)
  layers <- effect_layers(x)
  course_plot(as.data.frame(x), "strategy", attr(x, "analysis")$time) + layers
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

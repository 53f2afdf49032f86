# Which covariates matter to which response. Each coefficient is for one standard deviation of its
# covariate, or for the step of an indicator. A continuous response is in units of its errors'
# scale, and any other on the scale of its link.

coefficient_plot <- function(fit, by, level) {
  level <- check_probability(level, "level")
  fits <- plotted_groups(check_fit_has_data(fit, "plot"), by, coefficient_columns)
  units <- coefficient_units(fit)
  table <- bind_groups(lapply(fits, plotted_coefficients, units, level))
  clear <- sprintf("%g%% interval %s zero", 100 * level, c("excludes", "includes"))
  table$verdict <- factor(table$lower > 0 | table$upper < 0, c(TRUE, FALSE), clear)
  several <- !fit$data$shared
  table$row <- if (several) table$variable else table$term
  table$row <- factor(table$row, rev(unique(table$row)))
  panels <- c(if (several) "term", if (length(fits) > 1) "by")
  marks <- ggplot2::aes(.data$mean, .data$row, colour = .data$verdict, shape = .data$verdict)
  ggplot2::ggplot(table, marks) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey60") +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper)) +
    ggplot2::geom_point(fill = "white") +
    (if (length(panels) > 0) ggplot2::facet_wrap(panels)) +
    ggplot2::scale_colour_manual(NULL, values = stats::setNames(c("#0072B2", "grey55"), clear)) +
    ggplot2::scale_shape_manual(NULL, values = stats::setNames(c(19, 21), clear)) +
    ggplot2::labs(x = units$title, y = NULL) +
    plot_theme() +
    ggplot2::theme(
      legend.position = "bottom",
      axis.text.y = ggplot2::element_text(size = label_size(nlevels(table$row)))
    )
}

# The `steps` of the covariates, the `scales` of the responses, and the axis's `title`.
coefficient_units <- function(fit) {
  UseMethod("coefficient_units")
}

#' @export
coefficient_units.corbayes_fit <- function(fit) {
  steps <- apply(fit$data$x, 2, function(x) {
    if (all(x %in% c(0, 1, NA))) 1 else stats::sd(x, na.rm = TRUE)
  })
  sigmas <- vapply(group_fits(fit), stats::sigma, numeric(fit$variables$p))
  scales <- rowMeans(matrix(sigmas, fit$variables$p))
  list(steps = steps, scales = scales, title = "Standardised coefficient")
}

# Assets and factors are in one unit, so their betas are shown as they are.
#' @export
coefficient_units.corbayes_capm <- function(fit) {
  steps <- apply(fit$data$x, 2, function(x) 1)
  list(steps = steps, scales = rep(1, fit$variables$p), title = "Beta")
}

# The intercept is left out, unless it is the only term. `own` is the fit of one group.
plotted_coefficients <- function(own, units, level) {
  table <- summarise_columns(coefficient_draws(own, NULL, "plot"), level)
  labels <- parameter_labels(own, "coef", family_members(own, "coef"))
  scale <- units$scales[match(labels$variable, own$variables$names)]
  if (own$data$shared) scale <- mean(units$scales)
  table <- data.frame(labels, table * units$steps[labels$term] / scale)
  table$term <- factor(table$term, unique(table$term))
  droplevels(table[table$term != "(Intercept)" | nlevels(table$term) == 1, ])
}

# Which covariates matter to which response. Each coefficient is for one standard deviation of its
# covariate, or for the step of an indicator. A continuous response is in units of its errors'
# scale, and any other on the scale of its link.

coefficient_plot <- function(fit, by, level) {
  level <- check_probability(level, "level")
  fits <- plotted_groups(check_fit_has_data(fit, "plot"), by, coefficient_columns)
  table <- bind_groups(lapply(fits, standardised_coefficients, fit, level))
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
    ggplot2::labs(x = "Standardised coefficient", y = NULL) +
    plot_theme() +
    ggplot2::theme(
      legend.position = "bottom",
      axis.text.y = ggplot2::element_text(size = label_size(nlevels(table$row)))
    )
}

# The intercept is left out, unless it is the only term. `own` is one group of the `whole` fit.
standardised_coefficients <- function(own, whole, level) {
  table <- summarise_columns(coefficient_draws(own, NULL, "plot"), level)
  labels <- parameter_labels(own, "coef", family_members(own, "coef"))
  steps <- apply(whole$data$x, 2, function(x) {
    if (all(x %in% c(0, 1, NA))) 1 else stats::sd(x, na.rm = TRUE)
  })
  sigmas <- vapply(group_fits(whole), stats::sigma, numeric(own$variables$p))
  scales <- rowMeans(matrix(sigmas, own$variables$p))
  scale <- scales[match(labels$variable, own$variables$names)]
  if (own$data$shared) scale <- mean(scales)
  table <- data.frame(labels, table * steps[labels$term] / scale)
  table$term <- factor(table$term, unique(table$term))
  droplevels(table[table$term != "(Intercept)" | nlevels(table$term) == 1, ])
}

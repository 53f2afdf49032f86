#' @export
draw_plot.corbayes_volatility_plot <- function(type, fit, options) {
  if (!is_dynamic(fit)) {
    abort_input("Only a stochastic `fit_volatility()` has a path of volatility to plot.")
  }
  if (is.null(options$variable) && volatility_design(fit)$dynamics == "common") {
    path <- regime_fits(fit)[[1]]$draws$volatility
    days <- data.frame(
      date = fitted_dates(fit), volatility = colMeans(path), central_limits(path, options$level)
    )
    return(band_plot(days, sprintf("Log volatility, with %g%% band", 100 * options$level)))
  }
  shown <- plotted_assets(fit, options$variable)
  days <- volatilities(fit, options$level)
  days <- days[days$asset %in% shown$names, ]
  band_plot(stats::na.omit(days), sprintf("Daily sd, with %g%% band", 100 * options$level)) +
    ggplot2::facet_wrap(ggplot2::vars(.data$asset)) +
    ggplot2::scale_y_log10() +
    ggplot2::guides(x = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::labs(subtitle = shown$subtitle)
}

# The `names` of the assets that get a panel, and a `subtitle` if some are left out.
plotted_assets <- function(fit, variable) {
  asked <- fit$variables$names[response_columns(fit, variable)]
  names <- if (is.null(variable)) utils::head(asked, 24) else asked
  list(names = names, subtitle = if (length(names) < length(asked)) "The first 24 assets")
}

#' @export
draw_plot.corbayes_regimes_plot <- function(type, fit, options) {
  if (is.null(fit$design$regimes)) {
    abort_input("Only a `fit_volatility()` with two or more `regimes` has regimes to plot.")
  }
  probs <- regime_probs(fit)
  days <- data.frame(
    date = rep(fitted_dates(fit), ncol(probs)), regime = factor(col(probs)), prob = c(probs)
  )
  colours <- grDevices::colorRampPalette(c("#9CCBE8", "#E69F00", "#8C3B00"))(max(3, ncol(probs)))
  ggplot2::ggplot(days, ggplot2::aes(.data$date, .data$prob, fill = .data$regime)) +
    ggplot2::geom_area(stat = "identity") +
    ggplot2::scale_fill_manual("Regime, from\nthe calmest", values = colours) +
    ggplot2::labs(x = NULL, y = "Probability") +
    plot_theme()
}

#' @export
draw_plot.corbayes_correlations_plot <- function(type, fit, options) {
  plot(correlation_path(fit, options$variable))
}

#' @export
draw_plot.corbayes_residuals_plot <- function(type, fit, options) {
  residuals <- stats::residuals(check_volatility_fit(fit), type = "standardised")
  shown <- plotted_assets(fit, options$variable)
  names <- shown$names
  days <- stats::na.omit(data.frame(
    date = rep(fitted_dates(fit), length(names)), residual = c(residuals[, names]),
    asset = rep(factor(names, names), each = nrow(residuals))
  ))
  ggplot2::ggplot(days, ggplot2::aes(.data$date, .data$residual)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$date, yend = 0), colour = diverging_colours[5], linewidth = 0.2
    ) +
    ggplot2::geom_hline(yintercept = c(-3, 3), colour = kind_colours[2], linetype = "dashed") +
    ggplot2::facet_wrap(ggplot2::vars(.data$asset)) +
    ggplot2::guides(x = ggplot2::guide_axis(angle = 90)) +
    ggplot2::labs(
      x = NULL, y = "Standardised residual, with lines at 3", subtitle = shown$subtitle
    ) +
    plot_theme()
}

#' @export
draw_plot.corbayes_lags_plot <- function(type, fit, options) {
  if (!identical(fit$design$mean, "lagged")) {
    abort_input("Only a `fit_risk()` or `fit_volatility()` with `mean = \"lagged\"` has this plot.")
  }
  sd <- fit$variables$spread
  lags <- t(stats::coef(fit)[-1, , drop = FALSE] * outer(sd, sd, "/"))
  colnames(lags) <- fit$variables$names
  limits <- c(-1, 1) * max(abs(lags), 0.1)
  heat_map(list(lags), "Standardised\ncoefficient", diverging_colours, limits, diagonal = TRUE) +
    ggplot2::labs(x = "The day before", y = "The day")
}

band_plot <- function(days, title, centre = "volatility") {
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  band <- if (nrow(days) == 1) {
    ggplot2::geom_linerange(limits, colour = diverging_colours[4])
  } else {
    ggplot2::geom_ribbon(limits, fill = diverging_colours[4], alpha = 0.5)
  }
  ggplot2::ggplot(days, ggplot2::aes(.data$date, .data[[centre]])) +
    band +
    line_or_point(nrow(days), linewidth = 0.3, colour = diverging_colours[5]) +
    ggplot2::labs(x = NULL, y = title) +
    plot_theme()
}

volatility_plot <- function(fit) {
  if (!is_stochastic(fit)) {
    abort_input("Only a stochastic `fit_volatility()` has a path of volatility to plot.")
  }
  path <- fit$draws$volatility
  limits <- apply(path, 2, stats::quantile, c(0.025, 0.975), names = FALSE)
  band_plot(data.frame(
    date = fit$data$dates %||% seq_len(ncol(path)), volatility = colMeans(path),
    lower = limits[1, ], upper = limits[2, ]
  ), "Log volatility, with 95% band")
}

band_plot <- function(days, title) {
  limits <- ggplot2::aes(ymin = .data$lower, ymax = .data$upper)
  band <- if (nrow(days) == 1) {
    ggplot2::geom_linerange(limits, colour = diverging_colours[4])
  } else {
    ggplot2::geom_ribbon(limits, fill = diverging_colours[4], alpha = 0.5)
  }
  ggplot2::ggplot(days, ggplot2::aes(.data$date, .data$volatility)) +
    band +
    line_or_point(nrow(days), linewidth = 0.3, colour = diverging_colours[5]) +
    ggplot2::labs(x = NULL, y = title) +
    plot_theme()
}

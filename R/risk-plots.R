#' @rdname rolling_forecast
#' @param x,y Results of `rolling_forecast()` for the same days; `y` may be `NULL`.
#' @param score A string: `"energy_score"` or `"log_score"`.
#' @export
plot.corbayes_forecast <- function(x, y = NULL, ..., score = c("energy_score", "log_score")) {
  check_no_dots(..., known = "score")
  if (is.null(y) && "value_at_risk" %in% names(x)) {
    return(loss_plot(with_columns(x, character())))
  }
  if (is.null(y)) {
    return(band_plot(
      with_columns(x, c("volatility", "lower", "upper")),
      "Predicted log multiplier of the variance, with 95% band"
    ))
  }
  check_class(y, "corbayes_forecast", "y", "NULL or the result of `rolling_forecast()`")
  if (!identical(x$date, y$date)) abort_input("`x` and `y` must forecast the same days.")
  score <- check_choice(score, c("energy_score", "log_score"), "score")
  gaps <- with_columns(x, score)[[score]] - with_columns(y, score)[[score]]
  days <- stats::na.omit(data.frame(date = x$date, gap = gaps))
  if (nrow(days) == 0) abort_input("No day has that score in both `x` and `y`.")
  days$better <- ifelse((days$gap < 0) == (score == "energy_score"), "First", "Second")
  ggplot2::ggplot(days, ggplot2::aes(.data$date, .data$gap, colour = .data$better)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60") +
    ggplot2::geom_segment(ggplot2::aes(xend = .data$date, yend = 0)) +
    ggplot2::scale_colour_manual(values = c(First = "#0072B2", Second = "#E69F00")) +
    ggplot2::labs(
      x = NULL, y = paste("Difference in", sub("_", " ", score)), colour = "Better\nforecast"
    ) +
    plot_theme()
}

with_columns <- function(forecast, needed) {
  absent <- setdiff(c("date", needed), names(forecast))
  if (length(absent) > 0) abort_input("This plot needs the forecast's ", quote_names(absent), ".")
  forecast
}

loss_plot <- function(forecast) {
  limits <- forecast_limits(forecast)
  labels <- sprintf("%g%% value at risk", 100 * limits$levels)
  lines <- data.frame(
    date = rep(forecast$date, length(labels)), loss = unlist(limits$values),
    level = factor(rep(labels, each = nrow(forecast)), labels)
  )
  days <- data.frame(date = forecast$date, loss = -forecast$return)
  exceeded <- days[which(days$loss > forecast$value_at_risk), ]
  ggplot2::ggplot(days, ggplot2::aes(.data$date, .data$loss)) +
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$date, yend = 0), colour = "grey60", na.rm = TRUE
    ) +
    line_or_point(nrow(days), 0.5, mapping = ggplot2::aes(colour = .data$level), data = lines) +
    ggplot2::geom_point(data = exceeded, colour = kind_colours[2], size = 2) +
    ggplot2::scale_colour_manual(NULL, values = rep_len(kind_colours[-2], length(labels))) +
    ggplot2::labs(x = NULL, y = "Loss", caption = sprintf(
      "The dots mark the %d of %d losses that exceeded the %s.",
      nrow(exceeded), sum(!is.na(days$loss)), labels[1]
    )) +
    plot_theme() +
    ggplot2::theme(legend.position = "bottom")
}

#' @rdname risk_contributions
#' @param x The result of `risk_contributions()`.
#' @param y Not used.
#' @export
plot.corbayes_contributions <- function(x, y = NULL, ...) {
  check_no_dots(...)
  measures <- c(
    weight = "Weight", volatility = "Volatility", value_at_risk = "Value at risk",
    expected_shortfall = "Expected shortfall"
  )
  require_parts(x, c("asset", names(measures)), "The table")
  x <- x[x$weight != 0, ]
  shares <- do.call(rbind, lapply(names(measures), function(name) {
    # The weights of a hedged portfolio may add up to nothing.
    total <- if (name == "weight") sum(abs(x$weight)) else sum(x[[name]])
    data.frame(
      asset = factor(x$asset, x$asset[order(x$expected_shortfall)]),
      share = 100 * x[[name]] / total, measure = factor(measures[[name]], measures)
    )
  }))
  ggplot2::ggplot(shares, ggplot2::aes(.data$share, .data$asset)) +
    ggplot2::geom_col(ggplot2::aes(fill = .data$measure == "Weight"), show.legend = FALSE) +
    ggplot2::geom_vline(xintercept = 0, colour = "grey40") +
    ggplot2::facet_wrap(ggplot2::vars(.data$measure), nrow = 1) +
    ggplot2::scale_fill_manual(values = c(kind_colours[1], "grey60")) +
    ggplot2::labs(x = "Share, in percent", y = NULL) +
    plot_theme() +
    ggplot2::theme(axis.text.y = ggplot2::element_text(size = label_size(nrow(x))))
}

most_plotted_pairs <- 28L

#' @rdname correlation_path
#' @param x The result of `correlation_path()`.
#' @param y Not used.
#' @param ... Must be empty.
#' @export
plot.corbayes_correlation_path <- function(x, y = NULL, ...) {
  check_no_dots(...)
  require_parts(x, c("date", "from", "to", "correlation"), "The table")
  x$pair <- interaction(x$from, x$to, drop = TRUE, sep = " and ", lex.order = TRUE)
  if (nlevels(x$pair) > most_plotted_pairs) {
    dates <- unique(x$date)
    by_day <- split(x$correlation, match(x$date, dates))
    limits <- vapply(by_day, stats::quantile, numeric(2), c(0.1, 0.9))
    days <- data.frame(
      date = dates, mean = vapply(by_day, mean, numeric(1)),
      lower = limits[1, ], upper = limits[2, ]
    )
    return(band_plot(days, "Correlation: mean and 80% of pairs", "mean"))
  }
  ggplot2::ggplot(x, ggplot2::aes(.data$date, .data$correlation)) +
    line_or_point(nrow(x) / nlevels(x$pair), linewidth = 0.3, colour = diverging_colours[5]) +
    ggplot2::facet_wrap(ggplot2::vars(.data$pair)) +
    ggplot2::guides(x = ggplot2::guide_axis(angle = 90)) +
    ggplot2::labs(x = NULL, y = "Correlation") +
    plot_theme()
}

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

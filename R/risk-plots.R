#' @rdname rolling_forecast
#' @param x,y Results of `rolling_forecast()` for the same days; `y` may be `NULL`.
#' @param score A string: `"energy_score"` or `"log_score"`.
#' @export
plot.corbayes_forecast <- function(x, y = NULL, ..., score = c("energy_score", "log_score")) {
  check_no_dots(..., known = "score")
  if (is.null(y)) {
    return(band_plot(x, "Predicted log volatility, with 95% band"))
  }
  check_class(y, "corbayes_forecast", "y", "NULL or the result of `rolling_forecast()`")
  if (!identical(x$date, y$date)) abort_input("`x` and `y` must forecast the same days.")
  score <- check_choice(score, c("energy_score", "log_score"), "score")
  days <- stats::na.omit(data.frame(date = x$date, gap = x[[score]] - y[[score]]))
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

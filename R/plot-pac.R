# Each PAC's posterior mean and 95% interval. Within a lag, the pairs run in the variables' order.
pac_plot <- function(fits) {
  members <- pac_members(fits[[1]])
  p <- fits[[1]]$variables$p
  ends <- arrayInd(members, c(p, p))
  pacs <- bind_groups(lapply(fits, function(fit) {
    table <- summarise_columns(family_draws(fit, "pac", members), 0.95)
    data.frame(lag = ends[, 2] - ends[, 1], first = ends[, 1], table[c("mean", "lower", "upper")])
  }))
  pacs$place <- pacs$lag + 0.7 * (pacs$first - (p - pacs$lag + 1) / 2) / (p - 1)
  ggplot2::ggplot(pacs, ggplot2::aes(.data$place, .data$mean)) +
    ggplot2::geom_hline(yintercept = 0, colour = "grey60") +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      colour = diverging_colours[4]
    ) +
    ggplot2::geom_point(colour = diverging_colours[5], size = label_size(3 * p) / 6) +
    ggplot2::scale_x_continuous(breaks = unique(round(pretty(pacs$lag, 10)))) +
    ggplot2::labs(x = "Lag", y = "Partial autocorrelation, with 95% interval") +
    plot_theme()
}

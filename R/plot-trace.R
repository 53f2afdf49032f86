# Each chain's draws in order.

trace_plot <- function(fit, variable) {
  values <- if (is.null(variable)) traced_draws(fit) else select_draws(fit, variable)
  chains <- fit$settings$chains
  lines <- data.frame(
    draw = seq_len(fit$settings$draws),
    chain = factor(rep(seq_len(chains), each = fit$settings$draws)),
    name = factor(colnames(values)[col(values)], colnames(values)),
    value = as.vector(values)
  )
  ggplot2::ggplot(lines, ggplot2::aes(.data$draw, .data$value, colour = .data$chain)) +
    line_or_point(fit$settings$draws, linewidth = 0.2, alpha = 0.7, na.rm = TRUE) +
    ggplot2::facet_wrap(ggplot2::vars(.data$name), scales = "free_y") +
    ggplot2::scale_colour_viridis_d(end = 0.9) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(linewidth = 1))) +
    ggplot2::labs(x = "Draw", y = NULL, colour = "Chain") +
    plot_theme()
}

# Two evenly spaced members of each family.
traced_draws <- function(fit) {
  members <- screened_members(fit, invert = fit$variables$p <= 32)
  if (!is.null(members$pac)) members$cor <- NULL
  members[c("edge", "group")] <- NULL
  do.call(cbind, unname(Map(function(family, members) {
    family_draws(fit, family, evenly_spaced(members, 2L))
  }, names(members), members)))
}

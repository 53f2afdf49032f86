# Each chain's draws in order.

trace_plot <- function(fit, variable, by, of) {
  sources <- draw_sources(fit, variable, by, of)
  if (is.null(variable)) sources <- lapply(sources, with_traced_members)
  values <- do.call(cbind, lapply(sources, source_draws))
  chains <- fit$settings$chains
  prefix_above <- ggplot2::as_labeller(function(name) sub(":([^:]*)$", "\n\\1", name))
  lines <- data.frame(
    draw = seq_len(fit$settings$draws),
    chain = factor(rep(seq_len(chains), each = fit$settings$draws)),
    name = factor(colnames(values)[col(values)], colnames(values)),
    value = as.vector(values)
  )
  ggplot2::ggplot(lines, ggplot2::aes(.data$draw, .data$value, colour = .data$chain)) +
    line_or_point(fit$settings$draws, linewidth = 0.2, alpha = 0.7, na.rm = TRUE) +
    ggplot2::facet_wrap(ggplot2::vars(.data$name), scales = "free_y", labeller = prefix_above) +
    ggplot2::scale_x_continuous(n.breaks = if (ncol(values) > 12) 3) +
    ggplot2::scale_colour_viridis_d(end = 0.9) +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = list(linewidth = 1))) +
    ggplot2::labs(x = "Draw", y = NULL, colour = "Chain") +
    plot_theme()
}

# Two evenly spaced members of each family.
with_traced_members <- function(source) {
  members <- screened_members(source$fit, invert = source$fit$variables$p <= 32)
  if (!is.null(members$pac)) members$cor <- NULL
  # A mixed model's response is two sources.
  elsewhere <- setdiff(default_families(source$fit), source$variable)
  members[c("edge", "group", elsewhere)] <- NULL
  traced <- lapply(members, function(own) names(evenly_spaced(own, 2L)))
  replace(source, "variable", list(unlist(traced, use.names = FALSE)))
}

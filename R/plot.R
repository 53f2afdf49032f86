#' Plot a fit
#'
#' | `type` | Plot |
#' | --- | --- |
#' | `"cor"`, `"pcor"` | a heat map of the posterior mean correlations or partial correlations |
#' | `"inclusion"` | a heat map of the edge probabilities |
#' | `"groups"` | the correlations, ordered by the groups of a [grouped prior][prior_common] |
#' | `"pac"` | the partial autocorrelations by lag, with 95% intervals |
#' | `"network"` | the graph of [as.igraph()][as.igraph.corbayes_fit] |
#' | `"volatility"` | the path of the log volatility, with a 95% band |
#' | `"trace"` | each chain's draws in order |
#'
#' @param x A [fit][corbayes_fit].
#' @param type A string, from the table.
#' @param ... Must be empty.
#' @param absolute `TRUE` to map the sizes of correlations without their signs, or `FALSE`.
#' @param threshold A number from 0 to 1: the least probability of an edge in the network.
#' @param variable A character vector of the [draws][corbayes_draws] to trace, or `NULL` for two of
#'   each family.
#' @return A ggplot object. A heat map of more than 40 variables names evenly spaced ones.
#' @examples
#' fit <- fit_gaussian(swiss, seed = 1)
#' plot(fit, "inclusion")
#' plot(fit, "network")
#' plot(fit, "trace", variable = c("n_edges", "cor[1,2]"))
#' @export
plot.corbayes_fit <- function(x, type = "cor", ..., absolute = FALSE, threshold = 0.5,
                              variable = NULL) {
  check_no_dots(..., known = c("absolute", "threshold", "variable"))
  check_fit(x)
  check_flag(absolute, "absolute")
  types <- c("cor", "pcor", "inclusion", "network", "trace", "pac", "volatility", "groups")
  switch(check_choice(type, types, "type"),
    cor = correlation_map(cor_matrix(x), "Correlation", absolute),
    pcor = correlation_map(pcor_matrix(x), "Partial\ncorrelation", absolute),
    inclusion = heat_map(inclusion_probs(x), "Edge\nprobability", rising_colours, c(0, 1)),
    pac = pac_plot(x),
    groups = groups_plot(x),
    volatility = volatility_plot(x),
    network = network_plot(x, threshold),
    trace = trace_plot(x, variable)
  )
}

# Blue and orange stay distinct under the common kinds of colour blindness.
diverging_colours <- c("#8C3B00", "#E69F00", "#FFFFFF", "#56B4E9", "#003F6B")
rising_colours <- diverging_colours[3:5]

plot_theme <- function() {
  ggplot2::theme_minimal() +
    ggplot2::theme(
      panel.grid.minor = ggplot2::element_blank(),
      plot.background = ggplot2::element_rect(fill = "white", colour = NA)
    )
}

# A series of one value makes no line.
line_or_point <- function(count, linewidth, ...) {
  if (count == 1) ggplot2::geom_point(...) else ggplot2::geom_line(linewidth = linewidth, ...)
}

# In points: names shrink as they crowd.
label_size <- function(p) {
  min(10, 260 / p + 1.5)
}

# The colours span the values off the diagonal, which is left grey.
correlation_map <- function(values, title, absolute) {
  largest <- max(abs(values[upper.tri(values)]), 0.1)
  if (absolute) {
    heat_map(abs(values), paste0("Absolute\n", tolower(title)), rising_colours, c(0, largest))
  } else {
    heat_map(values, title, diverging_colours, c(-largest, largest))
  }
}

heat_map <- function(values, title, colours, limits) {
  names <- colnames(values)
  labelled <- names[seq(1, length(names), by = ceiling(length(names) / 40))]
  diag(values) <- NA
  cells <- data.frame(
    row = factor(names[row(values)], rev(names)), column = factor(names[col(values)], names),
    value = as.vector(values)
  )
  ggplot2::ggplot(cells, ggplot2::aes(.data$column, .data$row, fill = .data$value)) +
    ggplot2::geom_tile() +
    ggplot2::scale_x_discrete(breaks = labelled) +
    ggplot2::scale_y_discrete(breaks = labelled) +
    ggplot2::scale_fill_gradientn(colours = colours, limits = limits, na.value = "grey80") +
    ggplot2::coord_fixed(expand = FALSE) +
    ggplot2::labs(x = NULL, y = NULL, fill = title) +
    plot_theme() +
    ggplot2::theme(
      axis.text = ggplot2::element_text(size = label_size(length(labelled))),
      axis.text.x = ggplot2::element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}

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

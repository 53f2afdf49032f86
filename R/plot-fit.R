#' Plot a fit
#'
#' | `type` | Plot |
#' | --- | --- |
#' | `"network"` | the graph of [as.igraph()][as.igraph.corbayes_fit] |
#' | `"evidence"` | each pair's verdict in [edge_table()] |
#' | `"centrality"` | the measures of [node_table()], with their intervals |
#' | `"node_differences"` | which nodes [differ][node_differences] in a `measure` |
#' | `"differences"` | the clearest of [edge_differences()], with their intervals |
#' | `"equality"` | each pair's verdict in [edge_differences()], for `share = "edges"` |
#' | `"means"` | a trial's mean by arm and visit, with dropouts imputed as missing at random |
#' | `"dropout"` | each patient's observed and missed visits, by arm |
#' | `"cor"`, `"pcor"` | a heat map of the posterior mean correlations or partial correlations |
#' | `"inclusion"` | a heat map of the edge probabilities |
#' | `"groups"` | the correlations, ordered by the groups of a [grouped prior][prior_common] |
#' | | under [graph_blocks()], the [coclustering()] of the variables |
#' | `"coefficients"` | standardised coefficients, or a CAPM's betas, with their intervals |
#' | `"pac"` | the partial autocorrelations by lag, with 95% intervals |
#' | `"volatility"` | the common log volatility; or else each asset's [volatilities()] |
#' | `"regimes"` | each day's [regime_probs()] |
#' | `"correlations"` | the [correlation_path()] |
#' | `"residuals"` | each asset's standardised [residuals()][fitted.corbayes_fit] by day |
#' | `"lags"` | a heat map of the standardised coefficients of [lagged means][fit_volatility] |
#' | `"trace"` | each chain's draws in order |
#'
#' In a network, an edge is as wide as its partial correlation is large, and is solid blue if that
#' is positive and dashed orange if not. The dark part of a node's ring is its predictability. The
#' layout is force-directed, and is the same on each call and for each group. Groups share one
#' scale.
#'
#' The networks, the heat maps and the plots of the networks' tables are legible in greyscale, where
#' a dash marks a negative cell. Their text is fitted to the figure as they are drawn, down to a
#' journal's column: `ggplot2::ggsave("network.pdf", plot(fit), width = 3.3, height = 4.5)`. Where
#' long names have no room they are shortened in the middle, so give shorter `labels` or a taller
#' figure.
#'
#' The temporal network of [fit_temporal()] has arrows and self-loops, which bend further at a later
#' lag. All the networks of such a fit have one layout, and `of` may name several to show together.
#'
#' @param x A [fit][corbayes_fit].
#' @param type A string, from the table. `NULL` is `"network"` for a [fit_network()], and otherwise
#'   `"cor"`.
#' @param ... Must be empty.
#' @param absolute `TRUE` to map the sizes of correlations without their signs, or `FALSE`.
#' @param threshold A number from 0 to 1: the least probability of an edge in the network.
#' @param variable A character vector of the [draws][corbayes_draws] to trace, or `NULL` for two of
#'   each family. For the plots of returns by day, it names the assets to show.
#' @param by For [rows in groups][corbayes_groups], a vector of the levels to show together, or
#'   `NULL` for all.
#' @param groups `NULL`, or the grouping that colours the nodes and defines the
#'   [bridges][node_table]: a vector with a label for each variable, in order or by name, or a named
#'   list of the variables in each group. The string `"blocks"` takes those of [graph_blocks()],
#'   which colour a network by default if more than one has a probability of at least 0.9.
#' @param measure For `"node_differences"`, a string: one of the measures of [node_table()].
#' @param scale For `"differences"`, the string `"pcor"` or `"cor"`.
#' @param labels `NULL` to label nodes by name if there is room, and otherwise by number with a key;
#'   the string `"names"` or `"numbers"`; or a character vector of other names for the variables.
#' @param layout The string `"force"` or `"circle"`, or a matrix with two coordinates for each node.
#' @param rings `TRUE` or `FALSE`: whether to show predictability. `NULL` does for up to 100 nodes.
#' @param arm For `"means"` and `"dropout"`, a string that names the column of arms. `NULL` takes
#'   the groups of `by`, if any.
#' @inheritParams edge_table
#' @return A ggplot object. A heat map of more variables than it has room to name names evenly
#'   spaced ones.
#' @examples
#' fit <- fit_network(swiss, seed = 1)
#' plot(fit, groups = list(Health = c(1, 6), Schooling = c("Examination", "Education")))
#' plot(fit, "evidence")
#' plot(fit, "centrality")
#' plot(fit, "trace", variable = c("n_edges", "cor[1,2]"))
#' @export
plot.corbayes_fit <- function(x, type = NULL, ..., absolute = FALSE, threshold = 0.5,
                              variable = NULL, by = NULL, groups = NULL, labels = NULL,
                              layout = "force", rings = NULL, level = 0.95, evidence = 10,
                              arm = NULL, of = NULL, unit = NULL, measure = "strength",
                              scale = "pcor") {
  options <- mget(names(formals(plot.corbayes_fit))[-(1:3)])
  check_no_dots(..., known = names(options))
  check_flag(absolute, "absolute")
  type <- type %||% default_views(x)$plot
  type <- check_choice(type, plot_types, "type")
  reads_of <- type %in%
    c("trace", "coefficients", "network", "evidence", "centrality", "node_differences")
  fit <- if (reads_of) check_fit(x) else chosen_matrix(x, of)
  draw_plot(structure(type, class = paste0("corbayes_", type, "_plot")), fit, options)
}

plot_types <- c(
  "cor", "pcor", "inclusion", "network", "trace", "pac", "volatility", "groups", "evidence",
  "centrality", "differences", "means", "dropout", "regimes", "coefficients", "node_differences",
  "equality", "correlations", "residuals", "lags"
)

# A workflow adds a plot as a method for its `type`. `options` are the arguments of plot().
draw_plot <- function(type, fit, options) {
  UseMethod("draw_plot")
}

#' @export
draw_plot.default <- function(type, fit, options) {
  if (type == "trace") {
    return(trace_plot(fit, options$variable, options$by, options$of))
  }
  if (type == "coefficients") {
    return(coefficient_plot(fit, options$by, options$level))
  }
  if (fit$variables$p == 1) {
    abort_undefined(
      "This matrix has a single variable. Try the type \"coefficients\" or \"trace\"."
    )
  }
  if (type == "groups") {
    return(groups_plot(agreed_group(fit, options$by, cor_matrix)))
  }
  fits <- plotted_groups(fit, options$by, if (type == "inclusion") inclusion_probs else cor_matrix)
  plot <- switch(type,
    cor = correlation_map(lapply(fits, cor_matrix), "Correlation", options$absolute),
    pcor = correlation_map(lapply(fits, pcor_matrix), "Partial\ncorrelation", options$absolute),
    inclusion = heat_map(
      lapply(fits, inclusion_probs), "Edge\nprobability", rising_colours, c(0, 1)
    ),
    pac = pac_plot(fits)
  )
  plot + facet_by_group(fits)
}

# The fit of each group to be shown, named by its level if there are several.
plotted_groups <- function(fit, by, answer = pcor_matrix) {
  if (length(by) > 1) {
    lapply(rlang::set_names(unique(as_labels(by))), chosen_group, fit = fit)
  } else {
    differing_groups(fit, by, answer)
  }
}

facet_by_group <- function(fits) {
  if (length(fits) > 1) ggplot2::facet_wrap(ggplot2::vars(.data$by), ncol = panel_columns(fits))
}

panel_columns <- function(fits) {
  ceiling(sqrt(length(fits)))
}

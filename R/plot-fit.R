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
#' @inheritParams cor_matrix
#' @return A ggplot object. A heat map of more than 40 variables names evenly spaced ones.
#' @examples
#' fit <- fit_gaussian(swiss, seed = 1)
#' plot(fit, "inclusion")
#' plot(fit, "network")
#' plot(fit, "trace", variable = c("n_edges", "cor[1,2]"))
#' @export
plot.corbayes_fit <- function(x, type = "cor", ..., absolute = FALSE, threshold = 0.5,
                              variable = NULL, by = NULL) {
  check_no_dots(..., known = c("absolute", "threshold", "variable", "by"))
  check_flag(absolute, "absolute")
  types <- c("cor", "pcor", "inclusion", "network", "trace", "pac", "volatility", "groups")
  type <- check_choice(type, types, "type")
  x <- agreed_group(x, by, switch(type,
    trace = function(own) as.matrix(own, variable),
    inclusion = inclusion_probs,
    cor_matrix
  ))
  switch(type,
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

#' The centrality and predictability of each node
#'
#' Each measure is computed in every posterior draw, so its interval allows for the uncertainty of
#' the graph too. `node_differences()` says which nodes differ in a measure, which the overlap of
#' their intervals does not.
#'
#' * `"strength"` is the sum of a node's absolute partial correlations.
#' * `"influence"`, the one-step expected influence, is their sum with their signs.
#' * `"predictability"` is the share of a node's variance that the others explain, after any
#'   covariates. For a discrete variable it is that of the latent variable, given the other latent
#'   variables.
#' * With `groups`, `"bridge_strength"` and `"bridge_influence"` are the strength and the influence,
#'   counting only the edges to other groups (Jones, Ma and McNally 2021).
#'
#' The temporal network of [fit_temporal()] has `"in_strength"` and `"out_strength"`, the sums of
#' the sizes of the edges to and from a node, over the lags and without its self-loops;
#' `"in_influence"` and `"out_influence"`, those with their signs; and `"predictability"`, the share
#' of its variance within people that the past explains, for all the people together. Its bridge
#' strength counts the edges in both directions, and its bridge influence those from the node.
#'
#' @inheritParams edge_table
#' @param fit A [fit][corbayes_fit].
#' @param groups `NULL`, or the communities that a bridge joins: a vector with a label for each
#'   variable, in order or by name, or a named list of the variables in each. Under
#'   [graph_blocks()], the string `"blocks"` takes each draw's own blocks.
#' @param measure A string: one of the measures of `node_table()`.
#' @return `node_table()` gives a data frame with a row for each `node` and `measure`, in each
#'   group: the posterior mean `estimate`, and the credible interval from `lower` to `upper`.
#'
#'   `node_differences()` has a row for each pair of nodes, in the order of [edge_table()]: `from`,
#'   `to`; the posterior mean `difference`, which is the measure of `from` less that of `to`; its
#'   interval from `lower` to `upper`; and `prob_positive`, the probability that it is above zero.
#' @references Jones, P. J., Ma, R. and McNally, R. J. (2021). Bridge centrality: a network approach
#'   to understanding comorbidity. *Multivariate Behavioral Research* 56, 353-367.
#' @family network results
#' @examples
#' fit <- fit_network(swiss, seed = 1)
#' groups <- list(health = c(1, 6), work = c(2, 3, 4), faith = 5)
#' subset(node_table(fit, groups = groups), measure == "bridge_strength")
#' subset(node_differences(fit), lower > 0 | upper < 0)
#' @export
node_table <- function(fit, level = 0.95, by = NULL, of = NULL, unit = NULL, groups = NULL) {
  network <- chosen_network(fit, of, unit)
  level <- check_probability(level, "level")
  network_table(network, by, function(own) node_rows(own, level, groups))
}

#' @rdname node_table
#' @export
node_differences <- function(fit, measure = "strength", level = 0.95, by = NULL, of = NULL,
                             unit = NULL, groups = NULL) {
  network <- chosen_network(fit, of, unit)
  level <- check_probability(level, "level")
  network_table(network, by, function(own) node_difference_rows(own, measure, level, groups))
}

# As group_table(), for a network that need not be a fit.
network_table <- function(network, by, make) {
  if (is.null(by) && is.null(network[["by"]])) {
    return(make(network))
  }
  group_table(chosen_group(network, by), make)
}

node_rows <- function(network, level, groups = NULL) {
  measures <- all_node_measures(network, groups)
  draws <- do.call(cbind, unname(measures))
  data.frame(
    node = network$variables$names, measure = rep(names(measures), each = network$variables$p),
    estimate = colMeans(draws), central_limits(draws, level), row.names = NULL
  )
}

node_difference_rows <- function(network, measure, level, groups) {
  if (is.null(groups) && isTRUE(measure %in% c("bridge_strength", "bridge_influence"))) {
    abort_input("A bridge joins communities. Give each variable's as `groups`.")
  }
  measures <- all_node_measures(network, groups)
  draws <- measures[[check_choice(measure, names(measures), "measure")]]
  pairs <- all_pairs(network)
  ends <- arrayInd(pairs$cell, rep(ncol(draws), 2))
  rows <- seq_len(nrow(ends))
  batches <- unname(split(rows, (rows * as.double(nrow(draws))) %/% most_screened_values))
  data.frame(pairs[c("from", "to")], do.call(rbind, lapply(batches, function(own) {
    values <- draws[, ends[own, 1], drop = FALSE] - draws[, ends[own, 2], drop = FALSE]
    # Two nodes that are joined only to each other are equal, but for rounding.
    values <- unname(without_rounding(values))
    data.frame(
      difference = colMeans(values), central_limits(values, level),
      prob_positive = colMeans(values > 0)
    )
  })))
}

all_node_measures <- function(network, groups) {
  if (is.null(groups)) {
    return(node_measures(network))
  }
  labels <- if (identical(groups, "blocks")) {
    block_labels(require_blocks(network))
  } else {
    t(as.integer(whole_node_groups(groups, network$variables)))
  }
  c(node_measures(network), bridge_measures(network, labels))
}

require_blocks <- function(network) {
  if (!has_blocks(network$prior)) {
    abort_input(
      "`groups = \"blocks\"` needs a network whose prior has `graph = graph_blocks()`. Refit with ",
      "that, or give each variable's label."
    )
  }
  network
}

# Both give a named list of matrices, with a row for each draw and a column for each node. `labels`
# has each node's community, in a row for each draw or in one for all.
node_measures <- function(network) {
  UseMethod("node_measures")
}

bridge_measures <- function(network, labels) {
  UseMethod("bridge_measures")
}

#' @export
node_measures.corbayes_fit <- function(network) {
  c(pcor_sums(network), list(predictability = predictability_draws(network)))
}

#' @export
bridge_measures.corbayes_fit <- function(network, labels) {
  sums <- pcor_sums(network, labels)
  list(bridge_strength = sums$strength, bridge_influence = sums$influence)
}

#' The centrality and predictability of each node
#'
#' Each measure is computed in every posterior draw, so its interval allows for the uncertainty of
#' the graph too.
#'
#' * `"strength"` is the sum of the sizes of a node's partial correlations.
#' * `"influence"`, the one-step expected influence, is their sum with their signs.
#' * `"predictability"` is the share of a node's variance that the others explain, after any
#'   covariates. For a discrete variable it is that of the latent variable, given the other latent
#'   variables.
#'
#' @inheritParams edge_table
#' @param fit A [fit][corbayes_fit].
#' @return A data frame with a row for each `node` and `measure`, in each group: the posterior mean
#'   `estimate`, and the credible interval from `lower` to `upper`.
#' @family network results
#' @examples
#' nodes <- node_table(fit_network(swiss, seed = 1))
#' subset(nodes, measure == "strength")
#' @export
node_table <- function(fit, level = 0.95, by = NULL, of = NULL) {
  fit <- chosen_matrix(fit, of)
  level <- check_probability(level, "level")
  group_table(chosen_group(fit, by), function(own) {
    measures <- c(pcor_sums(own), list(predictability = predictability_draws(own)))
    draws <- do.call(cbind, unname(measures))
    data.frame(
      node = own$variables$names, measure = rep(names(measures), each = own$variables$p),
      estimate = colMeans(draws), central_limits(draws, level), row.names = NULL
    )
  })
}

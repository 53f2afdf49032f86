# The joint prior of `share = "edges"`, which extends prior_adaptive() to the networks of groups.
# ?corbayes_groups states it.

most_joint_groups <- 64L

check_joint_prior <- function(prior, groups) {
  if (!inherits(prior, "corbayes_adaptive") || !identical(prior$factors, 0L)) {
    abort_input(
      "`share = \"edges\"` needs `prior_adaptive(factors = 0)`, with any `edge_scale` and ",
      "`graph`, and the prior is ", prior$label, ". Leave `prior` out to have that."
    )
  }
  if (is.finite(prior$graph$max_clique)) {
    abort_input("`share = \"edges\"` takes no `max_clique`. Limit the graph with `max_edges`.")
  }
  if (groups > most_joint_groups) {
    abort_input(
      "`share = \"edges\"` compares at most ", most_joint_groups, " groups, and `by` has ",
      groups, "."
    )
  }
  prior
}

# The core's JointPrior, given a list of each group's `variables`.
joint_prior <- function(prior, variables) {
  diagonals <- lapply(variables, prior_as_data, prior = prior)
  list(
    shape = diagonals[[1]]$rows / 2,
    rates = do.call(cbind, lapply(diagonals, `[[`, "squares")) / 2,
    graph = general_support(prior$graph, variables[[1]]),
    edge_slab = edge_slab(prior), shift_slab = shift_slab
  )
}

# As edge_slab(). A scale that could be near zero would leave no evidence for equality.
shift_slab <- list(
  most_scale = 1, scale_shapes = c(7, 35), separations = c(0.86, 0.99), learns_signs = FALSE,
  has_outliers = TRUE
)

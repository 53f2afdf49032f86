# What a fit's draws and states say of the sparse and the near-complete decomposable graphs.

# In log prior weight: a rise to the complete graph that makes a mode of it, and one that single
# toggles rarely climb.
least_dense_rise <- 10
most_climbed_rise <- 30
near_complete <- 0.85

# A list of
# - missed: "dense" if dense graphs may hold mass and were not weighed, "valley" if warm-up found
#   two modes and the draws have one, or NULL;
# - dense_share: of the draws that are near a complete graph to which the prior pulls.
describe_modes <- function(fit, support) {
  if (!isTRUE(support$decomposable) || !searches_graph(fit$prior)) {
    return(list())
  }
  edges <- edge_counts(fit)
  most <- support$max_edges
  rise <- function(from) {
    if (support$allowed_is_supported) diff(support$log_weight[c(from, most) + 1]) else 0
  }
  valleys <- state_field(fit, "search_valley")
  valley <- if (mean(valleys > 0) > 0.5) stats::median(valleys[valleys > 0])
  # graph_size_uniform() weighs the dense graphs up only to make good how few they are.
  levelled <- fit$prior$graph$kind == "size_uniform"
  unweighed <- !levelled && mean(state_field(fit, "search_weighed")) <= 0.5
  list(
    missed = if (unweighed && rise(max(edges)) > most_climbed_rise) {
      "dense"
    } else if (isTRUE(valley < min(edges) || valley > max(edges))) {
      "valley"
    },
    dense_share = if (!levelled && rise(most %/% 2) > least_dense_rise) {
      mean(edges >= near_complete * most)
    }
  )
}

# Whether warm-up has had its chance to weigh the modes.
has_surveyed <- function(fit) {
  matrices <- c(list(fit), effects_fits(fit))
  is.null(fit$data) ||
    any(vapply(matrices, function(own) all(state_field(own, "search_warmups") > 0), NA))
}

mode_problem <- function(modes) {
  switch(modes$missed %||% "none",
    dense = "This prior may put a second mode near the complete graph, which no chain has weighed.",
    valley = "Warm-up found a sparse and a dense mode, and the draws are all from one."
  )
}

format_dense_mode_note <- function(fit, modes) {
  if (is.null(fit$data) || !isTRUE(modes$dense_share >= 0.2)) {
    return(NULL)
  }
  format_note(paste(
    sprintf("%.0f%% of the draws are near the complete graph.", 100 * modes$dense_share),
    "This graph prior pulls that way: it weighs a graph as if all those of its size were allowed,",
    "and few of middling size are decomposable. To keep the graph sparse, use `graph_bernoulli()`,",
    "`graph_size_uniform()` or `max_edges`; see `?graph_priors`."
  ))
}

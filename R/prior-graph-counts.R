# How many graphs of each size a support holds, by which graph_size_uniform() divides.

most_enumerated_edges <- 15
most_counted_variables <- 128
# In sweeps times p^2: what a simulation takes if it can, and the most that it may need.
counting_work <- 3e7
most_counting_work <- 1e9

# The weights, and a note for the printed fit if they are approximate.
size_uniform_support <- function(support) {
  least <- sum(support$required) / 2
  free <- sum(support$allowed) / 2 - least
  if (support$decomposable) {
    counts <- remembered_graph_counts(support)
    if (free > most_enumerated_edges) {
      support$notes <- "Counts of decomposable graphs by size: approximate, by simulation"
    }
  } else if (support$max_clique == nrow(support$allowed)) {
    counts <- lchoose(free, 0:(support$max_edges - least))
  } else {
    abort_input(
      "`graph_size_uniform()` takes `max_clique` only under a prior on decomposable graphs. ",
      "Use `max_edges` instead."
    )
  }
  # No graph has the sizes that were never reached, so their weights need only be finite.
  reached <- which(is.finite(counts))
  support$max_edges <- least + max(reached) - 1
  support$log_weight <- stats::approx(
    least + c(reached, max(reached) + 1) - 1, -counts[c(reached, max(reached))],
    seq_along(support$log_weight) - 1,
    rule = 2
  )$y
  support
}

remembered_graph_counts <- function(support) {
  if (!identical(process$graph_counts$support, support)) {
    process$graph_counts <- list(support = support, counts = log_graph_counts(support))
  }
  process$graph_counts$counts
}

# For each size from the required edges upwards, up to a constant.
log_graph_counts <- function(support) {
  p <- nrow(support$allowed)
  least <- sum(support$required) / 2
  free <- sum(support$allowed) / 2 - least
  if (free <= most_enumerated_edges) {
    return(with_core_errors(cpp_log_graph_counts(support, 0L)))
  }
  width <- support$max_clique - 1
  most <- min(support$max_edges, width * p - choose(width + 1, 2))
  unlimited <- free == choose(p, 2) && support$max_clique == p
  simulated <- if (unlimited && p > 24) min(most, 7 * p) else most
  work <- 2 * (simulated - least + 1) * p^2 * max(1, simulated / (7 * p))^2
  if (p > most_counted_variables || 10 * work > most_counting_work) {
    abort_input(
      "`graph_size_uniform()` cannot count so many decomposable graphs. Use `graph_bernoulli()`",
      if (p <= most_counted_variables) paste0(", or a `max_edges` of ", 7 * p, " or less"), "."
    )
  }
  support$max_edges <- simulated
  support$allowed_is_supported <- support$allowed_is_supported && simulated == least + free
  sweeps <- min(max(counting_work / work, 10), 2000)
  counts <- with_core_errors(cpp_log_graph_counts(support, round(sweeps)))
  c(counts, extrapolated_graph_counts(counts, p, most))
}

# Nearly all the denser decomposable graphs are split: a clique, with other vertices joined only to
# it. In simulations with 16 to 32 variables, the log count's excess over that of the split graphs
# falls by a factor near 0.68 with every p edges.
extrapolated_graph_counts <- function(counts, p, most) {
  last <- length(counts) - 1
  if (last == most) {
    return(NULL)
  }
  split <- vapply(last:most, function(edges) {
    clique <- seq_len(p)
    log_sum_exp(lchoose(p, clique) + lchoose(clique * (p - clique), edges - choose(clique, 2)))
  }, numeric(1))
  beyond <- (split + (counts[last + 1] - split[1]) * 0.68^((last:most - last) / p))[-1]
  replace(beyond, (last + 1):most == choose(p, 2), 0)
}

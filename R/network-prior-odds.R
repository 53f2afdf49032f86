# The prior probability of each edge, as the sampler has it. The weights by size do not give it
# where only some graphs are allowed, or where a normalising constant is approximate.

# Microseconds of one core for the chains that simulate a prior.
prior_simulation_cost <- 4e6

# A list of two matrices: the `probability`, and its Monte Carlo `error`.
prior_inclusion <- function(fit) {
  variables <- replace(fit$variables[c("p", "names", "named")], "spread", list(rep(1, fit$variables$p)))
  key <- rlang::hash(list(fit$prior, variables))
  if (is.null(process$prior_inclusion[[key]])) {
    found <- stats::setNames(list(find_prior_inclusion(fit$prior, variables)), key)
    process$prior_inclusion <- utils::head(c(found, process$prior_inclusion), 6)
  }
  process$prior_inclusion[[key]]
}

find_prior_inclusion <- function(prior, variables) {
  model <- prepare_prior(prior, variables)
  support <- model$support
  free <- support$allowed > support$required
  inexact <- isTRUE(model$inexact_weights)
  # A row for each free cell, or one for all, and a column for each independent estimate.
  estimates <- if (support$max_edges == sum(support$required) / 2) {
    0
  } else if (!is.null(support$edge_weights) && !inexact && has_independent_edges(support)) {
    stats::plogis(support$edge_weights[free] + diff(support$log_weight[1:2]))
  } else if (has_alike_edges(prior, support, inexact)) {
    counts <- log_size_counts(prior, support, inexact)
    if (is.null(counts)) {
      rbind(colMeans(simulated_inclusion(prior, variables, support)[free, , drop = FALSE]))
    } else {
      rbind(apply(as.matrix(counts), 2, mean_density, support))
    }
  } else {
    simulated_inclusion(prior, variables, support)[free, , drop = FALSE]
  }
  estimates <- as.matrix(estimates)
  mean <- rowMeans(estimates)
  # Few chains give a poor variance for one edge, so the edges pool theirs.
  bernoulli <- mean * (1 - mean)
  variance <- sum((estimates - mean)^2) / max(1, ncol(estimates) * (ncol(estimates) - 1))
  error <- sqrt(variance * bernoulli / max(sum(bernoulli), 1e-300))
  list(probability = replace(support$required, free, mean), error = replace(0 * free, free, error))
}

has_linear_weights <- function(support) {
  support$max_edges == sum(support$allowed) / 2 &&
    all(abs(diff(support$log_weight, differences = 2)) < 1e-8)
}

has_independent_edges <- function(support) {
  !support$decomposable && support$max_clique == nrow(support$allowed) && has_linear_weights(support)
}

# Whether all the free edges have one probability.
has_alike_edges <- function(prior, support, inexact) {
  p <- nrow(support$allowed)
  unconstrained <- sum(support$allowed - support$required) == p * (p - 1)
  any_graph <- !support$decomposable && support$max_clique == p
  diagonal <- is.null(prior$scale) || all(prior$scale[upper.tri(prior$scale)] == 0)
  is.null(support$edge_weights) && (diagonal || !inexact) &&
    (unconstrained || (any_graph && !inexact))
}

# Of the graphs with each number of free edges, or NULL if a simulation of the prior serves better.
log_size_counts <- function(prior, support, inexact) {
  p <- nrow(support$allowed)
  free <- sum(support$allowed - support$required) / 2
  sizes <- 0:(support$max_edges - sum(support$required) / 2)
  if (prior$graph$kind == "size_uniform" && !inexact) {
    -support$log_weight[sum(support$required) / 2 + sizes + 1]
  } else if (support$decomposable) {
    if (free <= most_enumerated_edges || !has_linear_weights(support)) {
      tryCatch(log_graph_counts(support), corbayes_input_error = function(error) NULL)
    }
  } else if (support$max_clique == p && !inexact) {
    lchoose(free, sizes)
  } else if (support$max_clique == p && !has_linear_weights(support)) {
    lchoose(free, sizes) + log_size_excess(prior, p)[sizes + 1, , drop = FALSE]
  }
}

mean_density <- function(log_counts, support) {
  sizes <- seq_along(log_counts) - 1
  log_mass <- log_counts + support$log_weight[sum(support$required) / 2 + sizes + 1]
  sum(sizes * exp(log_mass - log_sum_exp(log_mass))) / (sum(support$allowed - support$required) / 2)
}

# An approximate constant adds to the log odds of an edge an excess that depends on the density. A
# chain crosses the densities too slowly to weigh them, so the excess is found under Bernoulli
# priors and summed. It falls as the square of the share of absent edges, and on dense graphs hardly
# depends on their order, so small ones stand in. The result has a column for each chain.
log_size_excess <- function(prior, p) {
  doubling <- 2^(0:20) / p
  nominal <- c(doubling[doubling < 0.3], 0.35, 0.5, 0.65, 0.8)
  real <- t(vapply(nominal, function(prob) {
    variables <- new_variables(min(p, max(32, round(4 / prob))))
    prior[c("graph", "scale", "normalizer")] <- list(graph_bernoulli(prob), NULL, "approximate")
    support <- general_support(prior$graph, variables)
    each <- simulated_inclusion(prior, variables, support, prob^2 / sum(nominal^2))
    colMeans(each[support$allowed == 1, , drop = FALSE])
  }, numeric(4)))
  density <- (seq_len(choose(p, 2)) - 0.5) / choose(p, 2)
  apply(real, 2, function(own) {
    scaled <- (stats::qlogis(own) - stats::qlogis(nominal)) / (1 - own)^2
    cumsum(c(0, stats::approx(c(0, own), c(0, scaled), density, rule = 2)$y * (1 - density)^2))
  })
}

# Each of four chains' matrix of edge probabilities, as a column.
simulated_inclusion <- function(prior, variables, support, share = 1) {
  p <- variables$p
  pairs <- choose(p, 2)
  log_mass <- support$log_weight + lchoose(pairs, 0:pairs)
  expected <- sum(0:pairs * exp(log_mass - log_sum_exp(log_mass)))
  edges <- min(expected, support$max_edges, if (support$decomposable) 5 * p)
  cost <- prior_cost(prior, p, edges, list(variables = variables))
  draws <- 2 * round(min(max(share * prior_simulation_cost / (8 * cost), 20), 25000))
  fit <- unremembered(without_convergence_warning(sample_fit(
    new_spec("prior_draws", "Prior draws", NULL, prior, variables = variables),
    chain_settings(warmup = max(draws %/% 8, 20), draws = draws, keep = 2, seed = 1, progress = FALSE)
  )))
  apply(sweep(fit$sums$edge, 2, fit$kept, "/"), 2, function(mean) (mean + t(matrix(mean, p))) / 2)
}

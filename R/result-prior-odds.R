# The prior probability of each edge, as the sampler has it. The weights by size do not give it
# where only some graphs are allowed, or where a normalising constant is approximate or absorbed.

# Microseconds of one core for the chains that simulate a prior.
prior_simulation_cost <- 4e6

# A list of two matrices: the `probability`, and its Monte Carlo `error`. It has another such list
# for `several_blocks` if blocks are learned, and for a `difference` if groups share edges.
prior_inclusion <- function(fit) {
  variables <- new_variables(fit$variables$p, if (fit$variables$named) fit$variables$names)
  groups <- fit[["joint_groups"]]
  key <- rlang::hash(list(fit$prior, variables, groups))
  if (is.null(process$prior_inclusion[[key]])) {
    found <- if (is.null(groups)) {
      find_prior_inclusion(fit$prior, variables)
    } else {
      joint_inclusion(fit$prior, variables, groups)
    }
    found <- stats::setNames(list(found), key)
    process$prior_inclusion <- utils::head(c(found, process$prior_inclusion), 6)
  }
  process$prior_inclusion[[key]]
}

find_prior_inclusion <- function(prior, variables) {
  model <- prepare_prior(prior, variables)
  support <- model$support
  free <- support$allowed > support$required
  if (support$max_edges == sum(support$required) / 2 && !has_blocks(prior)) {
    return(pooled_probabilities(0, free, support$required))
  }
  is_limited <- !allows_any_shape(support) || support$max_edges < sum(support$allowed) / 2
  if (isTRUE(model$restricts_graphs) || (has_blocks(prior) && is_limited)) {
    return(chain_inclusion(prior_chain_shares(prior, variables), support))
  }
  if (has_blocks(prior)) {
    return(nominal_block_inclusion(prior, support))
  }
  estimates <- if (is.null(model$bias) && has_independent_edges(support)) {
    stats::plogis((support$edge_weights[free] %||% 0) + diff(support$log_weight[1:2]))
  } else if (!has_alike_edges(prior, support, model$bias)) {
    simulated_inclusion(prior, variables)[free, , drop = FALSE]
  } else {
    mean_density(log_size_counts(prior, support, model$bias), support) %||%
      rbind(colMeans(simulated_inclusion(prior, variables)[free, , drop = FALSE]))
  }
  pooled_probabilities(estimates, free, support$required)
}

# `estimates` has a row for each `free` cell, or one for all, and a column for each independent
# estimate. The other cells have the probabilities `fixed`.
pooled_probabilities <- function(estimates, free, fixed) {
  estimates <- as.matrix(estimates)
  mean <- rowMeans(estimates)
  # Few chains give a poor variance for one edge, so the edges pool theirs.
  bernoulli <- mean * (1 - mean)
  variance <- sum((estimates - mean)^2) / max(1, ncol(estimates) * (ncol(estimates) - 1))
  error <- sqrt(variance * bernoulli / max(sum(bernoulli), 1e-300))
  list(probability = replace(fixed, free, mean), error = replace(0 * free, free, error))
}

# A pair within a learned block has the mean probability 1 / 2, and one between blocks 1 / 6.
nominal_block_inclusion <- function(prior, support) {
  free <- support$allowed > support$required
  if (!learns_blocks(prior)) {
    return(pooled_probabilities(0.5, free, support$required))
  }
  p <- nrow(free)
  c(
    pooled_probabilities((1 + 2 * same_block_prior(2, p)) / 6, free, support$required),
    list(several_blocks = list(probability = 1 - same_block_prior(p, p), error = 0))
  )
}

has_linear_weights <- function(support) {
  support$max_edges == sum(support$allowed) / 2 &&
    all(abs(diff(support$log_weight, differences = 2)) < 1e-8)
}

allows_any_shape <- function(support) {
  !support$decomposable && support$max_clique == nrow(support$allowed)
}

has_independent_edges <- function(support) {
  allows_any_shape(support) && has_linear_weights(support)
}

# Whether all the free edges have one probability. A `bias` differs among them under constraints
# or a full scale, but by less than the error of a chain that must cross the densities of a large
# graph.
has_alike_edges <- function(prior, support, bias) {
  p <- nrow(support$allowed)
  unconstrained <- sum(support$allowed - support$required) == p * (p - 1)
  diagonal <- is.null(prior$scale) || is_diagonal(prior$scale)
  ignores_shape <- allows_any_shape(support) &&
    (is.null(bias) || (p > 20 && !has_linear_weights(support)))
  is.null(support$edge_weights) && (ignores_shape || unconstrained && (diagonal || is.null(bias)))
}

# Of the graphs with each number of free edges, or NULL if a simulation of the prior serves better.
log_size_counts <- function(prior, support, bias) {
  least <- sum(support$required) / 2
  free <- sum(support$allowed) / 2 - least
  sizes <- least:support$max_edges
  if (prior$graph$kind == "size_uniform") {
    -support$log_weight[sizes + 1]
  } else if (!support$decomposable) {
    if (allows_any_shape(support)) lchoose(free, sizes - least) + (bias[sizes + 1] %||% 0)
  } else if (free <= most_enumerated_edges || !has_linear_weights(support)) {
    tryCatch(remembered_graph_counts(support), corbayes_input_error = function(error) NULL)
  }
}

mean_density <- function(log_counts, support) {
  if (is.null(log_counts)) {
    return(NULL)
  }
  sizes <- seq_along(log_counts) - 1
  log_mass <- log_counts + support$log_weight[sum(support$required) / 2 + sizes + 1]
  2 * sum(sizes * exp(log_mass - log_sum_exp(log_mass))) / sum(support$allowed - support$required)
}

# As the core counts it, after a few updates without data.
prior_update_cost <- function(prior, variables) {
  model <- build_model(new_spec("prior_draws", "", NULL, prior, variables = variables))
  settings <- chain_settings(chains = 1, warmup = 10, draws = 2, seed = 1)
  chain <- require_whole(run_model(model, list(initial_state(NULL, NULL)), settings))[[1]]
  max(chain$state$fields$cost, 1)
}

# Each of four chains' matrix of edge probabilities, as a column.
simulated_inclusion <- function(prior, variables) {
  p <- variables$p
  cost <- prior_update_cost(prior, variables)
  draws <- 2 * round(min(max(prior_simulation_cost / (8 * cost), 20), 25000))
  fit <- unremembered(without_convergence_warning(sample_fit(
    new_spec("prior_draws", "Prior draws", NULL, prior, variables = variables),
    chain_settings(warmup = 20 + draws %/% 8, draws = draws, keep = 2, seed = 1, progress = FALSE)
  )))
  apply(sweep(fit$sums$edge, 2, fit$kept, "/"), 2, function(mean) (mean + t(matrix(mean, p))) / 2)
}

# For a prior whose draws are mostly independent, a list of four chains. Each has its share of draws
# with each `edge`, and its draws of the prior's `parameters`.
prior_chain_shares <- function(prior, variables) {
  cost <- prior_update_cost(prior, variables)
  draws <- round(min(max(prior_simulation_cost / (4 * cost), 50), 5000))
  settings <- chain_settings(warmup = 50 + draws %/% 10, draws = draws, seed = 1)
  model <- build_model(new_spec("prior_draws", "", NULL, prior, variables = variables))
  lapply(seq_len(settings$chains), function(number) {
    chain <- require_whole(run_model(model, list(initial_state(NULL, NULL, number)), settings))
    drawn <- c(join_chains(chain, model, draws, variables$p), list(variables = variables))
    list(edge = stored_mean(drawn, "edge"), parameters = drawn$draws)
  })
}

# The result of prior_inclusion() from such `chains`. Pairs that the prior treats alike pool their
# shares.
chain_inclusion <- function(chains, support) {
  # Learned blocks are as likely to hold one pair as another.
  if (length(support$blocks) == 0) support$blocks <- NULL
  pooled <- function(name, free, fixed) {
    shares <- matrix(unlist(lapply(chains, function(own) own[[name]][free])), ncol = length(chains))
    if (treats_pairs_alike(support)) shares <- t(colMeans(shares))
    pooled_probabilities(shares, free, fixed)
  }
  found <- pooled("edge", support$allowed > support$required, support$required)
  if (!is.null(chains[[1]]$difference)) {
    found$difference <- pooled("difference", support$allowed > 0, 0 * support$allowed)
  }
  if (!is.null(chains[[1]]$parameters$n_groups)) {
    shares <- vapply(chains, function(own) mean(own$parameters$n_groups > 1), numeric(1))
    found$several_blocks <- pooled_probabilities(t(shares), TRUE, 0)
  }
  found
}

joint_inclusion <- function(prior, variables, groups) {
  joint <- joint_prior(prior, rep(list(variables), groups))
  # A draw by rejection takes about this many microseconds.
  cost <- 3 * groups * variables$p^2
  draws <- round(min(max(prior_simulation_cost / (4 * cost), 50), 5000))
  chains <- lapply(1:4, function(number) {
    with_core_errors(cpp_joint_prior_shares(joint, 20 + draws %/% 10, draws, number))
  })
  chain_inclusion(chains, joint$graph)
}

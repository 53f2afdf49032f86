# The core checks no size, so each binding must. `make sanitize` finds any read out of bounds.
y <- example_rows(12)
bindings <- grep("^cpp_", ls(asNamespace("corbayes")), value = TRUE)
halves <- rep(1:2, 6)
square <- ar_matrix(4, 0.5)
chain_graph <- graph_of(4, 1:2, 2:3, 3:4)

# The last call that ordinary use makes of each binding, on four variables.
calls_in_use <- function() {
  short <- function(...) brief(..., chains = 1, warmup = 4, draws = 4)
  calls <- recorded_calls(bindings, {
    for (prior in every_prior(4)) short(fit_gaussian, y, prior)
    group_probs(short(fit_gaussian, y, prior_grouped_variables(2:3)))
    short(fit_gaussian, y, prior_hiw(), sd = 1)
    effects <- short(fit_mixed, y[, 1] ~ y[, 2] + (y[, 2:4] | halves))
    list(log_lik(effects), unit_effects(effects, seed = 1))
    short(fit_gaussian, y, prior_gwishart(graph = graph_bernoulli(square)))
    for (share in c("nothing", "correlation")) short(fit_gaussian, y, by = halves, share = share)
    short(fit_gaussian, y, block_prior(c(1, 1, 2, 2)), by = halves, share = "edges", sd = 1)
    short(fit_copula, y, by = halves, share = "correlation")
    short(fit_gaussian, replace(y, 2, NA))
    predict(short(fit_probit, y > 0), y > 0, conditional = TRUE, ndraws = 2, seed = 1)
    logit_analysis(list(x = y[, 1:2], contrasts = cbind(0, 1, 0)), (y > 0) * 1)
    short(fit_copula, y, margins = c("t", "t", "rank", "t"))
    short(sample_prior, prior_lkj(), 4)
    predict(suppressMessages(short(fit_temporal, y, lags = 2)), ndraws = 2, seed = 1)
    risk <- short(fit_risk, rbind(y, y))
    list(forecast_cov(risk), predict(risk, ndraws = 2, seed = 1), log_score(risk, y))
    correlation_path(risk)
    lagged <- short(fit_risk, rbind(y, y), mean = "lagged")
    return_law(lagged)$stressed(2L, 1:4 / 2, list(assets = 1:2, returns = c(1, 2)), 5, 1L)
    short(fit_volatility, y, dynamics = "both", tails = "t", half_life = 5)
    log_lik(short(fit_probit, matrix(findInterval(y, c(-0.3, 0.3)), 12)))
    counts <- cbind(y[, 1], y[, 2] > 0, round(exp(y[, 3:4])))
    mixed <- short(fit_copula, counts, margins = c("t", "binary", "poisson", "negative_binomial"))
    for (fit in list(mixed, short(fit_student, y))) {
      list(log_lik(fit), simulate(fit, seed = 1), summary(fit), cor_matrix(fit))
    }
  })
  lapply(calls, function(made) made[[length(made)]])
}

# For the binding of each part, its `arguments`, and those of a `model` whose last part it is.
part_calls <- function() {
  gapped <- replace(sin(1:12), 2, NA)
  fits <- list(
    cpp_offset = list(fit_gaussian, y ~ offset(cos(1:12))),
    cpp_missing_covariates = list(fit_gaussian, y ~ gapped),
    cpp_group_effects = list(fit_gaussian, y ~ (1 | halves)),
    cpp_lags = list(function(...) suppressMessages(fit_temporal(...)), y, lags = 2),
    cpp_volatility_scale = list(fit_risk, rbind(y, y))
  )
  Map(names(fits), fits, f = function(name, fit) {
    calls <- recorded_calls(
      c(name, "cpp_model", "cpp_start_chains"),
      rlang::exec(brief, !!!fit, chains = 1, warmup = 4, draws = 4)
    )
    list(
      arguments = calls[[name]][[1]], model = calls$cpp_model[[1]],
      encodings = calls$cpp_start_chains[[1]]$plan$encodings
    )
  })
}

direct_calls <- function(used) {
  support <- used$cpp_hiw_prior$graph
  stored <- used$cpp_matrix_mean
  scored <- recorded_calls("cpp_model", brief(fit_copula, y, chains = 1, warmup = 4, draws = 4))
  prior <- cpp_ar1_prior()
  model <- cpp_prior_only_model(prior, 4L)
  start <- replace(used$cpp_start_chains, c("model", "states"), list(
    model, brief(sample_prior, prior_ar1(), 4, chains = 1, warmup = 4, draws = 2)$states
  ))
  running <- do.call(cpp_start_chains, start)
  list(
    cpp_start_chains = start, cpp_advance_chains = list(running, 1L, 1),
    cpp_collect_chains = list(running), cpp_release_chains = list(do.call(cpp_start_chains, start)),
    cpp_chain_costs = list(running), cpp_walked_scores = list(support, square, 90),
    cpp_with_expansion = list(do.call(cpp_hiw_prior, used$cpp_hiw_prior)),
    cpp_with_induced_correlation = list(do.call(cpp_gwishart_prior, used$cpp_gwishart_prior)),
    cpp_with_added_row = list(prior, list(errors = 1:4 / 2, powers = 1:3 / 4, first_iteration = 0)),
    cpp_joint_prior_shares = list(used$cpp_joint_matrices$prior, 1L, 2L, 1L),
    cpp_normal_scores = list(1:3 / 2, 5),
    cpp_margin_posterior = list(scored$cpp_model[[1]]$groups[[1]], square, numeric(12)),
    cpp_mean_sandwich = list(stored$matrices, stored$sd, square),
    cpp_standard_normals = list(2L, 3L, 1), cpp_mean_distance = list(square),
    cpp_new_sampler = list(prior, 4L, 5, 1),
    cpp_advance_sampler = list(cpp_new_sampler(prior, 4L, 5, 1), square, 9),
    cpp_decomposable_width = list(chain_graph), cpp_legal_toggles = list(chain_graph),
    cpp_log_graph_counts = list(support, 0L), cpp_walk_degrees = list(support, chain_graph, 2L),
    cpp_definite_chances = list(replace(
      used$cpp_grouped_prior$spec, c("groups", "log_count_weights"), list(2L, 0)
    ), c(20L, 20L)),
    cpp_hyper_markov_log_density = list(TRUE, 3, chain_graph, square),
    cpp_hyper_markov_draws = list(TRUE, 3, chain_graph, 2L, 1),
    cpp_complete_correlation = list(chain_graph, square),
    cpp_factor_posterior = list(TRUE, 3, chain_graph, square, 9, numeric(3), 0),
    cpp_edge_birth_log_odds = list(TRUE, 3, square, square, 9, 0L, 2L, 1L, 1),
    cpp_pac_to_correlation = list(square), cpp_correlation_to_pac = list(square),
    cpp_lattice_changes = list(square[, 1:2], square[, 3:4], square, 9),
    cpp_kernel_products = list(y, square, 1:4 / 2), cpp_truncated_mass = list(1:3 / 4, 2:4 / 2, 1),
    cpp_elementwise_kernels = list(1:3 / 4, 1), cpp_sweep_pivots = list(square, 2L, TRUE),
    cpp_triangle_kernels = list(square, 1:4 / 2, square, 1:6 / 9),
    cpp_garch_kernels = list(
      matrix(1, 8, 5), matrix(1, 8, 5), matrix(1, 8, 5), matrix(0.3, 8, 3), diag(8), 5
    ),
    cpp_long_path_bias = list(chain_graph, 3, long_path_weights),
    cpp_truncated_normals = list(3L, 0, 1, 1),
    cpp_slice_truncated = list(1:3 / 4, 0, 1, 0, 1, 1),
    cpp_jump_level = list(volatility_prior(0.7), 0.5, 1, numeric(5), 0.5, 1),
    cpp_gwishart_draws = list(3, square, chain_graph, 2L, 1),
    cpp_column_evidence = list(square, square, 3L, 0:1),
    cpp_hiw_edge_log_odds = list(3, square, square, 9, 0L, 2L, 1L)
  )
}

# Priors, models and chains check some sizes only as they start, so each is put to work.
call_binding <- function(name, arguments, plan, owners) {
  result <- do.call(name, arguments)
  if (grepl("_prior$|_with_", name)) result <- cpp_prior_only_model(result, 4L)
  if (grepl("_shared_|_separate_|_joint_matrices", name)) {
    spec <- list(margins = rep("normal", 4), margin_prior = margin_prior())
    rows <- with_core_priors(normal_regression(intake(y)), spec)
    result <- cpp_model(list(rows, rows), FALSE, list(), cpp_unit_scale(result))
    plan$encodings <- rep(plan$encodings, 2)
  }
  if (!is.null(owners[[name]])) {
    model <- owners[[name]]$model
    if (length(model$terms) == 0) model$scale <- result else model$terms <- list(result)
    plan$encodings <- owners[[name]]$encodings
    result <- do.call(cpp_model, model)
    name <- "cpp_model"
  }
  if (grepl("_prior$|_with_|_shared_|_separate_|_joint_matrices|_model$", name)) {
    result <- cpp_start_chains(result, list(initial_state(NULL, list())), plan)
  }
  if (grepl("_prior$|_with_|_shared_|_separate_|_joint_matrices|_model$|start_chains", name)) {
    cpp_advance_chains(result, 1L, 60)
    for (chain in cpp_collect_chains(result)) if (nzchar(chain$error)) stop(chain$error)
  }
  result %||% if (name == "cpp_advance_sampler") stop("The sampler has expired.")
}

# Empty, shorter and longer forms of `x`; wrong handles; and counts or indices below zero.
damaged_forms <- function(x) {
  resized <- function(size) list(seq_len(size - sample(size, 1)), c(seq_len(size), sample(size)))
  if (typeof(x) == "externalptr") {
    other <- if (identical(try(cpp_prior_only_model(x, 4L), TRUE) |> typeof(), "externalptr")) {
      cpp_prior_only_model(x, 4L)
    } else {
      cpp_ar1_prior()
    }
    return(list(handle = NULL, handle = other, handle = unserialize(serialize(x, NULL))))
  }
  if (length(x) == 0) {
    return(list())
  }
  sized <- if (is.matrix(x)) {
    c(
      lapply(resized(nrow(x)), function(rows) x[rows, , drop = FALSE]),
      lapply(resized(ncol(x)), function(columns) x[, columns, drop = FALSE])
    )
  } else {
    lapply(resized(length(x)), function(places) x[places])
  }
  c(
    list(empty = if (is.matrix(x)) x[0, 0] else x[0]),
    stats::setNames(sized, ifelse(lengths(sized) == 0, "empty", "size")),
    if (is.integer(x)) list(negative = replace(x, sample(length(x), 1), -1L))
  )
}

# "argument kind" for each damaged form that `accepts`. A field that it can do without is not read.
accepted_damage <- function(x, accepts, path) {
  if (!is.list(x)) {
    forms <- damaged_forms(x)
    return(sprintf("%s %s", path, names(forms)[vapply(forms, accepts, logical(1))]))
  }
  unlist(lapply(seq_along(x), function(k) {
    if (!is.null(names(x)) && accepts(x[-k])) {
      return(NULL)
    }
    within <- function(part) accepts(replace(x, k, list(part)))
    accepted_damage(x[[k]], within, c(names(x)[k], path)[1])
  }))
}

# What may vary alone: a size that nothing else depends on, or the sign of a weight.
any_size <- function(argument) paste(argument, c("empty", "size"))
free <- list(
  cpp_slice_truncated = "start size", cpp_kernel_products = "a size",
  cpp_column_quantiles = c(any_size("values"), any_size("probs")),
  cpp_with_added_row = any_size("powers"), cpp_elementwise_kernels = any_size("x"),
  cpp_missing_covariates = c("knots empty", "grid size", any_size("cells")),
  cpp_normal_scores = "x size", cpp_mean_distance = any_size("points"),
  cpp_definite_chances = any_size("lengths"), cpp_edge_birth_log_odds = any_size("common"),
  cpp_jump_level = c("path size", "tau size"), cpp_column_evidence = any_size("toggled"),
  cpp_hiw_edge_log_odds = any_size("common"),
  cpp_diagnostics = any_size("values"), cpp_matrix_draws = any_size("places"),
  cpp_pac_selection_prior = c("eps0 size", "gamma size"),
  cpp_pac_shrinkage_prior = c("eps0 size", "gamma size"),
  cpp_mixed_effects = any_size("chosen"), cpp_mixed_log_densities = any_size("chosen"),
  cpp_best_permutations = c(any_size("labels"), "score size"),
  cpp_volatility_scale = "tau size", cpp_forecast_returns = any_size("draws"),
  cpp_stress_scenarios = any_size("draws"),
  cpp_filtered_correlations = c("errors size", any_size("cells")),
  cpp_forecast_moments = "draws size", cpp_forecast_densities = "returns size",
  cpp_filter_correlations = "errors size", cpp_filter_components = "whitened size",
  cpp_copula_log_densities = "counts negative", cpp_cumulative_logits = c("x size", "y size"),
  cpp_correlated_normals = any_size("draws"), cpp_chi_squares = any_size("df"),
  cpp_joint_matrices = "sd empty", cpp_joint_prior_shares = "rates size"
)

test_that("every binding refuses arguments that are empty or do not suit each other", {
  withr::local_seed(1)
  used <- calls_in_use()
  plan <- used$cpp_start_chains$plan
  owners <- part_calls()
  calls <- c(direct_calls(used), lapply(owners, `[[`, "arguments"))
  calls <- c(calls, used[setdiff(names(used), names(calls))])
  expect_setequal(names(calls), bindings)
  for (name in names(calls)) {
    arguments <- calls[[name]]
    if (is.null(names(arguments))) names(arguments) <- names(formals(name))
    accepts <- function(given) {
      is.null(rlang::catch_cnd(call_binding(name, given, plan, owners), "error"))
    }
    found <- unlist(lapply(names(arguments), function(argument) {
      with_it <- function(value) accepts(replace(arguments, argument, list(value)))
      accepted_damage(arguments[[argument]], with_it, argument)
    }))
    expect_true(accepts(arguments), label = name)
    unchecked_sizes <- setdiff(as.character(found), c("seed negative", free[[name]]))
    expect_identical(unchecked_sizes, character(), label = name)
  }
})

reference_draws <- function() if (is_full_run()) 6e5 else 1e5
chain_draws <- function() if (is_full_run()) 5000 else 1000

graph_with <- function(edge_prob) {
  if (is.null(edge_prob)) graph_beta_binomial() else graph_bernoulli(from_upper(edge_prob, 3))
}

expect_adaptive_posterior <- function(factors, cor, n, standardised, edge_prob = NULL, ...) {
  withr::local_seed(1)
  scatter <- n * from_upper(cor, 3) * if (standardised) 1 else tcrossprod(c(1, 1.5, 0.8))
  draws <- plain_adaptive_draws(reference_draws(), factors, edge_prob, ...)
  truth <- plain_adaptive_posterior(draws, scatter, n, standardised)
  graph <- graph_with(edge_prob)
  fit <- unchecked(fit_gaussian(
    scatter_stats(scatter, n), proper_adaptive(factors, graph = graph, ...),
    sd = if (standardised) 1, draws = chain_draws(), thin = 8, seed = 1
  ))
  expect_means(fitted_adaptive_features(fit, !standardised), truth$mean, truth$se)
}

for (factors in 0:1) {
  for (standardised in c(FALSE, TRUE)) {
    title <- paste(factors, "factors and", if (standardised) "known" else "free", "scales")
    test_long(paste("the posterior is that of importance sampling, with", title), {
      expect_adaptive_posterior(factors, c(0.6, 0.3, -0.2), 4, standardised)
      expect_adaptive_posterior(factors, c(0.55, 0.45, 0.3), 30, standardised, c(0.2, 0.5, 0.7))
    })
  }

  # With ten rows and squared correlations above 0.7, the block moves run too.
  test_long(paste("near copies have the right posterior, with", factors, "factors"), {
    expect_adaptive_posterior(factors, c(0.9, 0.86, 0.88), 10, FALSE)
    expect_adaptive_posterior(factors, c(0.9, -0.85, -0.86), 12, FALSE, c(0.6, 0.3, 0.5), 0.4)
  })

  # Weights on single edges rule out the independent draws, and leave the chain to do the work.
  test_long(paste("the prior is that of its help page, with", factors, "factors"), {
    withr::local_seed(1)
    for (edge_prob in list(NULL, c(0.3, 0.6, 0.8))) {
      draws <- plain_adaptive_draws(reference_draws() / 3, factors, edge_prob)
      truth <- plain_adaptive_posterior(draws, matrix(0, 3, 3), 0, TRUE)
      graph <- graph_with(edge_prob)
      prior <- prior_adaptive(factors, graph = graph)
      alone <- unchecked(sample_prior(prior, 3, draws = 4 * chain_draws(), thin = 4, seed = 1))
      expect_means(fitted_adaptive_features(alone, FALSE), truth$mean, truth$se)

      stated <- lapply(prior_inclusion(alone), upper)
      edges <- 10:12
      expect_z((stated$probability - truth$mean[edges]) / sqrt(0.25 / 5000 + truth$se[edges]^2))
    }
  })
}

# Here no single column can gain or lose an edge, so the block moves alone carry the graph.
test_that("almost exact copies have the posterior of importance sampling", {
  withr::local_seed(1)
  scatter <- 20 * from_upper(1 - c(2, 2.5, 3) / 1e4, 3) * tcrossprod(c(1, 1.5, 0.8))
  edge_prob <- c(0.3, 0.2, 0.4)
  truth <- plain_copies_posterior(scatter, 20, edge_prob, reference_draws() / 20)
  fit <- unchecked(fit_gaussian(
    scatter_stats(scatter, 20), prior_adaptive(0, graph = graph_with(edge_prob)),
    draws = chain_draws(), thin = 4, seed = 1
  ))
  partials <- draws_of(fit, "pcor")
  diagonal <- draws_of(fit, "precision")[, c(1, 3, 6)]
  values <- cbind(partials, partials != 0, fit$draws$edge_scale, log(diagonal))
  expect_means(values, truth$mean, truth$se)
})

# A column's proposal takes a reference for its variance inflation. Where the typical one is far
# off, only the proposals with a reference near the current value are accepted.
test_long("a chain whose typical inflations are far off still has the right posterior", {
  withr::local_seed(1)
  scatter <- 4 * from_upper(c(0.8, 0.7, 0.6), 3)
  edge_prob <- rep(0.7, 3)
  draws <- plain_adaptive_draws(2 * reference_draws(), 0, edge_prob, 0.7)
  truth <- plain_adaptive_posterior(draws, scatter, 4, FALSE)
  prior <- proper_adaptive(0, 0.7, graph_with(edge_prob))
  fit <- fit_from_fields(
    brief(fit_gaussian, scatter_stats(scatter, 4), prior, draws = 1),
    list(typical_log_inflation = rep(30, 3), unchecked_sweeps = 0),
    chain_settings(warmup = 0, draws = 2 * chain_draws(), thin = 25, seed = 1)
  )
  expect_true(all(state_field(fit, "typical_log_inflation") == 30))
  expect_means(fitted_adaptive_features(fit, TRUE), truth$mean, truth$se)
})

# So many rows fix the 28 partial correlations, and most updates of their law are overrelaxed.
test_that("the size of an edge has its conditional law, given many edges", {
  withr::local_seed(1)
  partials <- rep_len(c(1, 1, -1), 28) * seq(0.06, 0.16, length.out = 28)
  at <- plain_edge_hyperparameters(reference_draws() / 3)
  # The prior seldom draws so small a scale, which is therefore proposed near its posterior.
  at$scale <- rlnorm(length(at$scale), log(0.12), 0.15)
  log_weight <- dbeta(at$scale, 7, 7, log = TRUE) - dlnorm(at$scale, log(0.12), 0.15, log = TRUE) +
    Reduce(`+`, lapply(partials, plain_slab_log_density, at))
  features <- function(scale) cbind(log(scale / 0.12), log(scale / 0.12)^2)
  truth <- weighted_means(features(at$scale), log_weight)
  fit <- unchecked(fit_gaussian(
    scatter_stats(1e7 * solve(from_upper(-partials, 8)), 1e7),
    prior_adaptive(0, graph = graph_fixed(1 - diag(8))),
    draws = chain_draws(), thin = 1, seed = 1
  ))
  expect_means(features(fit$draws$edge_scale), truth$mean, truth$se)
})

test_long("Bayes factors have the prior odds of a graph too large to be free of the restriction", {
  prior <- prior_adaptive(0, graph = graph_bernoulli(0.3))
  stated <- edge_table(brief(fit_gaussian, example_rows(p = 12), prior))$prior_inclusion
  # A limit on cliques that never binds leaves the draws to the column updates alone.
  limited <- prior_adaptive(0, graph = graph_bernoulli(0.3, max_clique = 11))
  chain <- unchecked(sample_prior(limited, 12, draws = 2 * chain_draws(), thin = 5, seed = 1))
  expect_means(edge_counts(chain) / 66, stated[1], 0.001)
  expect_lt(stated[1], 0.29)
})

# Among many edges the hyperparameters are overrelaxed, and move with the edges' values. Under a
# correct sampler, data that are drawn from the prior leave its hyperparameters with their law.
test_long("the moves for many edges keep the joint law", {
  skip_on_cran()
  prior <- prior_adaptive(0, graph = graph_fixed(1 - diag(8)))
  prior$diagonal <- c(shape = 6, rate = 6)
  model <- prepare_prior(prior, new_variables(8))
  model$handle <- cpp_prior_only_model(model$handle, 8L)
  settings <- chain_settings(chains = 1, warmup = 0, draws = 20000, seed = 1)
  exact <- run_model(model, list(initial_state(NULL, NULL, 1)), settings)[[1]]
  exact$matrices <- c(list(encoding = "precision", order = 8L), exact[packed_fields])
  cors <- cpp_matrix_draws(
    exact$matrices, "cor", matrix(1, 8, 20000), which(upper.tri(diag(8))), 1L
  )
  # The separation is not recorded, but the median edge over the scale follows it.
  median_edge <- function(cor) median(abs(upper(cov2cor(solve(from_upper(cor, 8))))))
  features <- function(scale, cor) {
    separation <- apply(cor, 1, median_edge) / scale
    cbind(log(scale), rowMeans(cor^2), rowMeans(abs(cor) < 0.05), separation)
  }
  known <- features(exact$families$edge_scale, cors)

  case <- regression_case(prior, rep("normal", 8), n = 12)
  values <- geweke_chain(case, function(draws) features(draws$edge_scale, draws$cor), 60000)
  own <- numeric(ncol(values) - ncol(known))
  expect_means(values, c(own, colMeans(known)), c(own, apply(known, 2, mean_error)))
})

test_that("the graph's limits hold in every draw", {
  graph <- graph_beta_binomial(
    max_clique = 2, max_edges = 4, require = cbind(1, 5), forbid = cbind(2, 3)
  )
  y <- example_rows(p = 5, rho = 0.9)
  for (sd in list(NULL, 1)) {
    fit <- brief(fit_gaussian, y, prior_adaptive(graph = graph), sd = sd)
    edges <- draws_of(fit, "edge")
    expect_true(all(edges[, "edge[1,5]"] == 1 & edges[, "edge[2,3]"] == 0 & rowSums(edges) <= 4))
    has_triangle <- function(own) exceeds_clique_limit(from_upper(own, 5) - diag(5), 2)
    expect_false(any(apply(edges, 1, has_triangle)))
  }
})

test_that("the units of the variables do not change the draws", {
  y <- example_rows()
  for (prior in list(prior_adaptive(), prior_adaptive(0))) {
    scaled <- brief(fit_gaussian, sweep(y, 2, 2^c(-20, 0, 5, 30), "*"), prior)
    plain <- brief(fit_gaussian, y, prior)
    expect_equal(draws_of(scaled, c("cor", "pcor")), draws_of(plain, c("cor", "pcor")))
  }
})

factor_rows <- function(loadings, n = 400) {
  withr::local_seed(1)
  residual <- diag(1 - rowSums(loadings^2))
  residual[1, 12] <- residual[12, 1] <- 0.5 * sqrt(residual[1, 1] * residual[12, 12])
  normal_rows(n, tcrossprod(loadings) + residual)
}

test_that("factors are found and counted, and the edges are the residuals'", {
  loadings <- cbind(rep(c(0.7, 0.6), each = 6), rep(c(0.45, -0.525), each = 6))
  y <- factor_rows(loadings)
  fit <- fit_gaussian(y, prior_adaptive(), seed = 1)
  found <- factor_loadings(fit)
  expect_equal(dim(found), c(12, 2))
  expect_near(tcrossprod(found), tcrossprod(loadings), 0.15)
  expect_near(cor_matrix(fit), cor(y), 0.1)
  edges <- edge_table(fit)
  expect_equal(which(edges$verdict == "present"), which(edges$from == "V1" & edges$to == "V12"))
  expect_near(pcor_matrix(fit)[1, 12], 0.5, 0.15)
  expect_output(print(fit), "Factors: 2")
  expect_equal(ncol(factor_loadings(brief(fit_gaussian, y, prior_adaptive(3)))), 3)

  noise <- factor_rows(0 * loadings)
  none <- brief(fit_gaussian, noise, prior_adaptive(), warmup = 300, draws = 300)
  expect_equal(dim(factor_loadings(none)), c(12, 0))
  expect_equal(dim(factor_loadings(brief(fit_gaussian, y, prior_adaptive(0)))), c(12, 0))
})

test_that("each draw's covariance is its loadings' plus that of its residual graph", {
  fit <- brief(fit_gaussian, example_rows(p = 6), prior_adaptive(2), draws = 3)
  for (draw in 1:6) {
    loadings <- matrix(fit$draws$loading[draw, ], 6)
    residual <- from_upper(draws_of(fit, "cor")[draw, ], 6) - tcrossprod(loadings)
    expect_equal(-upper(cov2cor(solve(residual))), unname(draws_of(fit, "pcor")[draw, ]))
  }
})

test_that("the graph's own matrix survives thinning, running means, groups and resuming", {
  y <- example_rows()
  fit <- function(...) brief(fit_gaussian, y, prior_adaptive(), ...)
  whole <- fit(draws = 40)
  expect_identical(unchecked(resume(fit(draws = 15), 25))$named_matrices, whole$named_matrices)
  thinned <- lapply(split_chains(whole), thin_chain, 4, 4)
  expect_identical(bind_draws(thinned)$named, fit(draws = 10, thin = 4)$named_matrices)
  running <- fit(draws = 40, keep = 5)
  expect_equal(pcor_matrix(running), pcor_matrix(whole))
  expect_equal(inclusion_probs(running), inclusion_probs(whole))
  shared <- fit(by = rep(1:2, 30), share = "correlation")
  expect_equal(edge_table(shared, by = 1)$pcor, edge_table(shared, by = 2)$pcor)
  expect_equal(factor_loadings(shared, by = 1), factor_loadings(shared))
})

test_that("the sensitivity analysis fixes the size of an edge on either side of the fit's", {
  fit <- brief(fit_gaussian, example_rows(), prior_adaptive(0))
  table <- unchecked(prior_sensitivity(fit, factor = 4))
  sizes <- tapply(table$edge_scale, table$prior, unique)[c("narrower", "fitted", "wider")]
  expect_equal(as.vector(sizes), median(fit$draws$edge_scale) * c(0.5, 1, 2))
})

test_that("the embedded update takes a scatter of any rank and count", {
  scatter <- crossprod(example_rows(6, 5))
  sampler <- new_sampler(prior_adaptive(), 5, seed = 1)
  for (given in list(list(scatter, 2.5), list(0 * scatter, 0), list(tcrossprod(1:5), 1))) {
    draws <- replicate(50, advance(sampler, given[[1]], given[[2]]), simplify = FALSE)
    expect_true(all(vapply(draws, function(draw) min(eigen(cov2cor(draw$matrix))$values) > 0, NA)))
    expect_gt(length(unique(draws)), 40)
  }
})

test_that("bad arguments are refused", {
  expect_refused(prior_adaptive(factors = -1), "`factors`")
  expect_refused(prior_adaptive(edge_scale = 1.5), "`edge_scale`")
  expect_refused(prior_adaptive(graph = "sparse"), "`graph`")
  expect_refused(fit_gaussian(example_rows(), prior_adaptive(4)), "fewer than the 4 variables")
  expect_refused(factor_loadings(brief(fit_gaussian, example_rows())), "prior_adaptive")
})

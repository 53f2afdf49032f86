# Under W_G(delta, D), on the diagonal and the edges, K^-1 has mean D / (delta - 2) (Roverato 2002);
# and tr(K D) is chi-squared on p delta + 2 |E|.
expect_gwishart <- function(draws, graph, delta, scale) {
  free <- upper.tri(graph, diag = TRUE) & (graph + diag(nrow(graph))) > 0
  expect_means(t(apply(draws, 3, function(k) solve(k)[free])), scale[free] / (delta - 2))
  expect_means(apply(draws, 3, function(k) sum(k * scale)), nrow(graph) * delta + sum(graph))
  expect_true(all(draws[!(free | t(free))] == 0))
}

test_that("exact and Gibbs draws have the G-Wishart's moments", {
  withr::local_seed(1)
  scale <- ar_matrix(10, 0.6) * outer(1:10, 1:10)
  for (method in c("exact", "gibbs")) {
    expect_gwishart(rgwishart(4000, petersen(), 9, scale, method), petersen(), 9, scale)
  }
  expect_gwishart(rgwishart(4000, mixed_graph(), 8), mixed_graph(), 8, diag(8))
})

test_long("prime components are rejected one by one, and a hopeless graph stops", {
  withr::local_seed(1)
  expect_equal(dim(rgwishart(2, kronecker(diag(30), petersen()))), c(300, 300, 2))
  bipartite <- kronecker(1 - diag(2), matrix(1, 20, 20))
  expect_error(rgwishart(1, bipartite), "gibbs", class = "corbayes_numerical_error")
  expect_error(
    sample_prior(prior_gwishart(graph = graph_uniform(), normalizer = "exact"), 60, seed = 1),
    "normalizer = \"approximate\"",
    class = "corbayes_numerical_error"
  )
})

test_that("the swept column gives the plain Bayes factor of each edge", {
  withr::local_seed(1)
  precision <- rWishart(1, 12, diag(7))[, , 1]
  scale <- rWishart(1, 9, diag(7))[, , 1]
  log_integral <- function(set) {
    information <- scale[7, 7] * solve(precision[-7, -7])[set, set]
    linear <- scale[set, 7]
    (length(set) * log(2 * pi) - log_det(information) +
      sum(linear * solve(information, linear))) / 2
  }
  free <- c(2, 3, 5, 6)
  plain <- sapply(1:6, function(k) log_integral(union(free, k)) - log_integral(setdiff(free, k)))
  expect_equal(cpp_column_evidence(precision, scale, 6, c(4, 0, 1, 3, 0, 5, 3, 2))[1:6], plain)
})

test_long("the six-variable example has the published edge probabilities", {
  a <- diag(6) + 0.5 * ring(6)
  a[1, 6] <- a[6, 1] <- 0.4
  published <- c(
    0.969, 0.106, 0.98, 0.085, 0.098, 0.982, 0.113, 0.081, 0.098, 0.98, 0.85, 0.115, 0.086, 0.106,
    0.97
  )
  for (normalizer in c("exact", "approximate")) {
    prior <- prior_gwishart(3, diag(6), graph_uniform(), normalizer)
    fit <- fit_gaussian(scatter_stats(18 * solve(a), 18), prior, draws = 50000, seed = 1)
    expect_near(upper(inclusion_probs(fit)), published, if (normalizer == "exact") 0.004 else 0.01)
    expect_output(print(fit), paste("Normalising constants:", normalizer))
  }
})

test_long("the exact search without data gives back the graph prior, for any scale", {
  for (scale in list(diag(1:7), ar_matrix(7, 0.5))) {
    prior <- prior_gwishart(2.5, scale, graph_bernoulli(0.45), "exact")
    draws <- draws_of(sample_prior(prior, 7, draws = 12000, seed = 1), "edge")
    count <- rowSums(draws)
    expect_means(cbind(count, (count - 21 * 0.45)^2), 21 * 0.45 * c(1, 0.55))
    expect_means(draws, 0.45)
  }
})

test_that("the search keeps to clique limits, and to required and forbidden edges", {
  graph <- graph_uniform(max_clique = 2, require = cbind(1, 2), forbid = cbind(1, 5))
  draws <- draws_of(sample_prior(prior_gwishart(graph = graph), 5, draws = 10000, seed = 1), "edge")
  all <- as.matrix(expand.grid(rep(list(0:1), 10)))
  triangles <- apply(all, 1, function(edges) {
    adjacency <- from_upper(edges, 5) - diag(5)
    sum(adjacency * (adjacency %*% adjacency))
  })
  supported <- all[triangles == 0 & all[, 1] == 1 & all[, 7] == 0, ]
  expect_true(all(draws %*% 2^(0:9) %in% (supported %*% 2^(0:9))))
  expect_means(draws[, -c(1, 7)], colMeans(supported)[-c(1, 7)])
})

test_that("Rao-Blackwellised probabilities agree with the draws, and vary less", {
  prior <- prior_gwishart(normalizer = "approximate")
  fit <- fit_gaussian(
    example_rows(30, 6, 0.4), prior, chains = 20, warmup = 100, draws = 500, seed = 1
  )
  expect_means(draws_of(fit, "edge"), upper(inclusion_probs(fit)))
  spread <- function(by_chain) sum(apply(by_chain, 2, var))
  expect_lt(
    spread(t(fit$sums$edge[upper.tri(diag(6)), ]) / 500), spread(colMeans(as.array(fit, "edge")))
  )
})

test_that("batched updates keep the inverse and its determinant, on every kernel path", {
  for (kernels in kernel_paths) {
    # The larger matrix is updated in one triangle, and copied to the other.
    y <- example_rows(300, if (kernels == "portable") 130 else 243)
    local_kernels(kernels)
    fit <- brief(fit_gaussian, y, prior_gwishart(), chains = 1, warmup = 5, draws = 2)
    state <- fit$states[[1]]$fields
    precision <- matrix(state$precision, ncol(y))
    expect_equal(matrix(state$covariance, ncol(y)), solve(precision))
    expect_equal(fit$draws$log_det[2], -log_det(precision))
  }
})

test_that("auto chooses before sampling, and the default scale makes units irrelevant", {
  expect_output(print(brief(fit_gaussian, example_rows(), prior_gwishart())), "constants: exact")
  y <- example_rows(60, 13)
  fit <- brief(fit_gaussian, y, prior_gwishart())
  expect_output(print(fit), "constants: approximate")
  rescaled <- brief(fit_gaussian, sweep(y, 2, 10^(-6:6), "*"), prior_gwishart())
  expect_equal(inclusion_probs(rescaled), inclusion_probs(fit), tolerance = 1e-6)
  expect_refused(prior_gwishart(normalizer = "fast"), "`normalizer` must be one of")
})

test_that("an edge passes freely between two variables that each explain its other end", {
  withr::local_seed(1)
  twin <- rnorm(400)
  alike <- unname(crossprod(cbind(twin, twin + rnorm(400, sd = 0.1), 0.4 * twin + rnorm(400))))
  # Here the evidence favours one of the two by about five to one.
  unequal <- 400 * from_upper(c(0.995, 0.4, 0.3915), 3)
  graphs <- all_decomposable(3)
  # On three variables every graph is decomposable, and the closed form is exact.
  prior <- prior_gwishart(3, diag(3), graph_bernoulli(1e-4), "approximate")
  for (scatter in list(alike, unequal)) {
    log_weight <- hiw_log_evidence(graphs, scatter, 400) + graphs$size * qlogis(1e-4)
    fit <- unchecked(fit_gaussian(scatter_stats(scatter, 400), prior, draws = 3000, seed = 1))
    edges <- draws_of(fit, "edge")[, 2:3]
    expect_means(edges, edge_probs(graphs, exp(log_weight - max(log_weight)))[2:3])
    expect_gt(mean(diff(edges[, 1]) != 0), 0.02)
  }
})

test_that("long paths add nothing between decomposable graphs, and a cycle's own bias to it", {
  graph <- mixed_graph()
  bias <- cpp_long_path_bias(graph, 3, long_path_weights)
  expect_near(bias[cpp_legal_toggles(graph) == 1], 0, 1e-12)
  # A cycle of four is one chord short of decomposable, so its constant has a closed form.
  ratio <- function(common) lgamma((4 + common) / 2) - lgamma((3 + common) / 2)
  expect_near(
    cpp_long_path_bias(ring(4), 3, long_path_weights)[1, 2],
    2 * ratio(1) - ratio(2) - ratio(0), 0.005
  )
  order <- c(3, 8, 1, 10, 5, 2, 7, 9, 4, 6)
  graph <- replace(petersen(), c(3, 21), 1)
  expect_equal(
    cpp_long_path_bias(graph[order, order], 3, long_path_weights),
    cpp_long_path_bias(graph, 3, long_path_weights)[order, order]
  )
})

test_long("without data, the approximate search gives back the graph prior to within 0.003", {
  for (case in list(c(17, 0.4), c(50, 0.15))) {
    prior <- prior_gwishart(graph = graph_bernoulli(case[2]), normalizer = "approximate")
    fit <- unchecked(sample_prior(prior, case[1], warmup = 100, draws = 400, seed = 1))
    expect_near(mean(upper(inclusion_probs(fit))), case[2], 0.003)
  }
})

# Here a single column can seldom gain or lose an edge, so the block moves carry the graph. On three
# vertices the closed form of the constants is exact.
test_that("almost exact copies have the posterior found by enumeration", {
  scatter <- 20 * from_upper(1 - c(2, 2.5, 3) / 1e4, 3) * tcrossprod(c(1, 1.5, 0.8))
  graphs <- all_decomposable(3)
  log_evidence <- hiw_log_evidence(graphs, 1e5 * scatter, 20)
  prior <- prior_gwishart(3, diag(3), graph_bernoulli(0.98), "approximate")
  fit <- unchecked(fit_gaussian(scatter_stats(1e5 * scatter, 20), prior, draws = 5000, seed = 1))
  truth <- edge_probs(graphs, exp(log_evidence - max(log_evidence)) * 49^graphs$size)
  expect_means(draws_of(fit, "edge"), truth, least_size = 400)
})

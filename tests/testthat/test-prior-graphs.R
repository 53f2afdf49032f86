test_that("the local rule for toggling an edge agrees with igraph's global test", {
  withr::local_seed(1)
  for (p in c(6, 12, 70)) {
    random <- igraph::sample_gnp(p, 2.5 / p)
    filled <- igraph::is_chordal(random, newgraph = TRUE)$newgraph
    adjacency <- igraph::as_adjacency_matrix(filled, sparse = FALSE)
    pairs <- which(upper.tri(adjacency), arr.ind = TRUE)
    expected <- apply(pairs, 1, function(pair) {
      is_chordal(abs(adjacency - graph_of(p, pair)))
    })
    expect_equal(cpp_legal_toggles(adjacency)[pairs] == 1, expected)
    expect_equal(t(cpp_legal_toggles(adjacency))[pairs] == 1, expected)
    expect_equal(decomposable_width(adjacency), igraph::clique_num(filled))
  }
})

test_that("a graph is found decomposable exactly when it is, and else has a chordless cycle", {
  withr::local_seed(2)
  for (trial in 1:100) {
    adjacency <- igraph::as_adjacency_matrix(igraph::sample_gnp(7, runif(1)), sparse = FALSE) == 1
    expect_equal(!is.na(decomposable_width(adjacency)), is_chordal(adjacency))
    if (!is_chordal(adjacency)) {
      cycle <- chordless_cycle(adjacency)
      expect_gte(length(cycle), 4)
      expect_true(igraph::isomorphic(
        as_graph(adjacency[cycle, cycle]), igraph::make_ring(length(cycle))
      ))
    }
  }
})

test_long("each graph prior gives the edge probabilities found by enumeration", {
  graphs <- all_decomposable(5)
  size <- graphs$size
  has <- function(i, j) graphs$edges[, upper(graph_of(5, c(i, j))) == 1] == 1
  cycle <- cbind(1:4, c(2:4, 1))
  cases <- list(
    list(graph_uniform(), size^0),
    list(graph_bernoulli(), size^0),
    list(graph_bernoulli(0.2), 0.25^size),
    list(graph_beta_binomial(0.3, 0.5), beta(0.3 + size, 10.5 - size)),
    list(graph_edge_count(sin(0:10)), exp(sin(size))),
    list(graph_uniform(max_clique = 2), graphs$width <= 2),
    list(
      graph_uniform(max_clique = 3, require = cbind(1, 2), forbid = cbind(c(1, 3), c(5, 4))),
      graphs$width <= 3 & has(1, 2) & !has(1, 5) & !has(3, 4)
    ),
    list(graph_uniform(require = cycle), has(1, 2) & has(2, 3) & has(3, 4) & has(1, 4))
  )
  for (case in cases) {
    edges <- draws_of(sample_prior(prior_hciw(2, case[[1]]), 5, draws = 4000, seed = 1), "edge")
    truth <- edge_probs(graphs, case[[2]])
    certain <- truth %in% 0:1
    expect_means(edges[, !certain], truth[!certain])
    expect_equal(unname(colMeans(edges)[certain]), truth[certain])
  }
})

test_that("the default Bernoulli probability is 2 / (p - 1)", {
  expect_equal(diff(graph_log_weights(graph_bernoulli(), 11))[1], qlogis(0.2))
})

test_long("prior draws pass between the empty and the complete graph at large p", {
  edges <- draws_of(sample_prior(prior_hiw(), 20, draws = 20000, seed = 1), "n_edges")
  # The beta-binomial prior weighs the two extremes alike.
  expect_gt(sum(edges == 190), 0)
  expect_means((edges == 190) - (edges == 0), 0)
})

test_that("every graph that a search draws is decomposable, across a word boundary", {
  fit <- brief(fit_gaussian, example_rows(80, 66), warmup = 10, draws = 10)
  edges <- draws_of(fit, "edge")
  expect_true(all(apply(edges, 1, function(e) is_chordal(from_upper(e, 66)))))
  expect_equal(rowSums(edges), as.vector(draws_of(fit, "n_edges")))
  expect_gt(inclusion_probs(fit)[64, 65], 0.9)
})

test_that("graphs are matched to variables by name", {
  y <- example_rows()
  graph <- igraph::make_graph(~ x4 - x1, x3, x2)
  expect_equal(
    upper(inclusion_probs(brief(fit_gaussian, y, prior_hciw(graph = graph_fixed(graph))))),
    c(0, 0, 0, 1, 0, 0)
  )
  limits <- graph_uniform(require = igraph::make_graph(~ x4 - x1), forbid = cbind("x2", "x1"))
  probs <- inclusion_probs(brief(fit_gaussian, y, prior_hiw(graph = limits)))
  expect_equal(c(probs["x1", "x4"], probs["x1", "x2"]), c(1, 0))
})

test_long("tilted windows recover the posterior of the edge count", {
  y <- example_rows(40, 5, 0.7)
  graphs <- all_decomposable(5)
  log_weight <- hiw_log_evidence(graphs, crossprod(y), 40)
  exact <- log(tapply(exp(log_weight - log_sum_exp(log_weight)), graphs$size, sum))
  prior <- prior_hiw(3, diag(5), graph_uniform())
  fit <- brief(fit_gaussian, scatter_stats(crossprod(y), 40), prior)
  replicates <- sapply(1:12, function(seed) {
    estimate <- edge_count_posterior(fit, from = 3, width = 0.5, draws = 1000, seed = 100 * seed)
    estimate$log_prob[match(4:10, estimate$n_edges)]
  })
  se <- apply(replicates, 1, sd) / sqrt(12)
  expect_z(qnorm(pt((rowMeans(replicates) - exact[5:11]) / se, 11)))
})

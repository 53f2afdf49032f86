features <- function(draws) {
  t(apply(draws, 3, function(r) c(upper(r), upper(r)^2, prod(upper(r)[1:3]), log_det(r))))
}

test_that("the densities are those of Gaskins' lemmas", {
  r <- cov2cor(crossprod(example_rows(9, 5)))
  expect_equal(dciw(r, 1.5, log = TRUE), plain_clique_log_density(r, 1.5, TRUE))
  expect_equal(dcw(r, 6), exp(plain_clique_log_density(r, 6, FALSE)))
  expect_equal(dciw(from_upper(c(0.9, 0.9, -0.9), 3), 2), 0)
})

test_that("one correlation has its beta law, and a flat law has the elliptope's volume", {
  pairs <- sapply(c(-0.8, 0.3), from_upper, p = 2, simplify = "array")
  expect_equal(dciw(pairs, 3), dbeta(c(0.1, 0.65), 1.5, 1.5) / 2)
  expect_equal(dcw(pairs, 6), dbeta(c(0.1, 0.65), 2.5, 2.5) / 2)
  expect_equal(dcw(diag(3), 4), 2 / pi^2)
})

test_that("a hyper density is cliques over separators, whatever the order of the variables", {
  withr::local_seed(1)
  r <- cov2cor(crossprod(example_rows(15, 8)))
  graph <- mixed_graph()
  for (inverse in c(TRUE, FALSE)) {
    density <- if (inverse) dhciw else dhcw
    f <- function(...) plain_clique_log_density(r[c(...), c(...)], 4, inverse)
    expected <- f(2, 5, 1, 7) + f(5, 1, 7, 3) + f(3, 1, 6) + f(6, 8) - f(5, 1, 7) - f(3, 1)
    order <- sample(8)
    expect_equal(density(r, graph, 4, log = TRUE), expected)
    expect_equal(density(r[order, order], graph[order, order], 4, log = TRUE), expected)
  }
})

test_that("draws match the correlations of base R's Wishart matrices", {
  withr::local_seed(2)
  correlations <- function(draws, f) array(apply(draws, 3, function(x) cov2cor(f(x))), dim(draws))
  inverse_wishart <- correlations(rWishart(5000, 2.5 + 3, diag(4)), solve)
  expect_same_means(features(rciw(5000, 4, 2.5)), features(inverse_wishart))
  wishart <- correlations(rWishart(5000, 4.5, diag(4)), identity)
  expect_same_means(features(rcw(5000, 4, 4.5)), features(wishart))
})

test_that("hyper draws have the clique law on a later clique, and zeros off the graph", {
  withr::local_seed(3)
  graph <- mixed_graph()
  clique <- c(5, 1, 7, 3)
  for (pair in list(c(rhciw, rciw), c(rhcw, rcw))) {
    draws <- pair[[1]](5000, graph, 4)
    for (set in list(clique, c(2, 5, 1, 7))) {
      expect_same_means(features(draws[set, set, ]), features(pair[[2]](5000, 4, 4)))
    }
    expect_near(solve(draws[, , 1])[graph + diag(8) == 0], 0, 1e-8)
  }
})

test_that("sample_prior() draws LKJ correlations with the right variance", {
  cor <- draws_of(sample_prior(prior_lkj(2), 5, draws = 5000, seed = 1), "cor")
  expect_means(cor^2, 1 / (2 * 2 + 5 - 1))
  prior <- sample_prior(prior_inverse_wishart(9), c("a", "b"), draws = 5000, seed = 1)
  expect_means(draws_of(prior, "cov"), c(1, 0, 1) / 7)
  expect_equal(colnames(cov_matrix(prior)), c("a", "b"))
})

test_that("the completion keeps the edges and puts zeros in the inverse", {
  r <- cov2cor(crossprod(example_rows(15, 8)))
  on <- mixed_graph() + diag(8) == 1
  completed <- complete_cor(replace(r, !on, NA), mixed_graph())
  expect_equal(completed[on], r[on])
  expect_near(solve(completed)[!on], 0, 1e-12)
  expect_equal(dimnames(completed), dimnames(r))
  chain <- igraph::make_ring(5, circular = FALSE)
  expect_equal(complete_cor(from_upper(0.7, 5), chain), ar_matrix(5, 0.7))
})

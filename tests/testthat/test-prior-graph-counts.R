# max_edges and graph_size_uniform().

size_shares <- function(prior, p, sizes, draws = 8000) {
  outer(edge_counts(unchecked(sample_prior(prior, p, draws = draws, seed = 1))), sizes, "==")
}

test_that("max_edges leaves out the denser graphs, and weighs the rest as before", {
  graphs <- all_decomposable(5)
  limit <- graph_bernoulli(0.6, max_edges = 5)
  chordal <- tabulate(graphs$size + 1)[1:6] * 1.5^(0:5)
  general <- choose(10, 0:5) * 1.5^(0:5)
  cases <- list(
    list(prior_hciw(graph = limit), chordal), list(prior_hiw(graph = limit), chordal),
    list(prior_gwishart(graph = limit), general)
  )
  for (case in cases) {
    shares <- size_shares(case[[1]], 5, 0:5)
    expect_equal(sum(shares), nrow(shares))
    expect_means(shares[, 3:6], (case[[2]] / sum(case[[2]]))[3:6])
  }
  for (prior in c(prior_hcw, prior_gwishart)) {
    counts <- function(most) {
      limited <- prior(graph = graph_uniform(max_edges = most))
      edge_counts(brief(fit_gaussian, example_rows(), limited))
    }
    expect_equal(c(max(counts(0)), max(counts(2))), c(0, 2))
  }
})

test_that("a max_edges that cannot be met is refused", {
  y <- example_rows()
  fit <- function(..., init = NULL) {
    fit_gaussian(y, prior_hciw(graph = graph_uniform(...)), init = init)
  }
  expect_refused(graph_uniform(max_edges = -1), "`max_edges` must be")
  expect_refused(fit(max_edges = 1, require = cbind(1:2, 2:3)), "at least the 2 required")
  expect_refused(fit(max_edges = 5, require = cbind(1:4, c(2:4, 1))), "must itself be decomposable")
  expect_refused(fit(max_edges = 2, init = list(graph = matrix(1, 4, 4))), "more than 2 edges")
  expect_refused(
    fit_gaussian(y, prior_gwishart(graph = graph_size_uniform(max_clique = 2))), "Use `max_edges`"
  )
  expect_refused(sample_prior(prior_hiw(graph = graph_size_uniform()), 200), "cannot count")
})

test_long("each size is equally likely among the graphs that the prior allows", {
  cases <- list(
    list(prior_hciw(graph = graph_size_uniform()), 5, 0:10),
    list(prior_hiw(graph = graph_size_uniform(3, cbind(1, 2), cbind(3, 4))), 6, 1:9),
    list(prior_hcw(2.5, graph_size_uniform()), 5, 0:7),
    list(prior_hciw(graph = graph_size_uniform(max_edges = 12)), 9, 0:12),
    list(prior_gwishart(graph = graph_size_uniform(forbid = cbind(1, 2), max_edges = 7)), 5, 0:7)
  )
  for (case in cases) {
    shares <- size_shares(case[[1]], case[[2]], case[[3]])
    expect_equal(sum(shares), nrow(shares))
    expect_means(shares, 1 / length(case[[3]]))
  }
})

test_long("simulated counts are named as such, and are near those that are known", {
  counts <- function(p) -decomposable_support(graph_size_uniform(), new_variables(p))$log_weight
  expect_equal(exp(counts(5)), tabulate(all_decomposable(5)$size + 1))
  # The numbers of labelled chordal graphs on 8 and 12 vertices (OEIS A058862).
  expect_near(log_sum_exp(counts(8)), log(30888596), 0.1)
  expect_near(log_sum_exp(counts(12)), log(5165908492061926), 0.1)
  fit <- brief(sample_prior, prior_hiw(graph = graph_size_uniform()), 12)
  expect_output(print(fit), "approximate, by simulation")
})

test_long("extrapolated counts follow the simulated ones", {
  skip_on_cran()
  support <- decomposable_support(graph_uniform(), new_variables(28))
  expect_near(log_graph_counts(support), cpp_log_graph_counts(support, 100L), 2)
})

test_long("the collapsed walk is uniform within each size, so its counts are the exact ones", {
  skip_on_cran()
  support <- decomposable_support(graph_uniform(forbid = cbind(1, 2)), new_variables(7))
  exact <- cpp_log_graph_counts(support, 0L)
  expect_near(diff(cpp_log_graph_counts(support, 40000L)), diff(exact), 0.005)
})

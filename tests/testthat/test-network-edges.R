y <- example_rows(25, 4, 0.5)
stats <- scatter_stats(crossprod(y), 25)
decomposable <- all_decomposable(4)
odds <- function(x) x / (1 - x)
each_edge <- from_upper(c(0.2, 0.7, 0.5, 0.1, 0.9, 0.4), 4)

expect_enumerated <- function(prior, graphs, weight, log_evidence) {
  table <- edge_table(fit_gaussian(stats, prior, draws = 10000, seed = 1))
  before <- edge_probs(graphs, weight)
  after <- edge_probs(graphs, weight * exp(log_evidence - max(log_evidence)))
  expect_near(table$prior_inclusion, before, 0.01)
  estimated <- table$bound == ""
  expect_gte(sum(estimated), 4)
  expect_z(((table$bayes_factor - odds(after) / odds(before)) / table$mcse)[estimated])
  expect_lt(median(table$mcse / table$bayes_factor), 0.05)
}

bernoulli_weights <- function(graphs, prob) exp(drop(graphs$edges %*% qlogis(upper(prob))))

test_that("Bayes factors match enumeration under a decomposable prior", {
  evidence <- hiw_log_evidence(decomposable, crossprod(y), 25)
  size <- decomposable$size
  cases <- list(
    list(graph_beta_binomial(), beta(1 + size, 7 - size)),
    list(graph_bernoulli(0.7), odds(0.7)^size),
    list(graph_size_uniform(max_edges = 4), (size <= 4) / tabulate(size + 1)[size + 1]),
    list(graph_bernoulli(each_edge), bernoulli_weights(decomposable, each_edge))
  )
  for (case in cases) {
    expect_enumerated(prior_hiw(3, diag(4), case[[1]]), decomposable, case[[2]], evidence)
  }
})

test_that("Bayes factors match enumeration under the G-Wishart", {
  withr::local_seed(1)
  marginal <- function(edges) {
    adjacency <- from_upper(edges, 4) - diag(4)
    plain_gwishart_constant(adjacency, 28, diag(4) + crossprod(y)) -
      plain_gwishart_constant(adjacency, 3, diag(4))
  }
  cycles <- 1 - cbind(diag(3), diag(3)[, 3:1])
  evidence <- hiw_log_evidence(decomposable, crossprod(y), 25)
  offset <- evidence[decomposable$size == 6] - marginal(rep(1, 6))
  evidence <- c(evidence, apply(cycles, 1, marginal) + offset)
  graphs <- list(edges = rbind(decomposable$edges, cycles))
  expect_equal(nrow(unique(graphs$edges)), 64)
  size <- rowSums(graphs$edges)
  expect_enumerated(prior_gwishart(3, diag(4)), graphs, beta(1 + size, 7 - size), evidence)
  prior <- prior_gwishart(3, diag(4), graph_bernoulli(each_edge))
  expect_enumerated(prior, graphs, bernoulli_weights(graphs, each_edge), evidence)
})

test_that("a probability for each edge holds under HCIW, and with parallel tempering", {
  truth <- edge_probs(decomposable, bernoulli_weights(decomposable, each_edge))
  prior <- prior_hciw(3, graph_bernoulli(each_edge))
  expect_means(draws_of(sample_prior(prior, 4, draws = 20000, seed = 1), "edge"), truth)
  case <- regression_case(prior, rep("normal", 4))
  case$fields <- list(search_warmups = 1)
  centred <- function(draws) sweep(draws$edge, 2, truth)
  values <- geweke_chain(case, centred, if (is_full_run()) 10000 else 2000)
  expect_gt(attr(values, "fields")$search_accepted, 100)
  expect_means(values, 0)
})

test_that("probabilities of 0 and 1 fix edges, and are matched by name", {
  prob <- replace(each_edge, cbind(c(1, 2, 3, 4), c(2, 1, 4, 3)), c(0, 0, 1, 1))
  dimnames(prob) <- rep(list(colnames(y)), 2)
  prior <- prior_gwishart(graph = graph_bernoulli(prob[4:1, 4:1]))
  table <- edge_table(brief(fit_gaussian, y, prior))
  expect_equal(table$prior_inclusion, upper(prob))
  expect_equal(table$inclusion[c(1, 6)], 0:1)
  expect_equal(table$verdict[c(1, 6)], c("absent", "present"))
  expect_equal(which(is.na(table$bayes_factor)), c(1, 6))
  expect_refused(graph_bernoulli(2 * each_edge), "from 0 to 1")
  expect_refused(graph_bernoulli(replace(each_edge, 2, 0.3)), "symmetric")
  expect_refused(fit_gaussian(y[, 1:3], prior_hiw(graph = graph_bernoulli(each_edge))), "`prob`")
})

test_long("the prior odds are those that the sampler has", {
  priors <- list(
    list(30, prior_gwishart(graph = graph_bernoulli(0.2))), list(16, prior_gwishart()),
    list(14, prior_gwishart(9, graph = graph_beta_binomial(1, 3))),
    list(14, prior_gwishart(graph = graph_edge_count(-lchoose(91, 0:91)))),
    list(10, prior_hciw()), list(12, prior_hiw(graph = graph_bernoulli(0.3))),
    list(6, prior_covariance_selection(c(4, 3), c(1, 2)))
  )
  for (case in priors) {
    fit <- unchecked(sample_prior(case[[2]], case[[1]], 5000, 2, thin = 4, seed = 2))
    claimed <- mean(edge_table(fit)$prior_inclusion)
    # Fitted excesses and simulated counts are good to about 0.003.
    expect_means(edge_counts(fit) / choose(case[[1]], 2), claimed, 0.003)
  }
})

test_that("the columns are those of the draws, and an infinite factor is a bound", {
  strong <- example_rows(400, 5, 0.8)
  for (normalizer in c("exact", "approximate")) {
    fit <- fit_gaussian(strong, prior_gwishart(normalizer = normalizer), seed = 1)
    table <- edge_table(fit, 0.8, 3)
    expect_named(table, c(
      "from", "to", "pcor", "lower", "upper", "inclusion", "prior_inclusion", "bayes_factor",
      "mcse", "verdict", "bound"
    ))
    limits <- apply(draws_of(fit, "pcor"), 2, quantile, c(0.1, 0.9))
    expect_equal(rbind(table$lower, table$upper), limits, ignore_attr = TRUE)
    expect_equal(table$pcor, pcor_matrix(fit)[cbind(table$from, table$to)])
    expect_equal(table$bound == ">", upper(abs(outer(1:5, 1:5, "-")) == 1))
    expect_true(all(is.finite(table$bayes_factor + table$mcse)))
    expect_equal(table$verdict == "present", table$bayes_factor >= 3)
    expect_equal(table$verdict == "absent", table$bayes_factor <= 1 / 3)
  }
})

test_that("the Monte Carlo error is the spread over seeds", {
  for (normalizer in c("exact", "approximate")) {
    prior <- prior_gwishart(normalizer = normalizer)
    tables <- lapply(1:40, function(seed) {
      edge_table(brief(fit_gaussian, y, prior, chains = 4, draws = 500, seed = seed))
    })
    uncertain <- rowMeans(sapply(tables, `[[`, "inclusion")) < 0.9
    column <- function(name) sapply(tables, `[[`, name)[uncertain, ]
    ratios <- apply(column("bayes_factor"), 1, sd) / sqrt(rowMeans(column("mcse")^2))
    expect_z(log(ratios) * sqrt(2 * 39))
  }
})

test_that("fits without a graph, and bad arguments, are refused", {
  expect_refused(edge_table(brief(fit_gaussian, y, prior_lkj())), "needs a prior on graphs")
  fit <- brief(fit_gaussian, y)
  expect_refused(edge_table(fit, evidence = 0.1), "at least 1")
  expect_refused(edge_table(fit, level = 95), "level")
  expect_refused(prior_sensitivity(fit, factor = 1), "above 1")
  expect_refused(prior_sensitivity(brief(fit_gaussian, y, prior_covariance_selection())), "size")
  fixed <- brief(fit_gaussian, y, prior_hiw(graph = graph_fixed(graph_of(4, 1:3))))
  expect_equal(edge_table(fixed)$verdict, rep(c("present", "absent"), each = 3))
  expect_refused(prior_sensitivity(fixed), "only one graph")
})

test_that("the sensitivity table has the factors of fits under the other priors", {
  fit <- fit_gaussian(stats, prior_hiw(3, diag(4)), seed = 1)
  table <- prior_sensitivity(fit, evidence = 3)
  expect_identical(last_fit(), fit)
  for (prior in c("narrower", "fitted", "wider")) {
    factor <- c(narrower = 3, fitted = 1, wider = 1 / 3)[[prior]]
    other <- edge_table(fit_gaussian(stats, prior_hiw(3 * factor, diag(factor, 4)), seed = 1))
    both <- merge(table[table$prior == prior, ], other, c("from", "to"))
    expect_equal(both$bayes_factor.x, both$bayes_factor.y)
  }
  varies <- ave(table$verdict, table$from, table$to, FUN = function(x) length(unique(x))) != "1"
  expect_equal(table$sensitive, varies)
  null <- table[table$from == "x1" & table$to == "x4", ]
  expect_equal(order(null$bayes_factor), 3:1)
  grouped <- brief(fit_gaussian, y, prior_hcw(), by = rep(1:2, length.out = 25))
  expect_equal(c(table(unchecked(prior_sensitivity(grouped))$by)), c("1" = 18, "2" = 18))
})

test_that("the selected edges are the largest set within the false discovery rate", {
  expect_identical(
    selected_at_fdr(c(0.7, 1, 0.9, 0.7, 0.2), c(0.1, 1, 1, -0.2, 1), 0.15),
    c(FALSE, TRUE, TRUE, TRUE, FALSE)
  )
  expect_identical(selected_at_fdr(c(1, 1, 0), 1:3, 0.5), c(TRUE, TRUE, FALSE))
  fit <- brief(fit_gaussian, example_rows(300, 7, 0.4), by = rep(1:2, 150), draws = 200)
  for (own in split(edge_table(fit, fdr = 0.2), ~by)) {
    expect_lte(mean(1 - own$inclusion[own$selected]), 0.2)
    expect_gte(min(own$inclusion[own$selected]), max(own$inclusion[!own$selected]))
    expect_gt(mean(1 - c(own$inclusion[own$selected], max(own$inclusion[!own$selected]))), 0.2)
  }
  expect_false("selected" %in% names(edge_table(fit)))
  expect_refused(edge_table(fit, fdr = 5), "`fdr` must be")
})

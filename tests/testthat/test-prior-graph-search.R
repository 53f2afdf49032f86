# The tempered search over decomposable graphs, against posteriors that are known exactly.

# A later warm-up takes parallel tempering, whatever the pilot says.
with_tempering <- function(...) {
  fit <- fit_from_fields(
    brief(fit_gaussian, ..., draws = 1), list(search_warmups = 1),
    chain_settings(warmup = 200, draws = 5000, seed = 1)
  )
  expect_true(all(state_field(fit, "search_accepted") > 100))
  fit
}

test_long("HIW with tempering has the posterior found by enumeration, under each limit", {
  y <- example_rows(30, 5, 0.7)
  graphs <- all_decomposable(5)
  evidence <- exp(hiw_log_evidence(graphs, crossprod(y), 30))
  narrow <- graphs$width <= 3 & !graphs$edges[, 2]
  cases <- list(
    list(graph_uniform(), 1), list(graph_uniform(max_edges = 5), graphs$size <= 5),
    list(graph_uniform(max_clique = 3, forbid = cbind(1, 3)), narrow)
  )
  for (case in cases) {
    fit <- with_tempering(scatter_stats(crossprod(y), 30), prior_hiw(3, diag(5), case[[1]]))
    truth <- edge_probs(graphs, evidence * case[[2]])
    open <- truth > 0 & truth < 0.995
    expect_means(draws_of(fit, "edge")[, open], truth[open])
    # A replica's score is a running sum over all its moves.
    fields <- fit$states[[1]]$fields
    hot <- list(edges = rbind(upper(matrix(fields$tempering_graph1, 5))))
    cold <- list(edges = rbind(upper(matrix(fields$tempering_graph0, 5))))
    expect_equal(
      fields$tempering_graph1_score - hiw_log_evidence(hot, crossprod(y), 30),
      fields$tempering_graph0_score - hiw_log_evidence(cold, crossprod(y), 30)
    )
  }
})

# The exchanges would correct a wrong score, so the posterior cannot show one.
test_that("the replicas' scores have each edge's own prior odds", {
  y <- example_rows(30, 5, 0.7)
  prob <- seq(0.2, 0.8, length.out = 10)
  prior <- prior_hiw(3, diag(5), graph_bernoulli(from_upper(prob, 5)))
  fit <- with_tempering(scatter_stats(crossprod(y), 30), prior)
  replicas <- c("tempering_graph0", "tempering_graph1")
  cells <- t(do.call(cbind, lapply(fit$states, function(state) sapply(state$fields[replicas], c))))
  edges <- cells[, upper.tri(diag(5))]
  scores <- unlist(lapply(fit$states, function(state) state$fields[paste0(replicas, "_score")]))
  expect_gt(nrow(unique(edges)), 2)
  plain <- hiw_log_evidence(list(edges = edges), crossprod(y), 30) + edges %*% qlogis(prob)
  expect_near(diff(scores - plain), 0, 1e-6)
})

test_that("among large cliques, the scores of a walk's moves add up to that of its graph", {
  p <- 18
  support <- decomposable_support(graph_bernoulli(0.7), new_variables(p))
  for (n in c(100, 1000)) {
    scores <- cpp_walked_scores(support, crossprod(example_rows(n, p, 0.6)), n)
    expect_near(scores[1], scores[2], 1e-6)
    expect_lt(scores[3], 0.8 * choose(p, 2))
  }
})

test_long("a default HIW fit gives two modes the weights found by enumeration", {
  y <- example_rows(20, 5, 0.4)
  graphs <- all_decomposable(5)
  log_evidence <- hiw_log_evidence(graphs, crossprod(y), 20)
  sides <- tapply(log_evidence, cut(graphs$size, c(-1, 2, 7, 10)), log_sum_exp)
  log_weight <- rep(c(0, -40, sides[[1]] - sides[[3]] + 1), c(3, 5, 3))
  prior <- prior_hiw(3, diag(5), graph_edge_count(log_weight))
  fit <- expect_silent(fit_gaussian(scatter_stats(crossprod(y), 20), prior, seed = 1))
  expect_means(edge_counts(fit) > 5, plogis(1))
  truth <- edge_probs(graphs, exp(log_evidence + log_weight[graphs$size + 1]))
  expect_means(draws_of(fit, "edge"), truth)
})

test_long("default HCIW and HCW fits give two modes the weights that prior draws find", {
  withr::local_seed(1)
  y <- example_rows(8, 4, 0.5)
  graphs <- all_decomposable(4)
  kept <- graphs$size %in% c(0, 1, 5, 6)
  log_weight <- c(0, 0, -40, -40, -40, 0, 0)
  count <- if (is_full_run()) 6000 else 1000
  for (law in list(list(prior_hciw, rhciw, 4), list(prior_hcw, rhcw, 6))) {
    likelihoods <- apply(graphs$edges[kept, ], 1, function(edges) {
      draws <- law[[2]](count, from_upper(edges, 4) - diag(4), law[[3]])
      apply(draws, 3, function(cor) exp(sum(plain_normal_log_density(y, cor))))
    })
    dense <- graphs$size[kept] > 3
    sides <- cbind(rowSums(likelihoods[, dense]), rowSums(likelihoods[, !dense]))
    truth <- mean(sides[, 1]) / sum(colMeans(sides))
    error <- truth * (1 - truth) * sqrt(sum(apply(sides, 2, var) / colMeans(sides)^2) / count)
    prior <- law[[1]](law[[3]], graph_edge_count(log_weight))
    fit <- expect_silent(fit_gaussian(scatter_stats(crossprod(y), 8), prior, sd = 1, seed = 1))
    expect_means(edge_counts(fit) > 3, truth, error)
  }
})

test_that("the warm-up finds how much heat lowers the mean score at each number of edges", {
  y <- example_rows(20, 5, 0.4)
  graphs <- all_decomposable(5)
  scores <- hiw_log_evidence(graphs, crossprod(y), 20)
  mean_score <- function(own, power) weighted.mean(own, exp(power * (own - max(own))))
  gaps <- tapply(scores, graphs$size, function(own) mean_score(own, 1) - mean_score(own, 0.5))
  kernel <- exp(-abs(outer(0:10, 0:10, "-")) / 4)
  # These weights leave both ends of the counts equally likely, with a valley between.
  log_weight <- rep(c(0, -8, 0), c(3, 5, 3)) - tapply(scores, graphs$size, log_sum_exp)
  fit <- unchecked(fit_gaussian(
    scatter_stats(crossprod(y), 20), prior_hiw(3, diag(5), graph_edge_count(as.vector(log_weight))),
    chains = 40, warmup = 100, draws = 1, seed = 1
  ))
  found <- t(sapply(fit$states, function(state) state$fields$tempering_score_gap))
  expect_means(found, as.vector(kernel %*% gaps) / rowSums(kernel))
})

# No row has two values, so the posterior of the graph is its prior, yet the scatter is noisy.
lone_values <- function(p = 11) {
  withr::local_seed(1)
  y <- matrix(NA_real_, 3 * p, p)
  replace(y, cbind(seq_len(3 * p), seq_len(p)), rnorm(3 * p))
}

test_long("a chain with latent values crosses between the modes, and weighs them exactly", {
  skip_on_cran()
  fit <- unchecked(fit_gaussian(lone_values(), sd = 1, draws = 10000, seed = 1))
  # Each chain decides from its own pilot whether to level the valley, so most must have done so.
  levelled <- state_field(fit, "search_is_multicanonical") == 1
  expect_gt(mean(levelled & state_field(fit, "repeats") > 1000), 0.5)
  # Every graph with up to three edges is decomposable, as is each that lacks at most one.
  edges <- edge_counts(fit)
  expect_means(cbind((edges >= 54) - (edges <= 1), (edges == 3) - (edges == 0)), 0)
  # The valley was levelled, so its weight shows whether the right states were counted.
  prior <- abs(edge_counts(sample_prior(prior_hciw(), 11, draws = 1e5, seed = 1)) - 33) < 16
  expect_means(abs(edges - 33) < 16, mean(prior), mean_error(prior))
})

test_that("a chain goes on exactly from any point of its search's warm-up or tempering", {
  valley <- graph_edge_count(rep(c(0, -40, 0), c(3, 5, 3)))
  fits <- list(
    brief(fit_gaussian, example_rows(20, 5, 0.4), prior_hciw(graph = valley)),
    brief(fit_gaussian, lone_values(), sd = 1)
  )
  for (fit in fits) {
    model <- build_model(fit)
    settings <- replace(chain_settings(warmup = 100, seed = 1), "iterations", 130)
    run <- function(state, ...) run_chains(model$handle, list(state), settings, ...)[[1]]$state
    whole <- run(state <- initial_state(NULL, list()))
    while (state$iteration < 130) state <- run(state, seconds = 0, slice_seconds = 0)
    expect_identical(state, whole)
    expect_gt(whole$fields$warmup_repeats, 100)
  }
})

test_that("an easy problem takes no tempering", {
  fit <- fit_gaussian(example_rows(), seed = 1)
  expect_equal(state_field(fit, "search_tempers"), numeric(4))
})

test_long("a default fit finds a dominant dense mode, and says why it is there", {
  fit <- expect_silent(fit_gaussian(industries[4:23], seed = 1))
  expect_gt(mean(edge_counts(fit)), 180)
  expect_output(print(fit), "near the complete graph.*graph_bernoulli.*max_edges")
})

test_that("a fit that has not weighed the dense mode fails, unless the prior rules it out", {
  returns <- residuals(lm(as.matrix(industries[4:33]) ~ industries$market))[1:200, ]
  expect_match(convergence_problems(brief(fit_gaussian, returns)), "second mode", all = FALSE)
  limited <- brief(fit_gaussian, returns, prior_hciw(graph = graph_beta_binomial(max_edges = 30)))
  expect_false(any(grepl("second mode|complete graph", format(limited))))
  expect_equal(max(edge_counts(limited)), 30)
})

test_long("a mode at neither end of the edge counts is found", {
  y <- example_rows(20, 5, 0.4)
  graphs <- all_decomposable(5)
  log_evidence <- hiw_log_evidence(graphs, crossprod(y), 20)
  by_size <- tapply(log_evidence, graphs$size, log_sum_exp)
  log_weight <- replace(rep(-200, 11), c(2, 8), c(0, by_size[[2]] - by_size[[8]]))
  prior <- prior_hiw(3, diag(5), graph_edge_count(log_weight))
  fit <- fit_gaussian(scatter_stats(crossprod(y), 20), prior, seed = 1)
  expect_means(edge_counts(fit) > 4, 0.5)
})

test_long("transfers of edges alone keep the uniform law on trees", {
  only_trees <- graph_edge_count(replace(rep(-100, 29), 8, 0))
  support <- decomposable_support(only_trees, new_variables(8))
  degrees <- cpp_walk_degrees(support, graph_of(8, 1:2, 2:3, 3:4, 4:5, 5:6, 6:7, 7:8), 100000L)
  # By Pruefer's code, a degree is one more than a binomial count.
  shares <- sapply(1:4, function(degree) rowMeans(degrees == degree))
  expect_means(shares, dbinom(0:3, 6, 1 / 8))
})

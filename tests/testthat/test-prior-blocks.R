graphs <- unname(as.matrix(expand.grid(rep(list(0:1), 6))))
partitions <- all_partitions(4)
joint_prior_of <- plain_block_prior(graphs, partitions)
scatter <- 25 * from_upper(c(0.6, 0.1, 0.25, 0.05, 0.1, 0.5), 4)
stats <- scatter_stats(scatter, 25)

fitted_block_features <- function(fit) {
  cbind(draws_of(fit, "edge"), partition_features(fit$draws[["block"]]))
}

# A row for each graph, with the means of those features given it.
features_given_graph <- cbind(
  graphs, joint_prior_of %*% partition_features(partitions) / rowSums(joint_prior_of)
)

test_that("the plain prior sums to one, and gives the closed forms", {
  expect_equal(sum(joint_prior_of), 1, tolerance = 1e-7)
  stated <- prior_inclusion(list(
    prior = prior_gwishart(graph = graph_blocks()), variables = new_variables(4)
  ))
  expect_equal(upper(stated$probability), colSums(graphs * rowSums(joint_prior_of)))
  expect_equal(stated$several_blocks$probability, 1 - sum(joint_prior_of[, 1]))
})

test_long("blocks under the G-Wishart have the posterior of enumeration", {
  withr::local_seed(1)
  # Only the three cycles of four have constants that are not exact, and they have little mass.
  log_evidence <- apply(graphs, 1, function(edges) {
    adjacency <- from_upper(edges, 4) - diag(4)
    if (is_chordal(adjacency)) {
      return(hiw_log_evidence(list(edges = t(edges)), scatter, 25) + 25 * 2 * log(2))
    }
    plain_gwishart_constant(adjacency, 28, diag(4) + scatter) -
      plain_gwishart_constant(adjacency, 3, diag(4))
  })
  evidence <- exp(log_evidence - max(log_evidence))
  fit_under <- function(graph) {
    unchecked(fit_gaussian(stats, prior_gwishart(3, diag(4), graph), draws = 10000, seed = 1))
  }
  fit <- fit_under(graph_blocks())
  weight <- evidence * rowSums(joint_prior_of)
  truth <- colSums(features_given_graph * weight) / sum(weight)
  expect_means(fitted_block_features(fit), truth)

  found <- attr(group_count_probs(fit), "evidence")
  of_one <- sum(evidence * joint_prior_of[, 1]) / sum(joint_prior_of[, 1])
  of_more <- sum(evidence * joint_prior_of[, -1]) / sum(joint_prior_of[, -1])
  expect_z((found$bayes_factor - of_more / of_one) / found$mcse)

  labels <- c("b", "a", "a", "c")
  weight <- evidence * plain_given_block_prior(graphs, labels)
  expect_means(
    draws_of(fit_under(graph_blocks(labels)), "edge"), colSums(graphs * weight) / sum(weight)
  )
})

# Draws under the uniform prior on graphs, which has its own tests, are weighted by the enumeration.
matrix_priors <- list(
  "the adaptive prior" = function(graph) proper_adaptive(0, graph = graph),
  "a factor" = function(graph) proper_adaptive(1, graph = graph),
  "covariance selection" = function(graph) prior_covariance_selection(graph = graph)
)
for (name in names(matrix_priors)) {
  test_long(paste("blocks have the posterior of enumeration under", name), {
    local_equal_sizes()
    for (sd in list(NULL, 1)) {
      fit_under <- function(graph) {
        prior <- matrix_priors[[name]](graph)
        draws <- if (is_full_run()) 5000 else 1000
        unchecked(fit_gaussian(stats, prior, sd = sd, draws = draws, thin = 3, seed = 1))
      }
      drawn <- 1 + draws_of(fit_under(graph_uniform()), "edge") %*% 2^(0:5)
      weight <- rowSums(joint_prior_of)[drawn] / mean(rowSums(joint_prior_of)[drawn])
      truth <- colMeans(features_given_graph[drawn, ] * weight)
      errors <- apply(sweep(features_given_graph[drawn, ], 2, truth) * weight, 2, mean_error)
      expect_means(fitted_block_features(fit_under(graph_blocks())), truth, errors)
    }
  })
}

test_long("edges between blocks are smaller, as importance sampling has them", {
  withr::local_seed(1)
  count <- if (is_full_run()) 6e5 else 1e5
  two_pairs <- list(16 * from_upper(c(0.7, 0.35, 0.3, 0.3, 0.35, 0.7), 4))
  sized_features <- function(fit) {
    cbind(
      draws_of(fit, c("pcor", "edge", "edge_scale")), partition_features(fit$draws[["block"]]),
      fit$draws$between_ratio
    )
  }
  for (groups in 1:2) {
    draws <- plain_joint_draws(count, 4, groups, blocks = plain_block_draws(count, 4))
    partials <- draws$partials[[1]]
    features <- cbind(partials, partials != 0, draws$parameters[, -(2:3)])
    scatters <- rep(two_pairs, groups)
    for (sd in if (groups == 1) list(NULL, 1) else list(1)) {
      truth <- weighted_means(features, plain_joint_log_weights(draws, scatters, 16, !is.null(sd)))
      prior <- proper_adaptive(0, graph = graph_blocks())
      fit <- if (groups == 1) {
        y <- scatter_stats(two_pairs[[1]], 16)
        unchecked(fit_gaussian(y, prior, sd = sd, draws = count / 100, thin = 3, seed = 1))
      } else {
        group_fits(fit_joint_scatters(scatters, 16, prior, sd = 1, draws = count / 150))[[1]]
      }
      expect_means(sized_features(fit), truth$mean, truth$se)
    }
    if (groups == 1) {
      alone <- unchecked(sample_prior(prior, 4, draws = 2000, seed = 1))
      expect_same_means(sized_features(alone), features)
    }
  }
})

# With so many rows the graph is known. Its two cliques are well joined, so one block and two are
# both likely, and single vertices can seldom pass from the one to the other.
adjacency <- graph_of(8, 1:4, 5:8, c(1, 5), c(2, 6), c(3, 7), c(4, 8), c(1, 6), c(3, 8), c(4, 5))
known_partials <- function(partials) scatter_stats(1e7 * solve(diag(8) - partials), 1e7)
clique_features <- function(labels) partition_features(labels)[, c(1, 7, 8, 28:31)]

test_long("splits and merges keep the posterior of the partition", {
  local_equal_sizes()
  known <- known_partials(0.12 * adjacency)
  fit <- unchecked(fit_gaussian(known, block_prior(), draws = 15000, thin = 1, seed = 1))
  expect_near(upper(inclusion_probs(fit)), upper(adjacency), 1e-3)
  labels <- all_partitions(8)
  weight <- plain_block_prior(t(upper(adjacency)), labels)
  truth <- colSums(clique_features(labels) * weight) / sum(weight)
  expect_means(clique_features(fit$draws[["block"]]), truth)
})

# The partitions are summed out exactly, under each draw of the slab's parameters from their prior.
test_long("splits and merges weigh the sizes of known edges", {
  withr::local_seed(1)
  partials <- adjacency * (0.114 + 0.016 * kronecker(diag(2), matrix(1, 4, 4)))
  prior <- prior_adaptive(0, 0.13, graph_blocks())
  fit <- unchecked(fit_gaussian(known_partials(partials), prior, draws = 15000, thin = 1, seed = 1))
  labels <- all_partitions(8)
  # The edges have two sizes, so a partition matters to them through how many of each it separates.
  sizes <- sort(unique(upper(partials)))[-1]
  of_size <- outer(upper(partials), sizes, "==")
  separated <- (1 - partition_features(labels)[, 1:28]) %*% of_size
  key <- paste(separated[, 1], separated[, 2])
  of_graph <- c(plain_block_prior(t(upper(adjacency)), labels))
  totals <- rowsum(of_graph * cbind(1, clique_features(labels)), key, reorder = FALSE)
  count <- 1e5
  at <- list(
    scale = 0.13, separation = runif(count, 0.86, 0.99), strong = rbeta(count, 1, 19),
    outlying = rbeta(count, 1, 99), positive = rbeta(count, 1 + sum(of_size), 1)
  )
  ratio <- rbeta(count, 3, 1)
  within <- sapply(sizes, plain_slab_log_density, at)
  between <- sapply(sizes, function(size) plain_slab_log_density(size / ratio, at) - log(ratio))
  weights <- exp(
    drop(within %*% colSums(of_size)) + (between - within) %*% t(separated[!duplicated(key), ])
  )
  evidence <- drop(weights %*% totals[, 1])
  given <- weights %*% totals[, -1] / evidence
  # The share of positive edges was drawn nearer its posterior than its uniform prior.
  proposal <- dbeta(at$positive, 1 + sum(of_size), 1, log = TRUE)
  # The data bear on the ratio only where the cliques are apart, so one feature is of those draws.
  with_ratio <- function(features, ratio) {
    cbind(features, ratio, (1 - features[, 2]) * (ratio - sizes[1] / sizes[2]))
  }
  truth <- weighted_means(with_ratio(given, ratio), log(evidence) - proposal)
  drawn <- with_ratio(clique_features(fit$draws[["block"]]), c(fit$draws$between_ratio))
  expect_means(drawn, truth$mean, truth$se)
})

test_long("the prior's draws, and its odds, allow for its limits", {
  # The first pair is required, and the last is forbidden.
  kept <- graphs[, 1] == 1 & graphs[, 6] == 0 & rowSums(graphs) <= 3
  joint <- plain_block_prior(graphs[kept, ], partitions, free = 2:5)
  truth <- c(
    rowSums(joint) %*% graphs[kept, 2:5], colSums(joint) %*% partition_features(partitions)
  )
  truth <- truth / sum(joint)
  graph <- graph_blocks(require = cbind(1, 2), forbid = cbind(3, 4), max_edges = 3)
  # Such small edges always give a positive definite matrix, but for a few outlying ones.
  for (prior in list(prior_gwishart(graph = graph), prior_adaptive(0, 0.01, graph))) {
    drawn <- unchecked(sample_prior(prior, 4, draws = 4000, seed = 1))
    expect_means(fitted_block_features(drawn)[, -c(1, 6)], truth)
    stated <- prior_inclusion(drawn)
    expect_z((upper(stated$probability)[2:5] - truth[1:4]) / upper(stated$error)[2:5], 6)
    expect_near(stated$several_blocks$probability, 1 - truth[11], 4 * sqrt(0.25 / 5000))
  }
})

test_that("planted communities are found, whatever the order of the variables", {
  labels <- c(1, 2, 3, 1, 2, 3, 3, 2, 1, 1, 2, 3)
  fit <- brief(fit_network, community_rows(800, labels), block_prior(), draws = 300) |>
    suppressMessages()
  together <- coclustering(fit)
  expect_identical(dimnames(together), rep(list(paste0("x", 1:12)), 2))
  expect_near(together, outer(labels, labels, "=="), 0.2)
  expect_equal(max.col(group_probs(fit)), labels)
  expect_equal(unname(rowSums(group_probs(fit))), rep(1, 12))
  counts <- group_count_probs(fit)
  expect_equal(sum(counts), 1)
  expect_identical(names(which.max(counts)), "3")
  expect_gt(attr(counts, "evidence")$bayes_factor, 30)
  expect_output(print(fit), "Blocks: more than one with probability 1.00; likeliest 3")
  unsure <- brief(fit_gaussian, community_rows(30, labels), block_prior())
  expect_identical(sum(unsure$diagnostics$table$family == "same_block"), 66L)
  expect_s3_class(summary(fit), "corbayes_summary")
})

test_that("membership is given that there are several blocks, and says when that is in doubt", {
  fit <- brief(fit_gaussian, community_rows(60, c(1, 1, 2, 2)), block_prior(), draws = 50)
  with_several <- function(share) {
    has_several <- seq_len(draw_count(fit)) <= share * draw_count(fit)
    fit$draws$n_groups[] <- 1 + has_several
    fit$draws$block[] <- 1 + outer(has_several, c(0, 0, 1, 1))
    fit
  }
  two <- kronecker(diag(2), c(1, 1))
  expect_equal(unname(expect_silent(group_probs(with_several(0.95)))), two)
  expect_message(probs <- group_probs(with_several(0.4)), "which has probability 0.40")
  expect_equal(unname(probs), two)
  expect_equal(coclustering(with_several(0.4))[1, 4], 0.6)
  expect_equal(expect_silent(group_probs(with_several(0.2)))[4, ], c("1" = 0.8, other = 0.2))
})

test_that("given blocks are read by name or as a list, and a run with blocks resumes", {
  y <- community_rows(60, c(1, 1, 2, 2))
  by_name <- brief(fit_gaussian, y, block_prior(c(x3 = "b", x1 = "a", x4 = "b", x2 = "a")))
  listed <- brief(fit_gaussian, y, block_prior(list(a = c("x1", "x2"), b = 3:4)))
  expect_identical(by_name$draws, listed$draws)
  expect_equal(unname(coclustering(listed)), kronecker(diag(2), matrix(1, 2, 2)))
  expect_identical(colnames(group_probs(listed)), c("a", "b"))
  expect_equal(group_count_probs(listed), c("1" = 0, "2" = 1))
  for (prior in list(block_prior(), block_prior(c(1, 1, 2, 2)))) {
    longer <- unchecked(resume(brief(fit_gaussian, y, prior), draws = 50))
    expect_identical(longer$draws, brief(fit_gaussian, y, prior, draws = 100)$draws)
  }
})

test_that("blocks that cannot be used are refused", {
  y <- example_rows()
  expect_refused(graph_blocks(3), "a label for each variable")
  expect_refused(fit_gaussian(y, prior_hciw(graph = graph_blocks())), "searches all graphs")
  expect_refused(fit_gaussian(y, block_prior(1:3)), "is for 3 variables, but there are 4")
  expect_refused(fit_gaussian(y, block_prior(list(a = 1:3))), "leaves out `x4`")
  expect_refused(prior_covariance_selection(inclusion = 0.5, graph = graph_blocks()), "not both")
  expect_error(group_means(brief(fit_gaussian, y, block_prior())), "no mean correlation")
})

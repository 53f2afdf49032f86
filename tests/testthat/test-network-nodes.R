# Summaries of nodes and of differences, against the same from the raw draws.
y <- example_rows(120, 5)

test_that("the node measures are those of each draw's matrix", {
  for (prior in list(prior_gwishart(), prior_pac_selection(), prior_independent())) {
    fit <- brief(fit_gaussian, sweep(y, 2, 1:5, "*"), prior)
    values <- t(apply(draws_of(fit, "cor"), 1, function(draw) {
      cor <- from_upper(draw, 5)
      pcor <- diag(5) - cov2cor(solve(cor))
      explained <- sapply(1:5, function(j) cor[j, -j] %*% solve(cor[-j, -j], cor[-j, j]))
      c(rowSums(abs(pcor)), rowSums(pcor), explained)
    }))
    table <- node_table(fit, 0.9)
    expect_equal(table$measure, rep(c("strength", "influence", "predictability"), each = 5))
    expect_equal(table$estimate, colMeans(values))
    expect_equal(table$lower, apply(values, 2, quantile, 0.05))
    expect_equal(table$upper, apply(values, 2, quantile, 0.95))
  }
})

test_that("differences are those of the groups' draws", {
  fit <- brief(fit_gaussian, y, by = rep(c("a", "b", "c"), 40))
  table <- edge_differences(fit, 0.8)
  expect_equal(unique(paste(table$group1, table$group2)), c("a b", "a c", "b c"))
  values <- unname(as.matrix(fit, "pcor", by = "b") - as.matrix(fit, "pcor", by = "c"))
  last <- table[21:30, ]
  expect_equal(last$difference, colMeans(values))
  expect_equal(last$upper, apply(values, 2, quantile, 0.9))
  expect_equal(last$prob_positive, colMeans(values > 0))
  expect_equal(node_table(fit)[16:30, 1:5], node_table(fit, by = "b"), ignore_attr = TRUE)
  expect_refused(edge_differences(brief(fit_gaussian, y)), "needs groups")
  shared <- brief(fit_gaussian, y, by = rep(1:2, 60), share = "correlation")
  expect_refused(edge_differences(shared), "share one")
})

test_that("the overall answer finds a changed edge, and prints", {
  rows <- example_rows(300, 6, 0.5)
  rows[1:150, 1] <- -rows[1:150, 1]
  fit <- brief(fit_gaussian, rows, prior_hiw(), by = rep(1:2, each = 150))
  expect_output(print(edge_differences(fit)), "Overall: the networks differ.*0 of 399")
  expect_equal(mid_ranks(c(3, 1, 3, 7)), (rank(c(3, 1, 3, 7)) - 0.5) / 4)
})

test_long("equal networks have uniform p-values, whatever the groups' margins and sizes", {
  withr::local_seed(1)
  precision <- toeplitz(c(1, -0.28, -0.12, 0, 0, 0))
  group <- rep(1:2, c(240, 100))
  p_values <- replicate(100, {
    z <- normal_rows(340, solve(precision)) + (group == 2)
    y <- cbind(z[, 1:2] * group, z[, 3:4] > 0, matrix(findInterval(z[, 5:6], -1:1), 340))
    y[sample(length(y), 100)] <- NA
    fit <- suppressMessages(brief(fit_network, y, prior_hiw(), by = group, draws = 100))
    equality_p_value(group_fits(fit), 99)
  })
  expect_means(outer(p_values, c(0.1, 0.3, 0.6), "<="), c(0.1, 0.3, 0.6))
})

test_that("bridges and differences between nodes are those of the plain sums in each draw", {
  fit <- brief(fit_gaussian, example_rows(60, 5), block_prior())
  partials <- lapply(asplit(draws_of(fit, "pcor"), 1), function(own) from_upper(own, 5) - diag(5))
  sums <- function(use, labels) {
    t(mapply(partials, asplit(labels, 1), FUN = function(own, labels) {
      rowSums(use(own) * outer(labels, labels, "!="))
    }))
  }
  given <- list(first = c("x1", "x4"), second = c(2, 3, 5))
  choices <- list(list(given, t(c(1, 2, 2, 1, 2))), list("blocks", fit$draws[["block"]]))
  for (choice in choices) {
    table <- node_table(fit, 0.8, groups = choice[[1]])
    expect_identical(table[1:15, ], node_table(fit, 0.8))
    draws <- cbind(sums(abs, choice[[2]]), sums(identity, choice[[2]]))
    expect_identical(unique(table$measure[16:25]), c("bridge_strength", "bridge_influence"))
    expect_equal(table$estimate[16:25], unname(colMeans(draws)))
    expect_equal(table$upper[16:25], unname(apply(draws, 2, quantile, 0.9)))

    differences <- node_differences(fit, "bridge_strength", 0.8, groups = choice[[1]])
    expect_named(differences, c("from", "to", "difference", "lower", "upper", "prob_positive"))
    expect_identical(differences[1:2], edge_table(fit)[1:2])
    gaps <- draws[, upper(row(diag(5)))] - draws[, upper(col(diag(5)))]
    expect_equal(differences$difference, unname(colMeans(gaps)))
    expect_equal(differences$lower, unname(apply(gaps, 2, quantile, 0.1)))
    expect_equal(differences$prob_positive, unname(colMeans(gaps > 1e-10)))
  }
  expect_refused(node_differences(fit, "bridge_strength"), "Give each variable's as `groups`")
  expect_refused(node_differences(fit, "degree"), "`measure` must be one of")
  expect_refused(node_table(fit, groups = list(1:2, 3:4)), "leaves out `x5`")
  apart <- brief(fit_gaussian, iris, by = "Species")
  expect_refused(node_table(apart, groups = "blocks"), "graph_blocks")
  expect_identical(as.vector(table(node_differences(apart)$by)), rep(6L, 3))
})

test_that("a temporal network's bridges run in both directions", {
  fit <- brief_temporal(series_rows(lag = matrix(c(0.3, 0.3, -0.3, 0, 0.2, 0.3, 0, 0, 0.2), 3)))
  network <- chosen_network(fit, "temporal")
  sizes <- matrix(colMeans(abs(network$weights)), 3)
  crosses <- outer(c(1, 1, 2), c(1, 1, 2), "!=")
  table <- node_table(fit, of = "temporal", groups = c(1, 1, 2))
  both_ways <- rowSums((sizes + t(sizes)) * crosses)
  expect_equal(table$estimate[table$measure == "bridge_strength"], both_ways)
  edges <- edge_table(fit, of = "temporal")
  outgoing <- tapply(edges$estimate * ((edges$from == "c") != (edges$to == "c")), edges$from, sum)
  expect_equal(table$estimate[table$measure == "bridge_influence"], as.vector(outgoing))
  expect_identical(nrow(node_differences(fit, "out_strength", of = "temporal")), 3L)
})

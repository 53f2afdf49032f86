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

test_that("the overall answer finds a changed edge, and seldom a difference that is not there", {
  withr::local_seed(1)
  differ <- function(sign) {
    rows <- normal_rows(300, ar_matrix(6, 0.5))
    rows[1:150, 1] <- sign * rows[1:150, 1]
    fit <- brief(fit_gaussian, rows, prior_hiw(), by = rep(1:2, each = 150), draws = 300)
    edge_differences(fit)
  }
  expect_output(print(differ(-1)), "Overall: the networks differ")
  false <- sum(replicate(40, attr(differ(1), "overall")$differ))
  expect_lte(false, qbinom(0.999, 40, 0.05))
})

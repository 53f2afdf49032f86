# The results of fits to rows in groups, and the labels that make them.
flowers <- iris[c(rbind(1:30, 51:80)), -4]
apart <- brief(fit_gaussian, flowers, by = "Species", draws = 200)
shared <- brief(fit_gaussian, flowers, by = "Species", share = "correlation", draws = 200)
long <- data.frame(
  id = 1:60, time = rep(1:3, each = 60), arm = flowers$Species, y = unlist(flowers[1:3]),
  row.names = NULL
)
long$y[c(5, 70, 128)] <- NA
fit_long <- function(data = long, fitter = fit_gaussian, formula = y ~ factor(time) * arm, ...) {
  brief(fitter, formula, prior_lkj(), data = data, id = "id", time = "time", by = "arm", ...)
}

test_that("`by` is a column, by name or bare, or a vector of any kind of label", {
  same <- function(fit) expect_identical(fit$parts, apart$parts)
  species <- flowers$Species
  same(brief(fit_gaussian, flowers, by = Species, draws = 200))
  same(brief(fit_gaussian, flowers[1:3], by = as.character(species), draws = 200))
  same(brief(fit_gaussian, as.matrix(flowers[1:3]), by = species == "versicolor", draws = 200))
  same(brief(fit_gaussian, iris[-4], by = "Species", subset = c(rbind(1:30, 51:80)), draws = 200))
  numbered <- brief(fit_gaussian, data.matrix(flowers) * 5, by = "Species")
  expect_equal(dim(cor_matrix(numbered, by = 10)), c(3, 3))
})

test_that("an answer that differs needs `by`, and the error lists the levels", {
  listed <- "`setosa`, `versicolor`"
  of_one <- c(
    cor_matrix, cov_matrix, pcor_matrix, pac_matrix, inclusion_probs, coef, sigma, igraph::as.igraph
  )
  of_all <- c(as.matrix, as.array, posterior::as_draws_df, posterior::as_draws_rvars, plot)
  for (get in of_one) expect_refused(get(apart), listed)
  for (get in of_all) expect_silent(get(apart))
  for (get in c(of_one, of_all)) {
    expect_refused(get(apart, by = "virginica"), listed)
    expect_silent(get(apart, by = "setosa"))
  }
  own <- as.matrix(apart, by = "versicolor")
  expect_equal(as.matrix(apart)[, paste0("versicolor:", colnames(own))], own, ignore_attr = TRUE)
  expect_equal(inclusion_probs(shared), inclusion_probs(shared, by = "versicolor"))
  expect_s3_class(plot(shared, "network"), "ggplot")
  expect_refused(cov_matrix(shared), listed)
  expect_length(coef(fit_long()), 6)
  expect_refused(cor_matrix(brief(fit_gaussian, trees), by = "a"), "has none")
  expect_near(coef(apart, by = "setosa"), colMeans(iris[1:30, 1:3]), 0.02)
  expect_near(sigma(shared, by = "versicolor") / sapply(iris[51:80, 1:3], sd), 1, 0.2)
})

test_that("tables have a column `by`, and the printed fit names the groups", {
  found <- summary(apart)
  tables <- list(found$parameters, found$pairs, found$diagnostics, tidy(apart), convergence(apart))
  for (table in tables) expect_equal(levels(table$by), c("setosa", "versicolor"))
  expect_equal(found$pairs[1:3, 1:9], summary(apart, by = "setosa")$pairs)
  expect_output(print(found), "setosa \\(30\\), versicolor \\(30\\).*correlations in `versicolor`")
  expect_output(print(summary(shared)), "one correlation matrix.*partial correlations \\(")
  expect_equal(generics::glance(apart)$nobs, 60)
})

test_that("each row is scored and predicted under its own group", {
  draws <- lapply(c("setosa", "versicolor"), function(level) {
    as.matrix(apart, c("coef", "cov"), by = level)
  })
  plain <- sapply(1:4, function(i) {
    apply(draws[[2 - i %% 2]], 1, function(draw) {
      sigma <- replace(diag(3), upper.tri(diag(3), diag = TRUE), draw[-(1:3)])
      sigma <- sigma + t(sigma) - diag(diag(sigma))
      plain_normal_log_density(t(unlist(flowers[i, 1:3]) - draw[1:3]), sigma)
    })
  })
  expect_equal(log_lik(apart)[, 1:4], plain, ignore_attr = TRUE)
  expect_equal(log_score(apart, flowers[1:4, ]), apply(plain, 2, log_mean_exp), ignore_attr = TRUE)
  expect_equal(log_score(apart, flowers[2, 1:3], by = "versicolor"), log_score(apart, flowers[2, ]))
  found <- dic(apart)
  expect_equal(found$deviance + found$p_d, -2 * mean(rowSums(log_lik(apart))))
  expect_equal(fitted(apart)[2, ], coef(apart, by = "versicolor")[1, ])
  expect_equal(predict(apart, by = "setosa"), fitted(apart)[c(TRUE, FALSE), ])
  new <- predict(apart, flowers[2:1, ], "draws", ndraws = 4000, seed = 1)
  expect_means(matrix(new, 4000), c(fitted(apart)[2:1, ]))
  expect_lt(abs(cor(new[, 1, 1], new[, 2, 1])), 4 / sqrt(4000))
  expect_equal(dim(simulate(apart, seed = 1)[[1]]), c(60, 3))
})

test_that("loo() tells groups that differ from groups that do not", {
  skip_if_not_installed("loo")
  arm <- rep(1:2, 100)
  gain <- function(sign) {
    y <- example_rows(200, 3) * cbind(1, c(1, sign)[arm], 1) * arm
    elpd <- function(share) {
      fit <- fit_gaussian(y, prior_lkj(), by = arm, share = share, seed = 1)
      # Row 95 is an outlier, with a Pareto k near 0.6 in a fit to its group alone too.
      result <- suppressWarnings(loo::loo(fit))
      expect_lt(max(result$diagnostics$pareto_k[-95]), 0.5)
      result$estimates["elpd_loo", 1]
    }
    elpd("nothing") - elpd("correlation")
  }
  expect_gt(gain(-1), 40)
  expect_lt(gain(1), 2)
})

test_that("long data in groups are fitted, imputed and scored by unit", {
  fit <- fit_long(draws = 200)
  shuffled <- fit_long(long[180:1, ], draws = 200)
  expect_equal(cov_matrix(shuffled, by = "setosa"), cov_matrix(fit, by = "setosa"))
  expect_near(fitted(fit), fitted(lm(y ~ factor(time) * arm, long)), 0.03)
  expect_equal(log_score(fit, long), apply(log_lik(fit), 2, log_mean_exp))
  completed <- imputations(fit, 400)
  expect_false(anyNA(completed))
  given <- function(level, seen, cell) {
    sigma <- cov_matrix(fit, by = level)
    mean <- predict(fit, data.frame(time = 1:3, arm = level))
    mean[cell] + sigma[cell, -cell] %*% solve(sigma[-cell, -cell], seen[-cell] - mean[-cell])
  }
  expect_near(mean(completed[, 5, 1]), given("setosa", long$y[long$id == 5], 1), 0.06)
  expect_near(mean(completed[, 10, 2]), given("versicolor", long$y[long$id == 10], 2), 0.06)

  high <- transform(long, y = y > ave(y, time, arm, FUN = function(y) mean(y, na.rm = TRUE)))
  probit <- fit_long(high, fit_probit, y ~ arm)
  new <- high[high$id %in% 1:2, ]
  patterns <- unname(as.matrix(expand.grid(0:1, 0:1, 0:1)))
  expect_near(rowSums(predict(probit, new, "joint", outcome = patterns, seed = 1)), 1, 0.01)
  expect_length(predict(probit, new, "interval")$lower, 6)
})

test_that("a level that one group never uses has no cutpoint there", {
  grades <- apply(example_rows(60, 2), 2, findInterval, c(-0.6, 0, 0.6)) + 1
  arm <- rep(1:2, 30)
  grades[arm == 2, ] <- pmax(grades[arm == 2, ], 3)
  fit <- brief(fit_probit, grades, by = arm)
  expect_equal(as.vector(table(summary(fit)$parameters$by)), c(6, 2))
  expect_setequal(predict(fit, type = "draws", by = 2, seed = 1), 3:4)
  chances <- predict(fit, grades[1:2, ], by = 1:2)$x1
  expect_equal(unname(chances == 0), rbind(logical(4), 1:4 < 3))
  expect_equal(c(chances %*% 1:4), unname(fitted(fit)[1:2, 1]))
  scores <- log_score(fit, cbind(x1 = 1:4, x2 = NA), by = 2)
  expect_equal(c(sum(exp(scores[1:3])), exp(scores[4])), chances[2, 3:4], ignore_attr = TRUE)
  expect_equal(log_lik(fit)[, arm == 2], log_lik(fit, by = 2))
})

test_that("bad labels are refused with the cause", {
  expect_refused(fit_long(replace(long, cbind(7, 3), NA)), "missing label in row 7")
  expect_refused(fit_gaussian(trees, by = c("", rep(1:2, 15))), "missing label in row 1")
  expect_refused(fit_long(replace(long, cbind(67, 3), "versicolor")), "within the unit `7`")
  expect_refused(fit_gaussian(flowers, by = "species"), "no column `species`")
  expect_refused(fit_gaussian(trees, by = 1:2), "each of the 31 rows")
  expect_refused(fit_gaussian(trees, by = rep("a", 31)), "only the group `a`")
  expect_refused(fit_gaussian(trees, share = "correlation"), "Give their labels as `by`")
  expect_refused(fit_gaussian(flowers, by = "Species", share = "all"), "`share` must be one of")
  expect_refused(fit_gaussian(scatter_stats(diag(2), 9), by = "a"), "`by` needs rows")
  for (use in list(predict, log_score, energy_score)) {
    expect_refused(use(apart, iris[101, ]), "no group `virginica`.*`setosa`, `versicolor`")
    expect_refused(use(apart, iris[1, 1:3]), "Give `by`")
  }
})

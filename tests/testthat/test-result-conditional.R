y <- example_rows(80, 4, 0.8) * rep(c(1, 3, 1, 10), each = 80) + 2
new <- rbind(c(4, NA, 1, NA), c(NA, NA, NA, NA), c(1, 2, 3, 4), c(NA, -3, NA, NA))
colnames(new) <- colnames(y)

laws_of <- function(fit) {
  means <- lapply(asplit(as.matrix(fit, "coef"), 1), as.vector)
  Map(list, mean = means, cov = covariance_draws(fit))
}

test_that("normal rows have the mean and the draws of the conditional normal", {
  fit <- brief(fit_gaussian, y, prior_lkj(), draws = 500)
  means <- predict(fit, new, conditional = TRUE)
  draws <- predict(fit, new, "draws", conditional = TRUE, seed = 1)
  expect_equal(means[!is.na(new)], new[!is.na(new)])
  expect_equal(draws[5, , ][!is.na(new)], new[!is.na(new)])
  for (i in c(1, 2, 4)) {
    laws <- lapply(laws_of(fit), plain_conditional, new[i, ])
    missed <- is.na(new[i, ])
    expect_equal(means[i, missed], rowMeans(sapply(laws, `[[`, "mean")), ignore_attr = TRUE)
    noise <- t(sapply(1:1000, function(m) {
      forwardsolve(t(chol(laws[[m]]$cov)), draws[m, i, missed] - laws[[m]]$mean)
    }))
    expect_means(cbind(noise, noise^2 - 1, noise[, 1] * noise[, 2]), 0)
  }
})

test_that("t rows have the conditional t, which an outlier widens", {
  fit <- brief(fit_student, y, prior_lkj(), draws = 1000, margin_prior = margin_prior(df = 5))
  row <- c(x1 = 8, x2 = NA, x3 = -2, x4 = NA)
  draws <- predict(fit, row, "draws", conditional = TRUE, ndraws = 2000, seed = 1)[, 1, 4]
  uniform <- mapply(function(law, draw) {
    distance <- mahalanobis(row[c(1, 3)], law$mean[c(1, 3)], law$cov[c(1, 3), c(1, 3)])
    given <- plain_conditional(law, row)
    pt((draw - given$mean[2]) / sqrt(given$cov[2, 2] * (5 + distance) / 7), 7)
  }, laws_of(fit), draws)
  expect_means(cbind(uniform, uniform^2), c(1 / 2, 1 / 3))
})

test_that("latent values within limits have the law that rejection gives", {
  withr::local_seed(1)
  limits <- list(
    list(c(0, -Inf, 0.5, -Inf, -Inf), c(Inf, 0, Inf, Inf, 1)),
    list(c(-1, -0.5, -Inf, 0, 1), c(0, 0.5, Inf, 1, Inf)), list(c(-Inf, 1, 1, 1, 1), rep(Inf, 5))
  )
  for (cor in list(ar_matrix(5, 0.9), ar_matrix(5, -0.5), 0.8 + diag(0.2, 5))) {
    z <- t(normal_rows(1e6, cor))
    stored <- list(
      encoding = "precision", order = 5L, size = 15L, index = integer(),
      value = solve(cor)[upper.tri(cor, diag = TRUE)]
    )
    for (bounds in limits) {
      kept <- t(z[, colSums(z > bounds[[1]] & z < bounds[[2]]) == 5, drop = FALSE])
      if (nrow(kept) < 200) next
      each <- lapply(bounds, matrix, 20000, 5, byrow = TRUE)
      drawn <- cpp_bounded_scores(stored, 1L, Inf, each[[1]], each[[2]], 1)$value
      expect_same_means(cbind(drawn, drawn^2), cbind(kept, kept^2))
    }
  }
})

test_that("a probit's conditional probability is a ratio of orthant probabilities", {
  skip_if_not_installed("mvtnorm")
  fit <- brief(fit_probit, y > 2, prior_lkj(), draws = 10)
  row <- data.frame(x1 = TRUE, x2 = FALSE, x3 = TRUE, x4 = NA)
  exact <- mean(sapply(laws_of(fit), function(law) {
    signs <- c(1, -1, 1, 1)
    orthant <- function(k) {
      mvtnorm::pmvnorm(
        0, mean = unname(law$mean * signs)[k], sigma = (law$cov * outer(signs, signs))[k, k],
        algorithm = mvtnorm::Miwa()
      )
    }
    orthant(1:4) / orthant(1:3)
  }))
  chances <- predict(fit, row[rep(1, 30), ], conditional = TRUE, ndraws = 200, seed = 1)
  expect_equal(unname(chances[1, 1:3]), c(1, 0, 1))
  expect_z((mean(chances[, 4]) - exact) / sd(chances[, 4]) * sqrt(30))
  expect_refused(predict(fit, row, "joint", conditional = TRUE), "not conditional")
})

test_that("each margin's scores give back its values, and a high value raises its neighbour", {
  table <- data.frame(
    y[, 1], y[, 1] + y[, 3] + sin(seq_len(nrow(y))), y[, 2] > 2,
    findInterval(y[, 3], 1:3), round(exp(y[, 3] / 2)),
    round(exp(y[, 4] / 9)), round(y[, 2])
  )
  margins <- c("normal", "t", "binary", "ordinal", "poisson", "negative_binomial", "rank")
  names(table) <- margins
  types <- c("continuous", "ordinal", "count")
  network <- suppressMessages(brief(fit_network, table[c(1, 4, 6)], types = types))
  for (fit in list(brief(fit_copula, table, prior_lkj(), margins), network)) {
    values <- decoded(fit, fit$data$y)
    for (j in seq_len(ncol(values))) {
      given <- unname(margin_arguments(fit, fit$data, 1:3)(j))
      own <- matrix(values[, j], 3, 80, byrow = TRUE)
      limits <- do.call(margin_of(fit, j)$to_scores, c(list(own), given))
      for (share in c(0.01, 0.99)) {
        inside <- share * pmax(limits$lower, pmin(limits$upper, 0) - 3) +
          (1 - share) * pmin(limits$upper, pmax(limits$lower, 0) + 3)
        expect_equal(c(do.call(margin_of(fit, j)$from_scores, c(list(inside), given))), c(own))
      }
    }
    rows <- table[c(which.min(y[, 3]), which.max(y[, 3])), ]
    rows$normal <- NA
    expect_gt(diff(predict(fit, rows, conditional = TRUE, ndraws = 100, seed = 1)[, 1]), 1)
  }
})

test_that("a patient's later visits are predicted from the earlier, in each arm's matrix", {
  trial <- example_trial()
  patient <- data.frame(
    id = "new", arm = "treated", baseline = 0, visit = factor(4:1), y = c(NA, NA, 4, 3)
  )
  fit <- fit_trial(trial, by = "arm")
  x <- new_design(fit$data$formula, patient[4:1, ])
  laws <- Map(function(coef, cov) {
    plain_conditional(list(mean = drop(x %*% coef), cov = cov), c(3, 4, NA, NA))
  }, asplit(as.matrix(fit, "coef"), 1), covariance_draws(fit, "treated"))
  means <- predict(fit, patient, conditional = TRUE)
  expect_equal(unname(means), unname(c(rev(rowMeans(sapply(laws, `[[`, "mean"))), 4, 3)))
  limits <- predict(fit, patient, "interval", conditional = TRUE, seed = 1)
  expect_true(all(limits$lower <= means & means <= limits$upper))
  expect_equal(predict(fit, replace(patient, "y", NA), conditional = TRUE), predict(fit, patient))

  ordinal <- fit_trial(transform(trial, y = findInterval(y, 0:1)), fit_probit)
  patient$y <- c(NA, NA, 2, 2)
  chances <- predict(ordinal, patient, conditional = TRUE, seed = 1)
  expect_equal(unname(rowSums(chances)), rep(1, 4))
  means <- predict(ordinal, patient, "mean", conditional = TRUE, seed = 1)
  expect_equal(drop(chances %*% 0:2), means)
  expect_gt(chances[2, 3], predict(ordinal, patient)[2, 3])
  expect_refused(predict(fit, conditional = TRUE), "needs `newdata`")
  expect_refused(predict(fit, patient[-1], conditional = TRUE), "`id`")
})

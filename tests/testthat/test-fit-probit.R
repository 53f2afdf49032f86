trial <- subset(toenail, patient <= 120 & visit <= 4)
fit_trial <- function(formula = severe ~ visit + treatment, data = trial, ...) {
  brief(fit_probit, formula, prior_pac(), data = data, id = "patient", time = "visit", ...)
}
fit <- fit_trial()

# The probability of one unit's pattern, by mvtnorm's deterministic algorithm.
plain_orthant <- function(pattern, mean, cor) {
  seen <- !is.na(pattern)
  side <- 2 * pattern[seen] - 1
  if (sum(seen) == 1) {
    return(pnorm(side * mean[seen]))
  }
  mvtnorm::pmvnorm(
    upper = side * mean[seen], corr = cor[seen, seen] * outer(side, side),
    algorithm = mvtnorm::Miwa(512)
  )[1]
}

unit_probabilities <- function(coef, cor, patterns, treatment) {
  sapply(seq_along(treatment), function(i) {
    plain_orthant(patterns[i, ], coef[1] + coef[2] * 1:4 + coef[3] * treatment[i], cor)
  })
}

under_each_draw <- function(patterns, treatment) {
  apply(draws_of(fit, c("coef", "cor")), 1, function(draw) {
    unit_probabilities(draw[1:3], from_upper(draw[-(1:3)], 4), patterns, treatment)
  })
}

test_that("truncated normal draws have the right distribution on every kind of interval", {
  intervals <- list(
    c(-Inf, Inf), c(-1, Inf), c(0.2, Inf), c(0.5, Inf), c(30, Inf), c(-Inf, -2), c(-0.5, 0.7),
    c(-0.1, 2), c(0.3, 1.7), c(2, 2.3), c(2, 3), c(-6.01, -6)
  )
  for (ends in intervals) {
    x <- cpp_truncated_normals(20000, ends[1], ends[2], 1)
    tail <- function(x) pnorm(x, lower.tail = FALSE)
    u <- (tail(ends[1]) - tail(x)) / (tail(ends[1]) - tail(ends[2]))
    expect_means(outer(u, c(0.1, 0.5, 0.9), "<"), c(0.1, 0.5, 0.9))
    expect_true(all(x >= ends[1] & x <= ends[2]))
  }
  expect_error(cpp_truncated_normals(1, NaN, 1, 1), "singular")
})

test_that("vector slice steps reach the truncated normal, on every kernel path", {
  intervals <- list(c(-Inf, Inf), c(0.2, Inf), c(30, Inf), c(-Inf, -2), c(-0.5, 0.7), c(2, 2.3))
  tail <- function(x) pnorm(x, lower.tail = FALSE)
  for (path in kernel_paths) {
    local_kernels(path)
    for (ends in intervals) {
      x <- numeric(20003)
      for (seed in 1:10) x <- cpp_slice_truncated(x, 1, 2, 1 + 2 * ends[1], 1 + 2 * ends[2], seed)
      u <- (tail(ends[1]) - tail((c(x) - 1) / 2)) / (tail(ends[1]) - tail(ends[2]))
      expect_means(outer(u, c(0.1, 0.5, 0.9), "<"), c(0.1, 0.5, 0.9))
      expect_true(all(u >= 0 & u <= 1))
    }
  }
})

test_that("DIC uses the observed-data likelihood, within its own error", {
  skip_if_not_installed("mvtnorm")
  units <- unique(cbind(fit$data$y, tapply(trial$treatment, trial$patient, max)))
  keys <- function(x) apply(x, 1, paste, collapse = " ")
  counts <- table(keys(cbind(fit$data$y, tapply(trial$treatment, trial$patient, max))))[keys(units)]
  exact <- -2 * colSums(as.vector(counts) * log(under_each_draw(units[, 1:4], units[, 5])))
  simulated <- sapply(1:20, function(seed) {
    -2 * log_densities(fit, parameter_draws(fit), fit$data, seed = seed)$by_draw
  })
  expect_means(as.vector(simulated - exact), 0)

  at_estimate <- unit_probabilities(coef(fit), cor_matrix(fit, "stein"), units[, 1:4], units[, 5])
  result <- dic(fit, "stein")
  estimates <- parameter_estimates(fit, "stein", copies = 50)
  repeats <- -2 * log_densities(fit, estimates, fit$data, effort = 40, seed = 2)$by_draw
  expect_means(repeats, -2 * sum(counts * log(at_estimate)))
  expect_near(
    result$deviance, -2 * sum(counts * log(at_estimate)), z_limit * sd(repeats) / sqrt(10)
  )
  expect_near(result$p_d + result$deviance, mean(exact), z_limit * sd(simulated - exact) / 10)
})

test_that("the deviance holds for a rare pattern under a nearly singular matrix", {
  # The third variable is the scaled sum of the first two, which are independent with means 0.
  cor <- from_upper(c(0, rep(sqrt((1 - 1e-8) / 2), 2)), 3)
  third_mean <- -0.25
  # Both are positive and the third is not: a triangle at the origin.
  side <- -sqrt(2) * third_mean
  exact <- integrate(function(x) dnorm(x) * (pnorm(side - x) - 0.5), 0, side)$value
  repeats <- 400
  parameters <- list(
    matrices = list(
      encoding = "precision", order = 3L, size = rep(6L, repeats), index = integer(),
      value = rep(solve(cor)[upper.tri(cor, diag = TRUE)], repeats)
    ),
    coef = matrix(c(0, 0, third_mean), 3, repeats), margins = matrix(0, 0, repeats)
  )
  small <- brief(fit_probit, rbind(c(1, 1, 0), c(0, 0, 1), c(0, 1, 1), c(1, 0, 0)), prior_lkj())
  row <- list(y = rbind(c(1, 1, 0)), x = matrix(1), shared = FALSE)
  simulated <- log_densities(small, parameters, row)$by_draw
  expect_means(simulated, log(exact))
  expect_near(simulated, log(exact), 2)
})

test_that("joint probabilities and log scores are posterior means of orthant probabilities", {
  skip_if_not_installed("mvtnorm")
  new <- data.frame(patient = "a", visit = c(4, 1, 2), treatment = 1, severe = c(0, 1, 1))
  exact <- mean(under_each_draw(rbind(c(1, 1, NA, 0)), 1))
  repeats <- sapply(1:30, function(seed) {
    predict(fit, new, "joint", outcome = c(1, 1, 1, 0), seed = seed)
  })
  expect_means(repeats, exact)
  expect_near(exp(log_score(fit, new)), exact, z_limit * sd(repeats))
  expect_named(log_score(fit, new), "a")
  draws <- predict(fit, new, "draws", ndraws = 20000, seed = 1)[, 1, ]
  expect_means(draws[, 1] * draws[, 2] * (1 - draws[, 4]), exact)

  patterns <- cbind(as.matrix(expand.grid(0:1, 0:1)), NA, NA, deparse.level = 0)
  totals <- sapply(1:30, function(seed) {
    sum(predict(fit, new, "joint", outcome = unname(patterns), seed = seed))
  })
  expect_means(totals, 1)
})

test_that("marginal probabilities follow the rows of the new data", {
  new <- data.frame(visit = c(3, 1, 3), treatment = c(0, 1, 1))
  each <- pnorm(cbind(1, as.matrix(new)) %*% t(draws_of(fit, "coef")))
  expect_equal(unname(predict(fit, new)), rowMeans(each))
  upper <- predict(fit, new, "interval", level = 0.8)$upper
  expect_equal(unname(upper), apply(each, 1, quantile, 0.9, names = FALSE))
  expect_equal(predict(fit), predict(fit, trial))
})

test_that("every coding of the outcomes gives the same fit, and names its success", {
  y <- replace((example_rows() > 0) * 1, c(3, 70), NA)
  labelled <- as.data.frame(lapply(as.data.frame(y), factor, labels = c("well", "ill")))
  expected <- draws_of(brief(fit_probit, y))
  for (form in list(2 * y - 1, y + 1, y == 1, labelled)) {
    expect_identical(draws_of(brief(fit_probit, form)), expected)
  }
  wide <- brief(fit_probit, cbind(x1, x2, x3, x4) ~ 1, data = labelled)
  expect_identical(draws_of(wide), expected)
  expect_output(print(summary(wide)), "2 missing values.*Success is ill")
  expect_equal(dim(predict(wide, labelled[1:2, ])), c(2, 4))
  expect_equal(log_score(wide, labelled[1:3, ]), log_score(brief(fit_probit, y), y[1:3, ]))
  expect_true(all(energy_score(wide, labelled[1:3, ], ndraws = 50) > 0))
})

test_that("outcomes that are not binary, and repeated visits, are refused", {
  expect_refused(fit_trial(I(visit / 2) ~ 1), "not a binary or ordinal outcome.*`0.5`, `1`")
  expect_refused(fit_probit(iris[4:5]), "`Petal.Width`.*not a binary")
  expect_refused(fit_probit(data.frame(a = iris$Species, b = 0:1)), "`a`.*no order")
  expect_refused(fit_trial(data = trial[c(1:9, 6), ]), "one row with `patient` 2 and `visit` 2")
  expect_refused(log_score(fit, transform(trial, severe = 2)), "outcomes were `0`, `1`")
  expect_refused(predict(fit, trial, "joint", outcome = 2), "`outcome`")
})

test_that("separation is an error under a flat prior, and otherwise a warning", {
  flat <- margin_prior(coef_sd = Inf)
  cured <- transform(trial, severe = severe * (visit < 4))
  expect_refused(
    fit_trial(severe ~ factor(visit) + treatment, cured, margin_prior = flat),
    "separation of the outcome by `factor\\(visit\\)4`:"
  )
  y <- cbind(example_rows() > 0, never = FALSE)
  expect_refused(fit_probit(y, margin_prior = flat), "separation of `never`")
  expect_warning(bounded <- brief(fit_probit, y), class = "corbayes_separation_warning")
  expect_true(all(is.finite(draws_of(bounded))))
  expect_silent(fit_trial(margin_prior = flat))
})

test_that("separation is found exactly when the outcomes' hulls do not overlap", {
  separating <- function(x, y) separating_terms(x, level_separation(x, y, 2))
  withr::local_seed(1)
  for (trial in 1:200) {
    x <- sample(6, 8, replace = TRUE)
    outcome <- rbinom(8, 1, pnorm(x - 3.5))
    apart <- max(-Inf, x[outcome == 0]) <= min(Inf, x[outcome == 1]) ||
      max(-Inf, x[outcome == 1]) <= min(Inf, x[outcome == 0])
    expect_equal(length(separating(cbind(a = 1, b = x), outcome)) > 0, apart)
  }
  x <- cbind(a = 1, matrix(rnorm(2000), 400, dimnames = list(NULL, letters[2:6])))
  expect_gt(length(separating(x, rowSums(x) > 0)), 0)
  expect_length(separating(x, rowSums(x) + rnorm(400) > 0), 0)
})

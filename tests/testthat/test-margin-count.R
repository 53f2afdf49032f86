# Count margins, and copulas that mix discrete and continuous ones.
kinds <- c(b = "binary", o = "ordinal", k = "poisson", m = "negative_binomial", c = "t")
mixed_rows <- local({
  withr::local_seed(1)
  z <- normal_rows(120, ar_matrix(5, 0.6))
  x <- rnorm(120)
  data.frame(
    x = x, b = x / 2 + z[, 1] > 0, o = cut(x / 2 + z[, 2], c(-9, -0.5, 0.3, 1, 9), letters[1:4],
      ordered_result = TRUE
    ),
    k = qpois(pnorm(z[, 3]), exp(1 + x / 3)), m = qnbinom(pnorm(z[, 4]), 2, mu = exp(2 - x / 2)),
    c = x + 2 * z[, 5]
  )
})
fit_mixed_rows <- function(data = mixed_rows, ...) {
  brief(fit_copula, cbind(b, o, k, m, c) ~ x, prior_lkj(), kinds, data, ...)
}

# The score at the middle of a count's probability, through the nearer tail.
middle_score <- function(y, mean, size) {
  log_mass <- dnbinom(y, size, mu = mean, log = TRUE)
  tail <- function(lower) {
    beyond <- pnbinom(y - lower, size, mu = mean, lower.tail = lower, log.p = TRUE)
    mapply(function(a, b) log_sum_exp(c(a, b)), beyond, log_mass - log(2))
  }
  log_tail <- pmin(tail(TRUE), tail(FALSE))
  z <- qnorm(log_tail, log.p = TRUE)
  for (step in 1:3) {
    reached <- pnorm(z, log.p = TRUE)
    z <- z - (reached - log_tail) * exp(reached - dnorm(z, log = TRUE))
  }
  z * ifelse(tail(TRUE) < tail(FALSE), 1, -1)
}

for (size in c(0.02, 3, 300, 1e5)) {
  test_that(paste("the margins' posterior is the plain formula at a mean count of", size), {
    withr::local_seed(1)
    x <- cbind(1, seq(-1, 1, length.out = 30))
    counts <- cbind(rpois(30, size), rnbinom(30, 2, mu = size))
    counts[1:3, ] <- round(c(0, 3 * size + 20, 12 * size + 300))
    cor <- ar_matrix(2, 0.5)
    plain <- function(position) {
      means <- exp(x %*% matrix(position[1:4], 2))
      root <- exp(position[5])
      shape <- 1 / (root^2 + 1e-8)
      z <- cbind(
        middle_score(counts[, 1], means[, 1], Inf), middle_score(counts[, 2], means[, 2], shape)
      )
      structure(scores = z, sum(
        z * (z - z %*% solve(cor)) / 2, dpois(counts[, 1], means[, 1], log = TRUE),
        dnbinom(counts[, 2], shape, mu = means[, 2], log = TRUE),
        dnorm(position[1:4], 0, 3, log = TRUE), dexp(root, 2, log = TRUE), position[5]
      ))
    }
    fast <- function(position) {
      prior <- margin_prior(3, overdispersion = 0.5)
      margin_posterior(counts, x, c("poisson", "negative_binomial"), prior, solve(cor), position)
    }
    centre <- c(log(size), 0, log(size), 0, 0)
    a <- centre + rnorm(5, sd = 0.2)
    b <- centre + rnorm(5, sd = 0.2)
    expect_near(fast(a)$scores, attr(plain(a), "scores"), 1e-6)
    change <- fast(a)$log_density - fast(b)$log_density
    expect_equal(change, c(plain(a) - plain(b)), tolerance = 1e-7)
    slopes <- numeric_gradient(plain, a, 1e-4)
    expect_near((fast(a)$gradient - slopes) / (10 + abs(slopes)), 0, 1e-3)
  })
}

test_that("with independent errors, the margins are glm(), glm.nb() and polr()", {
  skip_if_not_installed("MASS")
  fit <- fit_copula(cbind(b, o, k, m) ~ x, prior_independent(), kinds[1:4], mixed_rows, seed = 1)
  ordinal <- MASS::polr(o ~ x, mixed_rows, method = "probit")
  counts <- MASS::glm.nb(m ~ x, mixed_rows)
  known <- c(
    coef(glm(b ~ x, binomial("probit"), mixed_rows)), -ordinal$zeta[1], coef(ordinal),
    coef(glm(k ~ x, poisson, mixed_rows)), coef(counts), ordinal$zeta[2:3] - ordinal$zeta[1],
    1 / counts$theta
  )
  table <- summary(fit)$parameters
  expect_equal(table$term[9:11], c("b|c", "c|d", "dispersion"))
  expect_equal(table$name[11], "dispersion[4]")
  # A posterior mean is a small part of its standard deviation from the mode.
  expect_near((table$mean - known) / table$sd, 0, 0.35)
})

test_that("the likelihood is the density of the continuous cells times the box of the others", {
  skip_if_not_installed("mvtnorm")
  withr::local_seed(1)
  data <- mixed_rows
  data[cbind(c(2, 3, 3, 3, 4), c(6, 2, 3, 4, 5))] <- NA
  fit <- fit_mixed_rows(data, chains = 1, draws = 1)
  draw <- as.matrix(fit)[1, ]
  cor <- cor_matrix(fit)
  plain <- vapply(1:5, function(i) {
    y <- fit$data$y[i, ]
    eta <- drop(c(1, data$x[i]) %*% coef(fit))
    ends <- sapply(0:1, function(step) {
      c(
        c(-Inf, 0, Inf)[y[1] + 1 + step] - eta[1],
        c(-Inf, 0, draw[c("cutpoint[1]", "cutpoint[2]")], Inf)[y[2] + 1 + step] - eta[2],
        qnorm(ppois(y[3] - 1 + step, exp(eta[3]))),
        qnorm(pnbinom(y[4] - 1 + step, 1 / draw["dispersion[4]"], mu = exp(eta[4])))
      )
    })
    seen <- which(!is.na(y[1:4]))
    standard <- (y[5] - eta[5]) / draw["sd[5]"]
    slope <- cor[seen, 5] * !is.na(standard)
    mean <- if (is.na(standard)) slope else slope * qnorm(pt(standard, draw["df[5]"]))
    sigma <- unname(cor[seen, seen] - tcrossprod(slope))
    box <- mvtnorm::pmvnorm(ends[seen, 1], ends[seen, 2], mean, sigma = sigma, abseps = 1e-7)
    sum(log(box), dt(standard, draw["df[5]"], log = TRUE) - log(draw["sd[5]"]), na.rm = TRUE)
  }, numeric(1))
  expect_near(row_densities(fit, fit$data, effort = 2000)$by_row[1:5], plain, 0.002)
  # With their usual few points the estimates are noisy, and the fit's seed shifts the lattices.
  for (use in list(function(fit) log_lik(fit)[1:5], function(fit) log_score(fit, data[1:5, ]))) {
    errors <- t(vapply(1:40, function(seed) {
      fit$settings$seed <- seed
      use(fit) - plain
    }, plain))
    expect_z(colMeans(errors) / sqrt(apply(errors, 2, var) / 40 + 1e-8))
    expect_lt(max(sqrt(colMeans(errors^2))), 0.15 / 2)
  }
})

test_that("predictions and imputations are on each margin's support, with its mean", {
  data <- mixed_rows
  data[cbind(1:5, 2:6)] <- NA
  fit <- fit_mixed_rows(data, draws = 200)
  new <- data.frame(x = 0.7)
  draws <- predict(fit, new, "draws", ndraws = 20000, seed = 1)[, 1, ]
  expect_setequal(draws[, "b"], 0:1)
  expect_setequal(draws[, "o"], 1:4)
  expect_equal(draws[, c("k", "m")], abs(round(draws[, c("k", "m")])))
  expect_z((colMeans(draws) - predict(fit, new)) / apply(draws, 2, sd) * sqrt(20000))
  eta <- as.matrix(fit, "coef")[, 5:6] %*% c(1, 0.7)
  expect_equal(predict(fit, new)[, "k"], mean(exp(eta)), ignore_attr = TRUE)
  limits <- predict(fit, new, "interval", seed = 1)$upper[, 1:4]
  expect_equal(limits, round(limits))

  completed <- imputations(fit, 2000)
  expect_equal(completed[1, -(1:5), "m"], data$m[-(1:5)], ignore_attr = TRUE)
  # A missing count has the probabilities that the log scores of its completions give it.
  completions <- transform(data[rep(3, 30), ], k = 0:29)
  # The unreliable scores are those of counts too unlikely to weigh.
  weights <- exp(suppressWarnings(log_score(fit, completions), "corbayes_score_warning"))
  expect_means(completed[, 3, "k"], sum(0:29 * weights) / sum(weights), 0.02)
})

test_that("binary and ordinal margins alone are the probit model, under a covariance prior too", {
  copula <- brief(fit_copula, cbind(b, o) ~ x, prior_hiw(), kinds[1:2], mixed_rows)
  expect_same_draws(copula, brief(fit_probit, cbind(b, o) ~ x, prior_hiw(), mixed_rows))
})

test_that("long counts share their coefficients", {
  withr::local_seed(1)
  long <- data.frame(id = 1:80, time = rep(1:3, each = 80))
  long$y <- qpois(pnorm(c(normal_rows(80, ar_matrix(3, 0.6)))), exp(long$time / 2))
  fit <- fit_copula(y ~ time, prior_ar1(), "poisson", long[-(1:9), ], "id", "time", seed = 1)
  table <- tidy(fit, c("coef", "cor[1,2]"))
  expect_z((table$estimate - c(0, 0.5, 0.6)) / table$std.error)
  expect_length(log_score(fit, long[long$id < 3, ]), 2)
  expect_refused(
    fit_copula(y ~ 1, prior_ar1(), c("poisson", "t", "t"), long, "id", "time"), "of one kind"
  )
})

test_long("huge, rare and overdispersed counts converge", {
  skip_on_cran()
  withr::local_seed(1)
  z <- normal_rows(60, ar_matrix(3, 0.5))
  y <- cbind(qpois(pnorm(z[, 1]), 1e7), qpois(pnorm(z[, 2]), 0.1), round(exp(4 + z[, 3])))
  for (margin in c("poisson", "negative_binomial")) {
    fit <- fit_copula(y, prior_lkj(), margin, seed = 1)
    expect_true(is_converged(fit))
    expect_equal(c(exp(coef(fit)))[1], mean(y[, 1]), tolerance = 1e-3)
  }
})

test_that("values that a margin cannot have are refused with their column", {
  refused <- function(change, message) expect_refused(fit_mixed_rows(change), message)
  refused(transform(mixed_rows, k = k + 0.5), "`k` of `y` has 2.5 in row 1|`k`.*whole numbers")
  refused(transform(mixed_rows, m = -m), "`m`.*whole numbers from zero")
  refused(transform(mixed_rows, b = o), "`b`.*more than two values")
  refused(transform(mixed_rows, o = c), "`o`.*not a binary or ordinal outcome")
  refused(transform(mixed_rows, k = 0), "`k`.*constant")
  expect_refused(log_score(fit_mixed_rows(), transform(mixed_rows, k = -1)), "`k` of `newdata`")
  expect_refused(fit_copula(mixed_rows[4:5], margins = "gamma"), "\"negative_binomial\"")
  expect_refused(fit_copula(mixed_rows[4:5], prior_reference(), "poisson"), "improper")
  expect_warning(
    brief(fit_copula, cbind(k * b, m) ~ b, prior_lkj(), "poisson", mixed_rows),
    class = "corbayes_separation_warning"
  )
})

for (margins in list(
  c("binary", "t", "binary", "normal"), c("normal", "ordinal", "ordinal", "t"), rep("poisson", 4),
  c("negative_binomial", "poisson", "negative_binomial", "binary"),
  c("poisson", "rank", "ordinal", "rank")
)) {
  test_long(paste("a copula keeps the joint law with the margins", toString(margins)), {
    case <- regression_case(
      prior_lkj(), margins, "copula",
      shared = all(margins == "poisson"), missing = c(3, 12, 16), levels = c(2, 4, 2, 2) +
        (margins == "ordinal")
    )
    expect_joint_law(case, graph_statistics(1, 1 / 5))
  })
}

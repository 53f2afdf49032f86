complete <- withr::with_seed(1, simulated_trial(120))
complete$sex <- rep_len(c("f", "f", "m", "m", "m"), 120)[complete$id]
last <- complete[complete$visit == 4, ]
fit <- fit_trial(complete)
effects <- function(fit, ...) treatment_effect(fit, "arm", "control", ..., ndraws = 20)
drawn <- function(plot) {
  withr::local_pdf(NULL)
  expect_silent(print(plot))
  ggplot2::ggplot_build(plot)
}

test_that("arm means are least-squares means, with the counts of a study report", {
  plain <- lm(y ~ 0 + arm + I(baseline - mean(baseline)), last)
  means <- arm_means(fit, "arm", adjust = ~baseline, time = 4, ndraws = 2)
  expect_equal(cbind(means$estimate, means$se), unname(coef(summary(plain))[1:2, 1:2]))
  rows <- example_trial()
  gapped <- fit_trial(rows)
  means <- arm_means(gapped, "arm", "control", strategy = "CR", ndraws = 20)
  expect_identical(names(means)[2:9], c(
    "arm", "time", "n", "observed", "estimate", "se", "lower", "upper"
  ))
  expect_identical(means$n, rep(30L, 8))
  expect_identical(means$observed, as.vector(table(rows$arm, rows$visit)))
  expect_equal(means$observed_mean, as.vector(tapply(rows$y, rows[c("arm", "visit")], mean)))
  expect_equal(diff(means$estimate)[c(1, 3, 5, 7)], effects(gapped, strategy = "CR")$estimate)
  expect_setequal(drawn(plot(means))$data[[3]]$y, means$estimate)
})

test_that("subgroups have their own analyses, and Welch's test of their interaction", {
  table <- effects(fit, by = "sex", adjust = ~baseline, time = 3:4)
  expect_identical(as.character(table$by), c("f", "m", "f", "m"))
  plain <- sapply(
    split(last, last$sex), function(own) coef(summary(lm(y ~ arm + baseline, own)))[2, 1:2]
  )
  expect_equal(rbind(table$estimate, table$se)[, 3:4], unname(plain))
  variances <- plain[2, ]^2
  df <- sum(variances)^2 / sum(variances^2 / table$df[3:4])
  welch <- 2 * pt(-abs(diff(plain[1, ])) / sqrt(sum(variances)), df)
  expect_equal(table$interaction_p_value[3:4], rep(unname(welch), 2))
  expect_setequal(drawn(plot(table))$data[[2]]$xmin, table$lower)

  thirds <- split(last$y, last$id %% 3)
  expect_equal(
    interaction_p_value(sapply(thirds, mean), diag(sapply(thirds, var) / 40), rep(39, 3)),
    oneway.test(y ~ id %% 3, last)$p.value
  )
  expect_warning(tied <- effects(fit, by = "sex", method = "posterior"), "no interaction of `arm`")
  expect_true(all(is.na(tied$interaction_p_value)))
  expect_refused(effects(fit, by = "baseline"), "2 to 20 subgroups")
  expect_refused(effects(fit, by = "y"), "changes within the patient")
  lopsided <- fit_trial(transform(complete, site = id <= 2 | arm == "control"))
  expect_refused(effects(lopsided, by = "site"), "`FALSE` has no patient in `control`")
})

test_that("a margin and a side give the test of non-inferiority", {
  for (side in c("less", "greater", "two.sided")) {
    table <- effects(fit, time = 4, margin = 0.8, alternative = side)
    statistic <- (table$estimate - 0.8) / table$se
    plain <- t.test(
      last$y[last$arm == "treated"], last$y[last$arm == "control"], side, 0.8, var.equal = TRUE
    )
    expect_equal(statistic, unname(plain$statistic))
    expect_near(table$p_value, plain$p.value, 1e-3)
  }
  expect_output(print(table), "against an effect of 0.8")
  expect_identical(drawn(plot(table))$data[[4]]$yintercept, 0.8)
})

test_that("risk ratios and rate ratios are those of Poisson regression with a sandwich", {
  table <- effects(fit, time = 4, success = ~ y > 0.5, measure = "risk_ratio", margin = 1.5)
  risks <- tapply(last$y > 0.5, last$arm, mean)
  expect_equal(table$estimate, unname(risks[2] / risks[1]))
  expect_equal(table$se, sqrt(sum((1 - risks) / risks) / 59), tolerance = 1e-6)
  expect_equal(table$p_value, 2 * pt(-abs(log(table$estimate / 1.5)) / table$se, table$df))

  withr::local_seed(1)
  counts <- transform(complete, weeks = runif(480, 1, 4))
  counts$y <- rpois(480, counts$weeks * exp(counts$y / 2))
  with_exposure <- function(rows) {
    fit_trial(rows, fit_copula, y ~ visit * arm + offset(log(weeks)), margins = "negative_binomial")
  }
  whole <- with_exposure(counts)
  plain <- glm(y ~ arm + baseline + offset(log(weeks)), poisson, counts, subset = visit == 4)
  rates <- function(fit, use, ...) use(fit, "arm", "control", measure = "rate_ratio", time = 4, ...)
  for (method in c("rubin", "jackknife")) {
    table <- rates(whole, treatment_effect, adjust = ~baseline, method = method, ndraws = 2)
    expect_equal(log(table$estimate), unname(coef(plain)[2]), tolerance = 1e-6)
  }
  means <- rates(whole, arm_means, ndraws = 2)
  expect_equal(means$estimate, means$observed_mean, tolerance = 1e-6)
  draws <- as.matrix(whole, "coef")
  expect_equal(rates(whole, treatment_effect, method = "posterior")$se, sd(draws[, 5] + draws[, 8]))
  # Twice the exposure halves the rates, also where the missed visits' exposures are unknown.
  gapped <- counts[counts$id %% 5 != 0 | counts$visit != 4, ]
  halves <- sapply(1:2, function(times) {
    rates(with_exposure(transform(gapped, weeks = times * weeks)), arm_means, ndraws = 200)$estimate
  })
  expect_near(halves[, 2] / halves[, 1], 0.5, 0.02)

  expect_refused(effects(fit, measure = "risk_ratio"), "binary outcome")
  expect_refused(effects(fit, measure = "rate_ratio"), "needs counts")
  expect_warning(effects(fit, success = ~ y > 2.9, measure = "risk_ratio"), "an arm has no event")
})

test_that("a site's effect enters its patients' imputations, under every method", {
  withr::local_seed(1)
  rows <- transform(complete, site = (id - 1) %/% 12)
  rows$y <- rows$y + 10 * (rows$site == 3)
  rows$y[rows$id %in% c(37, 38)] <- NA
  fit <- fit_trial(rows, formula = y ~ visit * arm + baseline + (1 | site), warmup = 200)
  completed <- imputations(fit, 100, strategy = "JR", arm = "arm", reference = "control")
  expect_near(colMeans(completed[, c("37", "38"), 4]), 10 + 0.5 * complete$baseline[37:38], 1.5)
  for (method in c("rubin", "jackknife", "posterior")) {
    table <- effects(fit, time = 4, adjust = ~ factor(site) + baseline, method = method)
    expect_z((table$estimate - 1) / table$se)
    expect_lt(table$se, 0.3)
  }
  clustered <- fit_trial(transform(complete, site = id %% 12), formula = y ~ arm + (1 | site))
  expect_warning(effects(clustered), "Each level of `site` is in one arm")
})

interim_rows <- subset(complete, id <= 60)

test_that("the probability of success is that of a simulation from the posterior", {
  withr::local_seed(1)
  rows <- transform(interim_rows, y = y - 0.6 * (arm == "treated"))
  interim <- fit_trial(rows, formula = y ~ visit * arm, chains = 4, draws = 500)
  found <- success_probability(interim, "arm", "control", n = 70, alternative = "greater")
  draws <- as.matrix(interim, c("coef", "sd[4]"))
  now <- split(rows$y[rows$visit == 4], rows$arm[rows$visit == 4])
  rejects <- apply(draws, 1, function(own) {
    control <- c(now$control, rnorm(40, own[1] + own[4], own[9]))
    treated <- c(now$treated, rnorm(40, own[1] + own[4] + own[5] + own[8], own[9]))
    t.test(treated, control, "greater", var.equal = TRUE)$p.value <= 0.05
  })
  expect_z((found$probability - mean(rejects)) / sqrt(found$mcse^2 + mean_error(rejects * 1)^2))
  expect_true(found$probability > 0.1 && found$probability < 0.9)
  expect_identical(found$n, 70L)
  expect_equal(sum(drawn(plot(found))$data[[1]]$count), 2000)
  expect_output(print(found), "final test against control rejects at the 5% level")
})

test_that("a finished trial has succeeded or failed, and pending visits leave that open", {
  chance <- function(fit, ...) success_probability(fit, "arm", "control", ndraws = 200, ...)
  finished <- fit_trial(interim_rows)
  lower <- effects(finished, time = 4)$lower
  expect_identical(chance(finished, margin = lower - 0.01)$probability, 1)
  expect_identical(chance(finished, margin = lower + 0.01)$probability, 0)
  pending <- fit_trial(subset(interim_rows, id <= 30 | visit %in% 1:2))
  open <- chance(pending, margin = lower)$probability
  expect_true(open > 0.05 && open < 0.95)
  # Dropout leaves the final analysis less precise, so a sure effect is less sure to be shown.
  planned <- function(...) chance(pending, n = 300, margin = lower, ...)$probability
  expect_gt(planned(dropout = 0), planned(dropout = 0.9))
  expect_identical(chance(pending, n = c(treated = 45), success = ~ y > 0)$n, 45L)
  expect_refused(chance(pending, n = 20), "has 30 patients already")
})

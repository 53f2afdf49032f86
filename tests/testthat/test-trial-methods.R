case <- trial_with_events(36)
effects <- function(fit, ...) treatment_effect(fit, "arm", "control", ...)

test_that("the jackknife gives the table of Wolbers et al. (2022)", {
  fit <- brief(
    fit_gaussian, change ~ visit * (baseline + therapy),
    data = antidepressant, id = "patient", time = "visit"
  )
  table <- treatment_effect(
    fit, "therapy", "placebo",
    strategy = c("MAR", "JR", "CR", "CIR"), adjust = ~baseline, method = "jackknife",
    time = "week 6"
  )
  expect_equal(round(table$estimate, 3), c(-2.802, -2.126, -2.371, -2.449))
  expect_equal(round(table$se, 3), c(1.107, 0.858, 0.981, 1.001))
  expect_identical(table$mcse, rep(0, 4))
})

plain_reml <- function(rows) {
  fit <- nlme::gls(
    trial_formula, rows[order(rows$id, rows$visit), ],
    correlation = nlme::corSymm(form = ~ as.integer(visit) | id),
    weights = nlme::varIdent(form = ~ 1 | visit), control = list(tolerance = 1e-10, msTol = 1e-12)
  )
  complete <- names(which(table(rows$id) == 4))[1]
  list(coef = coef(fit), cov = unclass(nlme::getVarCov(fit, complete))[, ])
}

test_long("the jackknife is that of nlme's fits and the plain laws, with values after events", {
  skip_if_not_installed("nlme")
  seen <- wide_outcomes(case$rows)
  patients <- unique(case$rows[order(case$rows$id), c("id", "arm", "baseline")])
  events <- transform(case$events, strategy = rep_len(c("JR", "CR", "CIR", "LMCF"), 12))
  estimates <- sapply(0:36, function(out) {
    found <- plain_reml(case$rows[!case$after & case$rows$id != out, ])
    kept <- patients[patients$id != out, ]
    kept$y <- sapply(kept$id, function(i) {
      event <- events[events$id == i, ]
      law <- plain_event_law(
        patients[i, ], c(event$strategy, "MAR")[1], c(event$visit, 5)[1], found$coef,
        list(control = found$cov, treated = found$cov)
      )
      if (is.na(seen[i, 4])) tail(plain_conditional(law, seen[i, ])$mean, 1) else seen[i, 4]
    })
    coef(lm(y ~ 0 + arm + I(baseline - mean(baseline)), kept))[1:2]
  })
  estimates <- rbind(estimates, diff(estimates))
  fit <- fit_trial(case$rows, events = events)
  asked <- list(fit, "arm", "control", adjust = ~baseline, method = "jackknife", time = 4)
  found <- lapply(c(arm_means, treatment_effect), do.call, asked)
  expect_near(unlist(lapply(found, `[[`, "estimate")), estimates[, 1], 1e-4)
  expect_near(unlist(lapply(found, `[[`, "se")), apply(estimates[, -1], 1, sd) * 35 / 6, 1e-4)
})

test_that("each group's matrix is that of its own fit, when the groups share no coefficient", {
  y <- wide_outcomes(case$rows)
  treated <- seq_len(nrow(y)) %% 2 == 0
  both <- leave_one_out_reml(y, kronecker(diag(4), cbind(!treated, treated)), 1 + treated)
  alone <- leave_one_out_reml(y[treated, ], kronecker(diag(4), rep(1, 18)), rep(1, 18))
  expect_near(both$covariances[[2]][c(1, 3, 5), , ], alone$covariances[[1]][1:3, , ], 1e-4)
  expect_near(both$coefficients[c(2, 4, 6, 8), 3], alone$coefficients[, 2], 1e-4)
})

test_that("the posterior is that of the coefficients, and a jump keeps the stayers' share of it", {
  rows <- example_trial(300)
  fit <- fit_trial(rows, draws = 500)
  draws <- as.matrix(fit, "coef")
  contrast <- draws[, 5] + draws[, 9]
  table <- effects(fit, method = "posterior", time = 4, margin = 0.9, alternative = "greater")
  expect_equal(
    unlist(table[c("estimate", "se", "lower", "probability")], use.names = FALSE),
    c(mean(contrast), sd(contrast), quantile(contrast, 0.025, names = FALSE), mean(contrast > 0.9))
  )
  expect_true(is.na(table$p_value))
  expect_output(print(table), "that of an effect above 0.9")
  means <- arm_means(fit, "arm", method = "posterior", time = 4)
  expect_equal(means$estimate[1], mean(draws[, c(1, 4, 6)] %*% c(1, 1, mean(rows$baseline[1:300]))))

  both <- effects(fit, strategy = c("MAR", "JR"), method = "posterior", time = 4)
  expect_equal(both$estimate[2], both$estimate[1] * means$observed[2] / 150)
  expect_output(print(both), "approximation, by the Bayesian bootstrap")
})

test_long("with many patients, the posterior's error under a strategy is the jackknife's", {
  fit <- fit_trial(example_trial(800, effect = 2), chains = 4, draws = 500)
  tables <- lapply(c("posterior", "jackknife"), function(method) {
    effects(
      fit,
      strategy = c("MAR", "JR", "CIR", "BOCF"), baseline = "baseline", adjust = ~baseline,
      method = method, time = 4, ndraws = 2000
    )
  })
  expect_near(tables[[1]]$se / tables[[2]]$se, 1, 0.15)
  expect_near((tables[[1]]$estimate - tables[[2]]$estimate) / tables[[2]]$se, 0, 0.75)
})

test_that("the posterior's risks are the model's, over all the patients", {
  rows <- example_trial(80)
  baseline <- rows$baseline[1:80]
  risks <- function(fit, cut, sd) {
    draws <- as.matrix(fit, "coef")
    sapply(0:1, function(treated) {
      rowMeans(pnorm((draws[, 1] + treated * draws[, 5] + outer(draws[, 6], baseline) - cut) / sd))
    })
  }
  binary <- fit_trial(transform(rows, y = y > 0), fit_probit)
  plain <- risks(binary, 0, 1)
  first <- function(fit, ...) effects(fit, method = "posterior", time = 1, ndraws = 100, ...)
  expect_equal(first(binary)$estimate, mean(plain[, 2] - plain[, 1]))
  expect_equal(first(binary, measure = "risk_ratio")$se, sd(log(plain[, 2] / plain[, 1])))
  expect_equal(
    log(first(binary, measure = "odds_ratio")$estimate), mean(qlogis(plain) %*% c(-1, 1))
  )
  continuous <- fit_trial(rows)
  plain <- risks(continuous, 0.5, c(as.matrix(continuous, "sd[1]")))
  expect_near(first(continuous, success = ~ y > 0.5)$estimate, mean(plain %*% c(-1, 1)), 0.01)
})

test_that("the jackknife refuses what conditional means cannot give, and names its approximation", {
  fit <- fit_trial(case$rows)
  binary <- fit_trial(transform(case$rows, y = y > 0), fit_probit)
  expect_refused(effects(fit, method = "jackknife", success = ~ y > 0), "no `success`")
  expect_refused(effects(binary, method = "jackknife", measure = "odds_ratio"), "no odds ratio")
  expect_refused(effects(binary, method = "jackknife", delta = 1), "latent scale")
  expect_output(print(effects(binary, method = "jackknife")), "As an approximation")
  expect_refused(effects(fit, method = "bootstrap"), "`method` must be one of")
})

test_that("the jackknife's tipping point is where its interval meets the margin", {
  fit <- fit_trial(case$rows)
  margin <- effects(fit, method = "jackknife", time = 4)$lower - 0.1
  tipping <- tipping_point(fit, "arm", "control", method = "jackknife", margin = margin)
  delta <- attr(tipping, "tipping_point")$delta
  expect_near(effects(fit, method = "jackknife", time = 4, delta = delta)$lower, margin, 1e-3)
})

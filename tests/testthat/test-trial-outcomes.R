# The second outcome is the first in other units, with a little noise.
rows <- withr::with_seed(1, {
  transform(simulated_trial(100, 3), other = 1000 + 50 * (y + rnorm(300, 0, 0.1)))
})
two <- cbind(y, other) ~ visit * arm + baseline
effects <- function(fit, ...) treatment_effect(fit, "arm", "control", ..., ndraws = 200)

test_that("each outcome has the coefficients of its own least squares, in its own units", {
  fit <- fit_trial(rows, formula = cbind(y, other) ~ visit * arm, draws = 500)
  expect_identical(fit$variables$names, paste(c("y", "other"), rep(1:3, each = 2), sep = "_"))
  plain <- coef(lm(cbind(y, other) ~ visit * arm, rows))
  expect_identical(names(coef(fit))[c(1, 12)], c("y:(Intercept)", "other:visit3:armtreated"))
  expect_near((coef(fit) - c(plain)) / sqrt(diag(vcov(fit))), 0, 0.2)
  expect_equal(unname(predict(fit, rows[1, ])), unname(coef(fit)[c(1, 7)]))
  expect_length(residuals(fit), 600)
  expect_length(log_score(fit, rows[rows$id <= 5, ]), 5)
  table <- effects(fit, time = 3)
  expect_identical(as.character(table$outcome), c("y", "other"))
  expect_equal(table$estimate, unname(plain[4, ] + plain[6, ]))
  expect_identical(nrow(effects(fit, outcome = "other")), 3L)
  withr::local_pdf(NULL)
  for (plot in list(plot(effects(fit)), plot(fit, "means", arm = "arm"))) {
    expect_identical(nrow(ggplot2::ggplot_build(plot)$layout$layout), 2L)
  }
  expect_silent(print(plot(fit, "dropout")))
})

test_that("one outcome informs the other's missing values, and a strategy follows each", {
  gapped <- subset(rows, !(id <= 20 & visit == 3))
  hidden <- gapped$id > 80 & gapped$visit == 3
  gapped$y[hidden] <- NA
  fit <- fit_trial(gapped, formula = two, warmup = 200)
  impute <- function(...) imputations(fit, 100, arm = "arm", reference = "control", ...)
  at_random <- impute()
  expect_near(colMeans(at_random[, 81:100, "y_3"]), rows$y[rows$id > 80 & rows$visit == 3], 0.4)

  draws <- draws_at_random(fit, trial_design(fit, "arm", "control", "")$rows, 100, NULL)
  coef <- as.matrix(draws$fit, "coef")[draws$chosen, ]
  for (k in 0:1) {
    moved <- function(strategy) unname((impute(strategy = strategy) - at_random)[, "2", 5 + k])
    expect_equal(moved("CIR"), unname(coef[, 7 * k + 6] - coef[, 7 * k + 7]))
    expect_equal(moved("LMCF"), unname(coef[, 7 * k + c(2, 3, 6, 7)] %*% c(1, -1, 1, -1))[, 1])
  }
  shifted <- impute(delta = data.frame(outcome = "other", delta = 7)) - at_random
  expect_equal(unname(shifted[1, "2", ]), c(0, 0, 0, 0, 0, 7))
  tables <- lapply(c("rubin", "jackknife", "posterior"), function(method) {
    effects(fit, strategy = "JR", adjust = ~baseline, time = 3, method = method)
  })
  for (table in tables[-1]) expect_near((table$estimate - tables[[1]]$estimate) / table$se, 0, 0.5)
  skip_if_not_installed("mice")
  completed <- mice::complete(as_mids(fit, 2, arm = "arm", reference = "control"))
  expect_equal(c(wide_outcomes(completed, "other")), c(imputations(fit, 2)[1, , c(2, 4, 6)]))
})

test_that("several outcomes take sites, events, named priors and binary margins", {
  rows$site <- rows$id %% 7
  events <- data.frame(id = 2, visit = 2, strategy = "BOCF")
  fit <- fit_trial(
    rows,
    formula = update(two, ~ . + (1 | site)), events = events,
    margin_prior = margin_prior(c("other:baseline" = 1e-3), coef_mean = c("other:baseline" = 20))
  )
  expect_near(coef(fit)[["other:baseline"]], 20, 0.01)
  expect_identical(colnames(cor_matrix(fit, of = "site")), paste0(c("y", "other"), ":(Intercept)"))
  completed <- imputations(fit, 1, baseline = list(y = "baseline", other = 1000))[1, "2", ]
  expect_equal(unname(completed[3:6]), rep(c(rows$baseline[2], 1000), 2))
  binary <- fit_trial(rows, fit_probit, cbind(a = y > 0, b = baseline + y < 0) ~ visit * arm)
  expect_identical(sign(effects(binary, time = 3)$estimate), c(1, -1))

  rated <- transform(rows, rating = findInterval(y, -1:1), answer = y > 0)
  expect_refused(fit_trial(rated, fit_probit, cbind(rating, answer) ~ arm), "cannot be ordinal")
  expect_refused(
    fit_trial(rated, fit_copula, cbind(y, answer) ~ arm, margins = c("t", "binary")), "of one kind"
  )
})

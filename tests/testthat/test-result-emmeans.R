trial <- example_trial()
fit <- fit_trial(trial)
wide <- brief(fit_gaussian, cbind(mpg, qsec) ~ wt + factor(am), data = mtcars)

test_that("vcov() and confint() are of the draws, named as lm() names them", {
  draws <- as.matrix(fit, "coef")
  expect_equal(vcov(fit), cov(draws), ignore_attr = TRUE)
  expect_equal(rownames(vcov(fit)), names(coef(fit)))
  expect_equal(dimnames(vcov(wide)), dimnames(vcov(lm(formula(wide), mtcars))))
  limits <- confint(fit, c("baseline", "visit2"), 0.9)
  expect_equal(dimnames(limits), list(c("baseline", "visit2"), c("5 %", "95 %")))
  expect_equal(limits[2, ], quantile(draws[, 2], c(0.05, 0.95)), ignore_attr = TRUE)
  expect_equal(confint(fit, 2:3), confint(fit)[2:3, ])
  expect_refused(confint(fit, "dose"), "`baseline`")
  groups <- brief(fit_gaussian, iris, by = "Species")
  expect_refused(vcov(groups), "`setosa`")
  expect_equal(dim(confint(groups, by = "setosa")), c(4, 2))
  expect_refused(vcov(brief(fit_copula, trees, margins = "rank")), "coefficients")
})

test_that("update() changes the formula and the arguments", {
  fit <- fit_gaussian(cbind(mpg, qsec) ~ ., data = mtcars[c(1, 4, 6, 7)], seed = 1)
  smaller <- update(fit, . ~ . - hp, prior = prior_lkj(), seed = 2)
  expect_equal(formula(smaller), cbind(mpg, qsec) ~ wt, ignore_formula_env = TRUE)
  direct <- fit_gaussian(cbind(mpg, qsec) ~ wt, prior_lkj(), mtcars, seed = 2)
  expect_equal(as.matrix(smaller), as.matrix(direct))
  expect_equal(
    update(fit, seed = NULL, subset = wt > 2, evaluate = FALSE),
    quote(fit_gaussian(y = cbind(mpg, qsec) ~ ., data = mtcars[c(1, 4, 6, 7)], subset = wt > 2))
  )
  expect_refused(formula(brief(fit_gaussian, trees)), "not made from a formula")
})

test_that("emmeans has the draws of the grid that lm() gives", {
  skip_if_not_installed("emmeans")
  skip_if_not_installed("coda")
  for (case in list(list(fit, trial, ~ arm | visit), list(wide, mtcars, ~ am | rep.meas))) {
    ours <- emmeans::emmeans(case[[1]], case[[3]])
    classical <- emmeans::emmeans(lm(formula(case[[1]]), case[[2]]), case[[3]], data = case[[2]])
    expected <- as.matrix(case[[1]], "coef") %*% t(classical@linfct)
    expect_equal(as.matrix(emmeans::as.mcmc.emmGrid(ours)), expected, ignore_attr = TRUE)
    expect_equal(summary(ours, frequentist = TRUE)$SE, unname(apply(expected, 2, sd)))
  }
  degree <- 2
  logged <- fit_trial(transform(trial, y = exp(y)), formula = log(y) ~ arm + poly(baseline, degree))
  means <- function(type) summary(emmeans::emmeans(logged, ~arm), type = type)[[2]]
  expect_equal(means("response"), exp(means("link")), tolerance = 1e-4)
  expect_error(emmeans::emmeans(brief(fit_gaussian, trees), ~1), "formula")
})

test_that("emmeans gives a probit's probabilities as predict() does", {
  skip_if_not_installed("emmeans")
  grid <- expand.grid(arm = c("control", "treated"), visit = factor(1:4), baseline = 1)
  means <- function(fit, specs = ~ arm | visit, ...) {
    result <- emmeans::emmeans(fit, specs, at = list(baseline = 1), ...)
    colMeans(result@post.beta %*% t(result@linfct))
  }
  binary <- fit_trial(transform(trial, y = y > 0), fit_probit)
  expect_equal(means(binary, regrid = "response"), predict(binary, grid), ignore_attr = TRUE)
  ordinal <- fit_trial(transform(trial, y = findInterval(y, 0:1)), fit_probit)
  chances <- predict(ordinal, grid)
  expect_equal(means(ordinal, ~ arm | visit + level, mode = "prob"), c(chances))
  above <- c(1 - chances[, 1], chances[, 3])
  expect_equal(means(ordinal, ~ arm | visit + cut, mode = "exc.prob"), above, ignore_attr = TRUE)
  expect_equal(means(ordinal, mode = "mean"), c(chances %*% 0:2))
  expect_refused(means(fit, mode = "prob"), "binary or ordinal")
})

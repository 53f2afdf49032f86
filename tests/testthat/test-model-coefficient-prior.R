trial <- withr::with_seed(1, simulated_trial(20, 3))
trial$baseline <- 50 + 10 * trial$baseline
x <- model.matrix(~ baseline + arm, trial)

# With known unit variances and no correlation, the posterior is normal.
expect_normal_posterior <- function(draws, x, y, precision, mean) {
  cov <- solve(crossprod(x) + precision)
  centre <- drop(cov %*% (crossprod(x, y) + precision %*% mean))
  noise <- sweep(draws, 2, centre) %*% solve(chol(cov))
  expect_means(cbind(noise, noise^2 - 1), 0)
}

known_fit <- function(formula, ...) {
  fit_gaussian(formula, prior_independent(), ..., sd = 1, draws = 1000, seed = 1)
}

test_that("named priors are in the data's units, beside flat ones, however the rows are fitted", {
  prior <- margin_prior(
    c(Inf, armtreated = 0.2, `(Intercept)` = 1), coef_mean = c(`(Intercept)` = 2, armtreated = -1)
  )
  precision <- diag(c(1, 0, 25))
  for (by in list(NULL, "arm")) {
    fit <- known_fit(y ~ baseline + arm, trial, "id", "visit", margin_prior = prior, by = by)
    expect_normal_posterior(as.matrix(fit, "coef"), x, trial$y, precision, c(2, 0, -1))
  }
  y <- matrix(trial$y, 20) + rep(c(0, 5, 10), each = 20)
  for (y in list(y, replace(y, 1, NA))) {
    fit <- known_fit(y ~ baseline + arm, trial[1:20, 2:3], margin_prior = prior)
    draws <- as.matrix(fit, "coef")[, 7:9]
    expect_normal_posterior(draws, x[1:20, ], y[, 3], precision, c(2, 0, -1))
  }
})

test_that("coefficients that are not named keep the standardised prior", {
  prior <- margin_prior(c(0.1, armtreated = 0.2), coef_mean = c(0.3, armtreated = -1))
  fit <- known_fit(y ~ baseline + arm, trial, "id", "visit", margin_prior = prior)
  stated <- rbind(colMeans(x), c(0, sd(trial$baseline), 0), c(0, 0, 1))
  unit <- sd(trial$y)
  mean <- solve(stated, c(mean(trial$y) + 0.3 * unit, 0.3 * unit, -1))
  precision <- crossprod(stated / c(0.1 * unit, 0.1 * unit, 0.2))
  expect_normal_posterior(as.matrix(fit, "coef"), x, trial$y, precision, mean)
})

test_that("the samplers of other margins give the posterior that quadrature does", {
  y <- cbind(a = c(0, 1, 1, 0, 0, 0), b = c(1, 1, 0, 1, 1, 1))
  prior <- margin_prior(0.5, coef_mean = 0.8, df = 5, variance = c(1e6, 1e6), autoscale = FALSE)
  grid <- seq(-3, 4, by = 0.005)
  fitted <- function(fitter, y, ...) {
    fitter(y, prior_independent(), ..., margin_prior = prior, draws = 1000, seed = 1)
  }
  probit <- function(b) dbinom(y[, 1], 1, pnorm(b))
  cases <- list(
    list(fitted(fit_probit, y), probit),
    list(fitted(fit_probit, cbind(y, c = c(0:2, 2:0))), probit),
    list(fitted(fit_copula, y, "poisson"), function(b) dpois(y[, 1], exp(b))),
    list(fitted(fit_copula, y, "t"), function(b) dt(y[, 1] - b, 5))
  )
  for (case in cases) {
    weight <- dnorm(grid, 0.8, 0.5) * sapply(grid, function(b) prod(case[[2]](b)))
    draws <- draws_of(case[[1]], "coef[1]")
    expect_means(cbind(draws, draws^2), colSums(weight * cbind(grid, grid^2)) / sum(weight))
  }
})

test_that("a tight prior holds its coefficient, in the t model too", {
  prior <- margin_prior(c(wt = 1e-6), coef_mean = c(wt = -2))
  for (fitter in list(fit_gaussian, fit_student, fit_copula)) {
    fit <- brief(fitter, cbind(mpg, qsec) ~ wt + hp, data = mtcars, margin_prior = prior)
    expect_near(coef(fit)["wt", ], -2, 1e-4)
  }
  expect_output(print(prior), "wt, in the data's units: normal\\(-2, sd = 1e-06\\)")
})

test_that("priors that cannot be meant are refused", {
  named <- function(...) margin_prior(coef_sd = c(...))
  expect_refused(
    fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, margin_prior = named(weight = 1)),
    "`weight`.*`\\(Intercept\\)`, `wt`"
  )
  expect_refused(named(a = 1, a = 2), "once")
  expect_refused(named(a = -1), "`coef_sd`")
  expect_refused(named(1, 2), "`coef_sd`")
  expect_refused(margin_prior(coef_mean = c(a = Inf)), "`coef_mean`")
  y <- example_rows() > 0
  shifted <- margin_prior(coef_mean = 1)
  expect_refused(suppressMessages(fit_network(y, prior_lkj(), margin_prior = shifted)), "coef_mean")
})

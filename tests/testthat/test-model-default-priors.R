# The default priors leave the answer to the data, and the printed fit says where a prior does not.

settled <- function(fitter, ...) suppressMessages(brief(fitter, ..., warmup = 300, draws = 1000))

# The same errors, beside a covariate of any strength.
covariate_rows <- function(slope, n = 40) {
  withr::local_seed(1)
  x <- rnorm(n)
  errors <- normal_rows(n, ar_matrix(3, 0.5))
  data.frame(errors + slope * x, x, high = errors[, 3] + rnorm(n) > 0, arm = gl(2, 1, n))
}

expect_no_dominance <- function(fit) expect_null(fit$prior_dominance)

test_that("standard errors and correlations do not depend on how much a covariate explains", {
  three <- cbind(X1, X2, X3) ~ x
  long <- function(d) data.frame(y = unlist(d[1:3]), x = d$x, id = 1:40, time = gl(3, 40))
  fitters <- list(
    function(d) settled(fit_gaussian, three, prior_lkj(), d),
    function(d) settled(fit_gaussian, three, prior_inverse_wishart(), d),
    function(d) settled(fit_gaussian, three, prior_gwishart(), d),
    function(d) settled(fit_gaussian, three, prior_covariance_selection(), d),
    function(d) settled(fit_gaussian, three, prior_adaptive(0), d),
    function(d) settled(fit_gaussian, three, prior_hiw(), d, by = "arm"),
    function(d) settled(fit_gaussian, three, prior_lkj(), d, by = "arm", share = "correlation"),
    function(d) settled(fit_gaussian, y ~ time * x, prior_lkj(), long(d), "id", "time"),
    function(d) settled(fit_student, three, prior_lkj(), d),
    function(d) settled(fit_copula, three, prior_lkj(), "t", d),
    function(d) settled(fit_capm, d[1:3], d$x, prior_lkj()),
    function(d) settled(fit_network, cbind(X1, X2, high) ~ x, data = d),
    function(d) settled(fit_mixed, y ~ x + (I(time == 2) | id), prior_hiw(), long(d))
  )
  for (fitter in fitters) {
    fits <- lapply(c(0, 30), function(slope) fitter(covariate_rows(slope)))
    draws <- lapply(fits, function(fit) as.matrix(fit, c("coef", "cor"), by = fit$by$levels[1]))
    spreads <- lapply(draws, function(values) apply(values, 2, sd))
    expect_near(log(spreads[[2]] / spreads[[1]]), 0, 0.15)
    cors <- lapply(draws, function(values) colMeans(values)[grep("cor", colnames(values))])
    expect_near(cors[[1]], cors[[2]], 0.06)
    expect_no_dominance(fits[[2]])
  }
})

test_that("beside a covariate that explains 99.9%, the errors are those of least squares", {
  withr::local_seed(2)
  x <- rnorm(200)
  rows <- data.frame(matrix(rnorm(600), 200) + 30 * x, x)
  formula <- cbind(X1, X2, X3) ~ x
  classical <- lm(formula, rows)
  fit <- settled(fit_gaussian, formula, prior_lkj(), rows)
  expect_near(cor_matrix(fit), cor(resid(classical)), 0.02)
  expect_near(sqrt(diag(vcov(fit)) / diag(vcov(classical))), 1, 0.07)
  expect_near(cor_matrix(settled(fit_gaussian, formula, data = rows)), diag(3), 0.14)

  marginal <- margin_prior(autoscale = "marginal")
  earlier <- settled(fit_gaussian, formula, data = rows, margin_prior = marginal)
  expect_gt(min(sigma(earlier)), 1.5)
  expect_output(print(earlier), "prior outweighs the data in the variance of `X1`")
})

test_that("one large random effect does not inflate the others", {
  withr::local_seed(1)
  rows <- data.frame(id = gl(30, 6), x = 0:5 - 2.5)
  rows$y <- 100 * rnorm(30)[rows$id] + 0.5 * rnorm(30)[rows$id] * rows$x + rnorm(180)
  slopes <- sapply(split(rows, rows$id), function(own) coef(lm(y ~ x, own))[[2]])
  for (prior in list(prior_lkj(), prior_inverse_wishart(), prior_adaptive())) {
    fit <- settled(fit_mixed, y ~ x + (x | id), prior, rows)
    expect_near(sqrt(vcov(fit)[2, 2]) / (sd(slopes) / sqrt(30)), 1, 0.15)
  }
})

year_rows <- function() {
  withr::local_seed(1)
  rows <- data.frame(year = rep(2000:2020, 10), arm = gl(2, 105), b = rnorm(210))
  centred <- (rows$year - 2010) / 6
  rows$a <- centred^2 + rnorm(210)
  rows$c <- c(-1, 1)[rows$arm] * centred + rnorm(210)
  transform(rows, count = rpois(210, exp(centred^2 / 2)), id = gl(10, 21))
}

test_that("a year in a square or an interaction has the coefficients of least squares", {
  rows <- year_rows()
  formulas <- c(
    cbind(a, b) ~ year + I(year^2), cbind(c, b) ~ arm * year, cbind(c, b) ~ 0 + arm + arm:year
  )
  for (formula in formulas) {
    fit <- settled(fit_gaussian, formula, data = rows)
    expect_near(predict(fit), fitted(lm(formula, rows)), 0.02)
    expect_no_dominance(fit)
  }
  given <- settled(fit_gaussian, formulas[[1]], data = rows, margin_prior = margin_prior(10))
  expect_output(print(given), "outweighs the data in the coefficients of `year`, `I\\(year\\^2\\)`")
})

test_that("a covariate's origin does not change the fitted values, in any model", {
  rows <- year_rows()
  named <- margin_prior(coef_sd = c(b = 1))
  fitters <- list(
    function(d) settled(fit_probit, cbind(a > 1, c > 0) ~ arm * year + I(year^2), prior_lkj(), d),
    function(d) {
      settled(fit_copula, cbind(count, a) ~ year + I(year^2), prior_lkj(), c("poisson", "t"), d)
    },
    function(d) settled(fit_network, cbind(a, high = c > 0) ~ arm * year + I(year^2), data = d),
    function(d) settled(fit_mixed, a ~ year + I(year^2) + (b | id), data = d),
    function(d) {
      settled(fit_gaussian, cbind(a, c) ~ b + year + I(year^2), data = d, margin_prior = named)
    }
  )
  for (fitter in fitters) {
    centred <- fitter(transform(rows, year = year - 2010))
    expect_near(predict(fitter(rows)), predict(centred), 0.06)
  }
})

test_that("the default prior of the slopes is the g-prior of the help page", {
  rows <- intake(cbind(count, a) ~ arm * year, year_rows())
  spec <- margins_spec("copula", "", NULL, rows, prior_lkj(), c("poisson", "normal"), NULL)
  regression <- prepare_regression(spec)
  precisions <- matrix(core_coefficient_prior(regression, spec$margin_prior)$coef_precision, 4)
  projection <- tcrossprod(qr.Q(qr(scale(rows$x[, -1]))))
  sds <- list(c(10, 1), 10 * sd(rows$y[, 2]) * c(1, 1))
  for (j in 1:2) {
    of_predictor <- regression$x %*% (t(regression$x) / precisions[, j])
    expect_equal(of_predictor, sds[[j]][1]^2 + sds[[j]][2]^2 * 209 * projection, ignore_attr = TRUE)
  }
})

test_that("a chain of near copies has no edge between its ends", {
  withr::local_seed(1)
  a <- rnorm(200)
  b <- a + 0.1 * rnorm(200)
  y <- cbind(a, b, c = b + 0.1 * rnorm(200))
  edges <- edge_table(settled(fit_network, y))
  expect_equal(edges$verdict == "present", c(TRUE, FALSE, TRUE))
  expect_near(edges$pcor[2], 0, 0.05)
  expect_output(print(settled(fit_network, y, prior_gwishart())), "variance of .*`b`.* given the")
})

test_that("a count that is nearly always zero has a plausible mean, or a warning", {
  withr::local_seed(1)
  rows <- data.frame(x = rnorm(60), z = rnorm(60), a = rpois(60, 3), b = c(1, 2, 1, rep(0, 57)))
  fit <- function(...) {
    settled(fit_copula, cbind(a, b) ~ x + z, prior_lkj(), "negative_binomial", rows, ...)
  }
  expect_lt(max(suppressWarnings(predict(fit()), "corbayes_mean_warning")[, "b"]), 2)
  vague <- fit(margin_prior = margin_prior(10))
  expect_warning(predict(vague), "`b`", class = "corbayes_mean_warning")
})

test_that("a prior of fixed width says when it dominates, and names the adaptive one", {
  few <- as.matrix(subset(skulls, line == "s'")[-(1:2)])
  printed <- function(...) paste(format(brief(fit_gaussian, ..., draws = 100)), collapse = " ")
  expect_match(printed(few, prior_lkj()), "prior dominates.*`prior_adaptive\\(\\)`")
  expect_match(printed(example_rows(100), prior_lkj(200)), "prior dominates")
  expect_match(printed(skulls[-1], prior_lkj(), by = "line"), "group `s'`: The prior dominates")
  expect_no_dominance(brief(fit_gaussian, few, prior_adaptive(), draws = 100))
  expect_no_dominance(brief(fit_gaussian, swiss, prior_lkj(), draws = 100))
})

test_that("`autoscale = FALSE` and a given scale take nothing from the residuals", {
  rows <- covariate_rows(30)
  fit <- function(prior, ...) brief(fit_gaussian, cbind(X1, X2, X3) ~ x, prior, rows, ...)
  raw <- margin_prior(autoscale = FALSE)
  variables <- fit(prior_lkj(), margin_prior = raw)$variables
  expect_equal(variance_prior(raw, variables)$rate, rep(0.1, 3))
  given <- fit(prior_inverse_wishart(3, diag(500, 3)))
  expect_equal(wishart_scale(given$prior, given$variables), diag(500, 3))
  expect_match(given$prior_dominance, "outweighs the data in the variance")
})

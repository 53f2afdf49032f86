wide <- replace(example_rows(40, 3, 0.7) + 5, c(2, 45, 82, 85, 120), NA)
long <- data.frame(
  unit = rep(1:40, 3), week = rep(c(2, 5, 10), each = 40), arm = c("a", "b"), y = as.vector(wide)
)
fit_long <- function(data, formula = y ~ week + arm, fitter = fit_gaussian, ...) {
  brief(fitter, formula, data = data, id = "unit", time = "week", ...)
}

test_that("the order of rows and the form of a missed visit have no effect", {
  withr::local_seed(1)
  shuffled <- na.omit(long)[sample(115), ]
  unknown <- transform(long, arm = ifelse(is.na(y), NA, arm))
  for (fitter in c(fit_gaussian, fit_copula)) {
    expected <- draws_of(fit_long(long, fitter = fitter))
    expect_identical(draws_of(fit_long(shuffled, fitter = fitter)), expected)
    expect_identical(draws_of(fit_long(unknown, fitter = fitter)), expected)
  }
})

test_that("times are ordered by time, never alphabetically", {
  names_for <- function(labels) {
    colnames(cor_matrix(fit_long(transform(long, week = rep(labels, each = 40)), y ~ 1)))
  }
  weeks <- c("week 2", "week 5", "week 10")
  expect_equal(names_for(weeks[3:1]), weeks)
  expect_equal(names_for(factor(weeks)), weeks)
  stages <- c("pre", "mid", "post")
  expect_equal(names_for(factor(stages, stages)), stages)
  days <- c("2019-12-31", "2020-01-02", "2020-02-01")
  expect_equal(names_for(as.Date(days[3:1])), days)
  expect_refused(names_for(stages), "order is not clear")
  expect_refused(names_for(c("day 3", "week 1", "week 2")), "order is not clear")
})

test_that("with known scales and independence, shared coefficients are weighted least squares", {
  fit <- fit_gaussian(
    y ~ week + arm, prior_independent(), long, "unit", "week",
    sd = 1:3, margin_prior = margin_prior(coef_sd = Inf), seed = 1
  )
  classical <- lm(y ~ week + arm, long, weights = rep(1 / (1:3)^2, each = 40))
  errors <- sweep(draws_of(fit, "coef"), 2, coef(classical))
  expect_means(cbind(errors, errors^2), c(0, 0, 0, diag(summary(classical)$cov.unscaled)))
  expect_named(coef(fit), names(coef(classical)))
  classical$coefficients <- coef(fit)
  new <- data.frame(week = c(10, 2), arm = "b")
  expect_equal(predict(fit, new), predict(classical, new))
  expect_equal(predict(fit), predict(classical, na.omit(long)))
})

test_that("a coefficient for each time is the wide model, in the Gaussian and the copula", {
  plain <- margin_prior(autoscale = FALSE)
  for (fitter in c(fit_gaussian, fit_copula)) {
    draws <- function(...) draws_of(fitter(..., margin_prior = plain, draws = 2500, seed = 1))
    expected <- draws(wide)
    expect_means(
      draws(y ~ 0 + factor(week), data = long, id = "unit", time = "week"), colMeans(expected),
      apply(expected, 2, posterior::mcse_mean)
    )
  }
})

test_that("a factor's levels in place of an intercept still centre the data", {
  fits <- lapply(c(0, 1e6), function(shift) {
    fit_long(transform(long, y = y + shift), y ~ 0 + arm + week, warmup = 5, draws = 5)
  })
  expect_equal(coef(fits[[2]]) - c(1e6, 1e6, 0), coef(fits[[1]]), tolerance = 1e-5)
  expect_equal(cov_matrix(fits[[2]]), cov_matrix(fits[[1]]), tolerance = 1e-5)
})

test_that("the likelihood of an incomplete row is that of its observed part", {
  fit <- brief(fit_copula, rbind(wide, NA), chains = 1, draws = 1)
  sd <- draws_of(fit, "sd")
  df <- draws_of(fit, "df")
  expected <- apply(sweep(wide, 2, coef(fit)), 1, function(row) {
    seen <- !is.na(row)
    cor <- cor_matrix(fit)[seen, seen, drop = FALSE]
    plain_copula_log_density(t(row[seen]), sd[seen], df[seen], cor)
  })
  expect_equal(log_score(fit, rbind(wide, NA)), c(expected, 0))
  expect_equal(dic(fit)$deviance, -2 * sum(expected))
})

test_that("long data are scored by unit, and predicted by row", {
  fit <- fit_long(long)
  expect_named(log_score(fit, long[long$unit %in% c(9, 2), ]), c("2", "9"))
  expect_length(energy_score(fit, long, ndraws = 20), 40)
  new <- long[c(81, 1, 2), ]
  draws <- predict(fit, new, "draws", seed = 1)
  expect_equal(unname(is.na(draws[1, , ])), rbind(c(FALSE, TRUE, FALSE), c(FALSE, TRUE, TRUE)))
  lower <- predict(fit, new, "interval", seed = 1)$lower
  expect_equal(lower[["81"]], quantile(draws[, "1", "10"], 0.025, names = FALSE))
})

test_that("bad long data are refused with the cause", {
  expect_refused(fit_gaussian(y ~ 1, data = long, id = "unit"), "`time` must be the name")
  expect_refused(fit_gaussian(y ~ 1, data = long, id = "who", time = "week"), "no column `who`")
  expect_refused(fit_long(transform(long, unit = c(NA, unit[-1]))), "`unit`.*none missing")
  expect_refused(fit_long(long, cbind(y, week) ~ 1), "`week` is 2 for every unit")
  expect_refused(fit_long(transform(long, y = ifelse(week == 5, NA, y))), "`5`.*no observed value")
  fit <- fit_long(long, y ~ arm)
  expect_refused(log_score(fit, transform(long, week = week + 1)), "not a time of the fit")
  expect_refused(predict(fit, data.frame(arm = "a"), "draws"), "column of times")
})

y <- example_rows()

test_that("default priors give the same answer in any units", {
  units <- c(1e-8, 1, 100, 1e8)
  moved <- sweep(y + 1e6, 2, units, "*")
  cases <- list(
    list(fit_gaussian, prior_hciw()), list(fit_gaussian, prior_hiw()), list(fit_copula, prior_hcw())
  )
  for (case in cases) {
    # The chains are the same up to rounding, which long runs would amplify.
    fits <- lapply(list(y, moved), brief, fitter = case[[1]], case[[2]], warmup = 5, draws = 5)
    expect_equal(cor_matrix(fits[[2]]), cor_matrix(fits[[1]]), tolerance = 1e-5)
    expect_equal(inclusion_probs(fits[[2]]), inclusion_probs(fits[[1]]))
    rescaled <- cov_matrix(fits[[2]]) / outer(units, units)
    expect_equal(rescaled, cov_matrix(fits[[1]]), tolerance = 1e-5)
    expect_equal(coef(fits[[2]]) / units - 1e6, coef(fits[[1]]), tolerance = 1e-5)
  }
})

test_that("autoscale is the plain prior on standardised data", {
  data <- mtcars[c("mpg", "qsec", "wt", "hp")]
  fit <- function(data, autoscale) {
    prior <- margin_prior(0.1, c(5, 9), autoscale = autoscale)
    fit_gaussian(cbind(mpg, qsec) ~ wt + hp, data = data, margin_prior = prior, seed = 1)
  }
  plain <- draws_of(fit(as.data.frame(scale(data)), FALSE), c("coef[2]", "coef[6]", "sd[1]"))
  spread <- sapply(data, sd)
  units <- c(spread[1] / spread[3], spread[2] / spread[4], spread[1])
  expect_means(
    draws_of(fit(data, TRUE), c("coef[2]", "coef[6]", "sd[1]")), colMeans(plain) * units,
    apply(plain, 2, mean_error) * units
  )
})

test_that("the posterior does not depend on the order of the variables", {
  order <- c(3, 1, 4, 2)
  statistics <- function(y, back) {
    draws <- draws_of(fit_gaussian(y[1:20, ], draws = 4000, seed = 1), c("cor", "edge"))
    cells <- upper(from_upper(1:6, 4)[back, back])
    draws[, c(cells, cells + 6)]
  }
  plain <- statistics(y, 1:4)
  expect_means(
    statistics(y[, order], order(order)), colMeans(plain), apply(plain, 2, mean_error)
  )
})

test_that("every form of the same data gives the same draws", {
  expected <- draws_of(brief(fit_gaussian, y))
  frame <- as.data.frame(y)
  for (form in list(frame, ts(y), unname(y))) {
    expect_identical(draws_of(brief(fit_gaussian, form)), expected)
  }
  expect_identical(draws_of(brief(fit_gaussian, cbind(x1, x2, x3, x4) ~ 1, data = frame)), expected)
  expect_identical(draws_of(brief(fit_gaussian, y ~ 1)), expected)
  expect_identical(draws_of(brief(fit_copula, y, margins = "normal")), expected)
})

test_that("the CAPM is the copula regression of excess returns", {
  data <- head(industries, 60)
  excess <- data[-1] - data$risk_free
  capm <- brief(fit_capm, data[4:5], data$market, risk_free = data$risk_free, intercept = TRUE)
  copula <- brief(fit_copula, cbind(Food, Beer) ~ market, data = excess)
  expect_identical(draws_of(capm), draws_of(copula))
})

test_that("hard data give finite, positive definite draws", {
  withr::local_seed(1)
  hard <- list(
    wide = example_rows(5, 9), two_rows = y[1:2, ], pair = y[, 1:2],
    close = normal_rows(50, from_upper(0.999, 4)), outlier = replace(y, 3, 1e6)
  )
  for (data in hard) {
    fits <- list(
      brief(fit_gaussian, data), brief(fit_gaussian, data, prior_hiw()),
      brief(fit_copula, data, prior_lkj()),
      brief(fit_copula, data, margin_prior = margin_prior(autoscale = FALSE))
    )
    for (fit in fits) {
      expect_true(all(is.finite(draws_of(fit))))
      expect_lt(max(abs(draws_of(fit, "cor"))), 1)
    }
  }
})

y <- example_rows(40, 3)

test_that("summaries have the intervals of the draws", {
  for (prior in list(prior_hciw(), prior_pac_selection())) {
    fit <- brief(fit_gaussian, y, prior)
    pairs <- summary(fit, 0.8)$pairs
    pairs <- pairs[order(pairs$to, pairs$from), ]
    for (family in names(pairs)[4:5]) {
      tidied <- generics::tidy(fit, family, conf.level = 0.8)
      expect_equal(tidied$conf.low, unname(apply(draws_of(fit, family), 2, quantile, 0.1)))
      expect_equal(pairs[[paste0(family, "_lower")]], tidied$conf.low)
      expect_equal(pairs[[paste0(family, "_upper")]], tidied$conf.high)
    }
    expect_output(print(summary(fit)), "\\[ ?-?0\\.\\d+, +0\\.\\d+\\]")
  }
})

test_that("posterior_predict() has brms's shapes and predict()'s draws", {
  fit <- brief(fit_gaussian, y)
  draws <- posterior_predict(fit, seed = 1)
  expect_equal(draws, predict(fit, type = "draws", ndraws = 100, seed = 1))
  expect_equal(posterior_predict(fit, resp = "x2", seed = 1), draws[, , 2])
  expect_equal(dim(posterior_predict(fit, y[1:2, ], 7, c("x3", "x1"))), c(7, 2, 2))
  expect_refused(posterior_predict(fit, resp = "x9"), "among the variables")
  visits <- subset(toenail, visit <= 3)[60:1, ]
  visits$dose <- 100 * seq_len(60) + visits$severe
  long <- brief(fit_gaussian, dose ~ I(1:60), prior_ar1(), visits, "patient", "visit")
  expect_gt(cor(colMeans(posterior_predict(long, seed = 1)), visits$dose), 0.999)
})

test_that("every model has replicates and checks", {
  withr::local_pdf(NULL)
  gaps <- replace(y, 1:3, NA)
  fits <- list(
    brief(fit_gaussian, gaps, by = rep(1:2, 20)), brief(fit_student, y),
    brief(fit_probit, gaps > 0),
    brief(fit_copula, round(exp(y)), margins = c("rank", "poisson", "t")),
    brief(fit_capm, y[, 1:2], y[, 3]), brief(fit_volatility, y)
  )
  for (fit in fits) {
    expect_equal(dim(posterior_predict(fit, ndraws = 5)), c(5, 40, fit$variables$p))
    for (type in c("margins", "cor")) expect_silent(print(pp_check(fit, type, seed = 1)))
  }
  skip_if_not_installed("bayesplot")
  plot <- bayesplot::pp_check(fits[[1]], "dens_overlay", ndraws = 3, resp = "x1")
  expect_equal(plot$data$value[plot$data$is_y], y[-(1:3), 1])
  expect_s3_class(pp_check(y[, 1], t(y), bayesplot::ppc_dens_overlay), "ggplot")
  expect_refused(pp_check(fits[[1]], "density"), "type")
})

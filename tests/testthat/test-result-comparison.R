y <- example_rows()
holed <- replace(y, c(2, 70, 130), NA)
fits <- lapply(model_fitters, brief)

test_that("the t model's likelihood and predictions are those of the multivariate t", {
  skip_if_not_installed("mvtnorm")
  fit <- brief(fit_student, holed, chains = 1, draws = 1)
  df <- drop(draws_of(fit, "df"))
  plain <- apply(sweep(holed, 2, coef(fit)), 1, function(e) {
    seen <- !is.na(e)
    mvtnorm::dmvt(e[seen], sigma = cov_matrix(fit)[seen, seen], df = df)
  })
  expect_equal(drop(log_lik(fit)), plain)
  expect_equal(dic(fit)$deviance, -2 * sum(plain))
  errors <- sweep(predict(fit, y[1, ], "draws", ndraws = 5000, seed = 1)[, 1, ], 2, coef(fit))
  expect_gt(
    ks.test(mahalanobis(errors, numeric(4), cov_matrix(fit)) / 4, "pf", 4, df)$p.value, 1e-4
  )
})

test_that("log_lik() adds up to the deviance, and loo() is near exact leave-one-out", {
  skip_if_not_installed("loo")
  for (fit in fits[c("gaussian", "student", "capm", "probit")]) {
    with(
      dic(fit), expect_equal(-2 * mean(rowSums(log_lik(fit))), deviance + p_d, tolerance = 0.002)
    )
  }
  left_out <- sapply(1:3, function(i) {
    log_score(fit_gaussian(y[-i, ], prior_lkj(), seed = i), y[i, ])
  })
  # Its warning is about the most outlying row, which is not among these.
  result <- suppressWarnings(loo::loo(fit_gaussian(y, prior_lkj(), seed = 1)))
  expect_lt(max(result$diagnostics$pareto_k[1:3]), 0.5)
  expect_near(result$pointwise[1:3, "elpd_loo"], left_out, 0.05)
  expect_refused(log_lik(fits$volatility), "rolling_forecast")
  expect_refused(log_lik(brief(fit_gaussian, scatter_stats(diag(3), 5))), "needs the rows")
})

test_that("fits are tabulated, with NA for what a model lacks", {
  dense <- brief(fit_gaussian, y, prior_lkj())
  table <- compare_fits(
    dense, ranks = brief(fit_copula, y, margins = "rank"), newdata = y[1:4, ], seed = 1
  )
  expect_equal(rownames(table), c("dense", "ranks"))
  expect_equal(table$dic, c(dic(dense)$dic, NA))
  expect_equal(table$log_score, c(sum(log_score(dense, y[1:4, ])), NA))
  expect_equal(table$energy_score[1], mean(energy_score(dense, y[1:4, ], seed = 1)))
  expect_warning(compare_fits(fits[c("gaussian", "grouped")]), "different data")
})

for (name in names(fits)) {
  test_that(paste("the", name, "fit simulates, imputes, and works with other packages"), {
    fit <- fits[[name]]
    observed <- decoded(fit, fit$data$y) + (fit$data$offset %||% 0)
    tables <- simulate(fit, 3, seed = 1)
    expect_equal(dim(tables$sim_3), dim(observed))
    expect_false(anyNA(unlist(tables)))
    completed <- imputations(fit, 7)
    expect_false(anyNA(completed))
    expect_equal(completed[7, , ][!is.na(observed)], observed[!is.na(observed)])
    expect_equal(generics::tidy(fit)$estimate, unname(colMeans(draws_of(fit))))
    expect_equal(generics::glance(fit)$nobs, sum(rowSums(!is.na(observed)) > 0))
    expect_output(print(summary(fit)), "Strongest")
    skip_if_not_installed("coda")
    chains <- as.matrix(coda::as.mcmc.list(fit))
    expect_equal(chains, draws_of(fit, colnames(chains)), ignore_attr = TRUE)
    expect_true("log_det" %in% colnames(chains))
  })
}

test_that("bayesplot and update() take a fit", {
  fit <- fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, seed = 1)
  expect_equal(nobs(update(fit, data = mtcars[1:20, ])), 20)
  skip_if_not_installed("bayesplot")
  expect_equal(nrow(bayesplot::mcmc_intervals_data(fit, regex_pars = "coef")), 4)
})

test_that("imputations follow the conditional law in every model", {
  whole <- example_rows(400, 3, 0.9) * rep(c(1, 20, 1), each = 400)
  gaps <- 1:60
  data <- replace(whole, 400 + gaps, NA)
  classical <- lm(x2 ~ x1 + x3, as.data.frame(data))
  expected <- predict(classical, as.data.frame(data[gaps, ]))
  fitters <- list(
    fit_gaussian, fit_student, fit_copula, function(...) fit_copula(..., margins = "rank"),
    fit_volatility,
    function(y, ...) fit_gaussian(y, prior_hiw(), ...)
  )
  for (fitter in fitters) {
    drawn <- imputations(brief(fitter, data, warmup = 150), 200)[, gaps, 2]
    expect_lt(sqrt(mean((colMeans(drawn) - expected)^2)), 0.3 * sigma(classical))
    expect_equal(mean(apply(drawn, 2, sd)), sigma(classical), tolerance = 0.15)
  }
  signs <- imputations(brief(fit_probit, data > 0), 200)[, gaps, 2]
  # Given the other two outcomes, the imputed share of successes is that of the complete rows.
  pattern <- (whole[, 1] > 0) + 2 * (whole[, 3] > 0)
  seen <- tapply(whole[-gaps, 2] > 0, pattern[-gaps], mean)
  error <- sqrt(seen * (1 - seen) / c(table(pattern[-gaps])))
  expect_z((tapply(colMeans(signs), pattern[gaps], mean) - seen) / error)
})

test_that("long data are imputed with a row or without one", {
  long <- subset(cattle, day <= 42)[-2, ]
  truth <- long$weight[3]
  long$weight[3] <- NA
  fit <- brief(
    fit_gaussian, weight ~ day * treatment, data = long, id = "animal", time = "day", warmup = 200
  )
  means <- apply(imputations(fit), 2:3, mean)
  expect_false(anyNA(means))
  expect_near(means[as.character(long$animal[3]), as.character(long$day[3])], truth, 15)
})

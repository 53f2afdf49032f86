recent <- tail(industries, 60)
y <- as.matrix(recent[4:7])
fit <- brief(fit_gaussian, y, prior_inverse_wishart(), draws = 500)

test_that("a conjugate fit has the covariance, value at risk and shortfall of its t law", {
  scatter <- crossprod(y[1:12, ]) + diag(4)
  prior <- prior_inverse_wishart(3, diag(4))
  weights <- c(0.5, 0.8, -0.3, 0)
  scale <- sqrt(sum(weights * scatter %*% weights) / 15)
  fits <- list(
    fit_gaussian(scatter_stats(scatter - diag(4), 12), prior, draws = 10000, seed = 1),
    fit_volatility(y[1:12, ], prior, stochastic = FALSE, draws = 10000, seed = 1)
  )
  for (fit in fits) {
    # The covariance's draws have a coefficient of variation of 0.43, and 1,000 are averaged.
    expect_near(diag(forecast_cov(fit, 3)) / diag(3 * scatter / 13), 1, 4 * 0.43 / sqrt(1000))
    risk <- portfolio_risk(fit, weights, c(0.9, 0.99))
    limits <- qt(risk$level, 15)
    expect_z((risk$value_at_risk - scale * limits) / risk$mcse)
    shortfall <- scale * dt(limits, 15) / (1 - risk$level) * (15 + limits^2) / 14
    expect_z((risk$expected_shortfall - shortfall) / risk$shortfall_mcse)
  }
})

test_that("each model's moments are those of its simulated returns", {
  tame <- margin_prior(df = c(8, 30))
  capm <- function(...) {
    brief(fit_capm, y, recent$market, risk_free = recent$risk_free, ..., margin_prior = tame)
  }
  laws <- list(
    return_law(fit), return_law(brief(fit_student, y, margin_prior = tame)),
    return_law(capm(intercept = TRUE)), return_law(capm(margins = "normal"), market = c(-10, 2))
  )
  for (law in laws) {
    moments <- law$moments(6)
    draws <- sweep(law$draws(6, 20000, 1), 2, moments$mean)
    features <- cbind(draws, draws^2, draws[, 1] * draws[, 2])
    expect_means(features, c(numeric(4), diag(moments$cov), moments$cov[1, 2]))
  }
  given <- return_law(capm(), market = -10, risk_free = 1)$moments(1)$mean
  expect_equal(given, c(predict(capm(), market = -10, risk_free = 1)))
  expect_refused(forecast_cov(brief(fit_probit, y > 0)), "continuous margins")
})

test_that("weights go by name, and bad ones are refused", {
  risk <- function(weights, ...) portfolio_risk(fit, weights, ..., ndraws = 2000)
  expect_equal(risk(c(Smoke = 2, Food = 1)), risk(c(1, 0, 2, 0)))
  expect_equal(risk(c(2, 0, 4, 0))[-1], 2 * risk(c(1, 0, 2, 0))[-1])
  expect_refused(risk(1:3), "3 values, and the fit has 4 assets")
  expect_refused(risk(c(Food = 1, Gold = 1)), "`Gold`")
  expect_refused(risk(c(Food = 1, Food = 1)), "twice")
  expect_refused(risk(c(1, NA, 0, 0)), "finite")
  expect_refused(risk(1:4, level = 0.01), "such as 0.99")
  expect_refused(risk(1:4, level = 0.9999), "`ndraws`")
})

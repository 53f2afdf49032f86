months <- tail(industries, 240)
percent <- months[c("Food", "Beer", "Oil")]
capm <- function(returns, market, ...) brief(fit_capm, returns, market, margins = "normal", ...)

test_that("a market or a rate in another unit draws a warning that names it", {
  expect_warned(capm(percent / 100, months$market), "prices", "`market`.*in percent.*in decimals")
  expect_warned(capm(percent, months$market / 100), "prices", "`market`.*in decimals.*in percent")
  decimal <- function(risk_free) capm(percent / 100, months$market / 100, risk_free = risk_free)
  expect_warned(decimal(months$risk_free), "prices", "`risk_free`.*percent beside decimals")
  expect_warned(decimal(0.04), "prices", "`risk_free`.*yearly rate")
  daily <- function(risk_free) {
    capm(crisis_returns[, 1:3] / 100, rowMeans(crisis_returns) / 100, risk_free = risk_free)
  }
  expect_warned(daily(0.04), "prices", "`risk_free`.*yearly rate")
  expect_silent(daily(0.04 / 252))
  expect_silent(decimal(months$risk_free / 100))
})

test_that("so do the scenarios and new periods of a fit", {
  fit <- capm(percent / 100, months$market / 100)
  weights <- rep(1 / 3, 3)
  expect_warned(portfolio_risk(fit, weights, market = -10), "prices", "`market` has -10")
  expect_warned(predict(fit, market = c(-10, 5)), "prices", "Divide it by 100")
  expect_warned(forecast_cov(fit, risk_free = 4), "prices", "`risk_free`")
  expect_warned(portfolio_weights(fit, market = 0, risk_free = 4), "prices", "`risk_free`")
  expect_warned(energy_score(fit, percent[1:20, ], market = months$market[1:20] / 100), "prices")
  expect_silent(portfolio_risk(fit, weights, market = -0.4))
  expect_silent(portfolio_risk(capm(percent, months$market), weights, market = -40))
})

test_that("the portfolio functions warn of prices in any fit", {
  fit <- brief(fit_gaussian, EuStockMarkets)
  expect_warned(portfolio_risk(fit, rep(1 / 4, 4)), "prices", "looks like prices")
  expect_warned(portfolio_weights(fit), "prices", "looks like prices")
  expect_warned(forecast_cov(brief(fit_student, 1 + percent / 100)), "prices", "gross returns")
})

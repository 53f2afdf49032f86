recent <- tail(industries, 200)
y <- as.matrix(recent[4:6])
factors <- data.frame(market = recent$market, metals = recent$Steel - recent$Util)
fit <- fit_capm(y, factors, risk_free = recent$risk_free, margins = "normal", seed = 1)

test_that("several factors have the betas of least squares, and only the market is in excess", {
  plain <- lm(y - recent$risk_free ~ 0 + I(market - recent$risk_free) + metals, factors)
  expect_equal(rownames(coef(fit)), names(factors))
  expect_lt(max(abs(coef(fit) - coef(plain)) / sqrt(diag(vcov(plain)))), 0.2)
  expect_output(print(fit), "2 factors")
  expect_equal(plot(fit, "coefficients")$data$mean, c(coef(fit)))
})

test_that("new returns of the factors go by name", {
  expected <- 1 + c(-11, 3) %*% coef(fit)
  scenario <- data.frame(metals = 3, market = -10)
  expect_equal(c(predict(fit, market = scenario, risk_free = 1)), c(expected))
  risk <- portfolio_risk(fit, c(1, 0, 0), 0.95, market = unlist(scenario), risk_free = 1)
  expect_equal(risk$expected_return, expected[1])
  expect_refused(predict(fit, market = scenario[2], risk_free = 1), "lacks the factor `metals`")
  expect_refused(fit_capm(y, cbind(factors, RF = 0.1)), "as `risk_free`")
  expect_refused(fit_capm(y, replace(factors, cbind(7, 2), NA)), "market\\$metals.*period 7")
})

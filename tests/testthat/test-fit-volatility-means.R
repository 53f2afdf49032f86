# The second market closes before the first, so part of each day's news reaches it a day late.
staggered <- withr::with_seed(1, {
  news <- rnorm(1501)
  cbind(
    west = 0.1 + news[-1] + rnorm(1500, sd = 0.5),
    east = 0.4 * news[-1] + 0.6 * news[-1501] + rnorm(1500, sd = 0.5)
  )
})
fit <- fit_volatility(staggered, stochastic = FALSE, mean = "lagged", seed = 1)

test_that("lagged means are near least squares, and give the correlation over ten days", {
  plain <- lm(staggered[-1, ] ~ staggered[-1500, ])
  errors <- matrix(sqrt(diag(vcov(plain))), 3)
  expect_lt(max(abs(coef(fit) - coef(plain)) / errors), 0.3)
  expect_equal(unname(fitted(fit)[-1, ]), cbind(1, staggered[-1500, ]) %*% unname(coef(fit)))
  expect_equal(unname(residuals(fit)), unname(staggered - fitted(fit)))
  # The ten-day sums share 10 days of the first weight and 9 of the second. The estimate's standard
  # error is under that of a correlation of 150 such sums.
  truth <- (10 * 0.4 + 9 * 0.6) / sqrt(12.5 * (10 * 0.77 + 18 * 0.24))
  expect_near(cov2cor(forecast_cov(fit, 10))[1, 2], truth, 4 * (1 - truth^2) / sqrt(150))
  unlagged <- fit_volatility(staggered, stochastic = FALSE, mean = "constant", seed = 1)
  expect_lt(cov2cor(forecast_cov(unlagged, 10))[1, 2], truth - 0.3)
})

test_that("with lagged means the moments of several days are those of the simulations", {
  moving <- brief(fit_volatility, staggered[1:300, ], dynamics = "both", mean = "lagged")
  for (own in list(fit, moving)) {
    law <- return_law(own)
    moments <- law$moments(4)
    draws <- sweep(law$draws(4, 40000, 1), 2, moments$mean)
    expect_equal(law$mean(4), moments$mean, tolerance = 0.02)
    features <- cbind(draws, draws^2, draws[, 1] * draws[, 2])
    expect_means(features, c(0, 0, diag(moments$cov), moments$cov[1, 2]))
  }
})

returns <- tail(stocks, 300)[1:4]
risk <- brief(fit_risk, returns)

test_that("a day's correlations are those that the days before it forecast", {
  path <- correlation_path(risk)
  expect_equal(unique(path$date), returns$date)
  longer <- cpp_filtered_correlations(
    restarted_filters(risk$filters), cor_matrix(risk), rbind(standardised_returns(risk), NA),
    which(upper.tri(diag(3)))
  )
  expect_equal(path$correlation, c(longer[1:300, ]))
  # The path has the posterior mean of the long-run matrix, where the forecast averages over draws.
  expect_near(longer[301, ], upper(cov2cor(forecast_cov(risk))), 0.01)
  pair <- correlation_path(risk, names(returns)[c(4, 2)])
  expect_equal(pair$correlation, path$correlation[301:600])
  expect_equal(unique(correlation_path(fit)$correlation), cor_matrix(fit)[1, 2])
  expect_refused(correlation_path(risk, "AET"), "two assets")
})

test_that("standardised residuals are the returns over their volatilities", {
  expected <- as.matrix(returns[-1]) / volatilities(risk)$volatility
  expect_equal(unname(residuals(risk, type = "standardised")), unname(expected))
  expect_near(apply(residuals(fit, type = "standardised"), 2, sd), 1, 0.01)
})

test_that("the plots of paths, residuals and lags show each value", {
  drawn <- function(plot) ggplot2::ggplot_build(plot)$data[[1]]
  expect_equal(drawn(plot(risk, "correlations"))$y, correlation_path(risk)$correlation)
  expect_equal(drawn(plot(risk, "residuals"))$y, c(residuals(risk, type = "standardised")))
  expect_equal(nrow(drawn(plot(fit, "lags"))), 4)
  many <- brief(fit_risk, tail(stocks, 100)[1:10])
  expect_equal(nrow(drawn(plot(many, "correlations"))), 100)
  expect_refused(plot(risk, "lags"), "lagged")
})

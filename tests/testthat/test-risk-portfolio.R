recent <- tail(industries, 60)
y <- as.matrix(recent[4:7])
fit <- brief(fit_gaussian, y, prior_inverse_wishart(), draws = 500)
cov <- forecast_cov(fit)
means <- drop(coef(fit))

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
    expect_z((risk$expected_shortfall - shortfall) / (1.5 * risk$mcse))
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

test_that("unconstrained weights have their closed forms", {
  least <- solve(cov, rep(1, 4))
  expect_equal(portfolio_weights(fit), least / sum(least))
  sides <- cbind(1, means)
  aimed <- solve(cov, sides) %*% solve(crossprod(sides, solve(cov, sides)), c(1, 2))
  expect_equal(portfolio_weights(fit, target = 2), drop(aimed))
  expect_equal(portfolio_weights(fit, target = 4, mean = rev(2 * means)), drop(aimed))
  pair <- portfolio_weights(fit, assets = colnames(y)[2:3])
  expect_equal(pair[2:3], proportions(solve(cov[2:3, 2:3], c(1, 1))))
})

test_that("bounded weights beat every other such portfolio, and reach the edge of their range", {
  grid <- as.matrix(expand.grid(rep(list(0:25 / 50), 3)))
  grid <- cbind(grid, 1 - rowSums(grid))
  grid <- grid[grid[, 4] >= 0 & grid[, 4] <= 0.5, ]
  weights <- portfolio_weights(fit, long_only = TRUE, max_weight = 0.5)
  expect_equal(c(sum(weights), min(weights) >= 0, max(weights) <= 0.5 + 1e-8), c(1, 1, 1))
  expect_lte(sum(weights * cov %*% weights), min(rowSums(grid * grid %*% cov)) + 1e-6)
  best <- portfolio_weights(fit, long_only = TRUE, target = max(means))
  expect_equal(best, 1 * (means == max(means)), tolerance = 1e-6)
  expect_equal(unname(portfolio_weights(fit, max_weight = 0.25)), rep(0.25, 4))
  highest <- sum(sort(means) * c(-0.2, 0.4, 0.4, 0.4))
  expect_equal(sum(means * portfolio_weights(fit, max_weight = 0.4, target = highest)), highest)
  expect_refused(portfolio_weights(fit, max_weight = 0.4, target = highest + 0.01), "reached")
})

test_that("weights go by name, and bad ones and bad targets are refused", {
  risk <- function(weights, ...) portfolio_risk(fit, weights, ..., ndraws = 2000)
  expect_equal(risk(c(Smoke = 2, Food = 1)), risk(c(1, 0, 2, 0)))
  expect_equal(risk(c(2, 0, 4, 0))[-1], 2 * risk(c(1, 0, 2, 0))[-1])
  expect_refused(risk(1:3), "3 values, and the fit has 4 assets")
  expect_refused(risk(c(Food = 1, Gold = 1)), "`Gold`")
  expect_refused(risk(c(Food = 1, Food = 1)), "twice")
  expect_refused(risk(c(1, NA, 0, 0)), "finite")
  expect_refused(risk(1:4, level = 0.01), "such as 0.99")
  expect_refused(risk(1:4, level = 0.9999), "`ndraws`")
  expect_refused(portfolio_weights(fit, long_only = TRUE, target = 9), "cannot be reached.*from")
  expect_refused(portfolio_weights(fit, max_weight = 0.2), "sum to one")
  expect_refused(portfolio_weights(brief(fit_risk, y), target = 1), "as `mean`")
})

test_that("the backtest has the likelihood ratios that glm() gives", {
  exceeded <- withr::with_seed(1, c(stats::filter(rnorm(400), 0.6, "recursive")) > 1.6)
  forecast <- data.frame(return = -2 * exceeded, value_at_risk = 1, level = 0.95)
  frequency <- -2 * sum(dbinom(exceeded, 1, 0.05, log = TRUE)) -
    deviance(glm(exceeded ~ 1, binomial))
  dependence <- anova(glm(exceeded[-1] ~ exceeded[-400], binomial))$Deviance[2]
  p_values <- pchisq(c(frequency, dependence, frequency + dependence), c(1, 1, 2), lower = FALSE)
  expected <- c(0.95, 400, sum(exceeded), 20, p_values)
  expect_equal(unname(unlist(backtest(forecast))) / expected, rep(1, 7), tolerance = 1e-6)
  calm <- backtest(transform(forecast, return = c(NA, numeric(399))))
  expect_equal(c(calm$days, calm$exceedances, calm$independence), c(399, 0, 1))
  expect_refused(backtest(forecast[1]), "Give `weights`")
  expect_refused(backtest(transform(forecast, value_at_risk = -1)), "positive loss")
  expect_refused(backtest(transform(forecast, value_at_risk = "1")), "numbers")
})

returns <- tail(stocks, 330)[1:4]
future <- returns[121:128, ]
future[3, 2] <- future[4, -1] <- NA

designs <- list(list(), list(dynamics = "both"), list(regimes = 2), list(half_life = 30))
for (design in designs) {
  test_that(paste("a later day changes no earlier forecast, with", deparse(design)), {
    fit <- rlang::inject(brief(fit_risk, returns[1:120, ], !!!design))
    roll <- function(days) {
      rolling_forecast(
        fit, days, 2, 5, ndraws = 50, block = 3, weights = portfolio_weights, level = c(0.9, 0.95)
      )
    }
    forecast <- roll(future)
    altered <- roll(replace(future, cbind(6, 2:4), -15))
    expect_identical(altered[1:5, ], forecast[1:5, ])
    expect_identical(roll(future[1:5, ]), forecast[1:5, ])
    ahead <- c("volatility", "value_at_risk", "expected_shortfall_95", "weights")
    expect_identical(altered[6, ahead], forecast[6, ahead])
    expect_gt(altered$value_at_risk[7], forecast$value_at_risk[7])
    expect_equal(forecast$weights[1, ], portfolio_weights(fit))
    earned <- rowSums(forecast$weights * future[-1], na.rm = TRUE)
    expect_equal(forecast$return, replace(unname(earned), 4, NA))
    expect_equal(backtest(altered)[1:2], data.frame(level = c(0.9, 0.95), days = 7L))
    dots <- ggplot2::ggplot_build(plot(altered))$data[[3]]
    expect_equal(nrow(dots), backtest(altered)$exceedances[1])
  })
}

test_long("rolling forecasts with a path per asset, or GARCH margins, agree with refits", {
  prior <- prior_inverse_wishart(scale = diag(3))
  for (dynamics in c("both", "garch")) {
    last_day <- function(days) {
      t(sapply(1:10, function(seed) {
        fit <- brief(
          fit_volatility, returns[1:(days[1] - 1), ], prior, dynamics = dynamics, tails = "t",
          warmup = 200, draws = 100, seed = seed
        )
        unlist(tail(rolling_forecast(fit, returns[days, ], ndraws = 50), 1)["log_score"])
      }))
    }
    expect_same_means(t(last_day(241:246)), t(last_day(246)))
  }
})

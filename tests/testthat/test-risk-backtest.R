test_that("the backtest has the likelihood ratios that glm() gives", {
  exceeded <- withr::with_seed(1, c(stats::filter(rnorm(400), 0.6, "recursive")) > 1.6)
  forecast <- data.frame(return = -2 * exceeded, value_at_risk = 1, level = 0.95)
  frequency <- -2 * sum(dbinom(exceeded, 1, 0.05, log = TRUE)) -
    deviance(glm(exceeded ~ 1, binomial))
  dependence <- anova(glm(exceeded[-1] ~ exceeded[-400], binomial))$Deviance[2]
  p_values <- pchisq(c(frequency, dependence, frequency + dependence), c(1, 1, 2), lower = FALSE)
  expected <- c(0.95, 400, sum(exceeded), 20, p_values)
  expect_equal(unname(unlist(backtest(forecast)[1:7])) / expected, rep(1, 7), tolerance = 1e-6)
  calm <- backtest(transform(forecast, return = c(NA, numeric(399))))
  expect_equal(c(calm$days, calm$exceedances, calm$independence), c(399, 0, 1))
  expect_refused(backtest(forecast[1]), "Give `weights`")
  expect_refused(backtest(transform(forecast, value_at_risk = -1)), "positive loss")
  expect_refused(backtest(transform(forecast, value_at_risk = "1")), "numbers")
})

# Forecasts at 97.5% of a t law on 5 degrees of freedom, when the returns are `wider` than that.
t_backtests <- function(wider, trials = 600, days = 1000) {
  limit <- qt(0.975, 5)
  shortfall <- dt(limit, 5) / 0.025 * (5 + limit^2) / 4
  scale <- exp(sin(seq_len(days) / 50))
  do.call(rbind, replicate(trials, simplify = FALSE, backtest(data.frame(
    return = wider * scale * rt(days, 5), value_at_risk = scale * limit,
    expected_shortfall = scale * shortfall, level = 0.975
  ))))
}

test_that("the backtests hold their size under the true model, and reject too low a risk", {
  withr::local_seed(1)
  right <- t_backtests(1)
  rejected <- right[c("kupiec", "christoffersen", "shortfall_p_value")] < 0.05
  expect_z((colMeans(rejected) - 0.05) / sqrt(0.05 * 0.95 / 600))
  expect_means(right$shortfall_statistic, 0)
  # These have 52 exceedances where 25 are expected, which is over five standard deviations more.
  low <- t_backtests(1.3, 50)
  expect_gt(min(colMeans(low[c("kupiec", "shortfall_p_value")] < 0.05)), 0.9)
  expect_false(any(low$zone == "green"))
})

test_that("the zones are the Basel Committee's", {
  zones <- vapply(c(0, 4, 5, 9, 10), function(count) {
    backtest(data.frame(return = -2 * (1:250 <= count), value_at_risk = 1, level = 0.99))$zone
  }, "")
  expect_equal(zones, c("green", "green", "yellow", "yellow", "red"))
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

test_that("beyond a day the forecast is of the sum, and only periods that do not overlap count", {
  fit <- brief(fit_risk, returns[1:120, ])
  days <- returns[121:130, ]
  forecast <- rolling_forecast(fit, days, ndraws = 2, weights = rep(1, 3), horizon = 3)
  expect_equal(forecast$return, c(rowSums(embed(rowSums(days[-1]), 3)), NA, NA))
  expect_equal(forecast$portfolio_sd[1]^2, sum(forecast_cov(fit, 3)))
  expect_equal(backtest(forecast)$days, 3)
  expect_refused(rolling_forecast(fit, days, horizon = 3), "give `weights`")
})

test_that("a function of the weights gets the last day's", {
  fit <- brief(fit_risk, returns[1:120, ])
  add_one <- function(fit, previous) previous + c(1, 0, 0)
  forecast <- rolling_forecast(fit, returns[121:124, ], ndraws = 2, block = 2, weights = add_one)
  expect_equal(unname(forecast$weights[, 1]), 1:4)
})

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

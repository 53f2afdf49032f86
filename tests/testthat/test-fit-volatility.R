returns <- tail(stocks, 330)[1:4]
past <- returns[1:120, ]
future <- returns[121:126, ]
fit <- fit_volatility(past, seed = 1)

test_that("dates in any form carry through, and give the same draws", {
  plain <- as.matrix(past[-1])
  rownames(plain) <- format(past$date)
  expect_identical(brief(fit_volatility, plain)$draws, brief(fit_volatility, past)$draws)
  expect_identical(brief(fit_volatility, plain)$data$dates, past$date)
  expect_output(print(fit), paste(past$date[1], "to", past$date[120]))
  expect_identical(plot(fit, "volatility")$data$date, past$date)
  expect_identical(dimnames(predict(fit, future, ndraws = 5))[[2]], format(future$date))
  expect_refused(fit_volatility(past[c(1, 3, 2, 4:120), ]), "must rise")
  expect_refused(rolling_forecast(fit, past), "must follow the fitted days")
})

test_that("fixed volatility is the zero-mean Gaussian model", {
  y <- as.matrix(past[-1])
  fixed <- fit_volatility(y, prior_inverse_wishart(3, diag(3)), stochastic = FALSE, seed = 1)
  mean <- (diag(3) + crossprod(y)) / (3 + 120 - 2)
  expect_means(draws_of(fixed, "cov"), mean[upper.tri(mean, diag = TRUE)])
  expect_equal(dic(fixed)$deviance, -2 * sum(plain_normal_log_density(y, cov_matrix(fixed))))
})

test_that("the log score is the log mean density over simulated volatilities", {
  withr::local_seed(1)
  y <- as.matrix(future[1:2, -1])
  x <- fit$draws$volatility[, 120]
  cov <- draws_of(fit, "cov")
  for (day in 1:2) {
    x <- drop(fit$draws$phi * x + rnorm(4000) / sqrt(fit$draws$tau))
    densities <- sapply(seq_along(x), function(draw) {
      sigma <- matrix(cov[draw, c(1, 2, 4, 2, 3, 5, 4, 5, 6)], 3) * exp(x[draw])
      exp(plain_normal_log_density(y[day, , drop = FALSE], sigma))
    })
    expect_means(densities, exp(log_score(fit, future)[day]))
  }
})

test_that("predictive draws have the variance that the volatility implies", {
  draws <- predict(fit, horizon = 5, ndraws = 40000, seed = 1)
  expect_equal(dim(draws), c(40000, 5, 3))
  truth <- sapply(c(1, 5), function(day) {
    phi <- fit$draws$phi
    variance <- (1 - phi^(2 * day)) / ((1 - phi^2) * fit$draws$tau)
    centre <- phi^day * fit$draws$volatility[, 120]
    mean(exp(centre / 2 + variance / 8) * draws_of(fit, "sd[2]")) * sqrt(2 / pi)
  })
  expect_means(abs(draws[, c(1, 5), 2]), truth)
})

test_that("the energy score is that of scoringRules on the same draws", {
  skip_if_not_installed("scoringRules")
  draws <- predict(fit, future, ndraws = 300, seed = 2)
  theirs <- sapply(1:6, function(day) {
    scoringRules::es_sample(unlist(future[day, -1]), t(draws[, day, ]))
  })
  expect_equal(unname(energy_score(fit, future, ndraws = 300, seed = 2)), theirs)
})

test_that("a rolling forecast agrees with refits, and uses no later day", {
  prior <- prior_gwishart(scale = diag(3))
  future[3, 2] <- NA
  future[4, -1] <- 0
  last_day <- function(days) {
    t(sapply(1:12, function(seed) {
      start <- brief(
        fit_volatility, rbind(past, future[-days, ]), prior, warmup = 300, draws = 300, seed = seed
      )
      unlist(tail(rolling_forecast(start, future[days, ], ndraws = 200), 1)[2:4])
    }))
  }
  expect_same_means(last_day(1:6), last_day(6))

  forecast <- rolling_forecast(fit, future)
  expect_identical(forecast$date, future$date)
  expect_identical(is.na(forecast$log_score), 1:6 == 4)
  future[5, -1] <- 30
  altered <- rolling_forecast(fit, future, threads = 1)
  expect_identical(altered[1:4, ], forecast[1:4, ])
  expect_identical(altered$volatility[5], forecast$volatility[5])
  expect_gt(altered$volatility[6], forecast$volatility[6])
  expect_equal(plot(altered, forecast)$data$gap, (altered$energy_score - forecast$energy_score)[-4])
})

test_that("zero returns, closed days and wild days work, and prices draw a warning", {
  y <- as.matrix(past[-1])
  y[5, ] <- y[7, 2] <- 0
  y[20, 1] <- 1e6
  odd <- brief(fit_volatility, y)
  expect_true(all(is.finite(draws_of(odd))))
  expect_output(print(odd), "zero returns taken as missing: 1")
  expect_warning(brief(fit_volatility, EuStockMarkets[1:99, ]), class = "corbayes_prices_warning")
  expect_refused(volatility_prior(tau = 1:3), "`tau` must be 1 or 2 positive")
  expect_refused(plot(brief(fit_gaussian, y), "volatility"), "stochastic `fit_volatility")
})

test_that("chains leave the minor mode in which a low phi holds the level at zero", {
  skip_on_cran()
  fit <- brief(
    fit_volatility, stocks, prior_gwishart(3, diag(0.05, 14), graph_uniform()), chains = 4,
    warmup = 150
  )
  expect_gt(min(draws_of(fit, "phi")), 0.97)
})

# The jump leaves the likelihood alone, so it must take prior draws to prior draws.
test_that("the level jump keeps the prior", {
  withr::local_seed(1)
  features <- function(phi, tau, path, size) c(phi, phi^2, tau, log(size), log(sum(path^2)))
  changes <- sapply(seq_len(if (is_full_run()) 20000 else 2000), function(seed) {
    phi <- 0.7 * qnorm(runif(1, pnorm(-1 / 0.7), pnorm(1 / 0.7)))
    tau <- rgamma(1, 3, 1)
    size <- rgamma(1, 0.5)
    path <- Reduce(function(x, shock) phi * x + shock, rnorm(4) / sqrt(tau), accumulate = TRUE)
    moved <- cpp_jump_level(volatility_prior(0.7), 0.5, size, path, phi, seed)
    features(moved[2], moved[3], path + moved[1], size * exp(moved[1])) -
      features(phi, tau, path, size)
  })
  expect_gt(mean(changes[1, ] != 0), 0.9)
  expect_means(t(changes), 0)
})

# With so many rows a conjugate fit predicts a normal law, and with few a t law.
y <- as.matrix(tail(industries, 60)[4:7])
weights <- c(0.5, 0.8, -0.4, 0.1)
prior <- prior_inverse_wishart(3, diag(4))
t_law <- function(fit, scatter, rows) list(fit = fit, scale = scatter / (rows + 3), df = rows + 3)
few <- crossprod(y[1:12, ])
laws <- list(
  t_law(fit_gaussian(scatter_stats(1e7 * cov(y), 1e7), prior, seed = 1), 1e7 * cov(y), 1e7),
  t_law(fit_gaussian(scatter_stats(few, 12), prior, draws = 10000, seed = 1), few + diag(4), 12),
  t_law(
    fit_volatility(y[1:12, ], prior, stochastic = FALSE, draws = 10000, seed = 1), few + diag(4), 12
  )
)

measures <- c("value_at_risk", "expected_shortfall")
errors <- c("mcse", "shortfall_mcse")

# The value at risk and the expected shortfall of a standard t.
standard_risk <- function(level, df) {
  limit <- qt(level, df)
  c(limit, dt(limit, df) / (1 - level) * (df + limit^2) / (df - 1))
}

test_that("contributions have the closed forms of a normal and of a t law, and add up", {
  for (law in laws) {
    parts <- risk_contributions(law$fit, weights)
    slopes <- weights * drop(law$scale %*% weights)
    slopes <- slopes / sqrt(sum(slopes))
    standard <- standard_risk(0.975, law$df)
    expect_z((parts$value_at_risk - standard[1] * slopes) / parts$mcse)
    expect_z((parts$expected_shortfall - standard[2] * slopes) / parts$shortfall_mcse)
    # This error is estimated from ten batches, so the ratio is a t on nine degrees of freedom.
    ratios <- (parts$volatility - slopes / sqrt(1 - 2 / law$df)) / parts$volatility_mcse
    expect_z(qnorm(pt(ratios, 9)))
    total <- portfolio_risk(law$fit, weights, 0.975)
    expect_equal(colSums(parts[measures]), unlist(total[measures]))
    expect_equal(sum(parts$volatility)^2, drop(weights %*% forecast_cov(law$fit) %*% weights))
    expect_lt(max(total[errors] / total[measures]), 0.01)
  }
})

test_that("a stress test has the conditional law of a normal and of a t", {
  given <- setNames(c(-8, 2), colnames(y)[c(1, 3)])
  for (law in laws) {
    slopes <- solve(law$scale[c(1, 3), c(1, 3)], law$scale[c(1, 3), ] %*% weights)
    variance <- weights %*% law$scale %*% weights - weights %*% law$scale[, c(1, 3)] %*% slopes
    squares <- sum(given * solve(law$scale[c(1, 3), c(1, 3)], given))
    scale <- sqrt(drop(variance) * (law$df + squares) / (law$df + 2))
    risk <- portfolio_risk(law$fit, weights, 0.99, given = given)
    expected <- scale * standard_risk(0.99, law$df + 2) - sum(slopes * given)
    expect_z(unlist((risk[measures] - expected) / risk[errors]))
    expect_z((risk$expected_return - sum(slopes * given)) / risk$mcse)
  }
  normal <- laws[[1]]$fit
  day <- portfolio_risk(normal, weights, 0.99, given = given)
  days <- portfolio_risk(normal, weights, 0.99, horizon = 9, given = 3 * given, seed = 2)
  expect_z((days$value_at_risk - 3 * day$value_at_risk) / sqrt(days$mcse^2 + 9 * day$mcse^2))
})

test_that("the Monte Carlo errors are the spread of the figures over seeds", {
  normal <- laws[[1]]$fit
  found <- vapply(1:40, function(seed) {
    risk <- portfolio_risk(normal, weights, 0.975, ndraws = 10000, seed = seed)
    parts <- risk_contributions(normal, weights, ndraws = 10000, seed = seed)[3, ]
    unlist(rbind(risk[c(measures, errors)], parts[c(measures, errors)]))
  }, numeric(8))
  # The log of a standard deviation of n values has the variance 1 / (2 (n - 1)).
  expect_z(log(apply(found[1:4, ], 1, sd) / rowMeans(found[5:8, ])) * sqrt(78))
})

test_long("a stress test agrees with the simulations in which the asset had about that return", {
  returns <- tail(stocks, 400)[2:4]
  tame <- margin_prior(df = c(4, 10))
  capm <- brief(fit_capm, returns[1:2], returns[[3]], margin_prior = tame, draws = 200)
  cases <- list(
    list(fit = brief(fit_risk, returns, draws = 200), horizon = 1),
    list(fit = brief(fit_risk, returns, dynamics = "both", regimes = 2, draws = 200), horizon = 1),
    list(fit = brief(fit_risk, returns, mean = "lagged", draws = 200), horizon = 3),
    list(fit = brief(fit_student, returns, margin_prior = tame, draws = 200), horizon = 1),
    list(fit = capm, horizon = 1)
  )
  for (case in cases) {
    draws <- return_law(case$fit)$draws(case$horizon, 2e6, 1)
    near <- draws[abs(rank(draws[, 1]) / 2e6 - 0.02) < 0.002, ]
    held <- c(0, 1, -0.5)[seq_len(ncol(draws))]
    plain <- risk_measures(-drop(near %*% held), 0.95)
    risk <- portfolio_risk(case$fit, held, 0.95, case$horizon, given = c(AET = mean(near[, 1])))
    expect_z(unlist((risk[measures] - plain[measures]) / sqrt(risk[errors]^2 + plain[errors]^2)))
  }
})

test_that("an asset without weight has no part, and bad requests are refused", {
  normal <- laws[[1]]$fit
  parts <- risk_contributions(normal, c(Food = 2, Smoke = 1), ndraws = 2000)
  expect_equal(unlist(parts[c(2, 4), -1], use.names = FALSE), numeric(16))
  expect_equal(nrow(ggplot2::ggplot_build(plot(parts))$data[[1]]), 8)
  expect_refused(risk_contributions(normal, numeric(4)), "all zero")
  expect_refused(risk_contributions(normal, weights, c(0.9, 0.99)), "one probability")
  expect_refused(portfolio_risk(normal, weights, given = -5), "named by asset")
  expect_refused(portfolio_risk(normal, weights, given = c(Gold = -5)), "`Gold`")
  expect_warning(
    portfolio_risk(laws[[2]]$fit, weights, given = c(Food = -500), ndraws = 5000),
    class = "corbayes_stress_warning"
  )
})

returns <- tail(stocks, 330)[1:4]
past <- returns[1:150, ]
future <- returns[151:156, ]
y <- as.matrix(past[-1])

designs <- list(
  each = list(dynamics = "each"), both = list(dynamics = "both", tails = "t"),
  garch = list(dynamics = "garch"), regimes = list(regimes = 2, tails = "t"),
  recent = list(dynamics = "each", half_life = 30), fixed = list(stochastic = FALSE, regimes = 2),
  staged = list(dynamics = "garch", tails = "components", correlation = "dynamic")
)
fit_design <- function(design, data = past, ...) {
  rlang::inject(brief(fit_volatility, data, !!!designs[[design]], ...))
}

for (design in names(designs)) {
  test_that(paste("the design", design, "resumes, reports, and uses the assets that it has"), {
    past[1:40, 2] <- past[140:150, 4] <- past[70, -1] <- NA
    fit <- fit_design(design, past)
    longer <- unchecked(resume(fit_design(design, past, draws = 20), 30))
    expect_equal(longer$parts %||% longer$draws, fit$parts %||% fit$draws)
    # Sums are added in another order, and the second stage is optimised only to about 1e-4.
    expect_equal(forecast_cov(longer), forecast_cov(fit), tolerance = 1e-4)
    expect_output(print(summary(fit)), "Strongest")
    expect_equal(which(!is.finite(volatilities(fit)$upper)), c(1:40, 440:450))
    expect_true(is.finite(compare_fits(fit, newdata = future, seed = 1)$log_score))
    expect_no_error(ggplot2::ggplot_build(plot(fit, "volatility")))
    expect_false(anyNA(imputations(fit, 3)))
    expect_false(anyNA(simulate(fit, seed = 1)[[1]]))
    expect_equal(portfolio_weights(fit)[[3]], 0)
    expect_refused(dic(fit), "rolling_forecast")
  })

  test_that(paste("the design", design, "does not depend on the unit of the returns"), {
    fit <- fit_design(design, y, prior = prior_inverse_wishart(), warmup = 5, draws = 5)
    small <- fit_design(design, y / 128, prior = prior_inverse_wishart(), warmup = 5, draws = 5)
    expect_equal(128^2 * forecast_cov(small, 3), forecast_cov(fit, 3), tolerance = 1e-3)
  })
}

test_that("every prior works with every part", {
  for (prior in every_prior(3)) {
    for (design in c("both", "staged", "regimes", "recent")) {
      fit <- fit_design(design, y / 3, prior = prior, chains = 1, warmup = 5, draws = 5)
      expect_true(all(is.finite(c(forecast_cov(fit), log_score(fit, y[1:2, ] / 3)))))
    }
  }
  expect_refused(fit_volatility(y, prior_reference(), regimes = 2), "proper prior")
  expect_true(all(is.finite(forecast_cov(brief(fit_risk, y, prior = prior_reference())))))
})

test_that("a half-life gives the posterior of the discounted scatter", {
  prior <- prior_inverse_wishart(3, diag(3))
  fit <- fit_volatility(y, prior, stochastic = FALSE, half_life = 20, seed = 1)
  weights <- 0.5^((149:0) / 20)
  mean <- (diag(3) + crossprod(y * sqrt(weights))) / (3 + sum(weights) - 2)
  expect_means(draws_of(fit, "cov"), mean[upper.tri(mean, diag = TRUE)])
  expect_output(print(fit), "half-life of 20: approximate")
})

test_that("regimes, a half-life and dynamic correlations each follow a change of sign", {
  y <- rbind(example_rows(400, 3, 0.7), example_rows(300, 3, -0.7))
  fits <- list(
    brief(fit_volatility, y, regimes = 2), brief(fit_volatility, y, half_life = 40),
    brief(fit_risk, y)
  )
  for (fit in fits) expect_near(cov2cor(forecast_cov(fit))[1, 2], -0.7, 0.2)
  expect_gt(mean((regime_probs(fits[[1]])[, 2] > 0.5) == (1:700 <= 400)), 0.99)
  expect_near(cor_matrix(fits[[1]], by = 2)[1, 2], 0.7, 0.1)
  expect_output(print(fits[[1]]), "Regimes: 43%, 57%")
  expect_equal(plot(fits[[1]], "regimes")$data$prob, c(regime_probs(fits[[1]])))
  expect_refused(plot(fits[[2]], "regimes"), "two or more `regimes`")
  expect_output(print(fits[[3]]), "second stage, which is approximate")
})

test_that("an empty regime, a wild return and a long horizon leave the risk of its usual size", {
  y <- as.matrix(tail(stocks, 310)[1:300, 2:5])
  empty <- brief(fit_volatility, y[181:300, 1:3], prior_lkj(), regimes = 2)
  expect_true(all(diag(forecast_cov(empty)) < 4 * apply(y[181:300, 1:3], 2, var)))
  fit <- brief(fit_risk, y)
  risk <- function(fit, ...) portfolio_risk(fit, c(0, 1, 1, 1), 0.99, ..., ndraws = 4000)
  wild <- brief(fit_risk, replace(y, 100, 1e6))
  expect_equal(risk(wild)$value_at_risk, risk(fit)$value_at_risk, tolerance = 0.25)
  year <- risk(fit, horizon = 250)
  expect_lt(year$expected_shortfall, 2 * year$value_at_risk)
  expect_warning(log_score(fit, unname(y[1:5, ]) / 100), "both in percent")
})

test_that("one number fixes its parameter", {
  prior <- volatility_prior(phi = 0.9, tau = 30, df = 6, persistence = 0.95, reaction = 0.1)
  draws <- c(
    fit_design("both", volatility_prior = prior)$draws,
    fit_design("garch", volatility_prior = prior)$draws
  )
  fixed <- c(
    phi = 0.9, asset_phi = 0.9, tau = 30, asset_tau = 30, df = 6, alpha = 0.095, beta = 0.855
  )
  for (name in names(fixed)) expect_equal(range(draws[[name]]), rep(fixed[[name]], 2))
  expect_output(print(prior), "tau: fixed at 30")
  expect_equal(fit_design("each")$volatility_prior$tau, c(2.5, 0.025))
  stated <- fit_design("each", volatility_prior = volatility_prior(tau = c(3, 1)))
  expect_equal(stated$volatility_prior$tau, c(3, 1))
  expect_refused(volatility_prior(phi = 1), "`phi`")
  expect_refused(volatility_prior(df = 2), "above 2")
  expect_refused(volatility_prior(persistence = 1), "`persistence`")
})

test_that("designs that cannot be fitted are refused, and fit_risk() gives way to its arguments", {
  expect_refused(fit_volatility(y, correlation = "dynamic"), "garch")
  expect_refused(fit_volatility(y, stochastic = FALSE, dynamics = "each"), "`dynamics`")
  expect_refused(fit_volatility(y, regimes = 50), "a tenth")
  expect_refused(fit_volatility(y, half_life = 0), "`half_life`")
  expect_refused(fit_risk(y, halflife = 9), "Did you mean `half_life`")
  expect_equal(brief(fit_risk, y, regimes = 2)$design[-1], list(tails = "t", regimes = 2L))
})

test_that("a split is named with its asset and date, in any form of returns, and a crash is not", {
  simple <- expm1(as.matrix(stocks[1:300, 2:5]) / 100)
  simple[77, "CPB"] <- (1 + simple[77, "CPB"]) / 2 - 1
  rownames(simple) <- format(stocks$date[1:300])
  for (returns in list(simple, 100 * simple, log1p(simple), 100 * log1p(simple))) {
    warning <- expect_warning(brief(fit_risk, returns), class = "corbayes_split_warning")
    expect_match(conditionMessage(warning), paste0("`CPB` on ", stocks$date[77], " \\(2-for-1"))
    expect_equal(warning$splits$row, 77)
  }
  expect_null(find_splits(as.matrix(stocks[-1])))
  expect_null(find_splits(as.matrix(industries[-1])))
})

# data-raw/stochvol.R made the reference.
test_long("one asset's path and parameters are those of stochvol", {
  peer <- reference("stochvol.json")
  y <- as.matrix(stocks[peer$days, c("WMT", "SO")])
  fit <- fit_volatility(
    y, prior_independent(), dynamics = "each", volatility_prior = volatility_prior(1, c(5, 0.25)),
    margin_prior = margin_prior(variance = c(20, 40), autoscale = FALSE),
    warmup = 500, draws = if (is_full_run()) 5000 else 500, seed = 1
  )
  draws <- draws_of(fit, c("asset_phi[1]", "asset_tau[1]"))
  expect_means(draws, peer$parameters, peer$parameter_errors)
  # The error of a day's mean comes from the spread of the chains. Five allows for 400 days.
  paths <- fit$sums$log_variance[seq_along(peer$days), ] / fit$kept[1]
  errors <- sqrt(mean(apply(paths, 1, var)) / 4 + peer$path_error^2)
  expect_z((rowMeans(paths) - peer$path) / errors, 5)
})

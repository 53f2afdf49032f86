returns <- as.matrix(tail(stocks, 330)[2:4])
past <- returns[1:200, ]
short <- function(...) brief(fit_volatility, past, prior_inverse_wishart(), ..., draws = 5)

# One draw's outlook, of two assets with unit scales and the correlation `rho`.
plain_outlook <- function(rho = 0.6, df = Inf, noise = c(0, 0, 0), ...) {
  value <- solve(ar_matrix(2, rho))[-2]
  matrices <- list(encoding = "precision", order = 2L, size = 3L, index = integer(), value = value)
  list(
    regimes = list(list(matrices = matrices, sd = cbind(c(1, 1)))), transitions = cbind(1),
    last_regime = cbind(1), df = df, units = c(1, 1), paths = cbind(c(0, 0, 0, noise, 0, 0, 0)),
    garch = cbind(c(0, 0, 0, 0, 1, 1)), ...
  )
}

density_of <- function(outlook, y, seed = 1) {
  drop(cpp_forecast_densities(outlook, rbind(y), seed))
}

plain_t_log_density <- function(y, sigma, df) {
  if (df == Inf) {
    return(plain_normal_log_density(y, sigma))
  }
  p <- ncol(y)
  lgamma((df + p) / 2) - lgamma(df / 2) - p / 2 * log(df * pi) - log_det(sigma) / 2 -
    (df + p) / 2 * log1p(rowSums((y %*% solve(sigma)) * y) / df)
}

test_that("the integral over the common volatility matches quadrature", {
  x <- seq(-60, 60, by = 0.002)
  cases <- expand.grid(size = c(0, 0.1, 5, 1e3), variance = c(0.01, 0.3, 20), df = c(5, Inf))
  for (case in split(cases, seq_len(nrow(cases)))) {
    y <- case$size * c(1, -0.5)
    terms <- dnorm(x, 0, sqrt(case$variance), log = TRUE) - x +
      plain_t_log_density(outer(exp(-x / 2), y), ar_matrix(2, 0.6), case$df)
    ours <- density_of(plain_outlook(df = case$df, noise = c(0, 0, case$variance)), y)
    expect_near(ours, log_sum_exp(terms) + log(0.002), 1e-5)
  }
})

test_that("the estimate over each asset's volatility has the mean that quadrature gives", {
  sums <- as.matrix(expand.grid(rep(list(seq(-6, 8, by = 0.05)), 2)))
  for (df in c(6, Inf)) {
    for (y in list(c(0.3, 1), c(9, -2))) {
      terms <- plain_normal_log_density(sums, diag(c(0.3, 0.1)) + 0.2) - rowSums(sums) / 2 +
        plain_t_log_density(sweep(exp(-sums / 2), 2, y, "*"), ar_matrix(2, 0.6), df)
      outlook <- plain_outlook(df = df, noise = c(0.3, 0.1, 0.2))
      ours <- sapply(1:400, density_of, outlook = outlook, y = y)
      expect_means(exp(ours - log_sum_exp(terms) - 2 * log(0.05)), 1)
    }
  }
})

test_that("the components' density integrates to one, with the moments of their draws", {
  components <- list(
    law = c(9, -0.2, 0.2, 0.3, 0.1, 0.9, 0.05, 0.9, 0.05, 0.9), direction = c(0.6, 0.8),
    state = c(0.2, 0.4, -0.3, 0.5)
  )
  outlook <- plain_outlook(components = components)
  steps <- seq(-4.5, 4.5, by = 0.1)
  grid <- as.matrix(expand.grid(sinh(steps), sinh(steps)))
  mass <- exp(apply(grid, 1, density_of, outlook = outlook)) * c(tcrossprod(0.1 * cosh(steps)))
  expect_equal(sum(mass), 1, tolerance = 1e-4)
  expect_equal(
    crossprod(grid * sqrt(mass)), cpp_forecast_moments(outlook, 1L, 1L)$cov,
    tolerance = 2e-3, ignore_attr = TRUE
  )
  draws <- matrix(cpp_forecast_returns(outlook, rep(1L, 40000), 1L, FALSE, 1), ncol = 2)
  features <- function(y) cbind(y^2 / (1 + y^2), tanh(y[, 1] * y[, 2]), tanh(rowSums(y)^2 / 50))
  expect_means(features(draws), colSums(mass * features(grid)))
})

test_that("the correlation filter is its plain recursion, with missing returns too", {
  errors <- scale(past[1:30, ])
  errors[5, 2] <- errors[9, ] <- NA
  cor <- scale <- ar_matrix(3, 0.5)
  total <- 0
  whitened <- errors
  for (day in 1:30) {
    seen <- !is.na(errors[day, ])
    products <- scale
    if (any(seen)) {
      own <- errors[day, seen]
      total <- total + plain_t_log_density(t(own), scale[seen, seen], 7)
      spectrum <- eigen(scale[seen, seen])
      whitened[day, seen] <- with(spectrum, vectors %*% (crossprod(vectors, own) / sqrt(values)))
      weight <- (7 + sum(seen)) / (7 + sum(whitened[day, seen]^2))
      slope <- scale[, seen] %*% solve(scale[seen, seen])
      products <- scale + slope %*% (weight * tcrossprod(own) - scale[seen, seen]) %*% t(slope)
    }
    scale <- 0.05 * cor + 0.1 * products + 0.85 * scale
  }
  filter <- list(law = c(0.1, 0.85, 7), anchor = 1, recent = 0 * cor)
  ours <- filtered_correlations(filter, cor, errors, TRUE)
  expect_equal(ours$log_likelihood, total)
  expect_equal(ours$anchor * cor + ours$recent, scale)
  expect_equal(ours$whitened, whitened, ignore_attr = TRUE)
})

test_that("the second stage recovers the laws that it simulates, and can go a day at a time", {
  law <- c(6, -0.3, 0.3, 0.3, 0.15, 0.9, 0.05, 0.9, 0.05, 0.9)
  components <- list(law = law, direction = c(0.6, 0.8), state = numeric(4))
  simulated <- function(outlook) matrix(cpp_forecast_returns(outlook, 1L, 5000L, FALSE, 1), 5000)
  gain <- function(filter, estimate, days, log_likelihood) {
    estimated <- replace(filter, "law", list(estimate))
    2 * (log_likelihood(estimated, days) - log_likelihood(filter, days))
  }
  whitened <- simulated(plain_outlook(0, components = components))
  ratio <- gain(components, component_law(components, whitened), whitened, function(...) {
    filtered_components(...)$log_likelihood
  })
  expect_true(ratio > -2 && ratio < qchisq(1 - 1e-4, 10))

  cor <- ar_matrix(2, 0.6)
  correlations <- list(law = c(0.02, 0.96, 8), anchor = 1, recent = 0 * cor)
  errors <- simulated(plain_outlook(df = 8, correlations = correlations))
  estimate <- correlation_law(correlations, cor, errors, "t")
  ratio <- gain(correlations, estimate, errors, function(filter, days) {
    filtered_correlations(filter, cor, days)$log_likelihood
  })
  expect_true(ratio > -2 && ratio < qchisq(1 - 1e-4, 3))

  filters <- list(correlations = correlations, components = components)
  by_day <- Reduce(function(now, day) advance_filters(now, cor, t(errors[day, ])), 1:9, filters)
  expect_equal(by_day, advance_filters(filters, cor, errors[1:9, ]))
})

test_that("a GARCH forecast is its plain recursion, with missing returns too", {
  past[c(50, 200), 2] <- NA
  fit <- brief(fit_volatility, past, prior_lkj(), dynamics = "garch", tails = "t", draws = 5)
  units <- apply(past, 2, var, na.rm = TRUE)
  each <- Map(function(m, sigma) {
    draw <- lapply(fit$draws, function(values) values[m, ])
    step <- function(v, y) {
      with(draw, 1 - alpha - beta + alpha * ifelse(is.na(y), v, y^2 / units) + beta * v)
    }
    variances <- Reduce(step, lapply(1:200, function(day) past[day, ]), c(1, 1, 1))
    sigma <- sigma * tcrossprod(sqrt(variances))
    list(
      cov = sigma * draw$df / (draw$df - 2),
      density = plain_t_log_density(t(returns[201, -1]), sigma[-1, -1], draw$df)
    )
  }, 1:10, covariance_draws(fit))
  expect_equal(unname(forecast_cov(fit)), Reduce(`+`, lapply(each, `[[`, "cov")) / 10)
  score <- log_score(fit, replace(returns[201, ], 1, NA))
  expect_equal(unname(score), log_mean_exp(sapply(each, `[[`, "density")))
})

test_that("a forecast in regimes is the mixture of theirs", {
  fit <- short(stochastic = FALSE, regimes = 2)
  draws <- function(family, g) as.matrix(fit, family, by = g)
  ahead <- c(draws("last_regime", 1)) * draws("transition", 1) +
    c(draws("last_regime", 2)) * draws("transition", 2)
  covariances <- c(covariance_draws(fit, 1), covariance_draws(fit, 2))
  expect_equal(unname(forecast_cov(fit)), Reduce(`+`, Map(`*`, covariances, c(ahead))) / 10)
  densities <- sapply(covariances, plain_normal_log_density, y = t(returns[201, ]))
  expect_equal(unname(log_score(fit, returns[201, ])), log(sum(ahead * exp(densities)) / 10))
})

test_that("the forecast covariance is that of the predictive draws", {
  tame <- volatility_prior(tau = c(20, 1), df = c(12, 30))
  cases <- list(
    list(short(dynamics = "both", tails = "t", volatility_prior = tame), 5),
    list(short(dynamics = "each", regimes = 2, volatility_prior = tame), 5),
    list(short(dynamics = "garch", tails = "components", correlation = "dynamic"), 1)
  )
  for (case in cases) {
    draws <- predict(case[[1]], horizon = case[[2]], ndraws = 40000, seed = 1)
    # In their order, the repeats of each posterior draw would pass for a slow chain.
    sums <- colSums(aperm(draws, c(2, 1, 3)))[withr::with_seed(1, sample(40000)), ]
    cov <- forecast_cov(case[[1]], case[[2]])
    expect_means(cbind(sums^2, sums[, 1] * sums[, 2]), c(diag(cov), cov[1, 2]))
  }
  fit <- short(dynamics = "garch")
  sums <- colSums(aperm(predict(fit, horizon = 10, ndraws = 40000, seed = 1), c(2, 1, 3)))
  expect_means(sums^2, diag(forecast_cov(fit, 10)))
})

recent <- tail(industries, 60)
y <- as.matrix(recent[4:7])
fit <- brief(fit_gaussian, y, prior_inverse_wishart(), draws = 500)
cov <- forecast_cov(fit)
means <- drop(coef(fit))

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

# Every long-only portfolio in steps of 2%.
grid <- as.matrix(expand.grid(rep(list(0:50 / 50), 3)))
grid <- cbind(grid, 1 - rowSums(grid))[rowSums(grid) <= 1 + 1e-9, ]
variances <- rowSums(grid * grid %*% cov)
sectors <- c("staples", "staples", "vices", "leisure")

test_that("limits by asset and by group hold, and no portfolio within them is better", {
  weights <- portfolio_weights(
    fit, long_only = TRUE, lower = c(Games = 0.1, vices = 0.2), upper = c(staples = 0.5),
    groups = sectors
  )
  is_within <- function(w) pmin(w[, 4] - 0.1, w[, 3] - 0.2, 0.5 - w[, 1] - w[, 2]) > -1e-8
  expect_true(is_within(t(weights)))
  expect_lte(sum(weights * cov %*% weights), min(variances[is_within(grid)]) + 1e-6)
  listed <- portfolio_weights(
    fit, lower = c(Food = 0, Beer = 0, Games = 0.1, Smoke = 0.2), upper = c(both = 0.5),
    groups = list(both = c("Beer", "Food"))
  )
  expect_equal(listed, weights, tolerance = 1e-7)
})

test_that("with costs the trades are the best, and a high cost leaves the weights alone", {
  previous <- c(0.1, 0.2, 0.3, 0.4)
  for (cost in list(0.5, 4, c(9, 0, 1, 3))) {
    weights <- portfolio_weights(fit, long_only = TRUE, previous = previous, cost = cost)
    expect_lte(
      sum(weights * cov %*% weights) + sum(cost * abs(weights - previous)),
      min(variances + colSums(cost * abs(t(grid) - previous))) + 1e-6
    )
  }
  expect_identical(unname(portfolio_weights(fit, previous = previous, cost = 1e9)), previous)
  least <- 1 / sum(solve(cov))
  expect_equal(
    portfolio_weights(fit, previous = previous, cost = "auto"),
    portfolio_weights(fit, previous = previous, cost = 0.3 * least)
  )
})

test_that("risk parity gives each asset the same part of the volatility", {
  weights <- portfolio_weights(fit, objective = "parity")
  expect_near(proportions(weights * cov %*% weights), 0.25, 1e-6)
  capped <- portfolio_weights(fit, objective = "parity", upper = c(Food = 0.1))
  objective <- function(w) log(rowSums(w * w %*% cov)) / 2 - rowMeans(log(w))
  expect_lte(objective(t(capped)), min(objective(grid[grid[, 1] <= 0.1 & grid[, 4] > 0, ])))
})

test_that("no portfolio has a lower expected shortfall in the same simulations", {
  heavy <- brief(fit_copula, y)
  losses <- -return_law(heavy)$draws(1, 2000, 1)
  shortfall <- function(w) mean(sort(drop(losses %*% w), decreasing = TRUE)[1:100])
  weights <- portfolio_weights(
    heavy, long_only = TRUE, objective = "shortfall", level = 0.95, ndraws = 2000, seed = 1
  )
  nearby <- grid[colSums(abs(t(grid) - weights)) < 0.3, ]
  # The shortfall of a sample has corners, at which the descent may stop just short.
  expect_lte(shortfall(weights), 1.001 * min(apply(nearby, 1, shortfall)))
})

test_that("limits that conflict are named, and the others are not", {
  error <- expect_error(class = "corbayes_input_error", portfolio_weights(
    fit, lower = c(Food = 0.3, Beer = 0.3, Games = 0.1), upper = c(staples = 0.5, vices = 0.9),
    groups = sectors
  ))
  expect_match(conditionMessage(error), "at least 0.3 in `Food`.*`Beer`.*at most 0.5 in `staples`")
  expect_no_match(conditionMessage(error), "Games|vices")
  expect_refused(portfolio_weights(fit, upper = c(tech = 0.5), groups = sectors), "`tech`")
  expect_refused(portfolio_weights(fit, groups = sectors[1:2]), "2 values")
  expect_refused(portfolio_weights(fit, previous = rep(25, 4), cost = 0.1), "sums to 100")
  expect_refused(portfolio_weights(fit, assets = "Food", lower = c(Beer = 0.1)), "cannot be held")
  expect_refused(portfolio_weights(fit, cost = 0.1), "needs `previous`")
  expect_refused(portfolio_weights(fit, previous = 1:4 / 10, cost = -1), "zero or more")
  expect_refused(portfolio_weights(fit, long_only = TRUE, target = 9), "cannot be reached.*from")
  expect_refused(portfolio_weights(fit, max_weight = 0.2), "sum to one")
  expect_refused(portfolio_weights(brief(fit_risk, y), target = 1), "as `mean`")
})

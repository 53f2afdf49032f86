returns <- tail(stocks, 260)[1:4]
fit <- brief(fit_risk, returns[1:200, ])

test_that("a fit takes in days, is saved, and carries on as if it had not been", {
  next_day <- add_days(fit, returns[201, ], draws = 40)
  expect_equal(nobs(next_day), 201)
  expect_equal(unique(volatilities(next_day)$date), returns$date[1:201])
  reopened <- readRDS(saved_file(next_day))
  expect_identical(
    draws_of(add_days(reopened, returns[202:203, ], draws = 40)),
    draws_of(add_days(next_day, returns[202:203, ], draws = 40))
  )
  expect_output(print(next_day), "Carried forward over 1 day")
  crash <- add_days(fit, replace(returns[201, ], 2:4, -12), draws = 40)
  expect_true(all(diag(forecast_cov(crash)) > diag(forecast_cov(next_day))))
})

test_that("each design can be carried forward, and then read like any fit", {
  designs <- list(
    list(dynamics = "common"), list(dynamics = "both"), list(regimes = 2), list(mean = "lagged")
  )
  for (design in designs) {
    first <- rlang::inject(brief(fit_risk, returns[1:100, ], !!!design))
    carried <- add_days(first, returns[101:103, ], draws = 20)
    expect_equal(dim(residuals(carried, type = "standardised")), c(103, 3))
    expect_equal(dim(posterior::as_draws_array(carried))[1:2], c(20, 2))
    expect_gt(portfolio_risk(carried, rep(1, 3), 0.95, ndraws = 1000)$value_at_risk, 0)
  }
})

test_that("it says when a refit is due", {
  expect_no_message(soon <- add_days(fit, returns[201:240, ], draws = 20))
  expect_message(
    late <- add_days(soon, returns[241, ], draws = 20), "41 days have been added to the 200",
    class = "corbayes_refit_message"
  )
  expect_output(print(late), "A refit is due")
  wild <- returns[201:230, ]
  wild[[2]] <- 3 * sd(returns[[2]]) * c(1, -1)
  expect_message(add_days(fit, wild, draws = 20), "raised the standard deviation of `AET`")
})

test_that("a day that was added already, and the wrong assets, are refused", {
  expect_refused(add_days(fit, returns[200:201, ]), format(returns$date[200]))
  expect_refused(add_days(fit, returns[201, 1:3]), names(returns)[4])
  expect_refused(add_days(brief(fit_gaussian, returns[-1]), returns[201, ]), "fit_volatility")
  expect_warning(add_days(fit, returns[201, -1], draws = 20), class = "corbayes_dates_warning")
})

test_long("days that are added one at a time give the posterior of a refit", {
  # A scale is given, as the default one would be from the fitted days.
  prior <- prior_inverse_wishart(scale = diag(3))
  for (dynamics in c("garch", "both")) {
    variances <- function(first) {
      t(vapply(1:10, function(seed) {
        fit <- brief(
          fit_volatility, returns[1:first, ], prior, dynamics = dynamics, tails = "t", warmup = 200,
          draws = 250, seed = seed + first
        )
        for (day in setdiff(1:246, 1:first)) fit <- add_days(fit, returns[day, ])
        log(diag(forecast_cov(fit)))
      }, numeric(3)))
    }
    expect_same_means(variances(241), variances(246))
  }
})

prices <- read.csv(system.file("extdata", "prices.csv", package = "corbayes"))
markets <- as_returns(tail(prices, 331))
year <- unchecked(fit_risk(markets[1:300, 1:5], chains = 2, warmup = 50, draws = 50, seed = 1))

test_that("update() refits all the days, with their dates and marks", {
  carried <- add_days(year, markets[301:330, 1:5], draws = 5)
  refit <- unchecked(update(readRDS(saved_file(carried))))
  expect_identical(draws_of(refit), draws_of(brief(fit_risk, markets[1:5])))
  expect_equal(carried$notes, refit$notes)
  expect_equal(refit$data$dates, markets$date)
})

test_that("a morning's mistakes draw a warning, though each comes in a single row", {
  add <- function(fit, row) suppressMessages(add_days(fit, row, draws = 5))
  scaled <- function(day, factor) cbind(markets[day, 1, drop = FALSE], factor * markets[day, 2:5])
  expect_no_warning(add(year, markets[301, 1:5]))
  expect_warning(add(year, scaled(301, 100)), class = "corbayes_prices_warning")
  decimals <- function(fit, day) add(fit, scaled(day, 0.01))
  expect_match(capture_warnings(Reduce(decimals, 301:310, year)), "both in decimals")
  expect_warning(add(year, markets[304, 1:5]), class = "corbayes_gap_warning")
  stale <- function(fit, day) add(fit, replace(markets[day, 1:5], "london", 0))
  expect_warning(Reduce(stale, 301:305, year), "`london` has been exactly zero for 5 days")
})

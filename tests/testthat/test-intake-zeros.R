calm <- subset(stocks, date >= "2005-01-01" & date <= "2006-06-30")[1:4]
week <- merge(data.frame(date = seq(min(calm$date), max(calm$date), 1)), calm, all.x = TRUE)
week$coin <- withr::with_seed(1, 2 * rt(nrow(week), 4))

test_that("prices carried over weekends give what NA gives, or else a warning", {
  carried <- replace(week, is.na(week), 0)
  forecast <- function(returns) sqrt(diag(forecast_cov(brief(fit_risk, returns))))
  expect_equal(forecast(carried), forecast(week), tolerance = 0.1)
  found <- warnings_of(brief(fit_volatility, carried[-2]))
  expect_match(found[["corbayes_zeros_warning"]], "is exactly zero in 3\\d%.*use NA")
})

test_that("a holding that is priced weekly draws a warning in every model", {
  fridays <- seq(5, nrow(crisis_returns), 5)
  stale <- crisis_returns
  stale[, 1] <- replace(0 * stale[, 1], fridays, diff(c(0, cumsum(stale[, 1])[fridays])))
  name <- paste0("`", colnames(stale)[1], "` .* exactly zero in 80%")
  found <- warnings_of(brief(fit_risk, stale))
  expect_match(found[["corbayes_zeros_warning"]], name)
  expect_warned(brief(fit_capm, stale, rowMeans(crisis_returns)), "zeros", name)
  expect_warned(brief(fit_gaussian, stale), "zeros", name)
  rounding <- withr::with_seed(1, rnorm(nrow(stale), 0, 1e-14))
  expect_warned(brief(fit_student, stale + rounding), "zeros", name)
})

test_that("components near two degrees of freedom draw a warning", {
  wild <- withr::with_seed(1, matrix(rt(1500, 0.8), 500))
  expect_match(warnings_of(brief(fit_risk, wild))[["corbayes_tails_warning"]], "bound of 2")
})

test_that("a holiday on which one asset ticks is closed, in new days and in fitted ones", {
  earlier <- head(crisis_returns, -3)
  fit <- brief(fit_risk, earlier)
  shut <- ticked <- replace(tail(crisis_returns, 3), c(2, 5, 8, 11), 0)
  ticked[2, 3] <- 0.01
  forecast <- function(days) rolling_forecast(fit, days, weights = rep(1 / 4, 4))
  expect_identical(forecast(ticked), forecast(shut))
  expect_same_draws(brief(fit_risk, rbind(earlier, ticked)), brief(fit_risk, rbind(earlier, shut)))
})

test_that("the advice on zeros is in the words of the data", {
  moods <- withr::with_seed(1, matrix(sample(-50:50, 600, replace = TRUE), 200))
  moods[21:40, 2] <- 0
  found <- warnings_of(brief(fit_gaussian, moods))
  expect_match(found[["corbayes_zeros_warning"]], "20 rows running.*not recorded")
  expect_no_match(found, "listing")
})

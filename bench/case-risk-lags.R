# The correlation of the S&P 500 with seven other markets over ten days: as it was, over overlapping
# periods, and as fit_risk() forecasts it with constant correlations, with and without lagged means.
function(folder) {
  prices <- price_table(folder, "eight_markets")
  returns <- suppressWarnings(as_returns(prices))
  logs <- log(as.matrix(prices[-1]))
  fitted <- vapply(c(zero = "zero", lagged = "lagged"), function(mean) {
    fit <- fit_risk(returns, mean = mean, correlation = "constant", tails = "t", seed = 1)
    cov2cor(forecast_cov(fit, horizon = 10))[-1, 1]
  }, numeric(7))
  data.frame(
    market = rownames(fitted), one_day = cor(diff(logs), use = "pairwise")[-1, 1],
    ten_days = cor(diff(logs, 10), use = "pairwise")[-1, 1], fitted
  )
}

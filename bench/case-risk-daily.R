# add_days() over the 20 stocks' last days, one at a time, beside a refit. The risk is that of equal
# weights at 99%, and the differences are in percent of the refit's figures.
function(folder) {
  y <- risk_periods(folder)$stocks$y
  equal <- rep(1 / ncol(y), ncol(y))
  first <- nrow(y) - 250
  fit <- fit_risk(y[seq_len(first), ], seed = 1)
  do.call(rbind, lapply(c(1, 20, 250), function(added) {
    seconds <- system.time(carried <- add_days(fit, y[first + 1, , drop = FALSE]))[["elapsed"]]
    for (day in seq_len(min(added, 20))[-1]) {
      carried <- add_days(carried, y[first + day, , drop = FALSE])
    }
    if (added > 20) carried <- add_days(carried, y[first + 21:added, ])
    refit_seconds <- system.time(refit <- fit_risk(y[seq_len(first + added), ], seed = 2))
    risks <- lapply(list(carried, refit), portfolio_risk, equal, 0.99)
    sds <- lapply(list(carried, refit), function(own) sqrt(diag(forecast_cov(own))))
    data.frame(
      added, seconds_a_day = seconds, refit_seconds = refit_seconds[["elapsed"]],
      value_at_risk = 100 * (risks[[1]]$value_at_risk / risks[[2]]$value_at_risk - 1),
      mcse = 100 * sqrt(risks[[1]]$mcse^2 + risks[[2]]$mcse^2) / risks[[2]]$value_at_risk,
      worst_volatility = 100 * max(abs(sds[[1]] / sds[[2]] - 1))
    )
  }))
}

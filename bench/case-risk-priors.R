# prior_adaptive() beside the default prior in fit_risk(): the time of a default fit, whether it
# converges, and the mean log score of the last 100 fitted days of the case `risk`. No tested day is
# used. The last row has a year's returns on 30 of the London stocks, where a prior matters most.
function(folder) {
  source("bench/risk-peers.R", local = TRUE)
  sets <- lapply(risk_periods(folder), function(set) set$y[seq_len(set$fitted), ])
  if (!is.null(sets$london)) sets$london <- tail(sets$london[, 1:30], 350)
  do.call(rbind, Map(names(sets), sets, f = function(data, y) {
    tested <- nrow(y) - 99:0
    priors <- list(default = prior_inverse_wishart(), adaptive = prior_adaptive())
    found <- lapply(priors, function(prior) {
      time <- system.time(fit <- suppressWarnings(fit_risk(y[-tested, ], prior = prior, seed = 1)))
      scores <- rolling_forecast(fit, y[tested, ], ndraws = 2, block = Inf)$log_score
      list(seconds = time[["user.self"]], converged = is_converged(fit), scores = scores)
    })
    lead <- found$adaptive$scores - found$default$scores
    row <- data.frame(
      data, assets = ncol(y), days = tested[1] - 1, default = found$default[1:2],
      adaptive = found$adaptive[1:2], lead = mean(lead), error = daily_error(lead)
    )
    message(paste(utils::capture.output(print(row, digits = 3)), collapse = "\n"))
    row
  }))
}

# Two threads against one: four chains of the default CAPM, and one chain of a large probit model.
function(folder) {
  train <- industry_periods(folder)$train
  binary <- ar_rows(20000, 20, 0.5) > 0.3
  fits <- list(
    "four chains" = function(...) {
      fit_capm(train[4:23], train$market, risk_free = train$risk_free, thin = 1, ...)
    },
    "one chain" = function(...) {
      fit_probit(binary, prior_lkj(), chains = 1, warmup = 50, draws = 50, ...)
    }
  )
  seconds <- sapply(1:2, function(threads) {
    sapply(fits, function(fit) least_seconds(function() fit(threads = threads, seed = 1)))
  })
  data.frame(
    case = names(fits), one_thread = seconds[, 1], two_threads = seconds[, 2],
    ratio = seconds[, 2] / seconds[, 1]
  )
}

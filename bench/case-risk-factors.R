# factorstochvol's mean log scores on the stocks and the currencies of the case `risk`.
function(folder) {
  source("bench/risk-peers.R", local = TRUE)
  sets <- head(risk_periods(folder), 2)
  cat("factorstochvol is", format(packageVersion("factorstochvol")), "\n")
  scores <- parallel::mclapply(sets, mc.cores = 2, function(set) {
    set.seed(1)
    mean(factor_volatility(set$y, set$fitted)$log_score)
  })
  data.frame(data = names(sets), log_score = unlist(scores))
}

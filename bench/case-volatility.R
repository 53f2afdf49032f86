# Stochastic volatility of daily returns in percent, on the complete graph.
function(folder) {
  returns <- stock_periods(folder)$train
  y <- as.matrix(returns[-1])
  y <- y[complete.cases(y) & rowSums(y != 0) > 0, ]
  data <- list(n = nrow(y), p = ncol(y), y = y, phi_sd = 1, tau_prior = c(3, 1))
  start <- list(K = solve(cov(y)), phi = 0.9, tau = 3, x = numeric(nrow(y)))
  stan <- measure_stan(
    compile_stan("volatility"), data, c("cor", "phi", "tau", "x"), 500, 3000, start,
    seeds = 1
  )
  ours <- measure_corbayes(function(seed) {
    fit_volatility(y, prior_inverse_wishart(3, diag(ncol(y))), thin = 1, threads = 1, seed = seed)
  }, c("cor", "phi", "tau", "volatility"))
  compare("volatility", ours, stan)
}

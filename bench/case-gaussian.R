# Zero-mean Gaussian rows with known unit variances and AR(0.7) correlations, under LKJ(1).
function(folder) {
  model <- compile_stan("gaussian")
  do.call(rbind, lapply(c(10, 25, 50), function(p) {
    scatter <- crossprod(ar_rows(100, p, 0.7))
    data <- list(n = 100, p = p, A = t(chol(scatter)))
    # Stan's random starts are singular at p = 50, so it starts at the identity.
    stan <- measure_stan(model, data, "cor", 500, 4000, init = 0, seeds = if (p < 50) 1:3 else 1)
    ours <- measure_corbayes(function(seed) {
      data <- scatter_stats(scatter, 100)
      fit_gaussian(
        data, prior_lkj(1),
        sd = 1, chains = 1, warmup = 500, draws = 4000, threads = 1, seed = seed
      )
    }, "cor")
    compare(paste("gaussian, p =", p), ours, stan)
  }))
}

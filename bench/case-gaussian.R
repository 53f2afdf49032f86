# Zero-mean Gaussian rows with known unit variances and AR(0.7) correlations, under LKJ(1).
function(folder) {
  model <- compile_stan("gaussian")
  do.call(rbind, lapply(c(10, 25, 50), function(p) {
    set.seed(p)
    scatter <- crossprod(matrix(rnorm(100 * p), 100) %*% chol(0.7^abs(outer(1:p, 1:p, "-"))))
    stan <- measure_stan(model, list(n = 100, p = p, A = t(chol(scatter))), "cor", 1000, 1000)
    ours <- measure_corbayes(function(seed) {
      fit_gaussian(scatter_stats(scatter, 100), prior_lkj(1), sd = 1, threads = 1, seed = seed)
    }, "cor")
    compare(paste("gaussian, p =", p), ours, stan)
  }))
}

# The trial's complete rows, against bayesm's Gibbs sampler under its own default prior.
function(folder) {
  trial <- binary_trial(folder)
  y <- tapply(trial$success, trial[c("id", "time")], c)
  y <- y[complete.cases(y), ]
  p <- ncol(y)
  data <- list(p = p, y = as.vector(t(y)), X = kronecker(rep(1, nrow(y)), diag(p)))
  theirs <- do.call(rbind, lapply(1:3, function(seed) {
    set.seed(seed)
    seconds <- processor_seconds(utils::capture.output(
      peer <- bayesm::rmvpGibbs(data, Mcmc = list(R = 44000, nprint = 0))
    ))
    cor <- apply(peer$sigmadraw[-(1:4000), ], 1, function(x) {
      cov2cor(matrix(x, p))[upper.tri(diag(p))]
    })
    data.frame(seconds = seconds, ess = min(apply(cor, 1, posterior::ess_bulk)))
  }))
  ours <- measure_corbayes(
    function(seed) fit_probit(y, prior_lkj(1), thin = 1, threads = 1, seed = seed), "cor"
  )
  compare("probit, complete", ours, theirs, paste("bayesm", packageVersion("bayesm")))
}

# How the cost of an iteration grows with the number of variables when max_lag is 3.
function(folder) {
  seconds_per_iteration <- function(p, prior) {
    set.seed(p)
    y <- t(apply(matrix(rnorm(200 * p), 200), 1, stats::filter, 0.7, "recursive"))
    iteration_seconds(function(...) fit_gaussian(y, prior, ...), 5e5 / p)
  }
  priors <- list(
    shrinkage = prior_pac_shrinkage(max_lag = 3), selection = prior_pac_selection(max_lag = 3)
  )
  small <- sapply(priors, seconds_per_iteration, p = 50)
  large <- sapply(priors, seconds_per_iteration, p = 500)
  data.frame(
    prior = names(priors), ms_at_50 = 1000 * small, ms_at_500 = 1000 * large, ratio = large / small
  )
}

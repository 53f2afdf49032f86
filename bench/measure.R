# Effective draws per second, for corbayes and its peers. Time is the whole fit with its warm-up,
# without compilation.

bulk_ess <- function(draws) {
  suppressWarnings(apply(unclass(draws), 3, posterior::ess_bulk))
}

# Stan reports this too, and other work on the machine changes it least.
processor_seconds <- function(expr) {
  sum(system.time(expr)[c("user.self", "sys.self")])
}

# A row for each seed. `fit` is a function of one.
measure_corbayes <- function(fit, families, seeds = 1:5) {
  do.call(rbind, lapply(seeds, function(seed) {
    seconds <- processor_seconds(result <- fit(seed))
    ess <- min(bulk_ess(posterior::as_draws_array(result, variable = families)))
    data.frame(seconds = seconds, ess = ess)
  }))
}

# A smaller effective size is too poorly known to divide by.
least_peer_ess <- 100

# The ratio of the median rates, and its range over all pairs of seeds. A peer's run that falls
# short of `least_peer_ess` is credited with that many, in the time of its sampling alone. The ratio
# is then a lower bound.
compare <- function(case, ours, peer, peer_name = stan_version()) {
  short <- !(peer$ess >= least_peer_ess)
  credited <- least_peer_ess / (if (is.null(peer$sampling)) peer$seconds else peer$sampling)
  theirs <- ifelse(short, credited, peer$ess / peer$seconds)
  rates <- ours$ess / ours$seconds
  data.frame(
    case = case, seconds = median(ours$seconds), ess = median(ours$ess), rate = median(rates),
    peer = peer_name, peer_seconds = median(peer$seconds), peer_ess = median(peer$ess),
    peer_rate = median(theirs), ratio = median(rates) / median(theirs),
    least = min(rates) / max(theirs), most = max(rates) / min(theirs), bound = any(short)
  )
}

# Processor time for one run times the mean variance of the edge probabilities between runs, which
# is the cost of a given Monte Carlo error. `probabilities` has a column for each run.
edge_cost <- function(seconds, probabilities) {
  mean(seconds) * mean(apply(probabilities, 1, var))
}

# Their ratio for two sides, and its range when one run of each is left out.
compare_edges <- function(case, ours, peer, peer_name) {
  costs <- function(side) {
    without <- function(run) edge_cost(side$seconds[-run], side$probabilities[, -run])
    c(edge_cost(side$seconds, side$probabilities), sapply(seq_along(side$seconds), without))
  }
  ratios <- outer(costs(peer), costs(ours), "/")
  error <- function(side) sqrt(edge_cost(1, side$probabilities))
  data.frame(
    case = case, seconds = mean(ours$seconds), error = error(ours), peer = peer_name,
    peer_seconds = mean(peer$seconds), peer_error = error(peer), ratio = ratios[1],
    least = min(ratios), most = max(ratios)
  )
}

# `probabilities` is a function of a seed that gives a matrix of them.
measure_edges <- function(probabilities, seeds) {
  edge_runs(lapply(seeds, function(seed) {
    seconds <- processor_seconds(found <- probabilities(seed))
    list(seconds = seconds, found = found[upper.tri(found)])
  }))
}

edge_runs <- function(runs) {
  list(seconds = sapply(runs, `[[`, "seconds"), probabilities = sapply(runs, `[[`, "found"))
}

# The least of three elapsed times, for fits too short to converge.
least_seconds <- function(run) {
  min(replicate(3, system.time(suppressWarnings(run()))[["elapsed"]]))
}

# `fit` takes settings of the chains. The difference of two run lengths leaves out the set-up and
# the warm-up, whose iterations differ in cost.
iteration_seconds <- function(fit, iterations) {
  seconds <- function(thin) {
    least_seconds(function() fit(chains = 1, warmup = 100, draws = 1, thin = thin, seed = 1))
  }
  (seconds(round(iterations) + 1) - seconds(1)) / round(iterations)
}

# Zero-mean normal rows with AR(1) correlations, the same for a given size.
ar_rows <- function(n, p, correlation) {
  set.seed(p)
  matrix(rnorm(n * p), n) %*% chol(correlation^abs(outer(1:p, 1:p, "-")))
}

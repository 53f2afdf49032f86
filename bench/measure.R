# Effective draws per second, for corbayes and for Stan. Time is the whole fit with its warm-up,
# without compilation.

bulk_ess <- function(draws) {
  suppressWarnings(apply(unclass(draws), 3, posterior::ess_bulk))
}

# `fit` is a function of a seed. Of three runs, the one with the median rate is reported.
measure_corbayes <- function(fit, families) {
  runs <- do.call(rbind, lapply(1:3, function(seed) {
    seconds <- system.time(result <- fit(seed))[["elapsed"]]
    ess <- min(bulk_ess(posterior::as_draws_array(result, variable = families)))
    data.frame(seconds = seconds, ess = ess)
  }))
  runs[order(runs$ess / runs$seconds)[2], ]
}

compile_stan <- function(name) {
  # Debian's BH package has no headers of its own.
  if (!nzchar(system.file("include", package = "BH"))) {
    rstan::rstan_options(boost_lib = "/usr/include")
  }
  rstan::stan_model(file.path("bench", "stan", paste0(name, ".stan")))
}

# One chain. Of `cor`, only the entries above the diagonal count.
measure_stan <- function(model, data, parameters, warmup, draws, init = "random", pick = min) {
  force(model)
  seconds <- system.time(fit <- suppressWarnings(rstan::sampling(
    model, data,
    pars = parameters, chains = 1, warmup = warmup, iter = warmup + draws, init = init, seed = 1,
    refresh = (warmup + draws) / 10
  )))[["elapsed"]]
  values <- as.array(fit, pars = parameters)
  cells <- utils::strcapture("^cor\\[(\\d+),(\\d+)\\]$", dimnames(values)[[3]], list(i = 0, j = 0))
  kept <- is.na(cells$i) | cells$i < cells$j
  data.frame(seconds = seconds, ess = pick(bulk_ess(values[, , kept, drop = FALSE])))
}

compare <- function(case, ours, peer, peer_name = paste("rstan", packageVersion("rstan"))) {
  rates <- c(ours$ess / ours$seconds, peer$ess / peer$seconds)
  data.frame(
    case = case, seconds = ours$seconds, ess = ours$ess, per_second = rates[1],
    peer = peer_name, peer_seconds = peer$seconds, peer_ess = peer$ess, peer_per_second = rates[2],
    ratio = rates[1] / rates[2]
  )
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

# fit_temporal() against Stan, on four items of 50 people at 60 prompts. Every coefficient is so far
# from zero that the posterior has no other pattern, and Stan needs no sum over them. It has the
# better of two forms of the means.
function(folder) {
  source("bench/series.R", local = TRUE)
  model <- compile_stan("temporal")
  lag <- diag(0.2, 4) + 0.15 * matrix(c(1, 1, -1, 1, 1, 1, 1, -1, -1, 1, 1, 1, -1, -1, 1, 1), 4)
  chain <- 0.5^abs(outer(1:4, 1:4, "-"))
  run <- function(case, missed) {
    set.seed(1)
    rows <- simulated_prompts(50, 6, 10, lag, chain, chain, missed)
    fit <- fit_like_stan(rows, seed = 1)
    message(case, ": the least inclusion is ", min(edge_table(fit, of = "temporal")$inclusion))
    stan <- lapply(0:1, function(centred) {
      data <- temporal_stan_data(rows, fit, matrix(1, 1, 16), centred)
      parameters <- c("lag", "coef", "cor", "sd_innovation", "between_sd")
      measure_stan(model, data, parameters, 500, 1000, seeds = 1:2)
    })
    rates <- sapply(stan, function(runs) median(runs$ess / runs$seconds))
    ours <- measure_corbayes(
      function(seed) fit_like_stan(rows, thin = 1, threads = 1, seed = seed),
      c("lag", "coef", "cor", "sd", "between:sd")
    )
    compare(case, ours, stan[[which.max(rates)]])
  }
  rbind(run("complete", 0), run("a third missed", 1 / 3))
}

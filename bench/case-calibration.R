# The default network's edge probabilities on known graphs, beside priors whose edges have a fixed
# width. The variable CORBAYES_BENCH_REPLICATES may hold the number of data sets of each kind.
function(folder) {
  source("bench/known-networks.R", local = TRUE)
  sizes <- list(
    small = list(p = 15, n = 400, density = 0.4, least = 0.05, most = 0.2),
    middling = list(p = 15, n = 150, density = 0.25, least = 0.1, most = 0.3),
    large = list(p = 15, n = 100, density = 0.12, least = 0.25, most = 0.45)
  )
  fixed <- c(
    lapply(c(3, 10), prior_gwishart), list(prior_covariance_selection()),
    lapply(c(0.13, 0.2, 0.35), prior_adaptive, factors = 0)
  )
  replicates <- as.integer(Sys.getenv("CORBAYES_BENCH_REPLICATES", "20"))
  kinds <- expand.grid(edges = names(sizes), data = c("continuous", "ordinal"))
  do.call(rbind, Map(function(edges, data) {
    runs <- parallel::mclapply(seq_len(replicates), mc.cores = 2, function(number) {
      # The prior was tuned on networks from small seeds, so these are kept for judging it.
      set.seed(1e6 + number)
      case <- do.call(known_network, sizes[[edges]])
      if (data == "ordinal") case <- as_ratings(case)
      fit <- function(...) suppressMessages(suppressWarnings(fit_network(case$y, ..., seed = 1)))
      # One short chain leaves a Monte Carlo variance far below any of the Brier scores.
      others <- vapply(fixed, function(prior) {
        probs <- inclusion_probs(fit(prior, chains = 1, warmup = 200, draws = 800, thin = 2))
        probs[upper.tri(probs)]
      }, numeric(length(case$edge)))
      data.frame(edge = case$edge, edge_table(fit())[c("inclusion", "verdict")], others = I(others))
    })
    runs <- do.call(rbind, runs)
    briers <- colMeans((runs$others - runs$edge)^2)
    data.frame(
      data, edges,
      calibration = calibration_error(runs$inclusion, runs$edge),
      brier = mean((runs$inclusion - runs$edge)^2), best_fixed = min(briers),
      its_prior = fixed[[which.min(briers)]]$label, gwishart = briers[1],
      true_absent = mean(runs$verdict[runs$edge] == "absent"),
      null_absent = mean(runs$verdict[!runs$edge] == "absent"),
      null_present = mean(runs$verdict[!runs$edge] == "present")
    )
  }, as.character(kinds$edges), as.character(kinds$data)))
}

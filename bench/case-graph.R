# The time to reach BDgraph's root-mean-square error in edge probabilities, against a long run of
# ours under the same normaliser. Our chain grows by a fifth until it gets there, over five seeds.
function(folder) {
  run_size <- function(p, normalizers) {
    set.seed(p)
    y <- scale(BDgraph::bdgraph.sim(p = p, n = 100, size = p)$data)
    peer_seconds <- system.time(peer <- BDgraph::bdgraph(
      y,
      iter = 10000, g.prior = 2 / (p - 1), df.prior = 3, cores = 1, verbose = FALSE
    ))[["elapsed"]]
    ours <- function(normalizer, draws, seed) {
      prior <- prior_gwishart(3, diag(p), graph_bernoulli(), normalizer)
      inclusion_probs(suppressWarnings(fit_gaussian(
        scatter_stats(crossprod(y), 100), prior,
        chains = 1, warmup = 10 + draws %/% 10, draws = draws, seed = seed
      )))
    }
    error <- function(a, b) sqrt(mean((a - b)[upper.tri(a)]^2))
    long <- ours("approximate", 50000, 100)
    peer_error <- error(BDgraph::plinks(peer, round = 10), long)
    do.call(rbind, lapply(normalizers, function(normalizer) {
      truth <- if (normalizer == "exact") ours(normalizer, 10000, 100) else long
      for (draws in round(20 * 1.2^(0:30))) {
        seconds <- system.time(runs <- lapply(1:5, ours, normalizer = normalizer, draws = draws))
        reached <- sqrt(mean(sapply(runs, error, truth)^2))
        if (reached <= peer_error) break
      }
      data.frame(
        case = paste0("graph, p = ", p, ", ", normalizer), draws = draws, error = reached,
        seconds = seconds[["elapsed"]] / 5, peer = paste("BDgraph", packageVersion("BDgraph")),
        peer_error = peer_error, peer_seconds = peer_seconds,
        ratio = peer_seconds / (seconds[["elapsed"]] / 5)
      )
    }))
  }
  rbind(run_size(50, c("approximate", "exact")), run_size(100, "approximate"))
}

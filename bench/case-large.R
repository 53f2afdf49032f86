# A sparse graph on 1,000 variables from 2,000 rows: the time, the peak memory where Linux reports
# it, and the area under the ROC curve. The true graph has 1,500 random edges.
function(folder) {
  set.seed(1)
  p <- 1000
  graph <- igraph::as_adjacency_matrix(igraph::sample_gnm(p, 1500), sparse = FALSE)
  weights <- graph * upper.tri(graph) * runif(p^2, 0.1, 0.3) * sample(c(-1, 1), p^2, TRUE)
  weights <- weights + t(weights)
  precision <- weights + diag(0.1 - min(eigen(weights, only.values = TRUE)$values), p)
  y <- t(backsolve(chol(precision), matrix(rnorm(2000 * p), p)))
  seconds <- system.time(fit <- fit_gaussian(
    y, prior_gwishart(normalizer = "approximate"),
    chains = 2, warmup = 50, draws = 200, threads = 1, seed = 1
  ))[["elapsed"]]
  print(fit)
  probability <- inclusion_probs(fit)[upper.tri(graph)]
  truth <- graph[upper.tri(graph)] == 1
  status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
  data.frame(
    seconds = seconds,
    peak_gb = c(as.numeric(gsub("\\D", "", grep("VmHWM", status, value = TRUE))), NA)[1] / 2^20,
    auc = (mean(rank(probability)[truth]) - (sum(truth) + 1) / 2) / sum(!truth),
    found = sum(probability[truth] > 0.5), false = sum(probability[!truth] > 0.5)
  )
}

# How well each package finds a known graph, with its default priors, on two cores. The variable
# CORBAYES_BENCH_REPLICATES may hold the number of data sets of each kind.
function(folder) {
  source("bench/known-networks.R", local = TRUE)
  p <- 15
  n <- 300
  pairs <- upper.tri(diag(p))
  middling <- function() known_network(p, n, 0.2, 0.15, 0.4)
  small <- function() known_network(p, n, 0.4, 0.05, 0.2)
  kinds <- list(
    continuous = middling, "continuous, small edges" = small,
    "ordinal, latent normal" = function() as_ratings(middling()),
    "ordinal, small edges" = function() as_ratings(small()),
    # The thresholds offset the neighbours' pull, so that the middle level is the commonest.
    "ordinal, bgms's model" = function() {
      weights <- random_weights(p, 0.2, 0.1, 0.25)
      main <- outer(-2 * rowSums(weights), 1:4) + rep(1 - (1:4 - 2)^2 / 4, each = p) +
        rnorm(4 * p, 0, 0.2)
      y <- bgms::simulate_mrf(n, p, 4, weights / 2, main, seed = sample.int(1e6, 1))
      list(y = y, edge = weights[pairs] != 0)
    }
  )
  packages <- list(
    corbayes = function(y, ordinal) inclusion_probs(fit_network(y, seed = 1)),
    # A quarter of its default run.
    bgms = function(y, ordinal) {
      fit <- bgms::bgm(
        y, if (ordinal) "ordinal" else "continuous",
        iter = 500, warmup = 500, cores = 2, display_progress = "none", verbose = FALSE, seed = 1
      )
      S7::prop(fit, "posterior_mean_indicator")
    },
    BDgraph = function(y, ordinal) {
      method <- if (ordinal) "gcgm" else "ggm"
      fit <- BDgraph::bdgraph(y, method = method, cores = 2, verbose = FALSE)
      BDgraph::plinks(fit, round = 10)
    }
  )
  replicates <- replicate_count(8)
  runs <- do.call(rbind, lapply(seq_len(replicates * length(kinds)), function(number) {
    set.seed(number)
    kind <- names(kinds)[(number - 1) %% length(kinds) + 1]
    case <- kinds[[kind]]()
    do.call(rbind, lapply(names(packages), function(package) {
      seconds <- system.time({
        found <- suppressMessages(packages[[package]](case$y, startsWith(kind, "ordinal")))
      })[["elapsed"]]
      message(kind, ", ", package, ": ", round(seconds, 1), " s")
      data.frame(kind, package, number, seconds, edge = case$edge, prob = found[pairs])
    }))
  }))
  do.call(rbind, lapply(split(runs, runs[c("package", "kind")]), function(own) {
    briers <- tapply((own$prob - own$edge)^2, own$number, mean)
    data.frame(
      data = own$kind[1], package = paste(own$package[1], packageVersion(own$package[1])),
      found = mean(own$prob[own$edge] > 0.5), false = sum(own$prob[!own$edge] > 0.5) / replicates,
      auc = (mean(rank(own$prob)[own$edge]) - (sum(own$edge) + 1) / 2) / sum(!own$edge),
      brier = mean(briers), brier_se = sd(briers) / sqrt(replicates),
      calibration = calibration_error(own$prob, own$edge), seconds = mean(own$seconds)
    )
  }))
}

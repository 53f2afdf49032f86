# Networks of complete, scaled rows with Bernoulli(0.5) edges, against bgms, whose prior on the
# edges' weights differs. Each run is a default one, but that bgms has one chain of its four.
function(folder) {
  tables <- if (is.null(folder)) {
    list(stocks = corbayes::stocks[-1])
  } else {
    user_tables(folder)[c("wenchuan", "big_five", "stocks")]
  }
  do.call(rbind, Map(function(name, y) {
    y <- scale(stats::na.omit(as.matrix(y)))
    theirs <- measure_edges(function(seed) {
      fit <- bgms::bgm(
        y, "continuous",
        update_method = "gibbs", chains = 1, cores = 1, display_progress = "none", verbose = FALSE,
        seed = seed
      )
      S7::prop(fit, "posterior_mean_indicator")
    }, seeds = if (ncol(y) < 50) 1:5 else 1:3)
    prior <- prior_gwishart(graph = graph_bernoulli(0.5))
    ours <- measure_edges(function(seed) {
      inclusion_probs(fit_gaussian(y, prior, threads = 1, seed = seed))
    }, seeds = if (ncol(y) < 50) 1:12 else 1:5)
    peer <- paste("bgms", packageVersion("bgms"))
    compare_edges(paste0(name, ", p = ", ncol(y)), ours, theirs, peer)
  }, names(tables), tables))
}

# How well planted communities are found, as the adjusted Rand index with the true partition. The
# variable CORBAYES_BENCH_REPLICATES may hold the number of data sets of each kind.
function(folder) {
  source("bench/known-networks.R", local = TRUE)
  # Edges within a block are positive, and have the sizes `strong`. Those between have `weak`.
  planted <- function(sizes, within, between, n, strong = c(0.15, 0.3), weak = strong) {
    function() {
      labels <- sample(rep(seq_along(sizes), sizes))
      p <- length(labels)
      same <- outer(labels, labels, "==")
      weights <- upper.tri(same) * (runif(p^2) < ifelse(same, within, between)) * ifelse(
        same, runif(p^2, strong[1], strong[2]),
        runif(p^2, weak[1], weak[2]) * sign(runif(p^2) - 0.25)
      )
      list(y = rows_of_weights(list(weights + t(weights)), n)[[1]], labels = labels)
    }
  }
  kinds <- list(
    "4 of 5, clear" = planted(rep(5, 4), 0.8, 0.05, 500),
    "4 of 5, faint" = planted(rep(5, 4), 0.6, 0.12, 500),
    "2 of 10" = planted(c(10, 10), 0.45, 0.08, 500),
    "10, 6 and 4" = planted(c(10, 6, 4), 0.6, 0.06, 500),
    "4 of 5, weak bridges" = planted(rep(5, 4), 0.7, 0.15, 500, weak = c(0.05, 0.12)),
    "4 of 5, 150 rows" = planted(rep(5, 4), 0.8, 0.05, 150),
    "4 correlated factors" = function() {
      labels <- sample(rep(1:4, 5))
      factors <- matrix(rnorm(4 * 500), 500) %*% chol(0.5 + diag(0.5, 4))
      loadings <- rep(runif(20, 0.4, 0.7), each = 500)
      y <- factors[, labels] * loadings + rnorm(20 * 500) * sqrt(1 - loadings^2)
      list(y = scale(y), labels = labels)
    },
    "none" = planted(20, 0.2, 0, 500)
  )
  methods <- list(
    corbayes = function(y) {
      prior <- prior_adaptive(factors = 0, graph = graph_blocks())
      fit <- suppressMessages(fit_network(y, prior, threads = 1, seed = 1))
      probs <- suppressMessages(group_probs(fit))
      labels <- max.col(probs[, colnames(probs) != "other", drop = FALSE], "first")
      structure(labels, several = 1 - group_count_probs(fit)[[1]])
    },
    # One chain of its four.
    bgms = function(y) {
      fit <- bgms::bgm(
        y, "continuous",
        edge_prior = bgms::sbm_prior(), update_method = "gibbs", chains = 1, cores = 1,
        display_progress = "none", verbose = FALSE, seed = 1
      )
      S7::prop(fit, "posterior_mean_allocations")
    },
    walktrap = function(y) {
      weights <- suppressMessages(suppressWarnings(qgraph::EBICglasso(cor(y), nrow(y))))
      graph <- igraph::graph_from_adjacency_matrix(abs(weights), "upper", weighted = TRUE)
      igraph::membership(igraph::cluster_walktrap(graph))
    }
  )
  chosen <- strsplit(Sys.getenv("CORBAYES_BENCH_METHODS", toString(names(methods))), ", *")[[1]]
  do.call(rbind, lapply(seq_along(kinds), function(kind) {
    cases <- lapply(seq_len(replicate_count(10)), function(number) {
      set.seed(100 * kind + number)
      kinds[[kind]]()
    })
    do.call(rbind, lapply(chosen, function(method) {
      seconds <- processor_seconds(found <- lapply(cases, function(own) methods[[method]](own$y)))
      # With one true block the index is undefined if it is found, which counts as one.
      rand <- mapply(found, cases, FUN = function(labels, own) {
        index <- igraph::compare(as.integer(factor(labels)), own$labels, "adjusted.rand")
        if (is.nan(index)) 1 else index
      })
      message(names(kinds)[kind], ", ", method, ": ", round(mean(rand), 2))
      data.frame(
        blocks = names(kinds)[kind], method, rand = mean(rand), se = sd(rand) / sqrt(length(rand)),
        found = mean(lengths(lapply(found, unique))),
        several = mean(vapply(found, function(own) c(attr(own, "several"), NA_real_)[1], 0)),
        seconds = seconds / length(cases)
      )
    }))
  }))
}

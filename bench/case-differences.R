# How well planted differences between groups are found, beside bgms::bgmCompare(). There are ten
# variables, and six of their 45 pairs differ. Each group has its own thresholds. The variable
# CORBAYES_BENCH_REPLICATES may hold the number of data sets of each kind.
function(folder) {
  source("bench/known-networks.R", local = TRUE)
  p <- 10
  latent <- function(groups, n, observe) {
    function() {
      truth <- differing_weights(random_weights(p, 0.3, 0.15, 0.3), groups, 6, 0.15, 0.3)
      list(tables = lapply(rows_of_weights(truth$weights, n), observe), differs = truth$differs)
    }
  }
  ratings <- function(y) as_ratings(list(y = y))$y
  kinds <- list(
    "ratings, 2 groups of 400" = latent(2, 400, ratings),
    "binary, 2 groups of 600" = latent(2, 600, function(y) 1 * (ratings(y) >= 2)),
    "ratings, 3 groups of 250" = latent(3, 250, ratings),
    # The thresholds offset the neighbours' pull, so that the middle level is the commonest.
    "bgms's model, 2 groups of 400" = function() {
      truth <- differing_weights(random_weights(p, 0.3, 0.1, 0.2), 2, 6, 0.1, 0.2)
      tables <- lapply(truth$weights, function(weights) {
        main <- outer(-2 * rowSums(weights), 1:4) + rep(1 - (1:4 - 2)^2 / 4, each = p) +
          rnorm(4 * p, 0, 0.2)
        bgms::simulate_mrf(400, p, 4, weights / 2, main, seed = sample.int(1e6, 1))
      })
      list(tables = tables, differs = truth$differs)
    }
  )
  # Each gives every pair's probability that some groups differ there.
  ours <- function(y, group) {
    fit <- suppressMessages(fit_network(y, by = group, share = "edges", threads = 1, seed = 1))
    apply(matrix(edge_differences(fit)$prob_different, choose(p, 2)), 1, max)
  }
  theirs <- function(y, group, length) {
    fit <- bgms::bgmCompare(
      y,
      group_indicator = group, iter = length, warmup = length, chains = 1, cores = 1,
      display_progress = "none", verbose = FALSE, seed = 1
    )
    draws <- S7::prop(fit, "raw_samples")
    probs <- matrix(0, p, p)
    probs[lower.tri(probs, diag = TRUE)] <- colMeans(draws$rb_inclusion[[1]], na.rm = TRUE)
    t(probs)[upper.tri(probs)]
  }
  # The share of the true differences above the threshold that this share of the others passes.
  found_at <- function(prob, differs, rate) {
    mean(prob[differs] > quantile(prob[!differs], 1 - rate, type = 1))
  }
  chosen <- strsplit(Sys.getenv("CORBAYES_BENCH_METHODS", "corbayes, bgms"), ", *")[[1]]
  do.call(rbind, lapply(seq_along(kinds), function(kind) {
    cases <- lapply(seq_len(replicate_count(6)), function(number) {
      set.seed(100 * kind + number)
      case <- kinds[[kind]]()
      group <- rep(seq_along(case$tables), vapply(case$tables, nrow, 0))
      list(y = unname(do.call(rbind, case$tables)), group = group, differs = case$differs)
    })
    differs <- unlist(lapply(cases, `[[`, "differs"))
    do.call(rbind, lapply(chosen, function(method) {
      # The peer has one chain of its default four. That has the default length on the first data
      # set, which gives its time, and a quarter of it on the others.
      runs <- Map(cases, seq_along(cases), f = function(own, number) {
        seconds <- processor_seconds(prob <- switch(method,
          corbayes = ours(own$y, own$group),
          bgms = theirs(own$y, own$group, if (number == 1) 2000 else 500)
        ))
        list(prob = prob, seconds = seconds)
      })
      prob <- unlist(lapply(runs, `[[`, "prob"))
      seconds <- vapply(runs, `[[`, 0, "seconds")
      row <- data.frame(
        data = names(kinds)[kind], method,
        auc = (mean(rank(prob)[differs]) - (sum(differs) + 1) / 2) / sum(!differs),
        at_1 = found_at(prob, differs, 0.01), at_5 = found_at(prob, differs, 0.05),
        brier = mean((prob - differs)^2),
        seconds = if (method == "bgms") 4 * seconds[1] else mean(seconds)
      )
      message(paste(format(row, digits = 3), collapse = ", "))
      row
    }))
  }))
}

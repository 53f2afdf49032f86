# Random halves of one real table have the same network, so every verdict "different" is false.
function(folder) {
  tables <- if (is.null(folder)) {
    list(stocks = corbayes::stocks[2:11])
  } else {
    user_tables(folder)[c("boredom", "wenchuan", "alexithymia", "adhd")]
  }
  splits <- c(boredom = 5, wenchuan = 5, alexithymia = 2, adhd = 2, stocks = 3)
  do.call(rbind, Map(names(tables), tables, f = function(name, y) {
    runs <- lapply(seq_len(splits[[name]]), function(seed) {
      set.seed(seed)
      half <- sample(rep_len(1:2, nrow(y)))
      fit <- suppressMessages(fit_network(y, by = half, share = "edges", threads = 1, seed = seed))
      list(verdict = edge_differences(fit)$verdict, converged = is_converged(fit))
    })
    verdict <- unlist(lapply(runs, `[[`, "verdict"))
    data.frame(
      data = name, splits = length(runs), verdicts = length(verdict),
      different = sum(verdict == "different"), equal = mean(verdict == "equal"),
      converged = sum(vapply(runs, `[[`, NA, "converged"))
    )
  }))
}

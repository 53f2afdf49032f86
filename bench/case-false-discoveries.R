# The realised false discovery rate of `fdr`, as the mean share of false ones among the selected
# edges or differences. The variable CORBAYES_BENCH_REPLICATES may hold the number of data sets.
function(folder) {
  source("bench/known-networks.R", local = TRUE)
  rates <- c(0.05, 0.1, 0.2)
  fitted <- function(y, ...) suppressMessages(fit_network(y, ..., threads = 1, seed = 1))
  # Each kind gives the `truth`, and a function from a rate to the `selected` rows.
  of_edges <- function(n, density, least, most, observe = identity) {
    function() {
      case <- observe(known_network(15, n, density, least, most))
      fit <- fitted(case$y)
      list(truth = case$edge, selected = function(fdr) edge_table(fit, fdr = fdr)$selected)
    }
  }
  kinds <- list(
    "25% of pairs, 0.1 to 0.3, 150 rows" = of_edges(150, 0.25, 0.1, 0.3),
    "40%, 0.05 to 0.2, 400 rows" = of_edges(400, 0.4, 0.05, 0.2),
    "12%, 0.25 to 0.45, 100 rows" = of_edges(100, 0.12, 0.25, 0.45),
    "ratings, 25%, 0.1 to 0.3, 300 rows" = of_edges(300, 0.25, 0.1, 0.3, as_ratings),
    "differences, 6 of 45, 2 groups of 400" = function() {
      truth <- differing_weights(random_weights(10, 0.3, 0.15, 0.3), 2, 6, 0.15, 0.3)
      y <- do.call(rbind, rows_of_weights(truth$weights, 400))
      fit <- fitted(y, by = rep(1:2, each = 400), share = "edges")
      selected <- function(fdr) edge_differences(fit, fdr = fdr)$selected
      list(truth = truth$differs, selected = selected)
    }
  )
  do.call(rbind, lapply(seq_along(kinds), function(kind) {
    shares <- vapply(seq_len(replicate_count(30)), function(number) {
      set.seed(1000 * kind + number)
      case <- kinds[[kind]]()
      vapply(rates, function(fdr) {
        selected <- case$selected(fdr)
        c(false = sum(selected & !case$truth) / max(sum(selected), 1), mean(selected[case$truth]))
      }, numeric(2))
    }, matrix(0, 2, length(rates), dimnames = list(c("false", "found"), NULL)))
    data.frame(
      data = names(kinds)[kind], stated = rates, realised = rowMeans(shares["false", , ]),
      se = apply(shares["false", , ], 1, sd) / sqrt(dim(shares)[3]),
      found = rowMeans(shares["found", , ])
    )
  }))
}

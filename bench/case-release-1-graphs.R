# Searches over large graphs against release 1, with one chain of the same length on each side. In
# either, some edges hardly move in so short a run, so the measure is the cost of a given error.
function(folder) {
  run <- function(y, prior, seed) {
    seconds <- system.time(fit <- suppressWarnings(fit_gaussian(
      y, match.fun(prior)(),
      chains = 1, warmup = 200, draws = 400, threads = 1, seed = seed
    )))[c("user.self", "sys.self")]
    found <- inclusion_probs(fit)
    list(seconds = sum(seconds), found = found[upper.tri(found)])
  }
  both <- function(case, y, prior) {
    runs <- lapply(1:3, function(seed) {
      list(in_process(run, y, prior, seed), in_process(run, y, prior, seed, library = old))
    })
    sides <- lapply(1:2, function(side) edge_runs(lapply(runs, `[[`, side)))
    compare_edges(paste0(case, ", p = ", ncol(y)), sides[[1]], sides[[2]], "release 1")
  }
  old <- release_library(1)
  returns <- if (is.null(folder)) ar_rows(1257, 452, 0.7) else user_tables(folder)$all_stocks
  rbind(both("G-Wishart", returns, "prior_gwishart"), both("HCIW", returns[, 1:200], "prior_hciw"))
}

# An autoregression of 0.4 in each of three items, from ten occasions of 100 people. Each row sums
# up 100 data sets, and so 300 estimates. Least squares centres on each person's own mean.
function(folder) {
  source("bench/series.R", local = TRUE)
  chain <- 0.4^abs(outer(1:3, 1:3, "-"))
  one_set <- function(seed, cuts) {
    set.seed(seed)
    rows <- simulated_prompts(100, 1, 10, diag(0.4, 3), chain, chain)
    if (!is.null(cuts)) rows[-(1:3)] <- lapply(rows[-(1:3)], findInterval, cuts)
    fit <- suppressMessages(
      fit_temporal(rows[-2], id = "id", time = "time", threads = 1, seed = seed)
    )
    edges <- edge_table(fit, level = 0.9, of = "temporal")
    centred <- function(times) with(rows[rows$time %in% times, ], y1 - ave(y1, id))
    data.frame(
      edges[edges$from == edges$to, c("estimate", "lower", "upper")],
      least_squares = coef(lm(centred(2:10) ~ 0 + centred(1:9)))[[1]], converged = is_converged(fit)
    )
  }
  kinds <- list(continuous = NULL, "five-point" = c(-1.5, -0.5, 0.5, 1.5))
  do.call(rbind, Map(names(kinds), kinds, f = function(items, cuts) {
    found <- do.call(rbind, parallel::mclapply(1:100, one_set, cuts, mc.cores = 2))
    data.frame(
      items, mean = mean(found$estimate), error = sqrt(mean((found$estimate - 0.4)^2)),
      coverage_90 = mean(found$lower < 0.4 & found$upper > 0.4),
      least_squares = mean(found$least_squares), converged = mean(found$converged)
    )
  }))
}

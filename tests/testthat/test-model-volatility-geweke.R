# Joint-distribution tests of the parts of the volatility model. Cells 5, 17 and 29 are one day.
gaps <- c(1, 2, 5, 17, 29, 24, 33)
searched <- prior_gwishart(4, 2 * diag(3) + 1)
edge_statistics <- function(draws) cbind(edge = rowMeans(draws$edge) - 0.5)
of_lkj <- graph_statistics(1, 1 / 6)

cases <- list(
  "a path per asset" = list(searched, edge_statistics, dynamics = "each"),
  "both kinds of path, with t errors" = list(prior_lkj(2), of_lkj, dynamics = "both", tails = "t"),
  "a common path with t errors and a fixed tau" =
    list(searched, edge_statistics, tails = "t", fixed = list(tau = 4)),
  "paths with a fixed phi" = list(prior_lkj(2), of_lkj, dynamics = "both", fixed = list(phi = 0.8)),
  "GARCH margins" = list(prior_lkj(2), of_lkj, dynamics = "garch"),
  "GARCH margins with t errors, in regimes" =
    list(searched, edge_statistics, dynamics = "garch", tails = "t", regimes = 2L),
  "three regimes, with both kinds of path" =
    list(prior_lkj(2), of_lkj, dynamics = "both", regimes = 3L)
)

for (name in names(cases)) {
  test_long(paste("the model of", name, "keeps the joint law"), {
    given <- cases[[name]]
    case <- do.call(volatility_case, c(given[1], list(3, 12, gaps), given[-(1:2)]))
    expect_joint_law(case, given[[2]])
  })
}

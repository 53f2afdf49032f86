# Joint-distribution tests of the parts of the volatility model. Cells 5, 17 and 29 are one day.
gaps <- c(1, 2, 5, 17, 29, 24, 33)
spans <- c("3" = 3, "18" = 2, "34" = 2)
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
    list(prior_lkj(2), of_lkj, dynamics = "both", regimes = 3L),
  "GARCH margins with lagged means and spans" = list(
    prior_lkj(2), of_lkj, dynamics = "garch", tails = "t", mean = "lagged", spans = spans
  ),
  "both kinds of path with constant means and spans, in regimes" = list(
    prior_lkj(2), of_lkj, dynamics = "both", regimes = 2L, mean = "constant", spans = spans
  )
)

for (name in names(cases)) {
  test_long(paste("the model of", name, "keeps the joint law"), {
    given <- cases[[name]]
    case <- do.call(volatility_case, c(given[1], list(3, 12, gaps), given[-(1:2)]))
    # The prior of a mean is wide beside twelve days, so the joint chain crosses it slowly.
    expect_joint_law(case, given[[2]], if (!is.null(given$mean)) 80000)
  })
}

test_long("the regression of an asset with a short history keeps the joint law", {
  case <- volatility_case(
    prior_inverse_wishart(6, 5 * diag(3)), 3, 12, c(1:7, 13:16, 30), dynamics = "garch", tails = "t"
  )
  # The precision is Wishart on 8 degrees of freedom, and a correlation's variance is 1 / 7.
  expect_joint_law(case, function(draws) {
    cbind(draws$cor, draws$cor^2 - 1 / 7, draws$inverse_diagonal - 8 / 5)
  })
})

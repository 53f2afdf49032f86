# A sweep of covariance selection against one of the G-Wishart prior, in the 81-stock CAPM, and the
# time for the 20,000 iterations of Wong, Carter and Kohn (2003).
function(folder) {
  data <- monthly_stocks(folder)
  capm <- function(prior) {
    function(...) fit_capm(data$returns, data$market, prior, margins = "normal", ...)
  }
  selection <- capm(prior_covariance_selection())
  ms <- 1000 * sapply(list(selection, capm(prior_gwishart())), iteration_seconds, 1000)
  whole <- system.time(selection(chains = 1, warmup = 10000, draws = 10000, seed = 1))
  data.frame(
    p = ncol(data$returns), selection_ms = ms[1], gwishart_ms = ms[2], ratio = ms[1] / ms[2],
    seconds_for_20000 = whole[["elapsed"]]
  )
}

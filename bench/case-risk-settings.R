# How fit_risk() got its settings: mean log scores on the last 200 fitted days of case "risk", after
# short fits to the days before those. No tested day is used.
function(folder) {
  garch <- list(dynamics = "garch", tails = "t")
  staged <- list(dynamics = "garch", tails = "components", correlation = "dynamic")
  designs <- list(
    "common path" = list(), "both paths, t" = list(dynamics = "both", tails = "t"),
    "GARCH, t" = garch, "GARCH, t, 2 regimes" = c(garch, regimes = 2),
    "GARCH, t, half-life 250" = c(garch, half_life = 250),
    "GARCH, t, dynamic" = c(garch, correlation = "dynamic"),
    "GARCH, components, dynamic" = staged,
    "the same, G-Wishart" = c(staged, list(prior = prior_gwishart()))
  )
  scores <- parallel::mclapply(head(risk_periods(folder), 2), mc.cores = 2, function(set) {
    days <- set$fitted - 199:0
    vapply(designs, function(design) {
      if (is.null(design$prior)) design$prior <- prior_inverse_wishart()
      past <- list(set$y[seq_len(days[1] - 1), ], chains = 1, warmup = 400, draws = 200, seed = 1)
      fit <- suppressWarnings(do.call(fit_volatility, c(past, design)))
      forecast <- rolling_forecast(fit, set$y[days, ], 2, 20, ndraws = 2, block = Inf)
      mean(forecast$log_score, na.rm = TRUE)
    }, numeric(1))
  })
  data.frame(design = names(designs), lapply(scores, sprintf, fmt = "%.2f"))
}

# The summary of a volatility fit, whose parameters are scales and multipliers, not volatilities.

volatility_terms <- list(
  sd = c(shown = "scale", meaning = "the scale of the errors when the multipliers are one"),
  next_variance = c(
    shown = "multiplier", meaning = "the next day's GARCH variance over its long-run value"
  ),
  asset_volatility = c(
    shown = "log_multiplier", meaning = "the log of the last day's multiplier of the variance"
  )
)

#' @export
summary.corbayes_volatility <- function(object, ...) {
  summary <- NextMethod()
  summary$term_labels <- volatility_terms[names(volatility_terms) %in% summary$parameters$family]
  summary$volatilities <- day_volatilities(check_fit(object))
  summary
}

# The predictive standard deviation of each asset's return on the next day.
day_volatilities <- function(fit) {
  stats::setNames(sqrt(diag(coming_moments(fit)$cov)), fit$variables$names)
}

# Enough for a mean that weights can be found from.
most_averaged_draws <- 1000L

# The `mean` and `cov` of the sum of the coming days, from all those draws or from those `among`
# some.
coming_moments <- function(fit, horizon = 1, outlooks = outlook_draws(fit), among = NULL) {
  chosen <- evenly_spaced(seq_len(draw_count(fit)), most_averaged_draws)
  if (any(chosen %in% among)) chosen <- intersect(chosen, among)
  require_work(length(chosen) * as.double(horizon) * fit$variables$p^2, "`horizon`")
  with_core_errors(cpp_forecast_moments(outlooks, chosen, horizon))
}

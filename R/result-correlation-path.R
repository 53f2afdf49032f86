#' Correlations day by day
#'
#' With dynamic correlations, a day's are those that the days before it forecast, under the
#' parameters from all the days. So the day after the last would have those of [forecast_cov()].
#' With regimes, they are the regimes' correlations weighted by the day's [regime_probs()]. In other
#' models they are constant. With lagged means, they are the correlations of the residuals about
#' those means.
#'
#' @param fit The result of [fit_risk()] or [fit_volatility()].
#' @param assets A character vector of two or more assets, or `NULL` for all.
#' @return A data frame with a row per day and pair of assets: `date`, `from`, `to` and
#'   `correlation`. `plot()` shows up to 28 pairs, or else the mean of all the pairs and the range
#'   of the middle 80% of them, as a ggplot object.
#' @family risk
#' @examples
#' fit <- fit_risk(tail(stocks, 500)[1:4], seed = 1)
#' path <- correlation_path(fit)
#' tail(path, 3)
#' plot(path)
#' @export
correlation_path <- function(fit, assets = NULL) {
  fit <- check_volatility_fit(fit)
  names <- fit$variables$names
  places <- sort(unique(asset_places(assets %||% names, fit, "assets")))
  if (length(places) < 2) abort_input("A correlation needs two assets.")
  pairs <- utils::combn(places, 2)
  cells <- pairs[1, ] + (pairs[2, ] - 1L) * length(names)
  days <- nrow(fit$data$y)
  require_memory(4 * days * length(cells), "The path of these pairs", "Choose some `assets`")
  filters <- fit_filters(fit)
  path <- if (is.null(filters)) {
    cors <- lapply(regime_fits(fit), function(own) matrix_mean(own, "cor")[cells])
    day_regime_probs(fit) %*% do.call(rbind, cors)
  } else {
    with_core_errors(cpp_filtered_correlations(
      restarted_filters(filters), matrix_mean(fit, "cor"), standardised_returns(fit), cells
    ))
  }
  ends <- function(side) rep(factor(names, names)[pairs[side, ]], each = days)
  table <- data.frame(
    date = rep(fitted_dates(fit), length(cells)), from = ends(1), to = ends(2),
    correlation = c(path)
  )
  structure(table, class = c("corbayes_correlation_path", "data.frame"))
}

restarted_filters <- function(filters) {
  filters$correlations[c("anchor", "recent")] <- list(1, 0 * filters$correlations$recent)
  if (!is.null(filters$components)) filters$components$state[] <- 0
  filters
}

#' Predict the returns of the coming days
#'
#' Each draw carries its volatilities and regime forward, so the days of a draw belong together
#' and can be summed.
#'
#' [log_score()] and [energy_score()] score row `h` of their `newdata` as the forecast `h` days
#' ahead. To score each day from the day before, use [rolling_forecast()]. With a path per asset,
#' and beyond one day with GARCH margins, a log score is a Monte Carlo estimate, seeded by the fit.
#'
#' @param object The result of [fit_volatility()] or [fit_risk()].
#' @param newdata `NULL`; or a table with a row per coming day, of which only the number of rows and
#'   any dates are used.
#' @param type A string: `"draws"`, `"interval"`, or `"mean"`.
#' @param ... Must be empty.
#' @param horizon A whole number of days, if there is no `newdata`.
#' @inheritParams predict.corbayes_fit
#' @return For `"draws"`, an array of draws by days by assets. For `"interval"`, a list of two
#'   matrices of days by assets, `lower` and `upper`.
#' @examples
#' fit <- fit_volatility(tail(stocks, 500)[1:6], seed = 1)
#' draws <- predict(fit, horizon = 10, ndraws = 4000, seed = 1)
#'
#' # The 1% value at risk of an equally weighted portfolio, over one day and over ten.
#' daily <- apply(draws, 1:2, mean)
#' -quantile(daily[, 1], 0.01)
#' -quantile(rowSums(daily), 0.01)
#' @export
predict.corbayes_volatility <- function(object, newdata = NULL,
                                        type = c("draws", "interval", "mean"), ..., horizon = 1,
                                        level = 0.95, ndraws = 1000, seed = NULL) {
  check_no_dots(..., known = c("horizon", "level", "ndraws", "seed"))
  if (!is.null(newdata) && !missing(horizon)) abort_input("Give `newdata` or `horizon`, not both.")
  if (!is.null(newdata) && is.null(dim(newdata))) {
    abort_input("`newdata` must be a table. To give a number of days, name it `horizon`.")
  }
  horizon <- check_count(horizon, "horizon")
  require_memory(
    as.double(horizon) * object$variables$p, "A draw of these days", "Give a smaller `horizon`"
  )
  type <- check_choice(type, c("draws", "interval", "mean"), "type")
  newdata <- newdata %||% matrix(0, horizon, 0)
  found <- predict.corbayes_fit(object, newdata, type, level = level, ndraws = ndraws, seed = seed)
  if (type == "mean") found[] <- coming_means(outlook_draws(check_fit(object)), nrow(found))
  found
}

#' @export
predictive_scores.corbayes_volatility <- function(fit, rows, chosen, seed) {
  if (!is_dynamic(fit)) {
    return(NextMethod())
  }
  if (is.null(fit$design)) {
    return(NextMethod() * as.vector(exp(common_paths(fit, rows, chosen, seed) / 2)))
  }
  shape <- c(length(chosen), unit_count(rows), fit$variables$p)
  returns <- if (isTRUE(rows$fitted)) {
    replicated_returns(fit, rows, chosen, seed)
  } else {
    with_core_errors(cpp_forecast_returns(outlook_draws(fit), chosen, shape[2], FALSE, seed))
  }
  sweep(array(returns, shape), c(1, 3), all_scales(fit)[chosen, , drop = FALSE], "/")
}

# Of the default model, whose predictions for a seed are those of release 1: each draw's own path on
# the fitted days, or its continuation.
common_paths <- function(fit, rows, chosen, seed) {
  if (isTRUE(rows$fitted)) {
    return(fit$draws$volatility[chosen, ])
  }
  days <- unit_count(rows)
  path <- cpp_standard_normals(length(chosen), days, seed) / sqrt(fit$draws$tau[chosen])
  before <- fit$draws$volatility[chosen, ncol(fit$draws$volatility)]
  for (day in seq_len(days)) before <- path[, day] <- path[, day] + fit$draws$phi[chosen] * before
  path
}

# The fitted days again. The scales are their posterior means, and each day's regime is drawn by its
# probability.
replicated_returns <- function(fit, rows, chosen, seed) {
  regimes <- regime_fits(fit)
  scores <- predictive_scores.corbayes_fit(regimes[[1]], rows, chosen, seed)
  places <- stats::pnorm(cpp_standard_normals(length(chosen), unit_count(rows), bitwNot(seed)))
  probs <- day_regime_probs(fit)
  for (g in seq_along(regimes)[-1]) {
    later <- sweep(places, 2, rowSums(probs[, -seq_len(g - 1), drop = FALSE]), "<")
    later <- array(later, dim(scores))
    scores[later] <- predictive_scores.corbayes_fit(regimes[[g]], rows, chosen, seed)[later]
  }
  scores * rep(exp(log_variances(fit)$mean / 2), each = length(chosen))
}

#' @export
log_densities.corbayes_volatility <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  rows$y[which(rows[["spans"]] > 1)] <- NA
  if (!is_dynamic(fit)) {
    return(log_densities.corbayes_fit(fit, parameters, rows, pointwise, ...))
  }
  found <- with_core_errors(cpp_forecast_densities(outlook_draws(fit), rows$y, fit$settings$seed))
  list(by_row = apply(found, 1, log_mean_exp), pointwise = found)
}

#' Each asset's volatility, and each day's regime
#'
#' @param fit The result of [fit_volatility()] or [fit_risk()].
#' @param level A number between 0 and 1: the probability of the intervals.
#' @return `volatilities()` returns a data frame with a row per day and asset: `date`, `asset`, and
#'   the `volatility` with its limits `lower` and `upper`. It is the standard deviation of the day's
#'   return, given all the fitted days and without any [second stage][fit_volatility]. The estimate
#'   and its limits are approximate: they take the log volatility as normal, and the degrees of
#'   freedom of t errors at their median. They are `NA` before an asset's first return and after its
#'   last.
#'
#'   `regime_probs()` returns a matrix of days by regimes.
#' @family risk
#' @examples
#' fit <- fit_volatility(tail(stocks, 500)[1:4], prior_lkj(), dynamics = "garch", seed = 1)
#' tail(volatilities(fit), 3)
#' plot(fit, "volatility")
#' @export
volatilities <- function(fit, level = 0.95) {
  fit <- check_volatility_fit(fit)
  logs <- log_variances(fit)
  df <- stats::median(regime_fits(fit)[[1]]$draws[["df"]] %||% Inf)
  half <- stats::qnorm((1 + check_probability(level, "level")) / 2) * logs$sd
  seen <- !is.na(fit$data$y)
  listed <- apply(seen, 2, function(own) cumsum(own) > 0 & rev(cumsum(rev(own))) > 0)
  logs$mean[!listed] <- NA
  at <- function(shift) as.vector(exp((logs$mean + shift) / 2) / sqrt(1 - 2 / df))
  names <- fit$variables$names
  data.frame(
    date = rep(fitted_dates(fit), length(names)), asset = factor(names, names)[col(logs$mean)],
    volatility = at(0), lower = at(-half), upper = at(half)
  )
}

#' @rdname volatilities
#' @export
regime_probs <- function(fit) {
  probs <- day_regime_probs(check_volatility_fit(fit))
  structure(probs, dimnames = list(rownames(fit$data$y), seq_len(ncol(probs))))
}

check_volatility_fit <- function(fit) {
  check_class(check_fit(fit), "corbayes_volatility", "fit", "the result of `fit_volatility()`")
}

fitted_dates <- function(fit) {
  fit$data$dates %||% seq_len(nrow(fit$data$y))
}

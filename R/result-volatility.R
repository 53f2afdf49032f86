#' Predict the returns of the coming days
#'
#' Each draw carries its log volatility forward, so the days of a draw belong together and can be
#' summed.
#'
#' [log_score()] and [energy_score()] score row `h` of their `newdata` as the forecast `h` days
#' ahead. To score each day from the day before, use [rolling_forecast()].
#'
#' @param object The result of [fit_volatility()].
#' @param newdata `NULL`; or a table with a row per coming day, of which only the number of rows and
#'   any dates are used.
#' @param type A string: `"draws"`, `"interval"`, or `"mean"`, which is zero.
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
  predict.corbayes_fit(
    object, newdata %||% matrix(0, check_count(horizon, "horizon"), 0),
    check_choice(type, c("draws", "interval", "mean"), "type"),
    level = level, ndraws = ndraws, seed = seed
  )
}

last_volatility <- function(fit) {
  fit$draws$volatility[, ncol(fit$draws$volatility)]
}

#' @export
error_scales.corbayes_volatility <- function(fit, chosen, rows, seed) {
  if (!is_stochastic(fit)) {
    return(1)
  }
  if (isTRUE(rows$fitted)) {
    return(exp(fit$draws$volatility[chosen, ] / 2))
  }
  units <- unit_count(rows)
  path <- cpp_standard_normals(length(chosen), units, seed) / sqrt(fit$draws$tau[chosen])
  before <- last_volatility(fit)[chosen]
  for (day in seq_len(units)) {
    before <- path[, day] <- path[, day] + fit$draws$phi[chosen] * before
  }
  exp(path / 2)
}

# For each draw, the normal law of the log volatility `ahead` days after the last.
volatility_ahead <- function(fit, ahead) {
  phi <- drop(fit$draws$phi)
  list(
    mean = phi^ahead * last_volatility(fit),
    variance = (1 - phi^(2 * ahead)) / ((1 - phi^2) * drop(fit$draws$tau))
  )
}

#' @export
log_densities.corbayes_volatility <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  if (!is_stochastic(fit)) {
    return(NextMethod())
  }
  list(by_row = vapply(seq_len(nrow(rows$y)), function(day) {
    log_mean_exp(day_density(fit, rows$y[day, ], day, parameters)$log_density)
  }, numeric(1)))
}

# For each draw, the log density of returns `y` seen `ahead` days after the last, and the mode of
# that day's log volatility given them.
day_density <- function(fit, y, ahead, parameters = parameter_draws(fit)) {
  rows <- list(y = rbind(y, 0 * y), x = matrix(0, 2, 0), shared = FALSE)
  normal <- matrix(copula_log_densities(fit, parameters, rows, TRUE)$pointwise, 2)
  squares <- 2 * pmax(0, normal[2, ] - normal[1, ])
  result <- volatility_integral(sum(!is.na(y)), squares, volatility_ahead(fit, ahead))
  list(log_density = normal[2, ] + result$log_integral, mode = result$mode)
}

# The mean of exp(-(count x + squares exp(-x)) / 2) over x from the normal `law`. The integrand is
# smooth and log-concave, so the trapezoid rule about its mode converges geometrically.
volatility_integral <- function(count, squares, law) {
  mode <- pmax(law$mean, log(squares / max(count, 1)))
  for (step in 1:100) {
    weight <- squares * exp(-mode) / 2
    curvature <- weight + 1 / law$variance
    change <- (weight - count / 2 - (mode - law$mean) / law$variance) / curvature
    mode <- mode + pmax(change, -1)
    if (max(abs(change)) < 1e-6) break
  }
  spacing <- pmin(0.5, 0.6 / sqrt(curvature))
  log_integrand <- function(x) {
    stats::dnorm(x, law$mean, sqrt(law$variance), log = TRUE) - (count * x + squares * exp(-x)) / 2
  }
  peak <- log_integrand(mode)
  total <- 1
  for (node in 1:2000) {
    terms <- exp(log_integrand(mode + node * spacing) - peak) +
      exp(log_integrand(mode - node * spacing) - peak)
    total <- total + terms
    if (max(terms) < 1e-10) break
  }
  list(log_integral = peak + log(total * spacing), mode = mode)
}

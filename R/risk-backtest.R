#' Test a value at risk and an expected shortfall against the losses that followed
#'
#' A day is an exceedance if its loss is above its value at risk. Kupiec's (1995) test asks whether
#' exceedances are as frequent as they should be, and Christoffersen's (1998) whether one makes
#' another more or less likely on the next day. The p-values are from the chi-squared limits of the
#' likelihood ratios, which are rough when few exceedances are expected.
#'
#' The statistic for the expected shortfall is the `Z2` of Acerbi and Szekely (2014). Over `n` days
#' it is `1 - sum(loss / expected_shortfall) / (n * (1 - level))`, where the sum is over the
#' exceedances. Its mean is zero if the forecasts are right, and negative if they understate the
#' risk. The p-value is one-sided, of an understatement. It is an **approximation** that takes the
#' losses beyond the value at risk as exponential, which matters little, as most of the variation is
#' in their number.
#'
#' The `zone` is that of the Basel Committee (1996). It is yellow if a right forecast would give at
#' most so many exceedances with a probability of 95% or more, and red from 99.99%. For 250 days at
#' the 99% level, that is from 5 exceedances and from 10.
#'
#' Forecasts of several days overlap, so only every `horizon`-th is tested.
#'
#' @param forecast The result of [rolling_forecast()] with `weights`; or any data frame of days in
#'   order, with the columns `return`, `value_at_risk` and `level`, and perhaps `expected_shortfall`
#'   and `horizon`.
#' @return A data frame with a row for each `level`: the number of `days` or periods with a return,
#'   of `exceedances`, and of those `expected`; the p-values `kupiec`, `independence`, and
#'   `christoffersen`, which is of his joint test of both, or of conditional coverage; the
#'   `shortfall_statistic` and `shortfall_p_value`, which are `NA` without an expected shortfall;
#'   and the `zone`, which is `"green"`, `"yellow"` or `"red"`.
#' @references Acerbi, C. and Szekely, B. (2014). Backtesting expected shortfall. *Risk* 27(11),
#'   76-81.
#'
#'   Basel Committee on Banking Supervision (1996). *Supervisory framework for the use of
#'   backtesting in conjunction with the internal models approach to market risk capital
#'   requirements.*
#'
#'   Christoffersen, P. F. (1998). Evaluating interval forecasts. *International Economic
#'   Review* 39, 841-862.
#'
#'   Kupiec, P. H. (1995). Techniques for verifying the accuracy of risk measurement models.
#'   *Journal of Derivatives* 3, 73-84.
#' @family risk
#' @examples
#' returns <- tail(stocks, 330)[1:4]
#' fit <- fit_risk(returns[1:300, ], seed = 1)
#' forecast <- rolling_forecast(fit, returns[301:330, ], weights = rep(1 / 3, 3), level = 0.9)
#' backtest(forecast)
#' plot(forecast)
#' @export
backtest <- function(forecast) {
  limits <- forecast_limits(forecast)
  horizon <- check_count(unique(forecast[["horizon"]]) %||% 1, "forecast$horizon")
  is_spaced <- (seq_len(nrow(forecast)) - 1) %% horizon == 0
  tests_at <- function(level, limit, shortfall) {
    days <- which(is_spaced & !is.na(forecast$return + limit))
    if (length(days) == 0) abort_input("`forecast` has no day with a return to test.")
    losses <- -forecast$return[days]
    exceeded <- losses > limit[days]
    cbind(
      coverage_tests(exceeded, level), shortfall_test(losses, limit[days], shortfall[days], level),
      zone = basel_zone(sum(exceeded), length(days), level)
    )
  }
  do.call(rbind, Map(tests_at, limits$levels, limits$values, limits$shortfalls))
}

# An exceedance's loss over its expected shortfall has mean one. It is taken as the mean ratio of
# the value at risk to that, plus an exponential, so the sum of a given number of them is a shifted
# gamma.
shortfall_test <- function(losses, limits, shortfalls, level) {
  if (is.null(shortfalls) || anyNA(shortfalls) || any(shortfalls <= 0)) {
    return(data.frame(shortfall_statistic = NA_real_, shortfall_p_value = NA_real_))
  }
  if (any(shortfalls < limits)) {
    abort_input("The `expected_shortfall` of `forecast` is below its `value_at_risk` on some day.")
  }
  total <- sum((losses / shortfalls)[losses > limits])
  least <- min(mean(limits / shortfalls), 1 - 1e-8)
  counts <- seq_along(losses)
  as_large <- stats::pgamma(total - counts * least, counts, scale = 1 - least, lower.tail = FALSE)
  chances <- stats::dbinom(counts, length(losses), 1 - level)
  data.frame(
    shortfall_statistic = 1 - total / ((1 - level) * length(losses)),
    shortfall_p_value = if (total > 0) sum(chances * as_large) else 1
  )
}

basel_zone <- function(exceedances, days, level) {
  as_few <- stats::pbinom(exceedances, days, 1 - level)
  if (exceedances == 0 || as_few < 0.95) "green" else if (as_few < 0.9999) "yellow" else "red"
}

# A list of the `levels`, and of each one's `values` at risk and any expected `shortfalls`.
forecast_limits <- function(forecast) {
  needed <- c("return", "value_at_risk", "level")
  if (!is.data.frame(forecast) || !all(needed %in% names(forecast))) {
    abort_input(
      "`forecast` needs the columns `return`, `value_at_risk` and `level`. Give `weights` to ",
      "`rolling_forecast()`."
    )
  }
  if (nrow(forecast) == 0) abort_input("`forecast` has no rows.")
  if (!is.numeric(forecast$return) || !is.numeric(forecast$value_at_risk)) {
    abort_input("The `return` and `value_at_risk` of `forecast` must be numbers.")
  }
  if (isTRUE(stats::median(forecast$value_at_risk, na.rm = TRUE) < 0)) {
    abort_input("The `value_at_risk` of `forecast` is negative. Give it as a positive loss.")
  }
  first <- check_levels(forecast$level)
  if (length(first) > 1) abort_input("`forecast` must have one `level` for all its days.")
  # Further levels are known only by their columns' names, which are written with a decimal point.
  others <- grep("^value_at_risk_[0-9.,]+$", names(forecast), value = TRUE)
  shortfalls <- sub("value_at_risk", "expected_shortfall", c("value_at_risk", others))
  list(
    levels = c(first, as.numeric(chartr(",", ".", sub(".*_", "", others))) / 100),
    values = unname(as.list(forecast[c("value_at_risk", others)])),
    shortfalls = lapply(shortfalls, function(name) {
      if (is.numeric(forecast[[name]])) forecast[[name]]
    })
  )
}

coverage_tests <- function(exceeded, level) {
  log_likelihood <- function(events, chance = mean(events)) {
    sum(log(ifelse(events, chance, 1 - chance)))
  }
  before <- utils::head(exceeded, -1)
  after <- exceeded[-1]
  frequency <- 2 * (log_likelihood(exceeded) - log_likelihood(exceeded, 1 - level))
  dependence <- 2 *
    (log_likelihood(after[before]) + log_likelihood(after[!before]) - log_likelihood(after))
  p_value <- function(ratio, df) stats::pchisq(ratio, df, lower.tail = FALSE)
  data.frame(
    level, days = length(exceeded), exceedances = sum(exceeded),
    expected = (1 - level) * length(exceeded), kupiec = p_value(frequency, 1),
    independence = p_value(dependence, 1), christoffersen = p_value(frequency + dependence, 2)
  )
}

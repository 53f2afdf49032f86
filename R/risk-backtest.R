#' Test a value at risk against the losses that followed
#'
#' A day is an exceedance if its loss is above its value at risk. Kupiec's (1995) test asks whether
#' they are as frequent as they should be, and Christoffersen's (1998) whether one makes another
#' more or less likely on the next day. The p-values are from the chi-squared limits of the
#' likelihood ratios, which are rough when few exceedances are expected.
#'
#' @param forecast The result of [rolling_forecast()] with `weights`; or any data frame of days in
#'   order, with the columns `return`, `value_at_risk` and `level`.
#' @return A data frame with a row for each `level`: the number of `days` with a return, of
#'   `exceedances`, and of those `expected`; and the p-values `kupiec`, `independence`, and
#'   `christoffersen`, which is of his joint test of both, or of conditional coverage.
#' @references Christoffersen, P. F. (1998). Evaluating interval forecasts. *International Economic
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
  do.call(rbind, Map(level = limits$levels, limit = limits$values, function(level, limit) {
    exceeded <- stats::na.omit(-forecast$return > limit)
    if (length(exceeded) == 0) abort_input("`forecast` has no day with a return to test.")
    coverage_tests(as.vector(exceeded), level)
  }))
}

# A list of the `levels`, and of each one's `values` at risk.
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
  list(
    levels = c(first, as.numeric(chartr(",", ".", sub(".*_", "", others))) / 100),
    values = unname(as.list(forecast[c("value_at_risk", others)]))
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

# The CAPM's rows: excess returns, and the market's as their covariate.

# `returns` is NULL for a forecast, and `market` then sets the number of periods. For new periods,
# `fitted` has the market's returns in the fitted ones.
capm_rows <- function(returns, market, risk_free, intercept, fitted = NULL) {
  periods <- nrow(returns) %||% NROW(market)
  given <- list(returns = returns, market = market, risk_free = risk_free)
  market <- return_series(market, periods, "market")
  risk_free <- return_series(risk_free, c(1L, periods), "risk_free")
  if (!is.null(returns)) {
    warn_if_misaligned(given)
    warn_if_zeros(cbind(market), "market", returns = TRUE)
    if (any(returns <= 0, na.rm = TRUE)) warn_if_not_returns(cbind(market), "market")
  }
  if (!is.null(fitted)) {
    warn_if_scenario_in_other_unit(market, fitted)
  } else if (any(returns <= 0, na.rm = TRUE) && any(market <= 0)) {
    warn_if_market_in_other_unit(market, returns)
  }
  warn_if_rate_in_other_unit(risk_free, fitted %||% market)
  x <- cbind(if (intercept) intercept_design(periods), market = market - risk_free)
  rownames(x) <- rownames(returns)
  list(y = if (!is.null(returns)) returns - risk_free, x = x, shared = FALSE, offset = risk_free)
}

return_series <- function(x, lengths, arg) {
  if (is.data.frame(x)) x <- split_dates(x, arg)$table
  if (is.data.frame(x) && ncol(x) == 1) x <- x[[1]]
  x <- plain_column(x)
  if (!is.numeric(x) || NCOL(x) != 1 || length(x) == 0) abort_value(arg, "a numeric vector", x)
  if (!length(x) %in% lengths) {
    abort_input("`", arg, "` has ", length(x), " values, but there are ", max(lengths), " periods.")
  }
  if (!all(is.finite(x))) {
    abort_input("`", arg, "` is missing or infinite in period ", which(!is.finite(x))[1], ".")
  }
  warn_if_missing_codes(stats::setNames(list(as.double(x)), arg), arg)
  as.double(x)
}

fitted_market <- function(fit) {
  fit$data$x[, "market"] + fit$data$offset
}

#' @export
new_rows.corbayes_capm <- function(fit, newdata, response, ..., market = NULL, risk_free = NULL) {
  check_no_dots(..., known = c("market", "risk_free"))
  data <- fit$data
  if (is.null(market)) {
    if (response || !is.null(newdata) || !is.null(risk_free)) {
      abort_input("`market` is missing: give the market's return in each new period.")
    }
    return(data)
  }
  if (is.null(risk_free) && length(unique(data$offset)) > 1) {
    abort_input("`risk_free` is missing: the fit had one per period, so give it for the new ones.")
  }
  require_same_dates(
    split_dates(newdata, "newdata")$dates, list(market = market, risk_free = risk_free)
  )
  returns <- if (response) new_returns(newdata, fit)
  intercept <- "(Intercept)" %in% colnames(data$x)
  capm_rows(returns, market, risk_free %||% data$offset[1], intercept, fitted_market(fit))
}

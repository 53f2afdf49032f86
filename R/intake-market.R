# The CAPM's rows: excess returns, and the market's as their covariate.

require_same_dates <- function(dates, series) {
  for (arg in names(series)) {
    own <- split_dates(series[[arg]], arg)$dates
    differs <- if (length(own) == length(dates)) which(format(own) != format(dates))[1] else NA
    if (length(dates) > 0 && !is.na(differs)) {
      abort_input(
        "`", arg, "` has other dates than the returns: ", format(own[differs]), " against ",
        format(dates[differs]), " in period ", differs, ". Merge them by date first."
      )
    }
  }
}

# `returns` is NULL for a forecast, and `market` then sets the number of periods.
capm_rows <- function(returns, market, risk_free, intercept) {
  periods <- nrow(returns) %||% NROW(market)
  given <- list(returns = returns, market = market, risk_free = risk_free)
  market <- return_series(market, periods, "market")
  risk_free <- return_series(risk_free, c(1L, periods), "risk_free")
  if (!is.null(returns)) {
    warn_if_misaligned(given)
    warn_if_zero_runs(cbind(market), "market")
    if (any(returns <= 0, na.rm = TRUE)) warn_if_not_returns(cbind(market), "market")
  }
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
  as.double(x)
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
  returns <- if (response) new_returns(newdata, fit$variables)
  capm_rows(returns, market, risk_free %||% data$offset[1], "(Intercept)" %in% colnames(data$x))
}

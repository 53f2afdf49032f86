# The CAPM's rows: excess returns, and the market's and any other factors' as their covariates.

# `returns` is NULL for a forecast, and `market` then sets the number of periods. For new periods,
# `fitted` has the market's returns in the fitted ones.
capm_rows <- function(returns, market, risk_free, intercept, fitted = NULL) {
  periods <- nrow(returns) %||% NROW(market)
  given <- list(returns = returns, market = market, risk_free = risk_free)
  factors <- factor_returns(market, periods)
  market <- factors[, 1]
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
  factors[, 1] <- market - risk_free
  x <- cbind(if (intercept) intercept_design(periods), factors)
  rownames(x) <- rownames(returns)
  list(y = if (!is.null(returns)) returns - risk_free, x = x, shared = FALSE, offset = risk_free)
}

# A matrix with a named column for each factor, of which the first is the market.
factor_returns <- function(market, periods) {
  table <- if (is.data.frame(market)) split_dates(without_marks(market), "market")$table else market
  if (NCOL(table) == 1) {
    return(cbind(market = return_series(market, periods, "market")))
  }
  columns <- check_columns(table_columns(without_marks(table), "market"), "market")
  names(columns) <- names(columns) %||% c("market", paste0("factor", seq_along(columns)[-1]))
  rate <- grep("^(rf|risk.?free)$", tolower(names(columns)))
  if (length(rate) > 0) {
    abort_column(names(columns)[rate[1]], "market", "is no factor. Give it as `risk_free`.")
  }
  do.call(cbind, Map(return_series, columns, list(periods), sprintf("market$%s", names(columns))))
}

# Where as_returns() has marked the factors, the periods in which each has a return of one day.
open_periods <- function(market) {
  spans <- table_spans(market)
  if (is.null(spans)) {
    return(NULL)
  }
  is_open <- rowSums(spans > 1 | is.na(as.data.frame(market))) == 0
  rlang::inform(
    paste(sum(!is_open), "periods are left out, as `market` was closed on them or the day before."),
    class = "corbayes_spans_message"
  )
  is_open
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
    abort_input(
      "`", arg, "` is missing or infinite in period ", which(!is.finite(x))[1], ".",
      if (arg == "market") " If it is from `as_returns()`, give it as a table: `returns[\"name\"]`."
    )
  }
  warn_if_missing_codes(stats::setNames(list(as.double(x)), arg), arg)
  as.double(x)
}

factor_names <- function(rows) {
  setdiff(colnames(rows$x), "(Intercept)")
}

fitted_market <- function(fit) {
  fit$data$x[, factor_names(fit$data)[1]] + fit$data$offset
}

# New returns of several factors, in the order of the fitted ones. A vector is one period's.
matched_factors <- function(market, fit) {
  names <- factor_names(fit$data)
  if (length(names) == 1) {
    if (NCOL(split_dates(market, "market")$table) > 1) {
      abort_input("`market` has several factors, and the fit has one.")
    }
    return(market)
  }
  if (is.null(dim(market)) && !is.list(market)) market <- t(market)
  table <- as.data.frame(split_dates(market, "market")$table)
  if (is.null(colnames(market)) && ncol(table) == length(names)) names(table) <- names
  absent <- setdiff(names, names(table))
  if (length(absent) > 0) abort_input("`market` lacks the factor ", quote_names(absent), ".")
  table[names]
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
  factors <- matched_factors(market, fit)
  capm_rows(returns, factors, risk_free %||% data$offset[1], intercept, fitted_market(fit))
}

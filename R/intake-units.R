# Series that are not returns, or are not in the unit of the others.

# The median size of the returns that are not zero.
typical_size <- function(y) {
  stats::median(abs(y[y != 0]), na.rm = TRUE)
}

# Even yearly returns in decimals are seldom larger, or daily ones in percent smaller.
largest_decimal_size <- 0.12

# Prices and gross returns are positive. Prices wander, and gross returns stay near 1, or 100.
warn_if_not_returns <- function(y, arg) {
  positive <- colSums(y <= 0, na.rm = TRUE) == 0
  if (nrow(y) < 10 || !any(positive)) {
    return(invisible())
  }
  level <- apply(abs(y), 2, stats::median, na.rm = TRUE)
  steps <- colMeans(diff(y)^2, na.rm = TRUE) / apply(y, 2, stats::var, na.rm = TRUE)
  gross <- which(positive & steps >= 0.7 & (abs(level - 1) < 0.25 | abs(level - 100) < 25))
  # An interest rate is positive and wanders too, but is no larger than the returns beside it.
  prices <- if (all(positive)) {
    if (isTRUE(stats::median(steps) < 0.7)) seq_len(ncol(y))
  } else {
    which(positive & steps < 0.7 & level > 10 * stats::median(level[!positive]))
  }
  if (length(prices) > 0) {
    warn_input(
      "prices", name_columns(y, prices, arg), " looks like prices. Give returns, such as ",
      "`as_returns(prices)`."
    )
  } else if (length(gross) > 0) {
    one <- if (level[gross[1]] < 2) 1 else 100
    warn_input(
      "prices", name_columns(y, gross, arg), " looks like gross returns, near ", one, ", and the ",
      "model is of net returns, near zero. Subtract ", one, ", or take logs."
    )
  }
}

name_columns <- function(y, columns, arg) {
  names <- new_variables(ncol(y), colnames(y))$names[columns]
  paste0(if (length(columns) < ncol(y)) paste("Column", quote_names(names), "of "), "`", arg, "`")
}

least_sized_returns <- 10L

# Percent against decimals is a factor of 100, which no change of volatility gives.
warn_if_other_unit <- function(new, fitted, arg = "newdata", least = least_sized_returns) {
  ratio <- typical_size(new) / typical_size(fitted)
  if (sum(new != 0, na.rm = TRUE) >= least && abs(log(ratio)) > log(25)) {
    warn_input(
      "prices", "The returns of `", arg, "` are about ", signif(ratio, 1), " times the size of ",
      "the fitted ones. Give both in percent, or both in decimals."
    )
  }
}

# A few returns can be tiny by chance, so those are judged with the last days before them.
warn_if_few_days_in_other_unit <- function(new, fitted) {
  count <- sum(new != 0, na.rm = TRUE)
  if (count == 0 || count >= least_sized_returns) {
    return(invisible())
  }
  is_larger <- typical_size(new) > typical_size(fitted)
  earlier <- if (!is_larger) utils::tail(fitted, ceiling(least_sized_returns / ncol(new)))
  warn_if_other_unit(rbind(earlier, new), fitted, least = if (is_larger) 1 else least_sized_returns)
}

# A single asset has up to four times the market's volatility, so a ratio of 100 can show as 25.
warn_if_market_in_other_unit <- function(market, returns) {
  ratio <- typical_size(market) / typical_size(returns)
  in_decimals <- c(typical_size(market), typical_size(returns)) < largest_decimal_size
  if (length(market) >= 10 && isTRUE(xor(in_decimals[1], in_decimals[2]) &&
    (ratio > 15 || ratio < 1 / 30))) {
    units <- ifelse(in_decimals, "decimals", "percent")
    warn_input(
      "prices", "`market` is about ", signif(ratio, 1), " times the size of the returns: it looks ",
      "to be in ", units[1], ", and they in ", units[2], ". Give both in one unit."
    )
  }
}

# A scenario may be far outside the `fitted` returns of the market, but not a move of 100%.
warn_if_scenario_in_other_unit <- function(market, fitted) {
  if (isTRUE(typical_size(fitted) < largest_decimal_size) && max(abs(fitted)) < 0.6 &&
    max(abs(market)) >= 1) {
    warn_input(
      "prices", "`market` has ", signif(market[which.max(abs(market))], 3), ", which looks to be ",
      "in percent, and the fitted returns are in decimals. Divide it by 100."
    )
  } else {
    warn_if_other_unit(market, fitted, "market")
  }
}

# A true rate is small beside the market's moves, and the market does not fall far short of it.
warn_if_rate_in_other_unit <- function(risk_free, market) {
  rate <- mean(risk_free)
  shortfall <- (rate - mean(market)) / (stats::sd(market) / sqrt(length(market)))
  if (length(market) >= 10 && isTRUE(rate > typical_size(market) / 2 && shortfall > 3)) {
    warn_input(
      "prices", "`risk_free` is about ", signif(rate, 2), " a period, where the market typically ",
      "moves by ", signif(typical_size(market), 2), ". It looks like a yearly rate, or like ",
      "percent beside decimals. Give the return of one period, in the unit of the other returns."
    )
  }
}

#' From prices to returns
#'
#' An asset's return is from its last price, however many days ago that was. So no move is lost
#' across a holiday, and no zero is invented.
#'
#' | In `prices` | In the returns |
#' | --- | --- |
#' | no price on a day, or no row | `NA`; the next return spans that day, and is marked |
#' | a day on which most prices, and at least three, are repeated | the same, with a warning |
#' | no price before a listing, or after a delisting | `NA` |
#' | a Saturday or Sunday without any price | no row |
#'
#' [fit_risk()], [fit_volatility()], [add_days()] and [rolling_forecast()] take a marked return as
#' the sum of its days' returns. Other functions take it as missing, and say so. An `NA` that no
#' marked return follows is just a missing return.
#'
#' The marks outlast `[`, `subset()`, `head()`, `tail()` and `rbind()`; and where there are dates,
#' dplyr's `filter()`, `select()` and `arrange()`. Whatever builds a new table loses them, as do
#' `bind_rows()`, `cbind()`, `merge()`, `transform()`, another class and a CSV file. So join the
#' prices, and make the returns last. The printed fit counts the marks that it found.
#'
#' A likely stock split draws a warning, and so does a price that is unchanged for a week or more.
#' Neither is altered. Set a wrong price to `NA`, and the next return will span it.
#'
#' @param prices A data frame, matrix, or xts, zoo or `ts` series with a column per asset, and with
#'   any [dates][fit_volatility] in any order. Or a long data frame with a row for each date and
#'   asset. Use prices that are adjusted for splits and dividends.
#' @param type A string: `"log"` for `log(new / old)`, or `"simple"` for `new / old - 1`.
#' @param scale A positive number that multiplies the returns. The default gives percent.
#' @param ... Must be empty.
#' @param asset,price For a long table, the names of those columns as strings. `NULL` takes its only
#'   column of text, and its only column of numbers or else the adjusted or closing price.
#' @return For an xts series, another. Otherwise a data frame with any `date` first, a column per
#'   asset, and a row for each date but the first. Its attribute `"spans"` lists the marked returns,
#'   with their numbers of `days`.
#' @family risk
#' @examples
#' prices <- data.frame(
#'   date = as.Date("2024-04-30") + 0:3,
#'   london = c(100, 101, 103, 102), frankfurt = c(50, NA, 52, 51)
#' )
#' as_returns(prices)
#' @export
as_returns <- function(prices, type = c("log", "simple"), scale = 100, ..., asset = NULL,
                       price = NULL) {
  check_no_dots(..., known = c("asset", "price"))
  type <- check_choice(type, c("log", "simple"), "type")
  scale <- check_positive(scale, "scale")
  table <- without_closed_markets(read_prices(prices, asset, price))
  moves <- price_moves(table$prices)
  dates <- table$dates[-1]
  warn_if_hole(table$dates)
  warn_if_stale_prices(moves$log, dates)
  warn_if_splits(100 * moves$log, dates, "prices")
  values <- scale * if (type == "log") moves$log else expm1(moves$log)
  if (inherits(prices, "xts")) {
    require_package("xts", "An xts series")
    return(with_spans(xts::xts(values, dates), moves$spans))
  }
  returns <- data.frame(values, check.names = FALSE, row.names = NULL)
  if (!is.null(dates)) returns <- cbind(date = dates, returns)
  class(returns) <- c("corbayes_returns", "data.frame")
  with_spans(returns, cbind(if (!is.null(dates)) 1, moves$spans))
}

# Each day's `log` return from the last price, and the rows that it `spans`.
price_moves <- function(prices) {
  log <- spans <- prices * NA
  for (j in seq_len(ncol(prices))) {
    seen <- which(!is.na(prices[, j]))
    log[seen[-1], j] <- diff(log(prices[seen, j]))
    spans[seen[-1], j] <- diff(seen)
  }
  spans[is.na(spans)] <- 1
  list(log = log[-1, , drop = FALSE], spans = spans[-1, , drop = FALSE])
}

# Many files repeat the last prices on a holiday. One or two prices can be unchanged by chance.
without_closed_markets <- function(table) {
  moves <- price_moves(table$prices)$log
  closed <- rbind(FALSE, closed_cells(moves) & rowSums(is_zero(moves), na.rm = TRUE) >= 3)
  days <- which(rowSums(closed) > 0)
  if (length(days) > 0) {
    warn_input(
      "stale", "`prices` has stale prices on ", length(days),
      ngettext(length(days), " day", " days"), ", the first ", describe_day(table$dates, days[1]),
      ": most of them repeat the last. Those are taken as closed, and the next return spans them."
    )
  }
  table$prices[closed] <- NA
  table
}

# Some markets close for ten days at the new year.
warn_if_hole <- function(dates) {
  steps <- if (inherits(dates, c("Date", "POSIXt"))) as.numeric(diff(dates), units = "days")
  hole <- which(steps > max(14, 5 * stats::median(steps)))[1]
  if (!is.na(hole)) {
    warn_input(
      "gap", "`prices` has no row between ", format(dates[hole]), " and ", format(dates[hole + 1]),
      ", and that move counts as one period's. Add the missing dates, with NA for their prices."
    )
  }
}

warn_if_stale_prices <- function(moves, dates) {
  zero <- is_zero(moves)
  found <- unlist(lapply(seq_len(ncol(zero)), function(j) {
    run <- unlikely_run(zero[, j], least_stale_run)
    share <- mean(zero[, j], na.rm = TRUE)
    if (!is.null(run)) {
      sprintf(
        "`%s` for %d days, starting %s", colnames(moves)[j], run$count,
        describe_day(dates, run$first + is.null(dates))
      )
    } else if (sum(zero[, j], na.rm = TRUE) >= least_zero_run && share >= least_zero_share) {
      sprintf("`%s` on %.0f%% of its days", colnames(moves)[j], 100 * share)
    }
  }))
  if (length(found) > 0) {
    warn_input(
      "stale", "`prices` may be stale, as they do not change: ",
      paste(utils::head(found, 5), collapse = "; "),
      if (length(found) > 5) paste("; and", length(found) - 5, "more"),
      ". If there was no trade, make them NA."
    )
  }
}

#' @export
`[.corbayes_returns` <- function(x, ...) {
  result <- NextMethod()
  spans <- table_spans(x)
  if (is.null(spans) || !is.data.frame(result)) {
    return(result)
  }
  rows <- match(rownames(result), rownames(x))
  with_spans(result, spans[rows, match(names(result), names(x)), drop = FALSE])
}

#' @export
rbind.corbayes_returns <- function(...) {
  tables <- Filter(Negate(is.null), list(...))
  result <- do.call(rbind.data.frame, tables)
  tables <- Filter(is.data.frame, tables)
  spans <- do.call(rbind, lapply(tables, function(own) {
    table_spans(own)[, names(result), drop = FALSE] %||% matrix(1, nrow(own), ncol(result))
  }))
  if (nrow(spans) != nrow(result)) abort_input("Returns can be joined only to other data frames.")
  with_spans(result, spans)
}

#' @export
print.corbayes_returns <- function(x, ...) {
  print(structure(without_marks(x), class = "data.frame"), ...)
  count <- sum(table_spans(x) > 1)
  if (count > 0) {
    verb <- ngettext(count, " return spans", " returns span")
    writeLines(format_note(count, verb, " closed days."))
  }
  invisible(x)
}

# Returns that look like stock splits for which the prices were not adjusted.

# New shares for each old one.
split_ratios <- c(
  "3-for-2" = 1.5, stats::setNames(c(2:8, 10, 15, 20), paste0(c(2:8, 10, 15, 20), "-for-1")),
  stats::setNames(1 / c(2:8, 10, 15, 20), paste0("1-for-", c(2:8, 10, 15, 20)))
)

# A split is an isolated jump in one asset, of about the size that one of those ratios gives to its
# log or simple return beside the market's. Returns are taken to be in percent if most are too large
# for decimals.
find_splits <- function(y) {
  unit <- if (isTRUE(stats::median(abs(y), na.rm = TRUE) > 0.12)) 100 else 1
  y <- y / unit
  cells <- which(abs(y) > 0.25, arr.ind = TRUE)
  found <- lapply(seq_len(nrow(cells)), function(k) {
    day <- cells[k, 1]
    around <- setdiff(intersect(day + -10:10, seq_len(nrow(y))), day)
    usual <- mean(abs(y[around, cells[k, 2]]), na.rm = TRUE)
    jump <- y[day, cells[k, 2]]
    market <- stats::median(c(0, y[day, -cells[k, 2]]), na.rm = TRUE)
    expected <- c(market - log(split_ratios), (1 + market) / split_ratios - 1)
    gaps <- abs(jump - expected) / pmax(1, expected)
    # Bad news can take off a third, but seldom a half, so a small jump must match more closely.
    tolerance <- min((if (abs(jump) < 0.45) 1.5 else 4) * usual + 0.002, 0.1)
    if (isTRUE(abs(jump - market) > 8 * usual && min(gaps) < tolerance)) {
      data.frame(day, asset = cells[k, 2], ratio = names(which.min(gaps)))
    }
  })
  do.call(rbind, found)
}

warn_if_splits <- function(y, dates, arg) {
  splits <- if (nrow(y) >= 10) find_splits(y)
  if (is.null(splits)) {
    return(invisible())
  }
  names <- new_variables(ncol(y), colnames(y))$names[splits$asset]
  days <- dates[splits$day] %||% splits$day
  listed <- sprintf(
    "`%s` %s %s (%s)", names, if (is.null(dates)) "in row" else "on", trimws(format(days)),
    splits$ratio
  )
  rlang::warn(
    paste0(
      "`", arg, "` has what may be a stock split: ", toString(utils::head(listed, 10)),
      if (length(listed) > 10) paste(" and", length(listed) - 10, "more"),
      ". Use adjusted prices, or set such a return to NA. The warning's `splits` lists them all."
    ),
    class = "corbayes_split_warning",
    splits = data.frame(asset = names, row = splits$day, date = days, ratio = splits$ratio)
  )
}

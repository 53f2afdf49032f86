# Returns that look like stock splits for which the prices were not adjusted.

# New shares for each old one, the commonest first.
split_ratios <- local({
  whole <- c(3:8, 10, 15, 20)
  ratios <- c(2, 1.5, whole, 1 / c(2, whole))
  names <- c("2-for-1", "3-for-2", paste0(whole, "-for-1"), paste0("1-for-", c(2, whole)))
  stats::setNames(ratios, names)
})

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
    expected <- rbind(market - log(split_ratios), (1 + market) / split_ratios - 1)
    # Bad news often takes off a third, but seldom a half, so a small jump must match more closely.
    tolerance <- min(usual * c(0.75, 1.5, 4)[findInterval(abs(jump), c(0, 0.37, 0.45))], 0.1)
    matching <- which(colSums(abs(jump - expected) < tolerance * pmax(1, expected)) > 0)
    if (isTRUE(abs(jump - market) > 8 * usual) && length(matching) > 0) {
      data.frame(day, asset = cells[k, 2], ratio = names(split_ratios)[matching[1]])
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

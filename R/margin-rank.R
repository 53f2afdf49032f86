# Margins of which only the order is used.

# Factors keep their levels, and other columns have no coding.
learn_rank_coding <- function(columns, labels, arg) {
  unname(Map(function(column, label) {
    if (!is.factor(column)) {
      return(NULL)
    }
    if (!is.ordered(column) && nlevels(droplevels(column)) > 2) abort_unordered(column, label, arg)
    check_level_order(column, label, arg)
    levels(column)
  }, columns, labels))
}

# The observed values at the quantiles of normal `scores`.
rank_values <- function(observed, scores) {
  observed <- sort(observed)
  observed[pmax(1, ceiling(stats::pnorm(scores) * length(observed)))]
}

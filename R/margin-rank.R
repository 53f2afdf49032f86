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

# A cell takes the value of the observed cell whose score is nearest.
nearest_observed <- function(scores, predictor, parameters, support, observed) {
  t(apply(scores, 1, function(own) {
    known <- sort(own[observed])
    sort(support)[findInterval(own, (known[-1] + known[-length(known)]) / 2) + 1]
  }))
}

# Its median stands in for a mean.
register_margin("rank", new_margin(
  "rank", "none",
  reveals = "rank", learn_coding = learn_rank_coding, from_latent = nearest_observed,
  from_scores = function(scores, predictor, parameters, support) rank_values(support, scores),
  mean = function(predictor, parameters, support) predictor + rank_values(support, 0),
  cost = function(levels) 0.1
))

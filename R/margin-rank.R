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

# The scores at the ends of the share of `observed` that is `y`. A value that was never seen has the
# width of one that was seen once.
rank_limits <- function(observed, y) {
  observed <- sort(observed)
  below <- findInterval(y, observed, left.open = TRUE)
  through <- findInterval(y, observed)
  unseen <- (below == through) / 2
  lapply(list(lower = below - unseen, upper = through + unseen), function(count) {
    array(stats::qnorm(pmin(pmax(count / length(observed), 0), 1)), dim(y))
  })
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
  observation = "rank", learn_coding = learn_rank_coding, from_latent = nearest_observed,
  from_scores = function(scores, predictor, parameters, support) rank_values(support, scores),
  to_scores = function(y, predictor, parameters, support) rank_limits(support, y),
  mean = function(predictor, parameters, support) predictor + rank_values(support, 0)
))

# The counts of fit_network(), whose latent variable has a regression. Over the fitted rows that
# variable has mean zero and the standard deviation `latent_sd`, and is taken to be normal.
register_margin("adjusted_rank", offered = FALSE, new_margin(
  "rank", "probit",
  observation = "rank", learn_coding = learn_rank_coding, working = function(y) 0 * y,
  terms = function(levels) c(latent_sd = "latent_sd"),
  from_scores = function(scores, predictor, parameters, support) {
    rank_values(support, (predictor + scores) / drop(parameters$latent_sd))
  },
  to_scores = function(y, predictor, parameters, support) {
    lapply(rank_limits(support, y), function(limit) limit * drop(parameters$latent_sd) - predictor)
  },
  from_latent = function(scores, predictor, ...) nearest_observed(predictor + scores, NULL, ...),
  mean = function(predictor, parameters, support) {
    0 * predictor + rank_values(support, predictor / mean(parameters$latent_sd))
  }
))

# Bayes factors and false discovery rates, from posterior and prior probabilities.

# `prior` has each edge's `probability` and its `error`. A run cannot tell probabilities from zero
# and from one that are nearer than the two columns of `unseen`. `variance` gives their Monte Carlo
# variances.
evidence_columns <- function(inclusion, prior, unseen, variance, evidence) {
  before <- prior$probability
  unseen <- matrix(unseen, length(inclusion), 2)
  after <- pmin(pmax(inclusion, unseen[, 1]), 1 - unseen[, 2])
  free <- before > 0 & before < 1
  factor <- ifelse(free, exp(stats::qlogis(after) - stats::qlogis(before)), NA)
  bound <- ifelse(free, c("<", "", ">")[2 + sign(inclusion - after)], "")
  log_error <- sqrt(
    (bound == "") * variance(after) / (after * (1 - after))^2 +
      (prior$error / (before * (1 - before)))^2
  )
  present <- ifelse(free, factor >= evidence & bound != "<", inclusion > 0.5)
  absent <- ifelse(free, factor <= 1 / evidence & bound != ">", inclusion < 0.5)
  data.frame(
    inclusion,
    prior_inclusion = before, bayes_factor = factor, mcse = ifelse(free, factor * log_error, NA),
    verdict = ifelse(present, "present", ifelse(absent, "absent", "undecided")), bound
  )
}

# The same from the draws of indicators, which have a column each.
indicator_evidence <- function(indicators, chains, prior, evidence) {
  draws <- nrow(indicators)
  error <- cpp_diagnostics(indicators, chains, 1L, FALSE)[mcse_diagnostic, ]
  variance <- function(after) {
    ifelse(is.na(error) | error == 0, after * (1 - after) / draws, error^2)
  }
  evidence_columns(unname(colMeans(indicators)), prior, min(3 / draws, 0.5), variance, evidence)
}

# The row of cpp_diagnostics() that has the Monte Carlo error.
mcse_diagnostic <- 4L

# Which items are in the largest set whose mean probability of being false is at most `fdr` (Newton
# et al. 2004). Among equal probabilities, the larger `estimate` comes first.
selected_at_fdr <- function(probability, estimate, fdr) {
  fdr <- check_probability(fdr, "fdr")
  ranked <- order(-probability, -abs(estimate))
  rates <- cumsum(1 - probability[ranked]) / seq_along(ranked)
  seq_along(ranked) %in% ranked[rates <= fdr] & probability > 0
}

# A long table of a trial in which patients leave at random, more often after a high value.
simulated_trial <- function(n = 60, visits = 4, effect = 1, rho = 0.7, leaving = -1.5) {
  arm <- rep_len(c("control", "treated"), n)
  baseline <- rnorm(n)
  y <- normal_rows(n, ar_matrix(visits, rho)) + 0.5 * baseline +
    outer(arm == "treated", effect * seq_len(visits) / visits)
  data.frame(
    id = seq_len(n), arm, baseline, visit = factor(rep(seq_len(visits), each = n)),
    y = as.vector(y), leave = leaving + as.vector(y)
  )
}

# Drops each patient's rows after a visit at which they leave, by its `chance`.
with_dropout <- function(trial, chance = plogis(trial$leave)) {
  leaves <- runif(nrow(trial)) < chance
  trial[ave(leaves, trial$id, FUN = function(x) cumsum(x) - x) == 0, names(trial) != "leave"]
}

trial_formula <- y ~ visit * arm + baseline

fit_trial <- function(trial, fitter = fit_gaussian, formula = trial_formula, ...) {
  brief(fitter, formula, prior = prior_lkj(), data = trial, id = "id", time = "visit", ...)
}

example_trial <- function(...) {
  withr::local_seed(1)
  with_dropout(simulated_trial(...))
}

# The joint law of a patient's visits, as Carpenter, Roger and Kenward (2013) give it. `own` and
# `reference` have each arm's `mean` and `cov`.
plain_strategy_law <- function(strategy, own, reference, last) {
  before <- seq_len(last)
  after <- setdiff(seq_along(own$mean), before)
  joined <- reference$cov
  if (last > 0) {
    slope <- reference$cov[after, before, drop = FALSE] %*% solve(reference$cov[before, before])
    joined[before, before] <- own$cov[before, before]
    joined[after, before] <- slope %*% own$cov[before, before]
    joined[before, after] <- t(joined[after, before])
    joined[after, after] <- reference$cov[after, after] -
      slope %*% (reference$cov[before, before] - own$cov[before, before]) %*% t(slope)
  }
  gained <- sum(own$mean[last] - reference$mean[last])
  switch(strategy,
    MAR = own,
    JR = list(mean = c(own$mean[before], reference$mean[after]), cov = joined),
    CR = reference,
    CIR = list(mean = c(own$mean[before], reference$mean[after] + gained), cov = joined),
    LMCF = list(mean = replace(own$mean, after, own$mean[max(last, 1)]), cov = own$cov)
  )
}

# The law of the NA entries of `y`, given the others.
plain_conditional <- function(law, y) {
  seen <- !is.na(y)
  if (!any(seen)) {
    return(law)
  }
  slope <- law$cov[!seen, seen, drop = FALSE] %*% solve(law$cov[seen, seen])
  list(
    mean = drop(law$mean[!seen] + slope %*% (y - law$mean)[seen]),
    cov = law$cov[!seen, !seen] - slope %*% law$cov[seen, !seen, drop = FALSE]
  )
}

# Each draw's covariance matrix.
covariance_draws <- function(fit, by = NULL) {
  p <- fit$variables$p
  apply(as.matrix(fit, "cov", by = by), 1, simplify = FALSE, function(upper) {
    x <- replace(diag(p), upper.tri(diag(p), diag = TRUE), upper)
    x + t(x) - diag(diag(x))
  })
}

# A trial in which every third patient has an event at the visit 2, 3 or 4, and is seen after it or
# not at random. Off treatment the outcome is `shift` higher.
trial_with_events <- function(n = 40, shift = 2) {
  withr::local_seed(1)
  rows <- simulated_trial(n)[c("id", "arm", "baseline", "visit", "y")]
  ids <- seq(1, n, by = 3)
  events <- data.frame(
    id = ids, visit = rep_len(c(2, 3, 4, 2, 3), length(ids)), strategy = "JR",
    reason = rep_len(c("harm", "harm", "rescue", "rescue"), length(ids))
  )
  after <- (as.integer(rows$visit) >= events$visit[match(rows$id, events$id)]) %in% TRUE
  rows$y <- rows$y + shift * after
  seen <- runif(nrow(rows)) > ifelse(after, 0.5, 0.08 * (rows$visit != 1))
  list(rows = rows[seen, ], events = events, after = after[seen])
}

# A table of patients by visits.
wide_outcomes <- function(rows, outcome = "y") {
  tapply(rows[[outcome]], rows[c("id", "visit")], c)
}

# Each patient's `mean` under the coefficients of `trial_formula`, were they in `arm`.
plain_trial_means <- function(coef, baseline, arm) {
  rows <- data.frame(visit = factor(1:4), arm = factor(arm, c("control", "treated")), baseline)
  drop(model.matrix(trial_formula[-2], rows) %*% coef)
}

# The law of one patient's visits under a strategy from the visit `start` on, given each arm's
# covariance. Up to the event it is their own arm's, under every strategy.
plain_event_law <- function(patient, strategy, start, coef, covariances) {
  law_in <- function(arm) {
    list(mean = plain_trial_means(coef, patient$baseline, arm), cov = covariances[[arm]])
  }
  own <- law_in(patient$arm)
  law <- plain_strategy_law(
    if (strategy == "CR") "JR" else strategy, own, law_in("control"), start - 1
  )
  if (strategy == "CR") {
    before <- seq_len(start - 1)
    reference <- law_in("control")
    slope <- reference$cov[-before, before, drop = FALSE] %*% solve(reference$cov[before, before])
    law$mean[-before] <- law$mean[-before] + slope %*% (own$mean - reference$mean)[before]
  }
  law
}

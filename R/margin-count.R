# Counts, with a regression on the log of the mean.

check_counts <- function(y, name, arg) {
  bad <- which(y < 0 | y != round(y) | y > 1e15)[1]
  if (!is.na(bad)) {
    abort_column(
      name, arg, "has ", format(y[bad]), " in row ", bad, ", and a count margin needs whole ",
      "numbers from zero. Mend it, mark it missing with NA, or use another margin."
    )
  }
}

# `quantile` and `probability` are as stats::qpois() and stats::ppois(), with the dispersion after
# the mean.
count_margin <- function(core, quantile, probability, ...) {
  new_margin(
    core, "log",
    check = check_counts, working = function(y) log(y + 0.5),
    # The mean of a zero may fall for ever, and that of any other count must stay.
    separation = function(x, y, levels) rbind(-x, x[y > 0, , drop = FALSE]),
    from_scores = function(scores, predictor, parameters, support) {
      dispersion <- rep_len(parameters$dispersion %||% 0, length(scores))
      tail <- stats::pnorm(-abs(scores), log.p = TRUE)
      for (at in split(seq_along(scores), scores < 0)) {
        lower <- scores[at[1]] < 0
        scores[at] <- quantile(tail[at], exp(predictor[at]), dispersion[at], lower, TRUE)
      }
      scores
    },
    to_scores = function(y, predictor, parameters, support) {
      lapply(list(lower = y - 1, upper = y), function(count) {
        tail <- function(lower) {
          probability(count, exp(predictor), drop(parameters$dispersion), lower, TRUE)
        }
        below <- tail(TRUE)
        above <- tail(FALSE)
        ifelse(below < above, 1, -1) * stats::qnorm(pmin(below, above), log.p = TRUE)
      })
    },
    mean = function(predictor, parameters, support) exp(predictor),
    # Few counts leave the prior's tails in the posterior, and the mean is their exponential.
    slope_share = 0.1, ...
  )
}

register_margin("poisson", count_margin(
  "poisson",
  function(p, mean, dispersion, lower, log) stats::qpois(p, mean, lower, log),
  function(q, mean, dispersion, lower, log) stats::ppois(q, mean, lower, log)
))

register_margin("negative_binomial", count_margin(
  "negative_binomial",
  function(p, mean, dispersion, lower, log) {
    stats::qnbinom(p, 1 / dispersion, mu = mean, lower.tail = lower, log.p = log)
  },
  function(q, mean, dispersion, lower, log) {
    stats::pnbinom(q, 1 / dispersion, mu = mean, lower.tail = lower, log.p = log)
  },
  terms = function(levels) c(dispersion = "dispersion"),
  settings = function(prior, column) list(overdispersion = prior$overdispersion %||% 1)
))

# Simulations that go on until they are precise enough.
#
# Each round runs through the posterior draws in order. A batch has the simulations of the same
# stretch of draws in every round, so the spread of the batches shows the chains' error too.

simulation_batches <- 100L
first_simulations <- 40000L
most_simulations <- 2e6
# The error that is reported is itself an estimate, so this is some way under 1%.
aimed_risk_error <- 0.007
# Of simulated returns: those in memory at once, and those of all the days of all the rounds.
most_held_returns <- 2e7
most_simulated_returns <- 4e8

batches_of <- function(count) {
  as.integer(ceiling(seq_len(count) / count * simulation_batches))
}

# The Monte Carlo error of the mean of each column of `values`.
batched_error <- function(values, batch) {
  values <- cbind(values, deparse.level = 0)
  sums <- rowsum(values, batch) - outer(c(rowsum(rep(1, nrow(values)), batch)), colMeans(values))
  sqrt(colSums(sums^2) * nrow(sums) / max(nrow(sums) - 1, 1)) / nrow(values)
}

# `simulate(count, seed)` gives a sample: a matrix of `losses` with a row for each simulation, and
# each one's `batch`. `relative_error(sample)` is that of the least precise figure.
simulate_until_precise <- function(simulate, relative_error, asked) {
  sample <- simulate(asked$ndraws, asked$seed)
  assets <- length(asked$weights)
  most <- min(
    most_simulations, most_simulated_returns / (assets * asked$horizon),
    2 * most_held_returns / ncol(sample$losses)
  )
  round <- 0L
  while (asked$is_automatic && (count <- nrow(sample$losses)) < 0.9 * most) {
    excess <- relative_error(sample) / aimed_risk_error
    if (excess <= 1) break
    round <- round + 1L
    wanted <- min(count * (1.25 * excess^2 - 1), most - count, most_held_returns / assets)
    more <- simulate(as.integer(ceiling(wanted)), bitwXor(asked$seed, round * 65536L))
    sample <- list(losses = rbind(sample$losses, more$losses), batch = c(sample$batch, more$batch))
  }
  sample
}

# The posterior draw of each of `count` simulations. A draw's matrices are expensive to prepare, so
# a fit of many assets uses only some.
simulated_draws <- function(fit, count) {
  used <- evenly_spaced(seq_len(draw_count(fit)), max(most_averaged_draws, 1e5 / fit$variables$p))
  used[ceiling((seq_len(count) - 0.5) / count * length(used))]
}

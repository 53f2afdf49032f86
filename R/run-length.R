# The automatic run. It goes in stages, each of a fixed length, and each decision between them rests
# on the draws and on counts alone. A later stage thins more, so the number of draws stays the same.

# More draws of group effects than this would fill the memory, so an automatic run keeps fewer.
most_effect_values <- 2e7
first_warmup <- 500L
most_growth <- 8
# While it is cheap, a run goes past its checks, so that two seeds give much the same answer.
aimed_probability_error <- 0.016
aimed_cor_error <- 0.0035
aimed_cor_size <- 2000
# Above this R-hat, the chains may not have left their starts behind.
unsettled_rhat <- 1.1

with_lengths <- function(settings, warmup, thin) {
  iterations <- check_count(warmup + as.double(settings$draws) * thin, "warmup + draws * thin")
  replace(
    settings, c("warmup", "thin", "iterations"),
    list(as.integer(warmup), as.integer(thin), iterations)
  )
}

# `goal` is what an automatic run may spend: `effort` caps, beyond the `credit` of earlier work.
first_stage <- function(settings, warmup = NULL) {
  if (!settings$automatic) {
    return(settings)
  }
  settings$goal <- list(effort = settings$effort, credit = 0)
  with_lengths(settings, warmup %||% first_warmup, 1L)
}

# `width` is the count of numbers that the terms add to a draw.
with_affordable_draws <- function(settings, width) {
  if (settings$automatic && settings$stride == 1) {
    draws <- max(most_effect_values / max(width, 1), least_judged_draws) / settings$chains
    settings$draws <- as.integer(min(settings$draws, ceiling(draws)))
  }
  settings
}

# The settings of the stage that should follow `fit`, or NULL if the run is over.
next_stage <- function(fit, settings) {
  goal <- settings$goal
  if (is.null(goal)) {
    return(NULL)
  }
  diagnostics <- fit$diagnostics
  budget <- goal$effort * update_cap(fit)
  reserve <- budget * (1 - 0.5 / (fit[["cap_factor"]] %||% 1))
  spent <- (work_done(fit) - goal$credit) / update_cost(fit)
  left <- budget - spent
  room <- min(left / updates_per_iteration(fit), .Machine$integer.max / 4)
  sampled <- as.double(settings$draws) * settings$thin
  # The first stage of a call to resume() is taken whatever it costs.
  if (spent <= 0) room <- max(room, sampled)
  shortfall <- run_shortfall(fit, diagnostics, aiming = left > reserve)

  unweighed <- identical(diagnostics$modes$missed, "dense") && !has_surveyed(fit)
  unsettled <- is_unsettled(fit, diagnostics) && room > 3 * settings$iterations
  if (unsettled || (unweighed && room >= sampled)) {
    thin <- settings$thin * max(1, growth(shortfall, 0.9 * room / sampled))
    return(with_lengths(settings, settings$iterations + max(first_warmup, 100 * thin), thin))
  }
  if (shortfall <= 1 || room < sampled) {
    return(NULL)
  }
  must_pass <- run_shortfall(fit, diagnostics) > 1
  most <- 1 + (if (must_pass) room else max(sampled, room - reserve)) / sampled
  with_lengths(settings, settings$warmup, settings$thin * growth(shortfall, most))
}

# The factor by which thinning grows, if `most` can be afforded. A stage leaves enough for another
# if it can, and otherwise takes it all. A stage at least doubles the run, so one that is unlikely
# to be the last stops well short, and leaves the next a finer choice of lengths.
growth <- function(shortfall, most) {
  wanted <- max(ceiling(1.3 * shortfall), 2)
  factor <- if (wanted > most_growth) min(ceiling(wanted / 3), most_growth) else wanted
  half <- floor(most / 2)
  if (half >= min(max(shortfall, 2), factor)) min(factor, half) else floor(most)
}

# About how many times as long the run must be, to pass its checks or to reach its aims.
run_shortfall <- function(fit, diagnostics, aiming = FALSE) {
  table <- diagnostics$table
  stored <- draw_count(fit)
  checks <- shortfalls(table, fit$settings$chains)
  if (stored < least_judged_draws) checks <- checks * stored / (1.5 * least_judged_draws)
  cors <- table[table$family == "cor", ]
  aims <- min(1, stored / 4000) * c(
    (table$probability_error / aimed_probability_error)^2,
    pmin((cors$mcse / aimed_cor_error)^2, aimed_cor_size / cors$ess_bulk)
  )
  stuck <- any(table$frozen) || identical(diagnostics$modes$missed, "valley")
  max(0, checks, if (aiming) aims, if (stuck) most_growth, na.rm = TRUE)
}

is_unsettled <- function(fit, diagnostics) {
  divergences(fit) > 0 || identical(diagnostics$modes$missed, "valley") ||
    (draw_count(fit) >= 400 && any(diagnostics$table$rhat > unsettled_rhat, na.rm = TRUE))
}

# What a chain brings from the stage `old` to the stage `new`.
carry_chain <- function(chain, old, new, p) {
  if (new$warmup == old$warmup) {
    return(thin_chain(chain, new$thin %/% old$thin, p))
  }
  repeats <- c("warmup_repeats", "repeats")
  chain$state$fields[repeats] <- list(sum(unlist(chain$state$fields[repeats])), 0)
  replace(new_chain(chain$state), c("error", "numerical"), list(chain$error, chain$numerical))
}

# An update that a sampler declines to count is repeated; see src/state/phase.h.
updates_done <- function(fit) {
  iterations <- vapply(fit$states, `[[`, numeric(1), "iteration")
  mean(iterations + state_field(fit, "warmup_repeats") + state_field(fit, "repeats"))
}

updates_per_iteration <- function(fit) {
  1 + mean(state_field(fit, "repeats")) / (mean(fit$kept) * fit$settings$thin)
}

# Released programs had a `thin` of 1 where they gave none.
given_thin <- function(fit) {
  if (isTRUE(fit$settings$automatic)) 1L else fit$settings$thin
}

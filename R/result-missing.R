# Posterior draws of the fitted rows' missing values, under missingness at random. A fit stores no
# latent cells, so its chains are continued for them.

# `rows` are the fitted ones, with any further units of which nothing was observed. Returns the
# continued `fit`, its `chosen` draws, and arrays of draws by units by variables: the normal
# `scores`, and the completed `values` without any offset.
draws_at_random <- function(fit, rows, ndraws, seed) {
  more <- draws_with_errors(check_continuable(fit), ndraws, seed)
  chosen <- evenly_spaced(seq_len(draw_count(more)), ndraws)
  both <- by_unit(more, c(rows, fitted = TRUE), function(own, rows, number) {
    scores <- latent_scores(own, rows, chosen, bitwXor(bitwNot(more$settings$seed), number))
    values <- responses_from_scores(own, rows, scores, chosen, !is.na(rows$y))
    cbind(matrix(aperm(scores, c(2, 1, 3)), nrow(values)), values)
  })
  half <- function(k) {
    as_draws_by_unit(both[, rep(1:2, each = ncol(both) / 2) == k, drop = FALSE], fit, rows)
  }
  list(
    fit = more, chosen = chosen, scores = half(1),
    values = with_observed(half(2), decoded(fit, rows$y))
  )
}

draws_with_errors <- function(fit, ndraws, seed) {
  per_chain <- ceiling(ndraws / fit$settings$chains)
  settings <- chain_settings(
    warmup = fit$settings$warmup, thin = max(5 * given_thin(fit), fit$settings$thin),
    seed = seed %||% fit$settings$seed
  )
  done <- max(vapply(fit$states, `[[`, numeric(1), "iteration"))
  settings[c("keep_after", "iterations", "with_errors")] <- list(
    done, done + per_chain * settings$thin, TRUE
  )
  states <- lapply(fit$states, function(state) {
    replace(state, c("iteration", "stream"), list(done, if (is.null(seed)) state$stream else ""))
  })
  model <- build_model(without_draws(fit))
  fit$settings$seed <- settings$seed
  with_draws(fit, require_whole(run_model(model, states, settings)), model)
}

# The sampler's table has the units with something observed, or all. The others are simply
# predicted. Complete normal rows are compressed there, and need no scores.
latent_scores <- function(fit, rows, chosen, seed) {
  p <- fit$variables$p
  seen <- rowSums(!is.na(rows$y)) > 0
  scores <- array(0, c(length(chosen), length(seen), p))
  if (anyNA(rows$y[seen, ]) || !matrix_has_scales(fit)) {
    scores[, seen | ncol(fit$draws$errors) == length(seen) * p, ] <- fit$draws$errors[chosen, ]
  }
  if (matrix_has_scales(fit)) {
    scores <- sweep(scores, c(1, 3), all_scales(fit)[chosen, , drop = FALSE], "/")
  }
  if (!all(seen)) scores[, !seen, ] <- predictive_scores(fit, rows, chosen, seed)[, !seen, ]
  scores
}

# Takes a volatility fit through further days, by continuing its chains.

# `days` are among the `rows`.
absorb_days <- function(fit, rows, days, matrix_prior, daily) {
  y <- rows$y[days, , drop = FALSE]
  fit$data[c("y", "x")] <- list(rbind(fit$data$y, y), matrix(0, fit$n + nrow(y), 0))
  same_calendar <- identical(class(fit$data$dates), class(rows$dates))
  fit$data["dates"] <- list(if (same_calendar) c(fit$data$dates, rows$dates[days]))
  fit$n <- nrow(fit$data$y)
  done <- max(vapply(fit$states, `[[`, numeric(1), "iteration"))
  states <- lapply(fit$states, replace, c("iteration", "has_fewer_rows"), list(done, TRUE))
  daily[c("warmup", "keep_after", "iterations")] <-
    list(fit$settings$warmup, done + daily$warmup, done + daily$iterations)
  model <- volatility_model(fit, matrix_prior, fit$data$y, recorded_days = 1L)
  fit <- with_draws(fit, require_whole(run_model(model, states, daily)), model)
  if (!is.null(fit$filters)) {
    errors <- utils::tail(standardised_returns(fit), nrow(y))
    fit$filters <- advance_filters(fit$filters, matrix_mean(fit, "cor"), errors)
  }
  fit
}

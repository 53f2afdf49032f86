# Takes a volatility fit through further days, by continuing its chains.

# `days` are among the `rows`. `mode` is that of one new day's common log volatility, by draw.
absorb_days <- function(fit, rows, days, mode, matrix_prior, daily) {
  y <- rows$y[days, , drop = FALSE]
  fit$data[c("y", "x")] <- list(rbind(fit$data$y, y), matrix(0, fit$n + nrow(y), 0))
  same_calendar <- identical(class(fit$data$dates), class(rows$dates))
  fit$data["dates"] <- list(if (same_calendar) c(fit$data$dates, rows$dates[days]))
  fit$n <- nrow(fit$data$y)
  done <- max(vapply(fit$states, `[[`, numeric(1), "iteration"))
  states <- Map(function(state, last_draw) {
    fields <- extended_fields(state$fields, y, mode[last_draw])
    replace(state, c("fields", "iteration"), list(fields, done))
  }, fit$states, seq_along(fit$states) * fit$settings$draws)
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

# The missing returns of the new days `y` start at zero, their weights at one, and the rest as on
# the last day. Without a `mode` for the common path, every path starts afresh at its own.
extended_fields <- function(fields, y, mode) {
  for (name in grep("(^|:asset_)volatility$|^regime$", names(fields), value = TRUE)) {
    start <- if (name == "volatility") mode
    fields[[name]] <- c(fields[[name]], rep(start %||% utils::tail(fields[[name]], 1), nrow(y)))
  }
  fields[grep("volatility_started$", names(fields))] <- list(as.double(!is.null(mode)))
  if (!is.null(fields[["weights"]])) fields$weights <- c(fields$weights, rep(1, nrow(y)))
  fields$latent <- c(fields$latent, numeric(sum(is.na(y[rowSums(!is.na(y)) > 0, ]))))
  fields
}

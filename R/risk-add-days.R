#' Carry a fit forward over new days
#'
#' Continues the chains on the fitted days and the new ones. A day moves the posterior so little
#' that a few iterations absorb it, so this takes a small part of the time of a refit. The result is
#' a fit like any other: save it with [saveRDS()], and add to it tomorrow.
#'
#' Three things stay as they were in the last full fit: the default scales of the priors, the
#' parameters of any [second stage][fit_volatility], and the checks of convergence. So a message,
#' and the printed fit, say that a refit is due once the added days are over a fifth of the fitted
#' ones or over 250, or once they have raised an asset's standard deviation by a quarter.
#' `update(fit)` refits all the days. [resume()] renews the second stage and the checks alone.
#'
#' @param fit The result of [fit_risk()], [fit_volatility()] or `add_days()`.
#' @param newdata The returns of the days that follow, in the form that the fit had. Take them from
#'   [as_returns()] of prices that reach back to each asset's last one.
#' @param ... Must be empty.
#' @param draws A whole number: the draws to keep from each chain.
#' @inheritParams chain_settings
#' @return A [fit][corbayes_fit] to all the days.
#' @family risk
#' @examples
#' returns <- tail(stocks, 300)[1:5]
#' fit <- fit_risk(returns[1:299, ], seed = 1)
#' fit <- add_days(fit, returns[300, ])
#' portfolio_risk(fit, rep(1 / 4, 4))
#' @export
add_days <- function(fit, newdata, ..., draws = 250, threads = NULL) {
  check_no_dots(..., known = c("draws", "threads"))
  started <- now()
  fit <- check_volatility_fit(check_continuable(fit))
  fit$filters <- fit_filters(fit)
  fit$diagnostics <- fit_diagnostics(fit)
  rows <- following_days(fit, newdata)
  if (!is.null(fit$data$dates) && is.null(rows$dates)) {
    warn_input(
      "dates", "`newdata` has no dates, so the fit loses its own, and cannot tell if a day is ",
      "added twice."
    )
  }
  count <- nrow(rows$y)
  daily <- chain_settings(
    warmup = min(200, if (has_latent_days(fit)) 20 + 5 * count else 4 + count), draws = draws,
    thin = given_thin(fit), threads = threads, progress = FALSE, seed = fit$settings$seed
  )
  fit$full_fit <- fit[["full_fit"]] %||% list(days = fit$n)
  dropped <- as.integer(last_iteration(fit) + daily$warmup)
  matrix_prior <- volatility_matrix_prior(fit)
  fit <- absorb_days(fit, rows, seq_len(count), matrix_prior, daily, whole = TRUE)
  fit$settings[c("warmup", "thin", "stride", "planned", "goal")] <-
    list(dropped, daily$thin, 1L, daily$draws, NULL)
  fit$data$closed <- fit$data$closed + rows$closed
  fit$notes <- c(model_notes(matrix_prior), volatility_notes(fit))
  fit$call$returns <- call_for(fitted_returns(fit))
  fit$call$checkpoint <- NULL
  fit$seconds <- now() - started
  reason <- refit_reason(fit)
  if (!is.null(reason)) rlang::inform(reason, class = "corbayes_refit_message")
  fit
}

# All the days as a table, which update() then refits.
fitted_returns <- function(fit) {
  table <- stats::setNames(data.frame(unname(fit$data$y)), fit$variables$names)
  is_dated <- is.object(fit$data$dates)
  if (is_dated) table <- cbind(date = fit$data$dates, table)
  with_spans(table, if (!is.null(fit$data[["spans"]])) cbind(if (is_dated) 1, fit$data$spans))
}

# A call that gives the table, and prints without its values.
call_for <- function(all_days) {
  holder <- list2env(list(all_days = all_days), parent = baseenv())
  as.call(list(rlang::new_function(NULL, quote(all_days), holder)))
}

last_iteration <- function(fit) {
  max(vapply(fit$states, `[[`, numeric(1), "iteration"))
}

# Paths and regimes need some iterations to reach new days. GARCH variances are there at once.
has_latent_days <- function(fit) {
  volatility_design(fit)$dynamics != "garch" || !is.null(fit$by)
}

# `days` are among the `rows`. Unless the fit is to be `whole`, a common path keeps only its last
# day.
absorb_days <- function(fit, rows, days, matrix_prior, daily, whole = FALSE) {
  fit$data <- joined_days(fit$data, data_of_units(rows, days), volatility_design(fit)$mean)
  fit$n <- nrow(fit$data$y)
  done <- last_iteration(fit)
  states <- lapply(fit$states, replace, c("iteration", "has_fewer_rows"), list(done, TRUE))
  daily[c("warmup", "keep_after", "iterations")] <-
    list(fit$settings$warmup, done + daily$warmup, done + daily$iterations)
  model <- volatility_model(fit, matrix_prior, fit$data, if (whole) fit$n else 1L)
  fit <- with_draws(fit, require_whole(run_model(model, states, daily)), model)
  if (!is.null(fit$filters)) {
    errors <- utils::tail(standardised_returns(fit), length(days))
    fit$filters <- advance_filters(fit$filters, matrix_mean(fit, "cor"), errors)
  }
  fit
}

joined_days <- function(old, new, mean) {
  if (!is.null(old[["spans"]]) || !is.null(new[["spans"]])) {
    spans_of <- function(rows) rows[["spans"]] %||% array(1, dim(rows$y))
    old$spans <- rbind(spans_of(old), spans_of(new))
  }
  if (inherits(old$dates, "Date") && inherits(new$dates, "POSIXt")) {
    new$dates <- as.Date(format(new$dates, "%Y-%m-%d"))
  } else if (inherits(old$dates, "POSIXt") && inherits(new$dates, "Date")) {
    old$dates <- as.Date(format(old$dates, "%Y-%m-%d"))
  }
  same_calendar <- identical(class(old$dates), class(new$dates))
  old["dates"] <- list(if (same_calendar) c(old$dates, new$dates))
  old$y <- rbind(old$y, new$y)
  old[["stale"]] <- NULL
  with_mean_design(old, mean)
}

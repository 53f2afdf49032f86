#' Forecast day by day
#'
#' Scores the one-day-ahead forecast of each new day, from the posterior given all earlier days and
#' no later one. After each day the chains are carried forward, not started again: one more day
#' moves the posterior so little that a few iterations absorb it.
#'
#' The priors stay as they were fitted, with any default scale from the fitted days. A day without
#' returns has no scores.
#'
#' @param fit The result of [fit_volatility()].
#' @param newdata The returns of the days that follow, in the form that the fit had.
#' @param warmup,draws Whole numbers: the iterations that each chain drops and the draws that it
#'   keeps, each day.
#' @param ... Must be empty.
#' @param ndraws A whole number of predictive draws for each [energy score][energy_score].
#' @param block A whole number of days, or `Inf`. Each block of days starts from the fit, takes in
#'   all earlier days at once with 200 more iterations, and can so run on a [worker][parallel_runs]
#'   of its own.
#' @param seed A whole number, or `NULL` to continue the fit's own random streams.
#' @inheritParams chain_settings
#' @return A data frame with a row per day: `date`, or the day's number if there are no dates;
#'   `energy_score`; `log_score`; and `volatility`, the predictive mean of the log volatility, with
#'   its 95% interval in `lower` and `upper`.
#'
#'   `plot()` shows the predicted volatility or, given a second forecast, the first's score less the
#'   second's. It returns a ggplot object.
#' @inherit fit_volatility references
#' @examples
#' returns <- tail(stocks, 300)[1:5]
#' moving <- rolling_forecast(fit_volatility(returns[1:280, ], seed = 1), returns[281:300, ])
#' fixed <- fit_volatility(returns[1:280, ], stochastic = FALSE, seed = 1)
#' head(moving)
#' plot(moving, rolling_forecast(fixed, returns[281:300, ]))
#' @export
rolling_forecast <- function(fit, newdata, warmup = 10, draws = 50, ..., ndraws = 1000, block = 120,
                             seed = NULL, threads = NULL, progress = interactive()) {
  check_no_dots(..., known = names(formals(rolling_forecast)))
  fit <- check_continuable(fit)
  check_class(fit, "corbayes_volatility", "fit", "the result of `fit_volatility()`")
  rows <- scored_rows(fit, newdata, "rolling_forecast")
  daily <- chain_settings(
    warmup = warmup, draws = draws, thin = given_thin(fit), threads = threads, progress = FALSE,
    seed = seed %||% fit$settings$seed
  )
  if (!is.null(seed)) fit$states <- lapply(fit$states, replace, "stream", "")
  days <- seq_len(nrow(rows$y))
  if (!identical(block, Inf)) block <- check_count(block, "block")
  blocks <- unname(split(days, (days - 1) %/% block))
  results <- if (has_workers()) {
    arguments <- list(portable(fit), rows$y, ndraws, replace(daily, "threads", 1L))
    on_workers(blocks, forecast_block, arguments, chunk_size = 1)
  } else {
    bar <- if (check_flag(progress, "progress")) {
      cli::cli_progress_bar("Forecasting", total = length(days))
    }
    lapply(blocks, forecast_block, fit, rows$y, ndraws, daily, bar)
  }
  forecasts <- data.frame(date = rows$dates %||% (fit$n + days), do.call(rbind, results))
  structure(forecasts, class = c("corbayes_forecast", "data.frame"))
}

forecast_block <- function(days, fit, y, ndraws, daily, bar = NULL) {
  matrix_prior <- volatility_matrix_prior(fit)
  if (days[1] > 1) {
    settling <- replace(
      daily, c("warmup", "iterations"), list(200 + daily$warmup, 200 + daily$iterations)
    )
    fit <- absorb_days(fit, y[seq_len(days[1] - 1), , drop = FALSE], NULL, matrix_prior, settling)
  }
  results <- vector("list", length(days))
  for (day in days) {
    forecast <- forecast_day(fit, y[day, ], ndraws, bitwXor(daily$seed, day))
    results[[day - days[1] + 1]] <- forecast$summary
    if (day < max(days)) {
      fit <- absorb_days(fit, y[day, , drop = FALSE], forecast$mode, matrix_prior, daily)
    }
    if (!is.null(bar)) cli::cli_progress_update(id = bar)
  }
  do.call(rbind, results)
}

forecast_day <- function(fit, y, ndraws, seed) {
  row <- list(y = rbind(y), x = matrix(0, 1, 0), shared = FALSE)
  volatility <- c(volatility = 0, lower = 0, upper = 0)
  if (is_stochastic(fit)) {
    density <- day_density(fit, y, 1)
    law <- volatility_ahead(fit, 1)
    volatility[] <- c(mean(law$mean), mixture_quantile(law, 0.025), mixture_quantile(law, 0.975))
  } else {
    density <- list(log_density = log_densities(fit, parameter_draws(fit), row)$by_draw)
  }
  scores <- c(
    energy_score = unname(row_energy_scores(fit, row, ndraws, seed)),
    log_score = log_mean_exp(density$log_density)
  )
  if (all(is.na(y))) scores[] <- NA
  list(summary = c(scores, volatility), mode = density$mode)
}

mixture_quantile <- function(law, probability) {
  sd <- sqrt(law$variance)
  stats::uniroot(
    function(x) mean(stats::pnorm(x, law$mean, sd)) - probability,
    range(stats::qnorm(probability, law$mean, sd)) + c(-1e-3, 1e-3)
  )$root
}

# Each chain goes on with the missing returns of the new days `y` at zero. One new day's log
# volatility starts at its conditional `mode`; without that, the whole path starts at its own.
absorb_days <- function(fit, y, mode, matrix_prior, daily) {
  fit$data$y <- rbind(fit$data$y, y)
  done <- max(vapply(fit$states, `[[`, numeric(1), "iteration"))
  states <- Map(function(state, last_draw) {
    state$fields$volatility <- c(state$fields$volatility, mode[last_draw] %||% numeric(nrow(y)))
    state$fields$volatility_started <- as.double(!is.null(mode))
    state$fields$latent <- c(state$fields$latent, numeric(sum(is.na(y[rowSums(!is.na(y)) > 0, ]))))
    replace(state, "iteration", done)
  }, fit$states, seq_along(fit$states) * fit$settings$draws)
  daily[c("warmup", "keep_after", "iterations")] <-
    list(fit$settings$warmup, done + daily$warmup, done + daily$iterations)
  model <- volatility_model(fit, matrix_prior, fit$data$y, recorded_days = 1L)
  with_draws(fit, require_whole(run_model(model, states, daily)), model)
}

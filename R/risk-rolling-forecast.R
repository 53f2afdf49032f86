#' Forecast day by day
#'
#' Scores the one-day-ahead forecast of each new day, from the posterior given all earlier days and
#' no later one. After each day the chains are carried forward, not started again: one more day
#' moves the posterior so little that a few iterations absorb it.
#'
#' The priors stay as they were fitted, with any default scale from the fitted days, and so do the
#' parameters of any [second stage][fit_volatility]. A day without returns has no scores. A return
#' that [spans closed days][as_returns] is forecast as the sum over all its days, by a normal
#' **approximation** of those days given the other assets' returns.
#'
#' @param fit The result of [fit_risk()] or [fit_volatility()].
#' @param newdata The returns of the days that follow, in the form that the fit had.
#' @param warmup,draws Whole numbers: the iterations that each chain drops and the draws that it
#'   keeps, each day. GARCH margins in one regime have no latent state to catch up, and take 2 and
#'   15 unless these are given.
#' @param ... Must be empty.
#' @param ndraws A whole number of predictive draws for each [energy score][energy_score].
#' @param block A whole number of days, or `Inf`. Each block of days starts from the fit, takes in
#'   all earlier days at once with 200 more iterations, and can so run on a [worker][parallel_runs]
#'   of its own.
#' @param seed A whole number, or `NULL` to continue the fit's own random streams.
#' @param weights `NULL`; or a portfolio, as in [portfolio_risk()]; or a function that gives one
#'   from the fit to all earlier days, such as [portfolio_weights()]. If it has an argument
#'   `previous`, that gets the last day's weights, or at first zeros; there is then one `block`.
#'   When an asset has no return, it is left out of both the portfolio's return and its risk.
#' @param level A numeric vector: the levels of the value at risk.
#' @param horizon A whole number: the portfolio's return and risk are of so many days, starting with
#'   each. The scores are still of one day.
#' @inheritParams chain_settings
#' @return A data frame with a row per day: `date`, or the day's number if there are no dates;
#'   `energy_score`; `log_score`; `volatility`, `lower` and `upper`; and `asset_sd`, the mean over
#'   the assets of the return's predictive standard deviation. `volatility` is not in the unit of
#'   the returns, and can be negative: it is the predictive mean of the common log volatility plus
#'   the mean over the assets of the logs of their own [variance multipliers][fit_volatility].
#'   `lower` and `upper` are its 95% interval.
#'
#'   With `weights`, it also has the portfolio's `return`, the first `level`, and the
#'   `value_at_risk` and `expected_shortfall` there, from 10,000 simulations or more. Other levels
#'   have columns such as `value_at_risk_95`, `weights` is a matrix of days by assets, and
#'   `portfolio_sd` is the predictive standard deviation of the portfolio's return. Beyond one
#'   day it has the `horizon`, and the last days have no `return`.
#'
#'   `plot()` shows the losses against the value at risk, or without `weights` the column
#'   `volatility`; or, given a second forecast, the first's score less the second's. It returns a
#'   ggplot object.
#' @family risk
#' @inherit fit_volatility references
#' @examples
#' returns <- tail(stocks, 300)[1:5]
#' moving <- rolling_forecast(fit_volatility(returns[1:280, ], seed = 1), returns[281:300, ])
#' fixed <- fit_volatility(returns[1:280, ], stochastic = FALSE, seed = 1)
#' head(moving)
#' plot(moving, rolling_forecast(fixed, returns[281:300, ]))
#' @export
rolling_forecast <- function(fit, newdata, warmup = 10, draws = 50, ..., ndraws = 1000, block = 120,
                             seed = NULL, threads = NULL, progress = interactive(), weights = NULL,
                             level = 0.99, horizon = 1) {
  check_no_dots(..., known = names(formals(rolling_forecast)))
  fit <- check_volatility_fit(check_continuable(fit))
  fit$filters <- fit_filters(fit)
  asked <- list(
    ndraws = check_ndraws(ndraws, fit$variables$p), weights = check_daily_weights(weights, fit),
    level = check_levels(level), horizon = check_count(horizon, "horizon")
  )
  if (asked$horizon > 1 && is.null(weights)) {
    abort_input("`horizon` is for a portfolio: give `weights`.")
  }
  rows <- following_days(fit, newdata)
  if (!has_latent_days(fit)) {
    if (missing(warmup)) warmup <- 2
    if (missing(draws)) draws <- 15
  }
  daily <- chain_settings(
    warmup = warmup, draws = draws, thin = given_thin(fit), threads = threads, progress = FALSE,
    seed = seed %||% fit$settings$seed
  )
  if (!is.null(seed)) fit$states <- lapply(fit$states, replace, "stream", "")
  days <- seq_len(nrow(rows$y))
  if (!identical(block, Inf)) block <- check_count(block, "block")
  if (takes_previous(weights)) block <- Inf
  blocks <- unname(split(days, (days - 1) %/% block))
  results <- if (has_workers()) {
    arguments <- list(portable(fit), rows, asked, replace(daily, "threads", 1L))
    needs <- if (is.function(weights)) function_needs(weights)
    on_workers(blocks, forecast_block, arguments, needs, chunk_size = 1)
  } else {
    bar <- if (check_flag(progress, "progress")) {
      cli::cli_progress_bar("Forecasting", total = length(days))
    }
    lapply(blocks, forecast_block, fit, rows, asked, daily, bar)
  }
  results <- unlist(results, recursive = FALSE)
  gathered <- function(name) do.call(rbind, lapply(results, `[[`, name))
  forecasts <- data.frame(date = rows$dates %||% (fit$n + days), gathered("summary"))
  forecasts$weights <- gathered("weights")
  forecasts <- cbind(forecasts, gathered("volatilities"))
  if (asked$horizon > 1) forecasts$horizon <- asked$horizon
  structure(forecasts, class = c("corbayes_forecast", "data.frame"))
}

#' @export
print.corbayes_forecast <- function(x, ...) {
  NextMethod()
  if ("volatility" %in% names(x)) {
    writeLines(format_note(
      "`volatility` is the log of a multiplier of the variances.",
      if ("asset_sd" %in% names(x)) " `asset_sd` is in the unit of the returns."
    ))
  }
  invisible(x)
}

check_daily_weights <- function(weights, fit) {
  if (is.function(weights) && length(formals(args(weights))) == 0) {
    abort_input("The function `weights` must take the day's fit as its argument.")
  }
  if (!is.null(weights) && !is.function(weights)) asset_values(weights, fit, "weights", rest = 0)
  weights
}

# portfolio_weights() itself has no cost, and so no use for them.
takes_previous <- function(weights) {
  is.function(weights) && "previous" %in% names(formals(args(weights))) &&
    !identical(weights, portfolio_weights)
}

# A list of forecast_day()'s results. `asked` has the arguments of what to forecast.
forecast_block <- function(days, fit, rows, asked, daily, bar = NULL) {
  matrix_prior <- volatility_matrix_prior(fit)
  if (days[1] > 1) {
    settling <- replace(
      daily, c("warmup", "iterations"), list(200 + daily$warmup, 200 + daily$iterations)
    )
    fit <- absorb_days(fit, rows, seq_len(days[1] - 1), matrix_prior, settling)
  }
  results <- vector("list", length(days))
  for (day in days) {
    forecast <- forecast_day(fit, rows, day, asked, bitwXor(daily$seed, day))
    asked$previous <- forecast$weights
    results[[day - days[1] + 1]] <- forecast[c("summary", "weights", "volatilities")]
    if (day < max(days)) fit <- absorb_days(fit, rows, day, matrix_prior, daily)
    if (!is.null(bar)) cli::cli_progress_update(id = bar)
  }
  results
}

forecast_day <- function(fit, rows, day, asked, seed) {
  y <- rows$y[day, ]
  outlooks <- outlook_draws(fit)
  moments <- coming_moments(fit, outlooks = outlooks)
  spanned <- spanned_day(fit, y, rows[["spans"]][day, ] %||% 1, moments)
  daily <- unspanned_returns(spanned, y)
  density <- with_core_errors(cpp_forecast_densities(outlooks, rbind(daily$y), seed))
  row <- list(y = rbind(y), x = 0 * fit$data$x[1, , drop = FALSE], shared = FALSE)
  draws <- matrix(predictive_draws(fit, row, asked$ndraws, seed), asked$ndraws)
  scores <- c(
    energy_score = energy_distance(spanned_draws(spanned, draws), y),
    log_score = log_mean_exp(density) + daily$log_jacobian
  )
  if (all(is.na(y))) scores[] <- NA
  law <- next_log_volatility(outlooks)
  volatility <- c(
    volatility = mean(law$mean), lower = mixture_quantile(law, 0.025),
    upper = mixture_quantile(law, 0.975)
  )
  portfolio <- if (!is.null(asked$weights)) {
    window <- day - 1 + seq_len(asked$horizon)
    returns <- rows$y[window[window <= nrow(rows$y)], , drop = FALSE]
    day_portfolio(fit, returns, spanned, moments, asked, seed)
  }
  list(
    summary = c(scores, volatility, portfolio$summary), weights = portfolio$weights,
    volatilities = c(asset_sd = mean(sqrt(diag(moments$cov))), portfolio_sd = portfolio$sd)
  )
}

# `returns` has those of the horizon's days, as far as there are any. `spanned` and `moments` are of
# the first.
day_portfolio <- function(fit, returns, spanned, moments, asked, seed) {
  weights <- if (takes_previous(asked$weights)) {
    asked$weights(fit, previous = asked[["previous"]] %||% numeric(fit$variables$p))
  } else if (is.function(asked$weights)) {
    asked$weights(fit)
  } else {
    asked$weights
  }
  weights <- asset_values(weights, fit, "weights", rest = 0)
  is_seen <- colSums(!is.na(returns)) > 0
  is_known <- any(is_seen[weights != 0]) && nrow(returns) == asked$horizon
  held <- weights * (!is_known | is_seen)
  law <- return_law(fit)
  draws <- law$draws(asked$horizon, max(10000, ceiling(100 / (1 - max(asked$level)))), seed)
  if (asked$horizon == 1) {
    exposures <- drop(held %*% spanned$stretch)
    shift <- sum(held * spanned$shift)
  } else {
    exposures <- held
    shift <- 0
    moments <- law$moments(asked$horizon)
  }
  risk <- risk_measures(-shift - drop(draws %*% exposures), asked$level)
  measures <- c("value_at_risk", "expected_shortfall")
  suffixes <- c("", sprintf("_%.15g", 100 * asked$level[-1]))
  list(
    weights = stats::setNames(weights, fit$variables$names),
    sd = sqrt(drop(exposures %*% moments$cov %*% exposures)),
    summary = c(
      return = if (is_known) sum(held * colSums(returns, na.rm = TRUE)) else NA,
      level = asked$level[1],
      stats::setNames(c(t(risk[measures])), outer(measures, suffixes, paste0))
    )
  )
}

mixture_quantile <- function(law, probability) {
  sd <- sqrt(law$variance)
  if (all(sd == 0)) {
    return(stats::quantile(law$mean, probability, names = FALSE))
  }
  stats::uniroot(
    function(x) mean(stats::pnorm(x, law$mean, sd)) - probability,
    range(stats::qnorm(probability, law$mean, sd)) + c(-1e-3, 1e-3)
  )$root
}

# Cross-validation forecasts each held-out day from all the days before it.
#' @export
score_fold.corbayes_volatility <- function(fit, rows) {
  days <- with_spans(`rownames<-`(rows$y, seq_len(nrow(rows$y))), rows[["spans"]])
  forecast <- rolling_forecast(fit, days, ndraws = 1, block = Inf, progress = FALSE)
  data.frame(log_density = forecast$log_score, mcse = NA_real_, reliable = TRUE)
}

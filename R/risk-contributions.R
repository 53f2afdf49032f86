#' Each asset's part in a portfolio's risk
#'
#' An asset's contribution is its weight times the derivative of the risk in that weight, so the
#' contributions add up to the risk (the Euler allocation; Tasche 2008). For the expected shortfall
#' it is the asset's mean loss when the portfolio's is beyond the value at risk; for the value at
#' risk, its mean loss when the portfolio's equals the value at risk. A hedge has a negative one.
#'
#' The volatility is from [forecast_cov()], and the other totals are those of [portfolio_risk()] at
#' this one `level`. The mean loss at the value at risk is from a regression on the simulated
#' losses near it.
#'
#' @inheritParams portfolio_risk
#' @param level A number: the loss is below the value at risk with this probability.
#' @param ndraws A whole number of simulations. `NULL` goes on until each contribution's Monte Carlo
#'   error is under 1% of it or of the average contribution, or until 40 million returns are held.
#' @return A data frame with a row per `asset`: its `weight`; its `volatility`, `value_at_risk` and
#'   `expected_shortfall`; and the Monte Carlo errors of those, as `volatility_mcse`, `mcse` and
#'   `shortfall_mcse`. The last column has its part in the `expected_return`. `plot()` shows the
#'   shares of the risk beside the weights, as a ggplot object.
#' @references Tasche, D. (2008). Capital allocation to business units and sub-portfolios: the Euler
#'   principle. In *Pillar II in the New Basel Accord*, 423-453. Risk Books.
#' @family risk
#' @examples
#' fit <- fit_risk(tail(stocks, 500)[1:5], seed = 1)
#' parts <- risk_contributions(fit, c(0.4, 0.3, 0.2, 0.1))
#' parts
#' plot(parts)
#' @export
risk_contributions <- function(fit, weights, level = 0.975, horizon = 1, ..., ndraws = NULL,
                               seed = NULL) {
  fit <- check_return_fit(fit, "risk_contributions")
  asked <- check_risk_request(fit, weights, level, horizon, ndraws, seed)
  if (length(asked$level) > 1) abort_value("level", "one probability", level)
  held <- which(asked$weights != 0)
  if (length(held) == 0) abort_input("`weights` are all zero, so there is no risk to divide.")
  law <- return_law(fit, ...)
  volatility <- volatility_contributions(fit, law, asked)
  total <- simulated_risk(law, asked)
  simulate <- function(count, seed) {
    returns <- law$draws(asked$horizon, count, seed)[, held, drop = FALSE]
    list(losses = -returns * rep(asked$weights[held], each = count), batch = batches_of(count))
  }
  relative_error <- function(sample) {
    max(vapply(tail_contributions(sample, total), function(own) {
      max(own$share_error / pmax(abs(own$value), mean(abs(own$value))))
    }, numeric(1)))
  }
  parts <- tail_contributions(simulate_until_precise(simulate, relative_error, asked), total)
  of_all <- function(values) replace(numeric(fit$variables$p), held, values)
  table <- data.frame(
    asset = fit$variables$names, weight = asked$weights, volatility = volatility$value,
    value_at_risk = of_all(parts$value_at_risk$value),
    expected_shortfall = of_all(parts$expected_shortfall$value),
    volatility_mcse = volatility$error, mcse = of_all(parts$value_at_risk$error),
    shortfall_mcse = of_all(parts$expected_shortfall$error),
    expected_return = asked$weights * law$mean(asked$horizon), row.names = NULL
  )
  structure(table, class = c("corbayes_contributions", "data.frame"))
}

# The error is from the spread of ten stretches of the posterior draws.
volatility_contributions <- function(fit, law, asked) {
  contributions <- function(cov) {
    parts <- asked$weights * drop(cov %*% asked$weights)
    parts / sqrt(sum(parts))
  }
  draws <- seq_len(draw_count(fit))
  by_stretch <- vapply(split(draws, ceiling(10 * draws / length(draws))), function(own) {
    contributions(law$moments(asked$horizon, own)$cov)
  }, asked$weights)
  by_stretch <- matrix(by_stretch, length(asked$weights))
  list(
    value = contributions(law$moments(asked$horizon)$cov),
    error = apply(by_stretch, 1, stats::sd) / sqrt(ncol(by_stretch))
  )
}

# For each of the two measures, each asset's `value`, its `error`, and the part of that which the
# error of the `total` does not cause, as `share_error`.
tail_contributions <- function(sample, total) {
  losses <- rowSums(sample$losses)
  tail <- 1 - total$level
  limits <- stats::quantile(losses, c(max(0.25, 1 - 2 * tail), total$level, 1 - tail / 4))
  # The assets' regressions on the portfolio's loss add up to that loss, at whatever value.
  at <- function(rows, value, error) {
    centred <- losses[rows] - mean(losses[rows])
    own <- sample$losses[rows, , drop = FALSE]
    slopes <- drop(crossprod(centred, own)) / sum(centred^2)
    distance <- value - mean(losses[rows])
    residuals <- sweep(own, 2, colMeans(own)) - outer(centred, slopes)
    leverages <- 1 + distance * centred / mean(centred^2)
    share_error <- batched_error(residuals * leverages, sample$batch[rows])
    list(
      value = colMeans(own) + slopes * distance, share_error = share_error,
      error = sqrt(share_error^2 + (slopes * error)^2)
    )
  }
  list(
    value_at_risk =
      at(which(losses >= limits[1] & losses <= limits[3]), total$value_at_risk, total$mcse),
    expected_shortfall =
      at(which(losses >= limits[2]), total$expected_shortfall, total$shortfall_mcse)
  )
}

#' Portfolio weights
#'
#' Finds the weights `w`, summing to one and within any limits, with the least value of an objective
#' plus `sum(cost * abs(w - previous))`. With `S` from [forecast_cov()] and `n` assets:
#'
#' | `objective` | Its value |
#' | --- | --- |
#' | `"variance"` | `w' S w` |
#' | `"shortfall"` | the expected shortfall at `level`, over simulated returns |
#' | `"parity"` | `log(w' S w) / 2 - sum(log(w)) / n` |
#'
#' Where no limit or cost binds, parity gives each asset the same
#' [contribution][risk_contributions] to the volatility (Maillard, Roncalli and Teiletche 2010). Its
#' weights are positive. Limits and costs need the package quadprog.
#'
#' @section Trading costs:
#' With a cost, only the assets whose move is worth it are traded. Ten basis points are `cost = 0.1`
#' if the returns are in percent. That weighs a trade against one `horizon` of variance, and so
#' trades more in turbulent times and in volatile assets.
#'
#' For the variance, `cost = "auto"` is 0.3 of the least variance within the limits, which has the
#' same effect in any unit and market. On daily stocks, currencies and indices it keeps the turnover
#' near that of a shrinkage estimator on a year's returns, at little cost in variance.
#'
#' @inheritParams forecast_cov
#' @param long_only `TRUE` to allow no negative weight, or `FALSE`.
#' @param target `NULL`, or a number: the mean return that the portfolio must have over the
#'   `horizon`, in the unit of the returns.
#' @param mean `NULL` for the predictive means, or a numeric vector with each asset's expected
#'   return over the `horizon`. A volatility model's means are zero by default, so its `target`
#'   needs these.
#' @param max_weight A positive number: the most that any asset may have.
#' @param assets A character vector: the assets that may be held. `NULL` is all of them, less any
#'   that a volatility fit lacks on each of its last five days, which are taken as delisted.
#' @param objective A string, from the table.
#' @param lower,upper `NULL`, or numeric limits: one for every asset, one for each in order, or some
#'   that are named by asset or by group. A group's limit is on the sum of its weights. Limits that
#'   cannot all hold get an error that names them.
#' @param groups `NULL`; a character vector or factor with each asset's group, in order or named by
#'   asset; or a named list of each group's assets, in which groups may overlap.
#' @param previous `NULL`, or a numeric vector of the present weights, in order or named by asset.
#'   Without them, a `cost` must be zero or `"auto"`, and has no effect.
#' @param cost A number, or one for each asset: the cost of trading a whole unit of weight. Or the
#'   string `"auto"`.
#' @param level A number: the level of the expected shortfall.
#' @param ndraws A whole number of simulations for the expected shortfall.
#' @param seed A whole number for those, or `NULL` for the fit's seed.
#' @return A numeric vector, named by the fit's assets.
#' @references Maillard, S., Roncalli, T. and Teiletche, J. (2010). The properties of equally
#'   weighted risk contribution portfolios. *Journal of Portfolio Management* 36(4), 60-70.
#' @family risk
#' @examples
#' fit <- fit_gaussian(tail(industries, 240)[4:11], seed = 1)
#' round(portfolio_weights(fit), 2)
#' if (requireNamespace("quadprog", quietly = TRUE)) {
#'   round(rbind(
#'     target = portfolio_weights(fit, long_only = TRUE, target = 0.9),
#'     parity = portfolio_weights(fit, objective = "parity"),
#'     limited = portfolio_weights(
#'       fit, lower = 0, upper = c(staples = 0.4), groups = list(staples = c("Food", "Beer")),
#'       previous = rep(1 / 8, 8), cost = 1
#'     )
#'   ), 2)
#' }
#' @export
portfolio_weights <- function(fit, ..., long_only = FALSE, target = NULL, mean = NULL,
                              max_weight = Inf, assets = NULL, horizon = 1,
                              objective = c("variance", "shortfall", "parity"), lower = NULL,
                              upper = NULL, groups = NULL, previous = NULL, cost = 0, level = 0.975,
                              ndraws = 1e5, seed = NULL) {
  fit <- check_return_fit(fit, "portfolio_weights")
  objective <- check_choice(objective, c("variance", "shortfall", "parity"), "objective")
  held <- held_assets(fit, assets)
  own <- list(
    least = if (check_flag(long_only, "long_only")) 0 else -Inf, least_arg = "long_only",
    most = check_positive(max_weight, "max_weight", infinite = TRUE)
  )
  if (objective == "parity") own[c("least", "least_arg")] <- list(least_parity_weight, "objective")
  limits <- portfolio_limits(fit, held, own, lower, upper, groups)
  is_auto <- identical(cost, "auto")
  if (is_auto && objective != "variance") {
    abort_input("`cost = \"auto\"` is for the variance alone.")
  }
  trading <- check_trading(previous, if (is_auto) 0 else cost, fit, held)
  law <- return_law(fit, ...)
  moments <- law$moments(check_count(horizon, "horizon"))
  means <- if (is.null(mean)) moments$mean else asset_values(mean, fit, "mean", rest = NA_real_)
  if (anyNA(means[held])) abort_input("`mean` needs a value for each asset to be held.")
  if (!is.null(target)) limits <- with_target(limits, target, means[held])
  cov <- moments$cov[held, held, drop = FALSE]
  if (is_auto && !is.null(previous)) {
    least <- least_quadratic(cov, numeric(length(held)), limits)
    trading$cost[] <- automatic_cost_share * sum(least * cov %*% least)
  }
  found <- switch(objective,
    variance = least_quadratic(2 * cov, numeric(length(held)), limits, trading),
    parity = parity_weights(cov, limits, trading),
    shortfall = {
      asked <- check_risk_request(fit, numeric(length(means)), level, horizon, ndraws, seed)
      if (length(asked$level) > 1) abort_value("level", "one probability", level)
      returns <- law$draws(asked$horizon, asked$ndraws, asked$seed)[, held, drop = FALSE]
      losses <- -sweep(returns, 2, (means - moments$mean)[held], "+")
      shortfall_weights(losses, asked$level, cov, limits, trading)
    }
  )
  weights <- stats::setNames(numeric(fit$variables$p), fit$variables$names)
  replace(weights, held, onto_limits(found, limits))
}

# It was chosen on days before any that the benchmarks test.
automatic_cost_share <- 0.3

held_assets <- function(fit, assets) {
  if (!is.null(assets)) {
    if (!is.character(assets) || length(assets) == 0) abort_value("assets", "their names", assets)
    return(unique(asset_places(assets, fit, "assets")))
  }
  if (!row_scale_of(fit)$is_series) {
    return(seq_len(fit$variables$p))
  }
  seen <- !is.na(fit$data$y)
  which(colSums(seen[utils::tail(which(rowSums(seen) > 0), 5), , drop = FALSE]) > 0)
}

# The `previous` weight and the `cost` of each asset that may be `held`. The others must be sold
# whatever that costs.
check_trading <- function(previous, cost, fit, held) {
  if (is.numeric(cost) && length(cost) == 1 && is.null(names(cost))) {
    cost <- rep(cost, fit$variables$p)
  }
  cost <- asset_values(cost, fit, "cost", rest = 0)
  if (any(cost < 0)) abort_value("cost", "zero or more", min(cost))
  if (is.null(previous) && any(cost > 0)) {
    abort_input("A `cost` needs `previous`, the weights to trade from. Zeros stand for cash.")
  }
  previous <- asset_values(previous %||% numeric(length(cost)), fit, "previous", rest = 0)
  if (sum(previous) > 1.5) {
    abort_input(
      "`previous` sums to ", signif(sum(previous), 3), ", and the weights will sum to one. Give ",
      "shares of the portfolio, as `proportions()` makes them."
    )
  }
  list(previous = previous[held], cost = cost[held])
}

# The solver leaves a weight within a rounding error of its own limit, or of zero.
onto_limits <- function(weights, limits) {
  own <- which(colSums(limits$matrix != 0) == 1 & seq_along(limits$bound) > limits$equalities)
  for (k in own) {
    j <- which(limits$matrix[, k] != 0)
    value <- limits$bound[k] / limits$matrix[j, k]
    if (abs(weights[j] - value) < 10 * limit_slack) weights[j] <- value
  }
  replace(weights, abs(weights) < 10 * limit_slack, 0)
}

# The logarithm of a weight needs it to be positive.
least_parity_weight <- 1e-7

# The curvature leaves out the negative part of the Hessian of the log variance.
parity_weights <- function(cov, limits, trading) {
  count <- ncol(cov)
  objective <- function(weights) {
    variance <- sum(weights * cov %*% weights)
    list(value = log(variance) / 2 - mean(log(weights)), expansion = function() {
      list(
        gradient = drop(cov %*% weights) / variance - 1 / (count * weights),
        curvature = cov / variance + diag(1 / (count * weights^2), count)
      )
    })
  }
  inverse_sds <- proportions(1 / sqrt(diag(cov)))
  start <- least_quadratic(diag(1 / inverse_sds^2, count), -1 / inverse_sds, limits)
  descend(objective, start, limits, trading)
}

# The gradient of the expected shortfall is each asset's mean loss in the portfolio's tail. The
# curvature is at least that of an elliptical law, whose shortfall is a multiple of its volatility.
shortfall_weights <- function(losses, level, cov, limits, trading) {
  count <- ceiling((1 - level) * nrow(losses) - 1e-8)
  objective <- function(weights) {
    total <- drop(losses %*% weights)
    tail <- which(total >= -sort(-total, partial = count)[count])
    value <- mean(total[tail])
    list(value = value, expansion = function() {
      list(
        gradient = colMeans(losses[tail, , drop = FALSE]),
        curvature = cov * (value - mean(total)) / sum(weights * cov %*% weights)
      )
    })
  }
  descend(objective, least_quadratic(cov, numeric(ncol(cov)), limits), limits, trading)
}

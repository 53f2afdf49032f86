#' The covariance of the coming returns
#'
#' The posterior predictive covariance of the sum of the next `horizon` returns, which allows for
#' the uncertainty of the parameters.
#'
#' A volatility model's is exact for one day. For more, GARCH variances and any [second
#' stage][fit_volatility] follow their expected paths, which is an **approximation**;
#' [portfolio_risk()] simulates them instead.
#'
#' In other models the periods are independent given the parameters. Their covariates, such as a
#' CAPM's market return, are drawn from those that were fitted. With t margins the errors'
#' correlations are simulated, from the fit's seed.
#'
#' @param fit The result of [fit_risk()], [fit_volatility()] or [fit_capm()]; or any other
#'   [fit][corbayes_fit] with continuous margins and a column per asset.
#' @param horizon A whole number of periods.
#' @param ... For a CAPM, numeric vectors: `market` returns from which to draw each period's, in
#'   place of the fitted ones (with several factors, a table), and one `risk_free` return, in place
#'   of the last. For rows in groups, `by`.
#' @return A matrix with the assets' names, in the squared unit of the returns.
#' @family risk
#' @examples
#' recent <- tail(industries, 120)
#' fit <- fit_capm(recent[c("Food", "Steel", "Oil")], recent$market, margins = "normal", seed = 1)
#' forecast_cov(fit, horizon = 12)
#' @export
forecast_cov <- function(fit, horizon = 1, ...) {
  law <- return_law(check_return_fit(fit, "forecast_cov"), ...)
  cov <- law$moments(check_count(horizon, "horizon"))$cov
  structure((cov + t(cov)) / 2, dimnames = rep(list(fit$variables$names), 2))
}

# Any model of a table can be given to the portfolio functions, which take its rows as returns.
check_return_fit <- function(fit, use) {
  fit <- check_fit_has_data(fit, use)
  rows <- fit$data
  if (!is.null(rows$y) && !rows$shared && all(margins_have(fit, "is_continuous"))) {
    warn_if_not_returns(rows$y + (rows$offset %||% 0), "fit")
  }
  fit
}

# The predictive law of the sum of some periods' returns, as a list of functions of that `horizon`:
# - mean(horizon) gives its mean;
# - moments(horizon, among) gives its `mean` and `cov`, from all the posterior draws or `among`
#   some;
# - draws(horizon, ndraws, seed) gives a row per simulation, in the order of the posterior draws;
# - stressed(horizon, weights, given, count, seed) is as in R/risk-stress.R.
return_law <- function(fit, ...) {
  UseMethod("return_law")
}

# With means of zero the law is symmetric, so each simulation serves twice, with either sign.
#' @export
return_law.corbayes_volatility <- function(fit, ...) {
  check_no_dots(...)
  outlooks <- outlook_draws(fit)
  signs <- if (is.null(outlooks[["coefficients"]])) c(1, -1) else 1
  list(
    mean = function(horizon) colSums(coming_means(outlooks, horizon)),
    moments = function(horizon, among = NULL) coming_moments(fit, horizon, outlooks, among),
    draws = function(horizon, ndraws, seed) {
      chosen <- simulated_draws(fit, ceiling(ndraws / length(signs)))
      sums <- with_core_errors(cpp_forecast_returns(outlooks, chosen, horizon, TRUE, seed))
      rows <- rep(seq_along(chosen), each = length(signs))[seq_len(ndraws)]
      matrix(sums, length(chosen))[rows, , drop = FALSE] * rep_len(signs, ndraws)
    },
    stressed = volatility_stress(fit, outlooks)
  )
}

#' @export
return_law.corbayes_capm <- function(fit, ..., market = NULL, risk_free = NULL) {
  check_no_dots(..., known = c("market", "risk_free"))
  risk_free <- return_series(risk_free %||% utils::tail(fit$data$offset, 1), 1L, "risk_free")
  if (is.null(market) && !risk_free %in% fit$data$offset) {
    warn_if_rate_in_other_unit(risk_free, fitted_market(fit))
  }
  rows <- new_rows(fit, NULL, FALSE, market = market, risk_free = if (!is.null(market)) risk_free)
  regression_law(fit, rows$x, risk_free)
}

#' @export
return_law.corbayes_fit <- function(fit, ..., by = NULL) {
  check_no_dots(..., known = "by")
  if (!is.null(check_fit_has_variables(fit, "forecast_cov")$data[["terms"]])) {
    abort_undefined("Portfolios need a fit without offsets, random effects or missing covariates.")
  }
  fit <- agreed_group(fit, by, function(own) list(cov_matrix(own), coefficient_columns(own)))
  if (fit$data$shared || !all(margins_have(fit, "is_continuous"))) {
    abort_undefined("Portfolios need a fit with continuous margins and a column per asset.")
  }
  regression_law(fit, if (nrow(fit$data$x) > 0) fit$data$x else matrix(0, 1, 0), 0)
}

# Each period has a row of the design `x`, drawn at random. The correlations of t margins are from
# so many `simulations`.
regression_law <- function(fit, x, offset, simulations = 40000) {
  p <- fit$variables$p
  coef <- coefficient_columns(fit)
  # A row per draw and a column per asset, for a row of the design that may differ by draw.
  predictor <- function(rows, chosen) {
    matrix(ncol = p, vapply(seq_len(p), function(j) {
      colSums(coef[(j - 1) * ncol(x) + seq_len(ncol(x)), chosen, drop = FALSE] * rows)
    }, numeric(length(chosen))))
  }
  errors <- function(chosen, seed) {
    rows <- list(x = 0 * x[1, , drop = FALSE], shared = FALSE)
    matrix(predictive_draws(fit, rows, length(chosen), seed, chosen), length(chosen))
  }
  summed_means <- function(horizon, chosen, seed) {
    with_r_seed(seed, Reduce(init = 0, x = seq_len(horizon), function(total, period) {
      rows <- t(x[sample.int(nrow(x), length(chosen), replace = TRUE), , drop = FALSE])
      total + offset + predictor(rows, chosen)
    }))
  }
  all <- seq_len(draw_count(fit))
  list(
    mean = function(horizon) horizon * (colMeans(predictor(colMeans(x), all)) + offset),
    moments = function(horizon, among = NULL) {
      if (!is.null(among)) {
        some <- with_spaced_draws(fit, length(among), among)
        some$settings$seed <- bitwXor(fit$settings$seed, among[1])
        share <- length(among) / length(all)
        return(regression_law(some, x, offset, ceiling(share * simulations))$moments(horizon))
      }
      means <- predictor(colMeans(x), all)
      spread <- svd(cbind(sweep(x, 2, colMeans(x)), 0) / sqrt(nrow(x)), nu = 0)
      from_design <- lapply(seq_along(spread$d), function(k) {
        crossprod(predictor(spread$d[k] * spread$v[seq_len(ncol(x)), k], all)) / length(all)
      })
      centred <- sweep(means, 2, colMeans(means))
      list(
        mean = horizon * (colMeans(means) + offset),
        cov = horizon * Reduce(`+`, from_design, error_covariance(fit, errors, simulations)) +
          horizon^2 * crossprod(centred) / length(all)
      )
    },
    draws = function(horizon, ndraws, seed) {
      chosen <- spaced_draws(fit, ndraws)
      means <- summed_means(horizon, chosen, bitwNot(seed))
      with_r_seed(seed, Reduce(init = means, x = seq_len(horizon), function(total, period) {
        total + errors(chosen, check_seed(NULL))
      }))
    },
    stressed = regression_stress(fit, summed_means)
  )
}

# The errors' degrees of freedom: for each draw, or for each draw and variable.
error_df <- function(fit) {
  if (row_scale_of(fit)$has_df) {
    return(row_df(fit, seq_len(draw_count(fit))))
  }
  scales <- all_scales(fit)
  vapply(seq_len(fit$variables$p), function(j) {
    drop(margin_draws(fit, j, scales)$df)
  }, numeric(draw_count(fit)))
}

# With t margins the correlations are simulated, and the variances are exact.
error_covariance <- function(fit, errors, simulations) {
  df <- error_df(fit)
  if (any(df <= 2)) {
    abort_undefined("The errors have no variance, as their degrees of freedom can be 2 or less.")
  }
  widening <- 1 / sqrt(1 - 2 / matrix(df, draw_count(fit), fit$variables$p))
  if (common_observation(fit) == "value") {
    return(with_core_errors(cpp_matrix_mean(fit$matrices, "cov", scale_columns(fit) * t(widening))))
  }
  drawn <- errors(spaced_draws(fit, simulations), fit$settings$seed)
  sd <- sqrt(colMeans((all_scales(fit) * widening)^2))
  stats::cov2cor(crossprod(drawn)) * outer(sd, sd)
}

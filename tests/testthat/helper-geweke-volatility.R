# The volatility models as cases for geweke_chain(). Each phi is N(0, 0.7^2) cut to (-1, 1), each
# tau Gamma(6, 2), and df uniform on (3, 12). `fixed` has any that are not, and `...` the design.
volatility_case <- function(prior, p, days, missing = integer(), ..., fixed = list()) {
  given <- list(
    phi_sd = 0.7, tau = c(6, 2), df = c(3, 12), persistence = c(3, 2), reaction = c(2, 6),
    switching = c(3, 2)
  )
  spec <- list(
    prior = prior, variables = new_variables(p, spread = rep(2, p)), design = list(...),
    margin_prior = geweke_margins,
    volatility_prior = do.call(volatility_prior, modifyList(given, fixed))
  )
  # The spreads are for the GARCH margins. A prior that follows the data's units must not see them,
  # as the known moments are in units of one.
  matrix_prior <- volatility_matrix_prior(replace(spec, "variables", list(new_variables(p))))
  absent <- replace(matrix(FALSE, days, p), missing, TRUE)
  regimes <- volatility_design(spec)$regimes
  list(
    encoding = matrix_prior$encoding,
    first = list(matrix = diag(p), fields = list()),
    gather = function(draws, fields) c(draws[[1]], list(fields = fields, regimes = draws)),
    build = function(tables) volatility_model(spec, matrix_prior, tables[[1]])$handle,
    simulate = function(draw, group) {
      whole <- simulated_returns(draw, absent, garch_units(spec))
      with_fields(
        whole, missing, latent = t(whole)[t(absent & rowSums(absent) < p)],
        weights = attr(whole, "weights")
      )
    },
    measure = function(draw, y, group) {
      statistics <- volatility_statistics(draw, y, absent, garch_units(spec), regimes)
      statistics[!gsub("^asset_|_square$", "", names(statistics)) %in% names(fixed)]
    }
  )
}

day_log_volatilities <- function(draw, days, p) {
  own <- vapply(seq_len(p), function(j) {
    draw$fields[[paste0(j, ":asset_volatility")]] %||% numeric(days)
  }, numeric(days))
  list(own = own, all = own + (draw$fields[["volatility"]] %||% 0))
}

# Each day's covariance. A regime's sum over the one draw marks the days that it has.
day_covariances <- function(draw, days) {
  if (length(draw$regimes) < 2) {
    return(rep(list(covariance_of(draw)), days))
  }
  inside <- sapply(draw$regimes, function(regime) regime$sums$regime)
  lapply(draw$regimes, covariance_of)[max.col(inside)]
}

# Calls step(day, scales) on each day, which gives its returns.
along_scales <- function(draw, absent, units, step) {
  paths <- exp(day_log_volatilities(draw, nrow(absent), ncol(absent))$all / 2)
  alpha <- draw$alpha %||% 0
  beta <- draw$beta %||% 0
  variance <- rep(1, ncol(absent))
  for (day in seq_len(nrow(absent))) {
    y <- step(day, paths[day, ] * sqrt(variance))
    shock <- ifelse(absent[day, ], variance, y^2 / units)
    variance <- 1 - alpha - beta + alpha * shock + beta * variance
  }
}

simulated_returns <- function(draw, absent, units) {
  days <- nrow(absent)
  weights <- if (is.null(draw$df)) rep(1, days) else rchisq(days, draw$df) / draw$df
  covariances <- day_covariances(draw, days)
  table <- new.env()
  along_scales(draw, absent, units, function(day, scales) {
    y <- drop(normal_rows(1, covariances[[day]])) * scales / sqrt(weights[day])
    table$y <- rbind(table$y, y, deparse.level = 0)
    y
  })
  structure(table$y, weights = weights)
}

path_statistics <- function(x, phi, tau) {
  days <- length(x)
  phi_square <- 0.49 - 1.4 * dnorm(1 / 0.7) / (2 * pnorm(1 / 0.7) - 1)
  shocks <- (x - phi * c(0, x[-days])) * sqrt(tau)
  c(
    phi = phi, phi_square = phi^2 - phi_square, tau = tau - 3, tau_square = (tau - 3)^2 - 1.5,
    shock = mean(shocks), first = shocks[1]^2 - 1, last = shocks[days]^2 - 1,
    shock_square = mean(shocks^2) - 1
  )
}

volatility_statistics <- function(draw, y, absent, units, regimes) {
  days <- nrow(y)
  covariances <- day_covariances(draw, days)
  table <- new.env()
  along_scales(draw, absent, units, function(day, scales) {
    seen <- !absent[day, ]
    if (any(seen)) {
      sigma <- covariances[[day]][seen, seen, drop = FALSE]
      square <- mean_squares(t((y[day, ] / scales)[seen]), sigma)
      table$uniform <- c(table$uniform, pf(square, sum(seen), draw$df %||% Inf) - 1 / 2)
    }
    y[day, ]
  })
  own <- day_log_volatilities(draw, days, ncol(y))$own
  each <- if (!is.null(draw$asset_phi)) {
    rowMeans(sapply(seq_len(ncol(y)), function(j) {
      path_statistics(own[, j], draw$asset_phi[j], draw$asset_tau[j])
    }))
  }
  persistence <- draw$alpha + draw$beta
  c(
    fit = mean(table$uniform), fit_square = mean(table$uniform^2) - 1 / 12,
    if (!is.null(draw[["phi"]])) path_statistics(draw$volatility, draw$phi, draw$tau),
    if (!is.null(each)) setNames(each, paste0("asset_", names(each))),
    if (!is.null(draw$alpha)) {
      c(
        persistence = mean(persistence) - 0.6, persistence_square = mean(persistence^2) - 0.4,
        reaction = mean(draw$alpha / persistence) - 0.25,
        reaction_square = mean((draw$alpha / persistence)^2) - 1 / 12
      )
    },
    if (regimes > 1) regime_statistics(draw),
    margin_statistics(unlist(lapply(draw$regimes, `[[`, "sd")), draw$df)
  )
}

# Staying has a Beta(3, 2) probability.
regime_statistics <- function(draw) {
  staying <- diag(sapply(draw$regimes, `[[`, "transition"))
  c(
    staying = mean(staying) - 0.6, staying_square = mean(staying^2) - 0.4,
    first_stay = (draw$fields$regime[1] == draw$fields$regime[2]) - 0.6
  )
}

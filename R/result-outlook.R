# A volatility fit's draws, as the core's forecasts take them.

# A fit for each regime. by_unit() hands on the first, with them all as its `siblings`.
regime_fits <- function(fit) {
  fit$siblings %||% unname(group_fits(fit))
}

# Each matrix has a column per draw. `paths` has phi, 1 / tau and the last value, and `garch` has
# alpha, beta and the next variance, each for all the assets in turn. Any means have their
# `coefficients`, and if those include lags, the `last_returns`.
outlook_draws <- function(fit) {
  regimes <- regime_fits(fit)
  first <- regimes[[1]]
  p <- first$variables$p
  family <- function(name, rows, absent, own = first) {
    values <- own$draws[[name]]
    if (is.null(values)) matrix(absent, rows, draw_count(first)) else t(values)
  }
  of_regimes <- function(name) do.call(rbind, lapply(regimes, \(own) family(name, 1, 1, own)))
  path <- first$draws[["volatility"]]
  means <- if (!is.null(first$draws[["coef"]])) {
    last <- if (ncol(fit$data$x) > 1) reported_returns(fit$data)[nrow(fit$data$y), ]
    list(coefficients = t(first$draws[["coef"]]), last_returns = as.double(last))
  }
  c(fit_filters(fit), means, list(
    regimes = lapply(regimes, function(own) list(matrices = own$matrices, sd = scale_columns(own))),
    transitions = of_regimes("transition"), last_regime = of_regimes("last_regime"),
    df = drop(family("df", 1, Inf)), units = garch_units(first),
    paths = rbind(
      family("asset_phi", p, 0), family("phi", 1, 0),
      1 / family("asset_tau", p, Inf), 1 / family("tau", 1, Inf),
      family("asset_volatility", p, 0), if (is.null(path)) 0 else path[, ncol(path)]
    ),
    garch = rbind(family("alpha", p, 0), family("beta", p, 0), family("next_variance", p, 1))
  ))
}

# For each draw, the normal law of the next day's log volatility: the common one, plus the mean of
# the assets' own.
next_log_volatility <- function(outlooks) {
  p <- length(outlooks$units)
  part <- function(k) outlooks$paths[(k - 1) * (p + 1) + seq_len(p + 1), , drop = FALSE]
  shares <- c(rep(1 / p, p), 1)
  state <- outlooks$components$state %||% numeric(3)
  own <- colMeans(log(outlooks$garch[2 * p + seq_len(p), , drop = FALSE]))
  list(
    mean = colSums(shares * part(1) * part(3)) + own + state[1] + mean(state[-(1:2)]),
    variance = colSums(shares^2 * part(2))
  )
}

# The posterior `mean` and `sd` of the log of each return's squared scale, by day and asset.
log_variances <- function(fit) {
  own <- regime_fits(fit)[[1]]
  if (is.null(own$sums$log_variance)) {
    path <- own$draws[["volatility"]] %||% matrix(0, draw_count(own), nrow(own$data$y))
    sizes <- 2 * log(all_scales(own))
    mean <- outer(colMeans(path), colMeans(sizes), "+")
    square <- outer(colMeans(path^2), colMeans(sizes^2), "+") +
      2 * crossprod(path, sizes) / nrow(path)
  } else {
    average <- function(sums) matrix(rowSums(sums) / sum(own$kept), ncol = own$variables$p)
    mean <- average(own$sums[["log_variance"]])
    square <- average(own$sums$log_variance_square)
  }
  list(mean = mean, sd = sqrt(pmax(square - mean^2, 0)))
}

# A matrix of days by regimes.
day_regime_probs <- function(fit) {
  days <- nrow(fit$data$y)
  vapply(regime_fits(fit), function(own) {
    if (is.null(own$sums$regime)) rep(1, days) else rowSums(own$sums$regime) / sum(own$kept)
  }, numeric(days))
}

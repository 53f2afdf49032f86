# A portfolio's risk, given some assets' returns. A law's `stressed` function weighs scenarios of
# its parameters and scales by the density of those returns. It gives the `log_weight` of each, and
# a function that `draws` the portfolio's return in the scenarios that are chosen.

# With the weight in fewer batches of the posterior draws, the errors cannot be estimated.
least_effective_batches <- 10

# A list of the `assets`, as numbers, and their `returns`.
check_given <- function(given, fit) {
  given <- as_named_numbers(given, "given")
  if (!is.numeric(given) || length(given) == 0 || !rlang::is_named(given)) {
    abort_value("given", "returns that are named by asset, such as `c(gold = -5)`", given)
  }
  returns <- asset_values(given, fit, "given", rest = NA_real_)
  list(assets = which(!is.na(returns)), returns = returns[!is.na(returns)])
}

stressed_risk <- function(law, asked, given) {
  simulate <- function(count, seed) {
    scenarios <- law$stressed(asked$horizon, asked$weights, given, count, seed)
    with_r_seed(bitwNot(seed), {
      chosen <- systematic_sample(scenarios$log_weight)
      list(losses = cbind(-scenarios$draws(chosen)), batch = batches_of(count)[chosen])
    })
  }
  is_spread <- function(sample) {
    1 / sum(proportions(tabulate(sample$batch))^2) >= least_effective_batches
  }
  relative_error <- function(sample) {
    max(relative_risk_error(asked$level)(sample), if (!is_spread(sample)) 3 * aimed_risk_error)
  }
  sample <- simulate_until_precise(simulate, relative_error, asked)
  if (!is_spread(sample)) {
    warn_input(
      "stress", "The returns in `given` are so unlikely under this model that a few posterior ",
      "draws decide the figures, and their errors are larger than is shown. Check that they are ",
      "in the unit of the fitted returns, or use a model with heavier tails."
    )
  }
  losses <- drop(sample$losses)
  cbind(risk_measures(losses, asked$level, sample$batch), expected_return = -mean(losses))
}

# As many places as there are weights, in order, each about as often as its weight asks.
systematic_sample <- function(log_weights) {
  if (anyNA(log_weights) || !is.finite(max(log_weights))) {
    abort_input("The returns in `given` are too far from any that this model allows.")
  }
  totals <- cumsum(exp(log_weights - max(log_weights)))
  count <- length(totals)
  findInterval((seq_len(count) - stats::runif(1)) / count * totals[count], totals) + 1L
}

# In a volatility model the portfolio's return is normal in each scenario.
volatility_stress <- function(fit, outlooks) {
  function(horizon, weights, given, count, seed) {
    found <- with_core_errors(cpp_stress_scenarios(
      outlooks, simulated_draws(fit, count), horizon, weights, given$assets, given$returns, seed
    ))
    list(log_weight = found$log_weight, draws = function(chosen) {
      stats::rnorm(length(chosen), found$mean[chosen], found$sd[chosen])
    })
  }
}

# `summed_means(horizon, draws, seed)` simulates the means of the sum, with a row for each of
# `draws`.
regression_stress <- function(fit, summed_means) {
  function(horizon, weights, given, count, seed) {
    draws <- simulated_draws(fit, count)
    means <- summed_means(horizon, draws, seed)
    errors <- summed_error_laws(fit, unique(draws), horizon)
    law_of <- match(draws, unique(draws))
    conditionals <- Map(errors, split(seq_len(count), law_of), f = function(law, own) {
      surprises <- given$returns - t(means[own, given$assets, drop = FALSE])
      conditional_errors(law, given$assets, surprises)
    })
    first <- match(law_of, law_of)
    free <- replace(weights, given$assets, 0)
    list(
      log_weight = unlist(lapply(conditionals, `[[`, "log_density")),
      draws = function(chosen) {
        from_errors <- unlist(lapply(split(chosen, law_of[chosen]), function(own) {
          conditionals[[law_of[own[1]]]]$draw(own - first[own] + 1L, free)
        }), use.names = FALSE)
        sum(weights[given$assets] * given$returns) + drop(means %*% free)[chosen] + from_errors
      }
    )
  }
}

# For each of `draws`, the law of the errors' sum: its `scales`, its `cor`, and the degrees of
# freedom of a multivariate t as `joint_df`, or of t margins as `df`. A sum of h variates has 1 / h
# of their excess kurtosis, which for a t is 6 / (df - 4).
summed_error_laws <- function(fit, draws, horizon) {
  p <- fit$variables$p
  df <- matrix(error_df(fit), draw_count(fit), p)
  summed_df <- ifelse(df > 4, 4 + horizon * (df - 4), df)
  scales <- all_scales(fit) * sqrt(horizon * ifelse(df > 4, (1 - 2 / summed_df) / (1 - 2 / df), 1))
  some <- with_spaced_draws(fit, length(draws), draws)
  cors <- family_draws(some, "cor", name_cells("cor", which(upper.tri(diag(p))), p))
  is_joint <- row_scale_of(fit)$has_df
  lapply(seq_along(draws), function(k) {
    cor <- replace(diag(p) / 2, upper.tri(diag(p)), cors[k, ])
    own <- summed_df[draws[k], ]
    list(
      scales = scales[draws[k], ], cor = cor + t(cor), joint_df = if (is_joint) own[1] else Inf,
      df = if (is_joint) rep(Inf, p) else own
    )
  })
}

# `errors` has a row for each of the `assets`, and a column for each scenario. Gives each scenario's
# `log_density`, and a function that draws the others' weighted sum in the chosen `columns`.
conditional_errors <- function(law, assets, errors) {
  errors <- errors / law$scales[assets]
  df <- law$df[assets]
  scores <- score_from_t(errors, df)
  root <- chol(law$cor[assets, assets, drop = FALSE])
  whitened <- backsolve(root, scores, transpose = TRUE)
  squares <- colSums(whitened^2)
  joint_df <- law$joint_df
  shape <- joint_df + length(assets)
  of_scores <- if (is.finite(joint_df)) {
    lgamma(shape / 2) - lgamma(joint_df / 2) - length(assets) / 2 * log(joint_df) -
      shape / 2 * log1p(squares / joint_df)
  } else {
    -squares / 2
  }
  log_jacobian <- colSums(stats::dt(errors, df, log = TRUE) + scores^2 / 2) -
    sum(log(law$scales[assets] * diag(root)))
  list(log_density = of_scores + log_jacobian, draw = function(columns, weights) {
    held <- which(weights != 0)
    if (length(held) == 0) {
      return(numeric(length(columns)))
    }
    slopes <- backsolve(root, law$cor[assets, held, drop = FALSE], transpose = TRUE)
    noise <- crossprod(
      chol(law$cor[held, held, drop = FALSE] - crossprod(slopes)),
      matrix(stats::rnorm(length(held) * length(columns)), length(held))
    )
    if (is.finite(joint_df)) {
      widths <- sqrt((joint_df + squares[columns]) / stats::rchisq(length(columns), shape))
      noise <- noise * rep(widths, each = length(held))
    }
    drawn <- crossprod(slopes, whitened[, columns, drop = FALSE]) + noise
    if (any(is.finite(law$df[held]))) drawn[] <- t_from_score(drawn, law$df[held])
    drop((weights * law$scales)[held] %*% drawn)
  })
}

# The posterior of the model's own marginal means: its mean outcome over all the trial's patients,
# were they all in one arm.
#
# A strategy adds the mean change that it makes to that arm's patients, over their imputations at
# random (Liu and Pang 2016). The imputations' own noise is no uncertainty about that mean, so it is
# regressed out. The uncertainty of who leaves comes from the Bayesian bootstrap (Rubin 1981).
#
# The same patients give the parameters, so the bootstrap's weights are not independent of those. To
# first order, a patient's weight given a draw has the mean one plus their centred log likelihood.

# Points of each patient's law, at which a rule for `success` is evaluated.
quadrature_points <- 8

posterior_estimators <- function(trial, plans, shifted) {
  fit <- trial$fit
  require_predictors(fit, "`method = \"posterior\"` compares means, but the arm")
  if (trial$measure == "odds_ratio" && !trial$is_binary) {
    abort_input("The posterior's odds ratio is of a response. Say what that is with `success`.")
  }
  if (!is_departing(trial, plans, shifted)) {
    count <- if (is.null(trial$success)) draw_count(fit) else trial$ndraws
    model_means <- marginal_means(trial, fit, spaced_draws(fit, count))
    return(
      lapply(plans, function(plan) function(shifts, j) posterior_summary(trial, model_means(j)))
    )
  }
  each <- imputers(fit, trial$design, plans, trial$ndraws, trial$seed, shifted, wanted = TRUE)
  draws <- attr(each, "draws")
  model_means <- marginal_means(trial, draws$fit, draws$chosen)
  changes <- strategy_changes(trial, draws)
  Map(plans, each, f = function(plan, impute) {
    function(shifts, j) {
      at_random <- analysed_outcomes(trial, variable_slice(draws$values, j), j)
      change <- analysed_outcomes(trial, impute(shifts, j), j, plan) - at_random
      posterior_summary(trial, model_means(j) + changes(change, j))
    }
  })
}

is_departing <- function(trial, plans, shifted) {
  shifted || any(vapply(plans, departs_from_fit, NA, trial$design))
}

# Each arm in each subgroup, as numbers.
arm_cells <- function(trial) {
  expand.grid(
    arm = seq_len(nlevels(trial$design$arms)), subgroup = seq_len(nlevels(trial$subgroups))
  )
}

# Of each unit at variable j: its exposure for a rate, and otherwise one.
mean_weights <- function(trial, j) {
  exp(trial$log_exposures[, j])
}

# A function of a variable's number, with a row for each of arm_cells() and a column for each of the
# `chosen` draws.
marginal_means <- function(trial, fit, chosen) {
  design <- trial$design
  fits <- unname(group_fits(fit))
  count <- length(design$ids)
  by_arm <- lapply(seq_len(nlevels(design$arms)), function(arm) {
    list(
      rows = arm_rows(fit, design, rep(arm, count)), groups = arm_groups(design, rep(arm, count))
    )
  })
  require_movable_covariates(design, lapply(by_arm, function(own) attr(own$rows, "moved")))
  remembered_by_number(function(j) {
    totals <- lapply(by_arm, function(own) {
      means <- matrix(0, count, length(chosen))
      for (g in unique(own$groups)) {
        units <- which(own$groups == g)
        means[units, ] <- unit_means(trial, fits[[g]], unit_rows(own$rows, units), chosen, j, units)
      }
      rowsum(means, trial$subgroups) / c(rowsum(mean_weights(trial, j), trial$subgroups))
    })
    cells <- arm_cells(trial)
    do.call(
      rbind, Map(function(arm, subgroup) totals[[arm]][subgroup, ], cells$arm, cells$subgroup)
    )
  })
}

require_movable_covariates <- function(design, moved) {
  partial <- setdiff(unlist(moved), Reduce(intersect, moved))
  if (length(partial) > 0) {
    abort_input(
      "The covariate ", quote_names(partial), " is fixed in some arms and varies in others, so ",
      "the model cannot say what a patient would do in another arm. Use `method = \"rubin\"`."
    )
  }
}

# The mean of the analysed outcome, with a row for each of the `units`, which have these `rows`. The
# chance of a `success` is a mean over evenly spaced quantiles, which are staggered over the units.
unit_means <- function(trial, fit, rows, chosen, j, units) {
  arguments <- unname(margin_arguments(fit, rows, chosen)(j))
  margin <- margin_of(fit, j)
  if (is.null(trial$success)) {
    return(t(matrix(do.call(margin$mean, arguments), length(chosen))))
  }
  stagger <- (units * (sqrt(5) - 1) / 2) %% 1
  Reduce(`+`, lapply(seq_len(quadrature_points), function(point) {
    shares <- (point - 1 + stagger) / quadrature_points
    df <- row_df(fit, chosen)
    scores <- if (all(df == Inf)) {
      matrix(stats::qnorm(shares), length(chosen), length(units), byrow = TRUE)
    } else {
      outer(df, shares, function(df, share) stats::qt(share, df))
    }
    values <- matrix(do.call(margin$from_scores, c(list(scores), arguments)), length(chosen))
    analysed_outcomes(trial, values, j, units = units)
  })) / quadrature_points
}

# A function of the `change` in each unit's outcome at variable j, with a column per draw. It gives
# the mean change in each of arm_cells().
strategy_changes <- function(trial, draws) {
  count <- length(draws$chosen)
  parameters <- do.call(cbind, lapply(group_fits(draws$fit), function(own) {
    do.call(
      cbind, c(own$draws[c("coef", "cutpoint", "dispersion")], list(family_draws(own, "cov")))
    )
  }))[draws$chosen, , drop = FALSE]
  parameters <- parameters[, colSums(!is.finite(parameters)) == 0, drop = FALSE]
  regression <- qr(cbind(1, parameters))
  if (regression$rank > count / 4) {
    abort_input("This model needs `ndraws` of at least ", 4 * ncol(parameters) + 4, ".")
  }
  units <- length(trial$design$ids)
  weights <- with_r_seed(draws$fit$settings$seed, matrix(stats::rexp(units * count), units))
  log_likelihoods <- row_densities(draws$fit, trial$design$rows, pointwise = TRUE)$pointwise
  log_likelihoods <- log_likelihoods[, draws$chosen, drop = FALSE]
  cells <- arm_cells(trial)
  function(change, j) {
    do.call(rbind, Map(cells$arm, cells$subgroup, f = function(arm, subgroup) {
      own <- which(as.integer(trial$design$arms) == arm & as.integer(trial$subgroups) == subgroup)
      sizes <- mean_weights(trial, j)[own]
      means <- rowMeans(change[own, , drop = FALSE])
      influences <- (means - sizes * sum(means) / sum(sizes)) / sum(sizes)
      tied <- qr.fitted(regression, drop(influences %*% log_likelihoods[own, , drop = FALSE]))
      free <- drop(influences %*% weights[own, , drop = FALSE])
      free <- free * sqrt(max(0, 1 - stats::var(tied) / sum(influences^2), na.rm = TRUE))
      by_draw <- colSums(change[own, , drop = FALSE]) / sum(sizes)
      qr.fitted(regression, by_draw) + tied + free - mean(tied + free)
    }))
  }
}

# `means` has a row for each of arm_cells().
posterior_summary <- function(trial, means) {
  cells <- arm_cells(trial)
  linked <- suppressWarnings(stats::make.link(trial$link)$linkfun(
    if (trial$link == "logit") pmin(pmax(means, 1e-12), 1 - 1e-12) else means
  ))
  row_of <- function(arm) {
    match(paste(arm, as.integer(trial$rows$by)), paste(cells$arm, cells$subgroup))
  }
  arms <- match(trial$rows$arm, levels(trial$design$arms))
  draws <- matrix(linked, nrow(means))[row_of(arms), , drop = FALSE]
  if (trial$compares) {
    references <- row_of(trial$design$references[arms])
    draws <- draws - matrix(linked, nrow(means))[references, , drop = FALSE]
  }
  draws[rowSums(!is.finite(draws)) > 0, ] <- NA
  limits <- apply(draws, 1, stats::quantile, (1 + c(-1, 1) * trial$level) / 2, na.rm = TRUE)
  covariance <- stats::cov(t(draws))
  list(covariance = covariance, draws = draws, table = data.frame(
    estimate = rowMeans(draws), se = sqrt(diag(covariance)),
    lower = limits[1, ], upper = limits[2, ],
    df = NA_real_, mcse = apply(draws, 1, batch_error)
  ))
}

# The Monte Carlo error of the mean of some `draws` in order, from the means of 20 batches.
batch_error <- function(draws) {
  count <- min(20, length(draws))
  stats::sd(tapply(draws, ceiling(seq_along(draws) / length(draws) * count), mean)) / sqrt(count)
}

# Where a prior outweighs the data. Each check is of one group's fit and its regression, and gives a
# sentence for the printed fit, or NULL.

# The checks need only rough posterior moments.
dominance_draws <- 200

prior_dominance <- function(fit, model) {
  if (is.null(fit$data) || draw_count(fit) < 100) {
    return(NULL)
  }
  fits <- group_fits(fit)
  regressions <- model$regressions %||% rep(list(fit["variables"]), length(fits))
  found <- Map(function(own, regression) {
    some <- with_spaced_draws(own, dominance_draws)
    c(
      correlation_dominance(some, regression), variance_dominance(some, regression),
      coefficient_dominance(own, regression)
    )
  }, fits, regressions)
  if (length(unique(found)) > 1) found <- Map(sprintf, "In the group `%s`: %s", names(found), found)
  of_effects <- lapply(effects_fits(fit), function(own) {
    some <- with_spaced_draws(own, dominance_draws)
    c(correlation_dominance(some, list()), variance_dominance(some, own["variables"]))
  })
  of_effects <- Map(sprintf, "For the effects of `%s`: %s", names(of_effects), of_effects)
  notes <- unlist(c(unique(found), of_effects), use.names = FALSE)
  if (length(notes) > 0) notes
}

# A prior of fixed width is worth about a row for each partial correlation that a variable has.
correlation_dominance <- function(fit, regression) {
  degree <- 2 * mean(edge_counts(fit)) / fit$variables$p
  if (has_fixed_width(fit$prior) && (fit$n < 3 * degree || kept_signal(fit, regression) < 0.75)) {
    sprintf(
      paste(
        "The prior dominates the correlations: it has a fixed width, and there are %s rows for",
        "%.0f partial correlations a variable. `prior_adaptive()` learns the width from the data."
      ),
      format(fit$n), degree
    )
  }
}

# The share of the true correlations that the posterior keeps. For sample correlations r, the sum of
# r times the posterior mean estimates the sum of the true squares if the prior is right, and so
# does the sum of r^2 less its sampling variance. It is one where the sample is too noisy to tell.
kept_signal <- function(fit, regression) {
  normal <- matrix_has_scales(fit) && is.null(fit$row_scale) && is.null(fit$data[["terms"]])
  if (!normal || is.null(regression$scatter) || fit$variables$p > most_inverted) {
    return(1)
  }
  pairs <- upper.tri(regression$scatter)
  sample <- stats::cov2cor(regression$scatter)[pairs]
  noise <- sum((1 - sample^2)^2) / fit$n
  signal <- sum(sample^2) - noise
  if (signal < 4 * noise + 20 / fit$n) {
    return(1)
  }
  tryCatch(
    sum(sample * stored_mean(fit, "cor")[pairs]) / signal,
    corbayes_numerical_error = function(error) 1
  )
}

# A prior adds squares to each variable's scatter. The posterior precision is about the count of
# rows over all the squares, which gives the prior's share of them. A quarter inflates a standard
# error by 15%. Under a prior on the covariance, that is the precision given the other variables.
variance_dominance <- function(fit, regression) {
  if (stores_covariance(fit)) {
    added <- prior_as_data(fit$prior, regression$variables)
    precision <- diag(stored_mean(fit, "inverse_cov"))
    cure <- "Give the prior a smaller scale, or use `prior_adaptive()`."
  } else if (has_variance_prior(fit)) {
    law <- variance_prior(fit$margin_prior, regression$variables)
    added <- list(squares = 2 * law$rate, rows = 2 * law$shape)
    precision <- colMeans(fit$draws$sd^-2) * margins_have(fit, "is_continuous")
    cure <- "Give `margin_prior()` a smaller `variance`."
  } else {
    return(NULL)
  }
  share <- added$squares * precision / (fit$n + added$rows)
  if (any(share > 0.25)) {
    paste0(
      "The prior outweighs the data in the variance of ",
      quote_names(fit$variables$names[share > 0.25]),
      if (stores_covariance(fit)) " given the other variables", ", and supplies up to ",
      min(round(100 * max(share)), 100), "% of it. ", cure
    )
  }
}

# Mixed models and networks with discrete nodes have other priors on their scales.
has_variance_prior <- function(fit) {
  !is.null(fit$draws$sd) && is.null(fit$fixed_sd) && is.null(fit$sd_prior) &&
    !isTRUE(fit$latent_units)
}

# The core's coefficients have independent priors. The prior's share of one's posterior precision is
# its own precision times the posterior variance, and it pulls the mean by that share of its
# distance.
coefficient_dominance <- function(fit, regression) {
  if (length(regression$coef_precision) == 0) {
    return(NULL)
  }
  terms <- nrow(regression$rotation)
  chosen <- evenly_spaced(seq_len(draw_count(fit)), 5 * dominance_draws)
  drawn <- t(fit$draws$coef[chosen, family_members(fit, "coef"), drop = FALSE])
  core <- solve(regression$rotation, matrix(drawn - as.vector(regression$shift), terms), tol = 0)
  core <- matrix(core, ncol = ncol(drawn))
  sd <- sqrt(rowMeans((core - rowMeans(core))^2))
  share <- regression$coef_precision * sd^2
  pull <- share * abs(rowMeans(core) - (regression$coef_mean %||% 0))
  # A mixture is meant to weigh, and the printed fit has its weights.
  mixed <- seq_along(sd) %in% vapply(regression[["coef_mixtures"]], `[[`, numeric(1), "place")
  directions <- unique((which(!mixed & (share > 0.5 | pull > sd)) - 1) %% terms + 1)
  if (length(directions) > 0) {
    spread <- apply(fit$data$x, 2, stats::sd, na.rm = TRUE)
    weights <- abs(regression$rotation[, directions, drop = FALSE]) * (spread + 1e-8)
    involved <- rowSums(sweep(weights, 2, apply(weights, 2, max) / 2, ">=")) > 0
    paste0(
      "The prior outweighs the data in the coefficients of ",
      quote_names(colnames(fit$data$x)[involved]), ". See `coef_sd` in `margin_prior()`."
    )
  }
}

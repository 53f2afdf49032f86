# The second stage of a fit with dynamic correlations or component tails. As in DCC, the returns are
# divided by their estimated scales, and the filters' few parameters are estimated from the result.
# src/models/scales/volatility/forecast has the recursions.
#
# The filters are a list of `correlations`, `components` or both, each with its `law` and its state
# after the last day.

#' @export
finished_fit.corbayes_volatility <- function(fit) {
  fit$full_fit <- NULL
  if (has_filters(volatility_design(fit))) fit$filters <- estimate_filters(fit)
  warn_if_variance_unbounded(fit$filters$components$law[1])
  fit
}

# A t law's variance is df / (df - 2) times its squared scale, so near 2 it is all but arbitrary.
warn_if_variance_unbounded <- function(df) {
  if (isTRUE(df < 2.3)) {
    warn_input(
      "tails", "The components have ", sprintf("%.1f", df), " degrees of freedom, near their ",
      "bound of 2, so the forecast variances cannot be trusted. Look for many returns at or near ",
      "zero, as stale prices give, or for a few wrong ones, and make them NA."
    )
  }
}

# An interrupted fit was never finished.
fit_filters <- function(fit) {
  fit$filters %||% if (has_filters(volatility_design(fit))) estimate_filters(fit)
}

# Whitening spreads an outlying return over every component, so the filters see it clipped. They
# follow single days, so they do not see a return that spans several.
standardised_returns <- function(fit) {
  errors <- (fit$data$y - fitted_return_means(fit)) / exp(log_variances(fit)$mean / 2)
  replace(pmin(pmax(errors, -20), 20), which(fit$data[["spans"]] > 1), NA)
}

estimate_filters <- function(fit) {
  design <- volatility_design(fit)
  errors <- standardised_returns(fit)
  cor <- matrix_mean(fit, "cor")
  filters <- list(correlations = list(law = c(0, 0, Inf), anchor = 1, recent = 0 * cor))
  if (design$correlation == "dynamic") {
    filters$correlations$law <- correlation_law(filters$correlations, cor, errors, design$tails)
  }
  if (design$tails != "components") {
    return(advance_filters(filters, cor, errors))
  }
  whitened <- filtered_correlations(filters$correlations, cor, errors, TRUE)
  components <- list(
    direction = eigen(cor, symmetric = TRUE)$vectors[, 1], state = numeric(ncol(cor) + 2)
  )
  components$law <- component_law(components, whitened$whitened)
  filters$correlations[c("anchor", "recent")] <- whitened[c("anchor", "recent")]
  components$state <- drop(filtered_components(components, whitened$whitened)$state)
  c(filters, list(components = components))
}

advance_filters <- function(filters, cor, errors) {
  moved <- filtered_correlations(filters$correlations, cor, errors, !is.null(filters$components))
  filters$correlations[c("anchor", "recent")] <- moved[c("anchor", "recent")]
  if (!is.null(filters$components)) {
    filters$components$state <- drop(filtered_components(filters$components, moved$whitened)$state)
  }
  filters
}

filtered_correlations <- function(filter, cor, errors, whiten = FALSE) {
  with_core_errors(cpp_filter_correlations(filter, cor, errors, whiten))
}

filtered_components <- function(filter, whitened) {
  with_core_errors(cpp_filter_components(filter, whitened))
}

# The mode under independent normal priors, which matter only to short series. `prior` has a column
# of means and one of standard deviations, on the scale from which `to_law` maps.
posterior_mode <- function(prior, to_law, log_likelihood, days) {
  loss <- function(x) {
    value <- tryCatch(log_likelihood(to_law(x)), corbayes_numerical_error = function(error) -Inf)
    if (is.finite(value)) (sum(((x - prior[, 1]) / prior[, 2])^2) / 2 - value) / days else Inf
  }
  to_law(stats::nlminb(prior[, 1], loss, control = list(rel.tol = 1e-7, iter.max = 40))$par)
}

# a, b and the degrees of freedom, from the logits of a + b and of a's share in that.
correlation_law <- function(filter, cor, errors, tails) {
  prior <- rbind(c(4.5, 1.5), c(-5, 1.5), if (tails != "normal") c(2, 1))
  to_law <- function(x) {
    c(stats::plogis(x[1]) * stats::plogis(c(x[2], -x[2])), 2 + exp(c(x, Inf)[3]))
  }
  posterior_mode(prior, to_law, function(law) {
    filtered_correlations(replace(filter, "law", list(law)), cor, errors)$log_likelihood
  }, nrow(errors))
}

component_prior <- rbind(
  df = c(1.5, 1), level = c(0, 1), spread = c(-1.8, 1), market_spread = c(-1.2, 1),
  common_step = c(-2, 1), common_memory = c(2.5, 1.5), own_step = c(-3.3, 1),
  own_memory = c(2.5, 1.5), market_step = c(-3.3, 1), market_memory = c(2.5, 1.5)
)

component_law <- function(filter, whitened) {
  to_law <- function(x) c(2 + exp(x[1]), x[2], stats::plogis(x[-(1:2)]))
  posterior_mode(component_prior, to_law, function(law) {
    filtered_components(replace(filter, "law", list(law)), whitened)$log_likelihood
  }, nrow(whitened))
}

#' @export
format_stages.corbayes_volatility <- function(fit) {
  c(format_second_stage(fit), format_added_days(fit))
}

format_second_stage <- function(fit) {
  law <- fit$filters$correlations$law
  if (!is.null(law)) {
    format_note("Forecasts add a second stage, which is approximate: ", paste(collapse = "; ", c(
      if (law[1] > 0) sprintf("dynamic correlations with a = %.2g and b = %.3f", law[1], law[2]),
      sprintf("components with %.1f degrees of freedom", fit$filters$components$law[1])
    )), ".")
  }
}

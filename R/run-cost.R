# The cap on an automatic run. Costs are in microseconds of one core, fitted to timings with 4 to
# 100 variables, and are right to a factor of about two. They count work and never read the clock.

# Of each chain. Four chains on two cores take twice this.
cap_cost <- 60e6

update_cap <- function(fit) {
  p <- fit$variables$p
  fits <- group_fits(fit)
  priors <- vapply(fits, function(own) prior_cost(own$prior, p, mean(edge_counts(own)), own), 0)
  if (uses_induced_update(fit)) priors <- priors * induced_cost_factor(fit$prior, p)
  if (identical(fit$by$share, "correlation")) priors <- priors[1]
  if (!is.null(fit$design$half_life)) priors <- 2 * priors
  cap_cost / (2 + sum(priors, vapply(fits, model_cost, 0), asset_scale_cost(fit)))
}

# Of an update that sees only the correlations, over the prior's usual one.
induced_cost_factor <- function(prior, p) {
  switch(class(prior)[1], corbayes_reference = 20 + p / 2, corbayes_hiw = 1.5, 5)
}

# Of a volatility model's scales for each asset.
asset_scale_cost <- function(fit) {
  per_cell <- c(each = 0.13, both = 0.14, garch = 0.08 + 0.0017 * fit$variables$p)
  length(fit$data$y) * sum(per_cell[fit$design$dynamics], na.rm = TRUE)
}

model_cost <- function(fit) {
  UseMethod("model_cost")
}

#' @export
model_cost.corbayes_mixed <- function(fit) {
  q <- fit$variables$p
  terms <- ncol(fit$data$x)
  fit$n * (0.1 + 0.015 * q * (q + terms + 6)) + 0.003 * nrow(fit$data$y) * (3 * q + terms)
}

#' @export
model_cost.corbayes_fit <- function(fit) {
  y <- fit$data$y
  if (is.null(y)) {
    return(0)
  }
  weighs_rows <- inherits(fit, c("corbayes_student", "corbayes_volatility"))
  cells <- sum(vapply(seq_len(ncol(y)), function(j) margin_of(fit, j)$cost(fit$data$levels[j]), 0))
  coefficients <- ncol(fit$draws$coef) %||% 0
  nrow(y) * (cells + weighs_rows * (0.12 + 0.008 * ncol(y))) + 0.08 * sum(is.na(y)) +
    0.01 * coefficients * min(coefficients, 300)
}

# One update of the prior's sampler, on `p` variables whose draws have about `edges` edges.
prior_cost <- function(prior, p, edges, fit) {
  UseMethod("prior_cost")
}

#' @export
prior_cost.corbayes_prior <- function(prior, p, edges, fit) {
  if (!is.null(prior$max_lag)) {
    return(pac_cost(p, edges, min(prior$max_lag, p - 1)))
  }
  matrix <- 0.02 * p^2 + edges * (0.15 + 0.007 * p) * (if (prior$on == "covariance") 0.2 else 1)
  if (!searches_graph(prior)) {
    return(matrix)
  }
  pairs <- p^2 * max(1, p / 150)
  toggles <- 0.5 * pairs + 0.07 * edges * p
  rungs <- mean(state_field(fit, "ladder_rungs"))
  rung <- 0.2 * pairs + 0.3 * min(edges, 5 * p)^2 / p
  matrix + toggles * (if (rungs > 0) 0.3 else 1) + rungs * rung
}

#' @export
prior_cost.corbayes_gwishart <- function(prior, p, edges, fit) {
  exact <- searches_graph(prior) && is_exact_gwishart(prior, fit$variables)
  column_cost(p, edges) * (if (exact) 12 else 1)
}

#' @export
prior_cost.corbayes_covariance_selection <- function(prior, p, edges, fit) {
  column_cost(p, edges)
}

#' @export
prior_cost.corbayes_adaptive <- function(prior, p, edges, fit) {
  factors <- factor_count(prior, p)
  of_factors <- if (factors > 0) 10 + 0.0005 * p^3 + 0.8 * p * factors
  sum(p + 0.25 * edges + column_cost(p, edges + p * factors / 2), of_factors)
}

column_cost <- function(p, edges) {
  0.09 * p^2 * (1 + p / 2000) + 0.0008 * edges^2
}

pac_cost <- function(p, edges, lags) {
  sites <- p * lags - choose(lags + 1, 2)
  (sites + edges) * (0.4 + 0.005 * lags)
}

#' @export
prior_cost.corbayes_exchangeable <- function(prior, p, edges, fit) {
  2 + 0.05 * p^2 + 0.0005 * p^3
}

#' @export
prior_cost.corbayes_toeplitz <- function(prior, p, edges, fit) {
  p + 0.05 * p^2 + 0.002 * p^3
}

#' @export
prior_cost.corbayes_grouped <- function(prior, p, edges, fit) {
  (10 + choose(p, 2) + 0.007 * p^3) * (if (prior$normalizer == "shadow") 1 else 10)
}

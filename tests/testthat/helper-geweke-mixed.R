# The mixed model as a case for geweke_chain(), with `q` effects. Its table is the responses, in any
# shape with `q` columns. Standard deviations are half-t on 5 degrees of freedom, with scale 0.8.
mixed_case <- function(prior, q, sizes = c(1, 2, 5) * q / 2) {
  unit <- rep(seq_along(sizes), sizes)
  rows <- list(
    x = cbind(1, sin(seq_along(unit))), z = cbind(1, cos(outer(seq_along(unit), 2:q))), unit = unit,
    units = length(sizes), coef_precision = c(4, 4), coef_mean = c(0.3, 0.3)
  )
  prepared <- prepare_prior(prior, c(new_variables(q), freedom = Inf))
  spec <- list(prior = prior, margins = rep("normal", q), sd_prior = c(5, 0.8))
  if (uses_induced_update(spec)) prepared$handle <- cpp_with_induced_correlation(prepared$handle)
  mean_of <- function(draw, effects) {
    drop(rows$x %*% draw$coef) + rowSums(rows$z * t(matrix(effects, q))[unit, ])
  }
  uniform <- function(sd) 2 * pt(sd / 0.8, 5) - 1.5
  list(
    encoding = prepared$encoding, first = list(matrix = diag(q), coef = c(0, 0), sigma = 1),
    build = function(tables) {
      given <- c(rows, list(y = as.vector(tables[[1]])))
      cpp_mixed_model(prepared$handle, given, stores_covariance(spec), 5, rep(0.8, q + 1))
    },
    simulate = function(draw, g) {
      effects <- t(normal_rows(length(sizes), covariance_of(draw)))
      y <- mean_of(draw, effects) + draw$sigma * rnorm(length(unit))
      with_fields(matrix(y, ncol = q), integer(), latent = effects)
    },
    measure = function(draw, y, g) {
      effects <- t(matrix(draw$latent, q))
      c(
        coef = mean(draw$coef) - 0.3, square = mean((draw$coef - 0.3)^2) - 0.25,
        sigma = uniform(draw$sigma), sd = if (!is.null(draw$sd)) mean(uniform(draw$sd)),
        sd_square = if (!is.null(draw$sd)) mean(uniform(draw$sd)^2) - 1 / 12,
        effects = mean(mean_squares(effects, covariance_of(draw))) - 1,
        fit = mean((y - mean_of(draw, draw$latent))^2) / draw$sigma^2 - 1
      )
    }
  )
}

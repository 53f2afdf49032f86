# Networks with discrete nodes. Under `latent_units`, a continuous node too is a view of a latent
# variable with variance one, so that parameter expansion can rescale it. A count is known by its
# ranks, which say nothing of its latent variable's level.

# The sizes that continuous nodes are divided by. The core then finds the inverse of each one's
# standard deviation.
latent_units <- function(rows, spec) {
  rescaled <- isTRUE(spec$latent_units) & margins_have(spec, "is_continuous")
  ifelse(rescaled, rows$variables$spread^spec$margin_prior$autoscale, 1)
}

is_regressed_rank <- function(spec) {
  margins_have(spec, "has_predictor") & !margins_have(spec, "has_density")
}

# The coefficients' prior changes units with the nodes, and holds one coefficient of a rank at zero.
# Beside other terms that one is only held near it, so that their mean can move freely.
on_latent_scale <- function(rows, spec) {
  if (!isTRUE(spec$latent_units) && !any(is_regressed_rank(spec))) {
    return(rows)
  }
  units <- latent_units(rows, spec)
  rows$y <- sweep(rows$y, 2, units, "/")
  rows$least_squares <- sweep(rows$least_squares, 2, units, "/")
  precision <- sweep(matrix(rows$coef_precision, ncol(rows$x)), 2, units^2, "*")
  intercept <- which.max(colSums(rows$x)^2 / colSums(rows$x^2))
  precision[intercept, is_regressed_rank(spec)] <- if (is.null(rows[["terms"]])) 1e12 else 1
  rows$coef_precision <- as.vector(precision)
  rows$margins[isTRUE(spec$latent_units) & margins_have(spec, "is_continuous")] <- list(
    list(name = "rescaled_normal", settings = list(precision = spec$margin_prior$coef_sd^-2))
  )
  rows
}

from_latent_scale <- function(draws, spec, rows) {
  terms <- ncol(rows$x)
  if (!is.null(draws$inverse_sd)) {
    continuous <- margins_have(spec, "is_continuous")
    sd <- sweep(1 / draws$inverse_sd, 2, latent_units(rows, spec)[continuous], "*")
    draws$inverse_sd <- NULL
    draws$sd <- widened(sd, continuous, 1)
    draws$coef <- draws$coef * draws$sd[, rep(seq_along(continuous), each = terms), drop = FALSE]
  }
  for (j in which(is_regressed_rank(spec) & !is.null(draws$coef))) {
    own <- (j - 1) * terms + seq_len(terms)
    draws$coef[, own] <- draws$coef[, own, drop = FALSE] %*% centring_matrix(rows$x)
    explained <- draws$coef[, own, drop = FALSE]^2 %*% colMeans(rows$x^2)
    draws$latent_sd <- cbind(draws$latent_sd, sqrt(1 + explained))
  }
  draws
}

# Takes coefficients of the orthogonal design `x` to those whose predictor has a mean of zero.
centring_matrix <- function(x) {
  of_constant <- colSums(x) / colSums(x^2)
  round(diag(ncol(x)) - outer(colMeans(x), of_constant), 13)
}

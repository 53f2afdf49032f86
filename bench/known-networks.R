# Data from a known network, and how well its edges' probabilities do.

# The partial correlations of `density` of the pairs have sizes between `least` and `most`, and
# three quarters are positive, as among symptoms. All shrink if they would be near a singular
# matrix.
known_network <- function(p, n, density, least, most) {
  weights <- random_weights(p, density, least, most)
  precision <- diag(max(1, 0.15 + eigen(weights)$values[1]), p) - weights
  y <- scale(matrix(rnorm(n * p), n) %*% chol(solve(precision)))
  list(y = y, edge = weights[upper.tri(weights)] != 0)
}

random_weights <- function(p, density, least, most) {
  weights <- upper.tri(diag(p)) * (runif(p^2) < density) * runif(p^2, least, most) *
    sign(runif(p^2) - 0.25)
  weights + t(weights)
}

# Five levels, with cutpoints that are shifted at random for each variable.
as_ratings <- function(case) {
  rate <- function(z) findInterval(z, -1.5:1.5 * 0.8 + runif(1, -0.5, 0.5))
  case$y[] <- apply(case$y, 2, rate)
  case
}

# The mean gap between probability and frequency, in five bins.
calibration_error <- function(prob, edge) {
  mean(abs(ave(prob - edge, cut(prob, 0:5 / 5, include.lowest = TRUE))))
}

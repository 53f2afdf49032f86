# Draws from the priors, written from their definitions with nothing of the package.

normal_rows <- function(n, sigma) matrix(rnorm(n * ncol(sigma)), n) %*% chol(sigma)

# The correlation matrix of a Wishart matrix with 2 eta + p - 1 degrees of freedom is LKJ(eta).
draw_lkj <- function(p, eta) cov2cor(rWishart(1, 2 * eta + p - 1, diag(p))[, , 1])

# Each variance is inverse gamma (4, 3).
draw_sd <- function(p) sqrt(1 / rgamma(p, 4, 3))

# The G-Wishart(delta, I) on three variables, whose three edges each have the probability 1/2. In an
# order that ends with the variable of most edges, the precision's Cholesky factor has the graph's
# zeros and independent entries (Roverato 2000).
draw_gwishart <- function(delta) {
  graph <- matrix(0, 3, 3)
  graph[upper.tri(graph)] <- runif(3) < 0.5
  graph <- graph + t(graph)
  order <- order(rowSums(graph))
  later <- graph[order, order] * upper.tri(graph)
  root <- later * rnorm(9) + diag(sqrt(rchisq(3, delta + rowSums(later))))
  list(sigma = solve(crossprod(root))[order(order), order(order)], graph = graph)
}

# The prior of ?prior_adaptive without factors, by rejection.
draw_adaptive <- function(p) {
  pairs <- choose(p, 2)
  repeat {
    scale <- rbeta(1, 7, 7)
    separation <- runif(1, 0.86, 0.99)
    sizes <- ifelse(
      runif(pairs) < rbeta(1, 1, 19), rnorm(pairs, 2),
      rnorm(pairs, separation, sqrt(1 - separation^2))
    )
    partials <- scale * sizes * ifelse(runif(pairs) < runif(1), 1, -1)
    partials <- ifelse(runif(pairs) < rbeta(1, 1, 99), rnorm(pairs, 0, 0.5), partials)
    precision <- diag(p) / 2
    precision[upper.tri(precision)] <- -partials * (runif(pairs) < runif(1))
    precision <- precision + t(precision)
    if (min(eigen(precision, TRUE, only.values = TRUE)$values) > 0) {
      return(list(cor = cov2cor(solve(precision)), graph = precision != 0, scale = scale))
    }
  }
}

# An AR(1) path from zero, with phi normal (0, 0.49) within (-1, 1), and tau gamma (6, 2).
draw_path <- function(days) {
  phi <- qnorm(runif(1, pnorm(-1, 0, 0.7), pnorm(1, 0, 0.7)), 0, 0.7)
  tau <- rgamma(1, 6, 2)
  list(x = c(stats::filter(rnorm(days) / sqrt(tau), phi, "recursive")), phi = phi, tau = tau)
}

# The spike and slab of ?fit_temporal, whose self-loops are one class and other edges another.
draw_lags <- function(p) {
  class <- 2 - diag(p)
  slab_sd <- sqrt(1 / rgamma(2, 2, c(0.18, 0.02)))
  matrix(rnorm(p^2, 0, slab_sd[class]) * (runif(p^2) < runif(2)[class]), p)
}

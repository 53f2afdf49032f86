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

# Rows from the network of these partial correlations, which shrink if they are near a singular
# matrix. A list of them gives a table for each, and all shrink alike.
rows_of_weights <- function(weights, n) {
  diagonal <- max(1, 0.15 + vapply(weights, function(own) eigen(own)$values[1], 0))
  lapply(weights, function(own) {
    p <- nrow(own)
    scale(matrix(rnorm(n * p), n) %*% chol(solve(diag(diagonal, p) - own)))
  })
}

# The networks of `groups`, which are the `common` one but at `count` pairs. At each of those, one
# group lacks the edge, or has the value shifted by between `least` and `most`.
differing_weights <- function(common, groups, count, least, most) {
  upper <- common * upper.tri(common)
  weights <- rep(list(upper), groups)
  # Half of the differences are at edges.
  cells <- c(
    utils::head(sample(which(upper != 0)), count %/% 2),
    sample(which(upper.tri(upper) & upper == 0), count - count %/% 2)
  )
  for (cell in cells) {
    g <- sample.int(groups, 1)
    shifted <- upper[cell] + sample(c(-1, 1), 1) * runif(1, least, most)
    weights[[g]][cell] <- if (upper[cell] != 0 && runif(1) < 0.5) 0 else shifted
  }
  list(
    weights = lapply(weights, function(own) own + t(own)),
    differs = which(upper.tri(upper)) %in% cells
  )
}

replicate_count <- function(usual) {
  as.integer(Sys.getenv("CORBAYES_BENCH_REPLICATES", usual))
}

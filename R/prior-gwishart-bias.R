# The closed-form ratio of G-Wishart constants counts only the paths of two edges between a pair, so
# it adds a bias to the prior log odds of their edge. On a random graph that is about
# log(1 + x / (delta + common neighbours)) / 2, where x stands for the longer paths.
#
# Up to this many variables, the sampler finds x for each pair; see src/priors/wishart/long_paths.h.
most_path_weighed <- 60

# From data-raw/long-paths.R.
long_path_weights <- c(16.4, 1.25, 5.61, 0.88, 8.54, 3.59, 1.27, 0.903, 5.97, 46.2, -0.445)

# Otherwise x is the expected weight of the paths of three edges, times a smooth factor. That is a
# cubic in four shares, whose `bias_coefficients` are from data-raw/gwishart-bias.R.
edge_bias <- function(p, delta, density) {
  terms <- bias_terms(p, delta, density)
  log1p(terms$paths * exp(drop(terms$basis %*% bias_coefficients))) / 2
}

bias_terms <- function(p, delta, density) {
  shares <- cbind(
    p * density / (delta + p * density), p * density^2 / (delta + p * density^2),
    1 / (1 + pmax(delta, 1)), sqrt(density)
  )
  powers <- as.matrix(expand.grid(rep(list(0:3), 4)))
  powers <- powers[rowSums(powers) <= 3, ]
  list(
    paths = (p - 2) * (p - 3) * density^3 * (1 - density)^2 /
      ((delta + p * density) * (delta + (p - 2) * density^2)),
    basis = exp(log(shares) %*% t(powers))
  )
}

# The bias of a graph with 0, 1, ..., p (p - 1) / 2 edges.
size_bias <- function(p, delta) {
  pairs <- choose(p, 2)
  cumsum(c(0, edge_bias(p, delta, (seq_len(pairs) - 0.5) / pairs)))
}

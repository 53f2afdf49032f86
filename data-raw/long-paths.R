# Fits `long_path_weights` of R/prior-gwishart-bias.R, in about three minutes, and prints them
# with their misses. Run from the package's root, with the package installed:
# Rscript data-raw/long-paths.R
#
# Under W(delta, I) on a graph, the constant with one more edge (j, k) over that without it is the
# mean of sqrt(2 pi / v), where v is entry k on the diagonal of the inverse of K among the variables
# that are not joined to j.

library(corbayes)
core <- asNamespace("corbayes")

# A clustered graph joins points that are near one another in a plane.
random_graph <- function(p, density, clustered) {
  gaps <- if (clustered) {
    as.matrix(dist(matrix(rnorm(2 * p), p))) * exp(rnorm(p^2, 0, 0.5))
  } else {
    matrix(runif(p^2), p)
  }
  graph <- upper.tri(gaps) * (gaps < quantile(gaps[upper.tri(gaps)], density))
  graph + t(graph)
}

true_bias <- function(graph, delta, seed) {
  p <- nrow(graph)
  fit <- suppressWarnings(sample_prior(
    prior_gwishart(delta, diag(p), graph_fixed(graph)), p,
    chains = 1, warmup = 200, draws = 1500, thin = 3, seed = seed
  ))
  precisions <- core$family_draws(fit, "precision", seq_len(p^2))
  ratios <- sapply(seq_len(p), function(j) {
    apart <- setdiff(which(graph[, j] == 0), j)
    if (length(apart) == 0) {
      return(rep(NA, p))
    }
    factors <- apply(precisions, 1, function(k) {
      sqrt(2 * pi / diag(chol2inv(chol(matrix(k, p)[apart, apart]))))
    })
    replace(rep(NA, p), apart, rowMeans(rbind(factors)))
  })
  df <- delta + graph %*% graph
  (log(ratios) + t(log(ratios))) / 2 - log(2 * sqrt(pi)) - lgamma((df + 1) / 2) + lgamma(df / 2)
}

set.seed(1)
shapes <- c(FALSE, TRUE)
design <- rbind(
  expand.grid(
    density = c(0.12, 0.25, 0.4, 0.6, 0.8), p = c(13, 18, 26, 40), clustered = shapes, delta = 3
  ),
  expand.grid(density = c(0.25, 0.6), p = 18, clustered = shapes, delta = c(1, 8, 25))
)
graphs <- Map(random_graph, design$p, design$density, design$clustered)
truths <- Map(true_bias, graphs, design$delta, seq_along(graphs))

misses <- function(weights) {
  Map(function(graph, delta, truth) {
    gaps <- truth - core$cpp_long_path_bias(graph, delta, weights)
    gaps[upper.tri(graph) & graph == 0]
  }, graphs, design$delta, truths)
}

# A graph's mean miss counts extra, since a prior that learns the density adds it up over the edges.
loss <- function(weights) {
  by_graph <- vapply(misses(weights), function(gaps) mean(gaps^2) + 4 * mean(gaps)^2, 0)
  total <- sum(by_graph * ifelse(design$delta == 1, 0.16, 1))
  if (is.finite(total)) total else Inf
}
start <- c(10, 1, 3, 0.5, 5, 2, 1, 1, 3, 20, -0.4)
weights <- nlminb(start, loss, scale = 1 / abs(start), control = list(iter.max = 500))$par
dput(signif(weights, 3))

shipped <- misses(core$long_path_weights)
cat("The loss is", loss(weights), "and with the package's weights", loss(core$long_path_weights))
cat("\nMisses of the package's weights, in log odds:\n")
print(cbind(design, mean = sapply(shipped, mean), sd = sapply(shipped, sd)), digits = 2)

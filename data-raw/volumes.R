# Builds the table behind R/prior-mean-volumes.R, in about five minutes of processor time, and puts
# it in R/sysdata.rda. Run from the package's root, with the package installed:
# Rscript data-raw/volumes.R
#
# In a prior chain that gives density w(l) to each matrix with l edges, the odds of an edge where
# there are l others average to w(l + 1) V(l + 1) / (w(l) V(l)). The sampler sums its conditional
# probabilities by l, and a logistic regression smooths them.

core <- asNamespace("corbayes")

# One chain, held near `centre` edges by a normal tilt of a prior that `steps` would make uniform.
tally <- function(p, steps, centre, width, sweeps, seed) {
  pairs <- length(steps)
  support <- core$general_support(corbayes::graph_beta_binomial(), core$new_variables(p))
  tilt <- (0:pairs - centre)^2 / (2 * width^2)
  support$log_weight <- support$log_weight - c(0, cumsum(steps)) - tilt
  prior <- core$cpp_covariance_selection_prior(1, rep(1, p), support, TRUE)
  graph <- matrix(0, p, p)
  graph[sample(which(upper.tri(graph)), round(centre))] <- 1
  start <- core$initial_state(list(graph = graph), list(graph = identity))
  settings <- corbayes::chain_settings(chains = 1, warmup = 25, draws = sweeps, seed = seed)
  chains <- core$run_chains(core$cpp_prior_only_model(prior, p), list(start), settings)
  counts <- matrix(core$require_whole(chains)[[1]]$sums$edge_tallies, 2)
  data.frame(
    level = seq_len(pairs), present = counts[1, ], absent = counts[2, ],
    offset = diff(support$log_weight)
  )[colSums(counts) > 0, ]
}

# The curve is a natural spline in log(1 + degree), or free at each level for few variables.
estimate <- function(p, steps, sweeps) {
  degrees <- core$edge_degrees(p)
  knots <- expm1(seq(0, log1p(max(degrees)), length.out = 10))
  if (p <= 5) knots <- degrees
  centres <- (expm1(seq(0, log(p), length.out = 40)) * p / 2)
  tallies <- do.call(rbind, lapply(centres, function(centre) {
    tally(p, steps, centre, 3 + (centre + p) / 10, ceiling(sweeps / 40), sample.int(1e9, 1))
  }))
  basis <- apply(diag(length(knots)), 2, function(unit) {
    splinefun(log1p(knots), unit, "natural")(log1p(degrees))
  })
  trend <- -log1p(degrees) / 2
  visits <- tallies$present + tallies$absent
  value <- glm.fit(
    basis[tallies$level, ], tallies$present / visits, visits,
    offset = tallies$offset + trend[tallies$level], family = quasibinomial(), intercept = FALSE
  )$coefficients
  list(p = p, degree = knots, value = unname(value), steps = drop(basis %*% value) + trend)
}

sizes <- c(3:10, 12, 15, 20, 30, 45, 70, 110)
sweeps <- c(rep(3e5, 11), 2e5, 5e4, 1.2e4, 4e3)
volume_table <- list()
for (i in seq_along(sizes)) {
  p <- sizes[i]
  set.seed(p)
  # The larger the matrix, the better the first guess must be to hold a chain near its centre.
  guess <- log(2) - log1p(core$edge_degrees(p)) / 2
  if (p > 10) guess <- core$volume_steps(p, volume_table)
  entry <- estimate(p, estimate(p, guess, 800)$steps, sweeps[i])
  gap <- sum(entry$steps) - core$log_full_volume(p)
  cat(sprintf("p = %d: the sum of %d steps misses its closed form by %.4f\n", p, choose(p, 2), gap))
  volume_table[[i]] <- entry[c("p", "degree", "value")]
}
bias_coefficients <- core$bias_coefficients
save(volume_table, bias_coefficients, file = "R/sysdata.rda", compress = "xz")

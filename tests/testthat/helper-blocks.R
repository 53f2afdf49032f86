# The prior of ?graph_blocks, written from its help page, by enumeration.

# A row of labels for each partition of `p` items.
all_partitions <- function(p) {
  labels <- matrix(1)
  for (item in seq_len(p - 1)) {
    choices <- apply(labels, 1, max) + 1
    labels <- cbind(labels[rep(seq_along(choices), choices), , drop = FALSE], sequence(choices))
  }
  labels
}

# Each way to give the blocks distinct components has a Dirichlet-multinomial probability.
plain_partition_prior <- function(labels) {
  sizes <- tabulate(labels)
  k <- length(sizes):200
  prior <- ifelse(k == 1, 1, dgeom(k - 2, 1 / sqrt(length(labels)))) / 2
  sum(prior * exp(
    lfactorial(k) - lfactorial(k - length(sizes)) + lgamma(4 * k) -
      lgamma(4 * k + length(labels)) + sum(lgamma(4 + sizes) - lgamma(4))
  ))
}

# The probability of the indicators `edges`, of which those that are `within` blocks are marked.
plain_planted_probability <- function(edges, within) {
  joined <- sum(edges[!within])
  apart <- sum(!within) - joined
  integrate(rel.tol = 1e-8, abs.tol = 0, lower = 0, upper = 1, function(prob) {
    moment <- function(power) pbeta(prob, power + 1, apart + 1) * beta(power + 1, apart + 1)
    below <- 2 * (moment(joined) - moment(joined + 1) / prob) / prob
    prob^sum(edges[within]) * (1 - prob)^sum(1 - edges[within]) * below
  })$value
}

same_block <- function(labels) upper(outer(labels, labels, "=="))

# The joint prior of `graphs`, which have a row each, and of the partitions, which have a column.
plain_block_prior <- function(graphs, partitions, free = TRUE) {
  apply(partitions, 1, function(labels) {
    plain_partition_prior(labels) * apply(graphs, 1, function(edges) {
      plain_planted_probability(edges[free], same_block(labels)[free])
    })
  })
}

plain_given_block_prior <- function(graphs, labels) {
  classes <- upper(outer(labels, labels, function(a, b) paste(pmin(a, b), pmax(a, b))))
  apply(graphs, 1, function(edges) {
    prod(tapply(edges, classes, function(own) beta(1 + sum(own), 1 + sum(1 - own))))
  })
}

# Whether each pair shares a block, and whether there are one, two or three.
partition_features <- function(labels) {
  cbind(t(apply(labels, 1, same_block)), outer(apply(labels, 1, max), 1:3, "==")) * 1
}

# Rows with a complete graph within each of the blocks `labels`, and none between them.
community_rows <- function(n, labels) {
  withr::local_seed(1)
  precision <- diag(1.2, length(labels)) - 0.2 * outer(labels, labels, "==")
  `colnames<-`(normal_rows(n, solve(precision)), paste0("x", seq_along(labels)))
}

block_prior <- function(...) prior_adaptive(0, graph = graph_blocks(...))

# Until `env` ends, edges between blocks are as large as the others.
local_equal_sizes <- function(env = parent.frame()) {
  original <- edge_slab
  local_replaced("edge_slab", env = env, function(prior) {
    modifyList(original(prior), list(between_ratio_shape = NULL))
  })
}

# Draws of the blocks, and of each pair's probability and size of an edge, as plain_joint_draws()
# takes them.
plain_block_draws <- function(count, p) {
  partitions <- all_partitions(p)
  chosen <- sample.int(nrow(partitions), count, TRUE, apply(partitions, 1, plain_partition_prior))
  features <- partition_features(partitions)[chosen, ]
  within <- features[, seq_len(choose(p, 2))] == 1
  ratio <- rbeta(count, 3, 1)
  list(
    prob = runif(count) * ifelse(within, 1, rbeta(count, 1, 2)), size = ifelse(within, 1, ratio),
    features = cbind(features, ratio)
  )
}

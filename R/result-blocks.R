# The blocks of graph_blocks(), for a fit without groups of rows.

# A row for each draw, with each variable's block. Only whether two labels are equal has a meaning.
block_labels <- function(fit) {
  labels <- fit$draws[["block"]] %||%
    rep(given_blocks(fit$prior$graph, fit$variables), each = draw_count(fit))
  matrix(labels, draw_count(fit), dimnames = list(NULL, fit$variables$names))
}

# The share of the rows of `labels` in which each two items have one label.
same_label_shares <- function(labels) {
  together <- lapply(unique(as.vector(labels)), function(label) crossprod(labels == label))
  Reduce(`+`, together) / nrow(labels)
}

# The labels of the draws that say which variables cluster. Whether any do is a question for
# block_evidence(), so these are the draws with several blocks, unless one is three times as likely.
clustered_labels <- function(fit) {
  labels <- block_labels(fit)
  if (!learns_blocks(fit$prior)) {
    return(labels)
  }
  has_several <- c(fit$draws[["n_groups"]]) > 1
  labels[has_several | mean(has_several) < 1 / 4, , drop = FALSE]
}

inform_if_blocks_in_doubt <- function(fit) {
  several <- 1 - block_count_probs(fit)[[1]]
  if (learns_blocks(fit$prior) && several >= 1 / 4 && several < 0.9) {
    rlang::inform(
      sprintf("These blocks assume that there are several, which has probability %.2f.", several),
      class = "corbayes_doubtful_blocks"
    )
  }
}

# Each variable's block, as a factor. A learned partition has about the largest mean adjusted Rand
# index with the draws (Fritsch and Ickstadt 2009), among the cuts of a hierarchical clustering.
central_blocks <- function(fit) {
  if (!learns_blocks(fit$prior)) {
    return(whole_node_groups(fit$prior$graph$blocks$groups, fit$variables))
  }
  labels <- clustered_labels(fit)
  counts <- apply(labels, 1, max)
  if (any(counts == 1)) {
    return(factor(rep(1, fit$variables$p)))
  }
  together <- same_label_shares(labels)
  shares <- together[upper.tri(together)]
  tree <- stats::hclust(stats::as.dist(1 - together), "average")
  cuts <- cbind(stats::cutree(tree, 2:max(counts)))
  indices <- apply(cuts, 2, function(labels) {
    same <- outer(labels, labels, "==")[upper.tri(together)]
    by_chance <- mean(same) * mean(shares)
    (mean(same * shares) - by_chance) / max(mean(same + shares) / 2 - by_chance, 1e-12)
  })
  factor(unname(cuts[, which.max(indices)]))
}

# Each draw's blocks are matched one to one with the central ones, so as to keep most variables.
block_probs <- function(fit) {
  inform_if_blocks_in_doubt(fit)
  central <- central_blocks(fit)
  labels <- clustered_labels(fit)
  most <- max(labels)
  matches <- best_permutations(labels, membership(t(as.integer(central)), most))
  labels[] <- pmin(matches[cbind(c(row(labels)), c(labels))], nlevels(central) + 1)
  names <- c(levels(central), if (most > nlevels(central)) "other")
  `dimnames<-`(membership(labels, length(names)), list(fit$variables$names, names))
}

block_count_probs <- function(fit) {
  counts <- fit$draws[["n_groups"]] %||% nlevels(central_blocks(fit))
  stats::setNames(tabulate(counts) / length(counts), seq_len(max(counts)))
}

# The Bayes factor for more than one learned block, as a data frame of one row.
block_evidence <- function(fit) {
  found <- indicator_evidence(
    (fit$draws[["n_groups"]] > 1) * 1, fit$settings$chains, prior_inclusion(fit)$several_blocks, 10
  )
  data.frame(
    probability = found$inclusion, prior_probability = found$prior_inclusion,
    found[c("bayes_factor", "mcse", "bound")]
  )
}

format_blocks <- function(fit) {
  if (learns_blocks(fit$prior)) {
    probs <- block_count_probs(fit)
    likely <- utils::head(sort(probs[probs >= 0.005], decreasing = TRUE), 3)
    sprintf(
      "Blocks: more than one with probability %.2f; likeliest %s", 1 - probs[[1]],
      toString(sprintf("%s (%.2f)", names(likely), likely))
    )
  }
}

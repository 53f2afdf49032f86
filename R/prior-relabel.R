# Undoes label switching. Each draw's labels are permuted to agree best with the mean membership,
# which is then found again, until nothing changes. The result does not depend on the labels that
# the draws came with.
#
# `group` has a row per draw; the zero group is 0 throughout. The classes of groups a <= b are in
# the order of upper.tri(diag = TRUE), and are NA in a draw that lacks them.

relabel_draws <- function(draws, prior, variables) {
  if (is.null(draws$group)) {
    return(draws)
  }
  free <- max(prior$groups) - prior$zero_group
  draws <- permute_labels(draws, prior, first_seen_order(draws, prior, free))
  probs <- membership_prior(prior, variables)
  allowed <- if (is.null(probs)) 0 else -1e6 * (probs[, seq_len(free), drop = FALSE] == 0)
  score <- membership(draws$group[nrow(draws$group), , drop = FALSE], free)
  for (round in 1:20) {
    draws <- permute_labels(draws, prior, best_permutations(draws$group, score + allowed))
    before <- score
    score <- membership(draws$group, free)
    if (identical(score, before)) break
  }
  naming <- if (!is.null(probs) && nrow(unique(t(probs[, seq_len(free), drop = FALSE]))) > 1) {
    fit <- crossprod(score, pmax(log(probs[, seq_len(free), drop = FALSE]), -1e6))
    drop(best_permutations(t(seq_len(free)), fit))
  } else {
    natural_order(draws, prior, score)
  }
  permute_labels(draws, prior, matrix(naming, nrow(draws$group), free, byrow = TRUE))
}

class_cells <- function(prior, free) {
  cells <- if (has_between_classes(prior)) upper.tri(diag(free), diag = TRUE) else diag(free) == 1
  which(cells, arr.ind = TRUE)
}

class_index <- function(prior, a, b) {
  if (has_between_classes(prior)) choose(pmax(a, b), 2) + pmin(a, b) else a
}

# The share of each item's draws in each group but the zero group.
membership <- function(labels, free) {
  matrix(
    vapply(seq_len(free), function(k) colMeans(labels == k), numeric(ncol(labels))), ncol = free
  )
}

# A row per draw, with the new name of each label.
best_permutations <- function(labels, score) {
  t(cpp_best_permutations(t(labels), score))
}

permute_labels <- function(draws, prior, new) {
  rows <- seq_len(nrow(new))
  draws$group[] <- cbind(0, new)[rows + nrow(new) * as.vector(draws$group)]
  cells <- class_cells(prior, ncol(new))
  target <- rows +
    nrow(new) * (as.vector(class_index(prior, new[, cells[, 1]], new[, cells[, 2]])) - 1)
  for (family in c("mu", "sigma2")) draws[[family]][target] <- draws[[family]]
  draws
}

# Groups in the order of their first items, and then the empty ones by their means.
first_seen_order <- function(draws, prior, free) {
  own_means <- draws$mu[, class_index(prior, seq_len(free), seq_len(free)), drop = FALSE]
  orders <- vapply(seq_len(nrow(own_means)), function(draw) {
    order(order(match(seq_len(free), draws$group[draw, ]), own_means[draw, ]))
  }, integer(free))
  matrix(orders, ncol = free, byrow = TRUE)
}

# Groups of variables by their first members, and groups of pairs by their means.
natural_order <- function(draws, prior, score) {
  if (!prior$of_variables) {
    return(order(order(colMeans(draws$mu, na.rm = TRUE))))
  }
  order(order(match(seq_len(ncol(score)), max.col(score, "first")), -colSums(score)))
}

# Summaries of the draws of pairs of variables, of which there may be too many to hold at once.

# The pairs above the diagonal, column by column, with their `cell` of a matrix.
all_pairs <- function(fit) {
  cells <- which(upper.tri(diag(fit$variables$p)))
  ends <- arrayInd(cells, rep(fit$variables$p, 2))
  names <- fit$variables$names
  data.frame(from = names[ends[, 1]], to = names[ends[, 2]], cell = cells)
}

cell_draws <- function(fit, family, cells) {
  family_draws(fit, family, cells, usable_threads(default_threads()))
}

# A matrix with a row for each column of `values`, and the columns `lower` and `upper`.
central_limits <- function(values, level) {
  `colnames<-`(t(cpp_column_quantiles(values, (1 + c(-1, 1) * level) / 2)), c("lower", "upper"))
}

# The same for the `cells` of a matrix family. An edge that is seldom drawn has both limits at zero.
pair_limits <- function(fit, family, cells, level) {
  limits <- central_limits(matrix(0, 1, length(cells)), level)
  sparse <- family == "pcor" && fit$matrices$encoding == "precision"
  seldom <- (1 - level) / 2 - 2 / draw_count(fit)
  needed <- if (sparse) stored_mean(fit, "edge")[cells] >= seldom else rep(TRUE, length(cells))
  limits[needed, ] <- do.call(rbind, in_batches(fit, cells[needed], function(own) {
    central_limits(cell_draws(fit, family, own), level)
  })) %||% 0
  limits
}

# Each variable's sums of its partial correlations, and of their sizes, with a row per draw. With
# `labels`, as in bridge_measures(), only pairs whose labels differ count.
pcor_sums <- function(fit, labels = NULL) {
  p <- fit$variables$p
  cells <- which(upper.tri(diag(p)) & stored_mean(fit, "pcor") != 0)
  by_node <- function(values, ends) {
    sums <- matrix(0, p, ncol(values))
    for (end in asplit(ends, 2)) {
      nodes <- sort(unique(end))
      sums[nodes, ] <- sums[nodes, ] + rowsum(values, as.vector(end))
    }
    t(sums)
  }
  parts <- in_batches(fit, cells, function(own) {
    values <- t(cell_draws(fit, "pcor", own))
    ends <- arrayInd(own, c(p, p))
    if (!is.null(labels)) values <- values * c(t(labels[, ends[, 1]] != labels[, ends[, 2]]))
    list(strength = by_node(abs(values), ends), influence = by_node(values, ends))
  })
  none <- matrix(0, draw_count(fit), p)
  Reduce(function(a, b) Map(`+`, a, b), parts, list(strength = none, influence = none))
}

# The share of each variable's variance that the others explain, with a row per draw.
predictability_draws <- function(fit) {
  diagonal <- seq(1L, fit$variables$p^2, fit$variables$p + 1L)
  explained <- 1 - 1 / (cell_draws(fit, "cov", diagonal) * cell_draws(fit, "precision", diagonal))
  replace(explained, explained < 1e-12, 0)
}

# Independent draws from a grouped prior, by rejection in plain R. Under "shadow" everything is
# redrawn until the matrix is positive definite; otherwise the matrix alone is. The zero group is
# the last label.
grouped_by_rejection <- function(prior, p, count) {
  ends <- which(upper.tri(diag(p)), arr.ind = TRUE)
  items <- if (prior$of_variables) p else nrow(ends)
  draw_law <- function(k) {
    labels <- sample.int(k, items, TRUE, prior$probs)
    a <- if (prior$of_variables) labels[ends[, 1]] else labels
    b <- if (prior$of_variables) labels[ends[, 2]] else labels
    class <- k * (pmax(a, b) - 1) + pmin(a, b)
    free <- !(prior$zero_group & pmax(a, b) == k) & !(isTRUE(prior$in_blocks) & a != b)
    variance <- prior$variance[2] / rgamma(k^2, prior$variance[1]) + prior$shadow_sd^2
    list(
      labels = labels, mean = rnorm(k^2, prior$mean_centre %||% 0, prior$mean_sd)[class] * free,
      sd = sqrt(variance[class]) * free
    )
  }
  t(replicate(count, {
    k <- prior$groups[sample.int(length(prior$groups), 1)]
    law <- draw_law(k)
    repeat {
      r <- rnorm(nrow(ends), law$mean, law$sd)
      if (eigen(from_upper(r, p), TRUE, TRUE)$values[p] > 0) break
      if (prior$normalizer == "shadow") law <- draw_law(k)
    }
    c(r, k, law$labels)
  }))
}

# Statistics that no relabelling alters, from a row of correlations, number of groups and labels.
grouped_statistics <- function(rows, p) {
  pairs <- choose(p, 2)
  r <- rows[, 1:pairs, drop = FALSE]
  same <- rows[, pairs + 2] == rows[, pairs + 3]
  cbind(
    cor = rowMeans(r), square = rowMeans(r^2), product = r[, 1] * r[, pairs],
    near = r[, 2] * r[, 3], zeros = rowMeans(abs(r) < 1e-10), groups = rows[, pairs + 1],
    same = same, same_gap = same * (r[, 2] - r[, 3])^2, same_cor = same * r[, 1] * r[, 2]
  )
}

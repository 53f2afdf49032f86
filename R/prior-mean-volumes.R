# The mean volumes of Wong, Carter and Kohn (2003): V(l) is the mean, over the graphs with l edges,
# of the volume of the positive definite unit-diagonal matrices that are zero off the graph.
#
# `volume_table`, from data-raw/volumes.R, has for some sizes p the curve of
# log(V(l + 1) / V(l)) + log(1 + degree) / 2, where degree = 2 l / p. At equal odds of an edge per
# vertex, that curve is nearly the same for all p, and linear in 1 / sqrt(p).

# log V(0), ..., log V(p (p - 1) / 2). The last is known. Any gap to it is spread in proportion to
# the degree, since the curve is surest for sparse graphs.
log_mean_volumes <- function(p) {
  steps <- volume_steps(p)
  share <- seq_along(steps) / sum(as.double(seq_along(steps)))
  c(0, cumsum(steps + (log_full_volume(p) - sum(steps)) * share))
}

# Lemma 7 of the paper.
log_full_volume <- function(p) {
  p * (p - 1) / 4 * log(pi) + sum(lgamma((p + 2 - seq_len(p)) / 2)) - p * lgamma((p + 1) / 2)
}

volume_steps <- function(p, table = volume_table) {
  if (p == 2) {
    return(log(2))
  }
  sizes <- vapply(table, `[[`, numeric(1), "p")
  degrees <- edge_degrees(p)
  curve <- function(entry) {
    matched <- 1 / (1 / degrees - 1 / (p - 1) + 1 / (entry$p - 1))
    stats::splinefun(log1p(entry$degree), entry$value, "natural")(log1p(matched))
  }
  near <- table[min(findInterval(p, sizes), length(sizes) - 1) + 0:1]
  places <- 1 / sqrt(c(near[[1]]$p, near[[2]]$p, p))
  weight <- (places[3] - places[1]) / (places[2] - places[1])
  (1 - weight) * curve(near[[1]]) + weight * curve(near[[2]]) - log1p(degrees) / 2
}

# The mean degree before each edge is added.
edge_degrees <- function(p) {
  2 * (seq_len(choose(p, 2)) - 1) / p
}

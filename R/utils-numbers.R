# Small numerical tools.

log_sum_exp <- function(x) {
  peak <- max(x)
  peak + log(sum(exp(x - peak)))
}

log_mean_exp <- function(x) {
  log_sum_exp(x) - log(length(x))
}

invert <- function(x) {
  structure(chol2inv(chol(x)), dimnames = dimnames(x))
}

evenly_spaced <- function(x, count) {
  x[unique(round(seq(1, length(x), length.out = min(count, length(x)))))]
}

root_mean_square <- function(x, centred) {
  sqrt(colSums(x^2, na.rm = TRUE) / (colSums(!is.na(x)) - centred))
}

is_diagonal <- function(x) {
  all(x[upper.tri(x)] == 0)
}

# Differences of correlations, with those that are only rounding errors made zero.
without_rounding <- function(differences) {
  replace(differences, abs(differences) < 1e-10, 0)
}

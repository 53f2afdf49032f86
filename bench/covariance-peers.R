# The standard estimates of a covariance matrix from few rows. Each takes centred rows.

# Quadratic-inverse shrinkage, the nonlinear shrinkage of Ledoit and Wolf (2022).
nonlinear_shrinkage <- function(y) {
  p <- ncol(y)
  freedom <- nrow(y) - 1
  ratio <- p / freedom
  spectrum <- eigen(crossprod(y) / freedom, symmetric = TRUE)
  inverses <- 1 / spectrum$values[seq_len(min(p, freedom))]
  bandwidth <- min(ratio^2, ratio^-2)^0.35 / p^0.35
  gaps <- outer(inverses, inverses, "-")
  kernel <- inverses / (gaps^2 + (bandwidth * inverses)^2)
  shrinker <- colMeans(kernel * gaps)
  amplitude <- shrinker^2 + colMeans(kernel * bandwidth * inverses)^2
  values <- if (p <= freedom) {
    1 / (inverses * ((1 - ratio)^2 + 2 * ratio * (1 - ratio) * shrinker + ratio^2 * amplitude))
  } else {
    c(1 / (inverses * amplitude), rep(1 / ((ratio - 1) * mean(inverses)), p - freedom))
  }
  values <- values * sum(spectrum$values) / sum(values)
  spectrum$vectors %*% (values * t(spectrum$vectors))
}

# The graphical lasso (Friedman, Hastie and Tibshirani 2008), with the penalty, and whether the
# diagonal has it too, chosen by the log score in five folds.
cross_validated_lasso <- function(y) {
  choices <- expand.grid(penalty = 0.8 * 0.7^(0:15), diagonal = c(TRUE, FALSE))
  estimate <- function(rows, k) {
    sample <- crossprod(scale(rows, scale = FALSE)) / nrow(rows)
    glasso::glasso(sample, choices$penalty[k], penalize.diagonal = choices$diagonal[k])$w
  }
  fold <- seq_len(nrow(y)) %% 5
  scores <- vapply(seq_len(nrow(choices)), function(k) {
    sum(vapply(0:4, function(out) {
      fitted <- y[fold != out, ]
      sum(normal_scores(y[fold == out, ], colMeans(fitted), estimate(fitted, k)))
    }, numeric(1)))
  }, numeric(1))
  estimate(y, which.max(scores))
}

# The estimator applied to the standardised rows, so that it is free of their units.
in_standard_units <- function(estimator) {
  function(y) estimator(scale(y)) * tcrossprod(apply(y, 2, sd))
}

normal_scores <- function(y, mean, covariance) {
  mvtnorm::dmvnorm(y, mean, (covariance + t(covariance)) / 2, log = TRUE)
}

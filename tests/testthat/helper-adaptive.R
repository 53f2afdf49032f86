# The prior of ?prior_adaptive for three variables and at most one factor, written from its help
# page and drawn by rejection. Matrices are rows of their entries 11, 22, 33, 12, 13 and 23.

plain_slab_draws <- function(count, scale, separation, positive, outlying) {
  strong <- rbeta(count, 1, 19)
  sapply(1:3, function(k) {
    sign <- ifelse(runif(count) < positive, 1, -1)
    typical <- rnorm(count, separation, sqrt(1 - separation^2))
    value <- sign * scale * ifelse(runif(count) < strong, rnorm(count, 2), typical)
    ifelse(runif(count) < outlying, rnorm(count, 0, 0.5), value)
  })
}

products_of <- function(x) x[, c(1, 2, 3, 1, 1, 2)] * x[, c(1, 2, 3, 2, 3, 3)]

cofactors_of <- function(m) {
  m[, c(2, 1, 1, 5, 4, 4)] * m[, c(3, 3, 2, 6, 6, 5)] -
    m[, c(6, 5, 4, 4, 2, 1)] * m[, c(6, 5, 4, 3, 5, 6)]
}

determinants_of <- function(m) rowSums(m[, c(1, 4, 5)] * cofactors_of(m)[, c(1, 4, 5)])

# `edge_prob` has each edge's nominal probability, or is NULL for the default beta-binomial. The
# `precision` is that of the variables, when the residuals' has a unit diagonal.
plain_adaptive_draws <- function(count, factors, edge_prob = NULL, edge_scale = NULL) {
  scale <- edge_scale %||% rbeta(count, 7, 7)
  positive <- if (factors == 0) runif(count) else 0.5
  prob <- if (is.null(edge_prob)) runif(count) else rep(edge_prob, each = count)
  partials <- (runif(3 * count) < prob) *
    plain_slab_draws(count, scale, runif(count, 0.86, 0.99), positive, rbeta(count, 1, 99))
  factor_scale <- factors * rbeta(count, 1, 2) * 1.5 / sqrt(3)
  of_factor <- plain_slab_draws(count, factor_scale, runif(count, 0, 0.98), runif(count), 0)
  precision <- cbind(1, 1, 1, -partials) - products_of(of_factor)
  definite <- precision[, 1] > 0 & cofactors_of(precision)[, 3] > 0 & determinants_of(precision) > 0
  list(
    precision = precision[definite, ], partials = partials[definite, ],
    scale = rep_len(scale, count)[definite]
  )
}

# Posterior means by importance sampling, and their errors. The variances are one if `standardised`.
# Otherwise the residuals' diagonal is gamma, with shape 4 and three times the sample variance as
# its rate, and is proposed to suit the data.
plain_adaptive_posterior <- function(draws, scatter, n, standardised) {
  count <- nrow(draws$precision)
  covariance <- cofactors_of(draws$precision) / determinants_of(draws$precision)
  diagonal <- covariance[, 1:3]
  log_weight <- 0
  if (!standardised) {
    shape <- n / 4 + 2
    variances <- rep(diag(scatter) / n, each = count)
    rate <- variances * (n / 4 / diagonal + 1.5)
    diagonal <- matrix(rgamma(3 * count, shape, rate), count)
    log_prior <- dgamma(diagonal, 4, 3 * variances, log = TRUE)
    log_weight <- rowSums(log_prior - dgamma(diagonal, shape, rate, log = TRUE))
  }
  precision <- draws$precision * products_of(sqrt(diagonal))
  log_weight <- log_weight + n / 2 * log(determinants_of(precision)) -
    drop(precision %*% c(diag(scatter) / 2, upper(scatter)))
  cor <- (covariance / products_of(sqrt(covariance[, 1:3])))[, 4:6]
  values <- adaptive_features(cor, draws$partials, draws$scale, if (!standardised) precision[, 1:3])
  weighted_means(values, log_weight)
}

adaptive_features <- function(cor, partials, scale, diagonal) {
  features <- cbind(cor, cor^2, partials, partials != 0, if (length(unique(scale)) > 1) scale)
  if (is.null(diagonal)) features else cbind(features, log(diagonal))
}

fitted_adaptive_features <- function(fit, scaled) {
  diagonal <- if (scaled) draws_of(fit, "precision")[, c(1, 3, 6)]
  adaptive_features(draws_of(fit, "cor"), draws_of(fit, "pcor"), fit$draws$edge_scale, diagonal)
}

# Draws of the edges' hyperparameters from their prior, when there are no factors.
plain_edge_hyperparameters <- function(count) {
  list(
    scale = rbeta(count, 7, 7), separation = runif(count, 0.86, 0.99), positive = runif(count),
    strong = rbeta(count, 1, 19), outlying = rbeta(count, 1, 99)
  )
}

# The log density of one edge's partial correlation, `at` each draw of the hyperparameters.
plain_slab_log_density <- function(partial, at) {
  one_sign <- function(value) {
    typical <- dnorm(value, at$separation * at$scale, sqrt(1 - at$separation^2) * at$scale)
    (1 - at$strong) * typical + at$strong * dnorm(value, 2 * at$scale, at$scale)
  }
  usual <- at$positive * one_sign(partial) + (1 - at$positive) * one_sign(-partial)
  log((1 - at$outlying) * usual + at$outlying * dnorm(partial, 0, 0.5))
}

# The posterior of three near copies under prior_adaptive(0), whose graph is then connected. Under
# a flat prior the precision would be G-Wishart, with a constant in closed form. Draws from that are
# weighted by the prior's density, with the Jacobian from partial correlations to entries of K.
plain_copies_posterior <- function(scatter, n, edge_prob, count) {
  log_constant <- function(set) {
    q <- length(set)
    half <- (n + q + 1) / 2
    half * (q * log(2) - log_det(scatter[set, set, drop = FALSE])) + q * (q - 1) / 4 * log(pi) +
      sum(lgamma(half + (1 - seq_len(q)) / 2))
  }
  # A hub is joined to every other variable. So these are the complete graph and the three paths.
  of_graph <- lapply(list(1:3, 1, 2, 3), function(hubs) {
    graph <- 1 * (outer(1:3 %in% hubs, 1:3 %in% hubs, "|") & diag(3) == 0)
    edges <- upper(graph)
    precision <- t(matrix(rgwishart(count, graph, n + 2, scatter), 9)[c(1, 5, 9, 4, 7, 8), ])
    diagonal <- precision[, 1:3]
    roots <- products_of(sqrt(diagonal))[, 4:6]
    partials <- -precision[, 4:6] / roots
    at <- plain_edge_hyperparameters(count)
    of_edges <- apply(partials, 2, plain_slab_log_density, at) - log(roots)
    rate <- 1e-4 * rep(diag(scatter) / n, each = count)
    constant <- if (all(edges == 1)) {
      log_constant(1:3)
    } else {
      sum(sapply(setdiff(1:3, hubs), function(leaf) log_constant(c(hubs, leaf)))) -
        log_constant(hubs)
    }
    list(
      values = cbind(partials, partials != 0, at$scale, log(diagonal)),
      log_weight = constant + sum(edges * qlogis(edge_prob)) +
        rowSums(of_edges[, edges == 1]) + rowSums(dgamma(diagonal, 0.1, rate, log = TRUE))
    )
  })
  weighted_means(
    do.call(rbind, lapply(of_graph, `[[`, "values")), unlist(lapply(of_graph, `[[`, "log_weight"))
  )
}

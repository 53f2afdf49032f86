for (inverse in c(TRUE, FALSE)) {
  law <- if (inverse) "CIW" else "CW"

  test_that(paste("the Hamiltonian target is prior, likelihood and Jacobian under", law), {
    withr::local_seed(2)
    graph <- mixed_graph()
    y <- normal_rows(9, ar_matrix(8, 0.4))
    fast <- function(x) cpp_factor_posterior(inverse, 4.5, graph, crossprod(y), 9, x, 0)
    plain <- function(position) {
      cor <- fast(position)$cor
      jacobian <- numeric_gradient(function(x) fast(x)$cor[upper.tri(cor) & graph == 1], position)
      (if (inverse) dhciw else dhcw)(cor, graph, 4.5, log = TRUE) +
        sum(plain_normal_log_density(y, cor)) + log_det(jacobian)
    }
    a <- rnorm(sum(graph) / 2, sd = 0.7)
    b <- rnorm(sum(graph) / 2, sd = 0.7)
    expect_equal(fast(a)$log_density - fast(b)$log_density, plain(a) - plain(b), tolerance = 1e-7)
    expect_near(fast(a)$gradient, numeric_gradient(function(x) fast(x)$log_density, a), 1e-6)
  })

  test_that(paste("with free variances it has their prior and Jacobian too, under", law), {
    withr::local_seed(2)
    graph <- mixed_graph()
    y <- normal_rows(9, ar_matrix(8, 0.4))
    fast <- function(x) cpp_factor_posterior(inverse, 4.5, graph, crossprod(y), 9, x, 2.5)
    free <- function(x) with(fast(x), c(cor[upper.tri(cor) & graph == 1], sd^-2))
    plain <- function(position) {
      at <- fast(position)
      (if (inverse) dhciw else dhcw)(at$cor, graph, 4.5, log = TRUE) +
        sum(dgamma(at$sd^-2, 2.5, 1:8, log = TRUE)) + log_det(numeric_gradient(free, position)) +
        sum(plain_normal_log_density(y, at$cor * tcrossprod(at$sd)))
    }
    a <- c(rnorm(sum(graph) / 2, sd = 0.5), runif(8, 0.7, 2))
    b <- c(rnorm(sum(graph) / 2, sd = 0.5), runif(8, 0.7, 2))
    expect_equal(fast(a)$log_density - fast(b)$log_density, plain(a) - plain(b), tolerance = 1e-7)
    expect_near(fast(a)$gradient, numeric_gradient(function(x) fast(x)$log_density, a), 1e-6)
  })

  test_that(paste("an edge's birth and death have the plain odds under", law), {
    withr::local_seed(3)
    for (q in c(0, 1, 4, 12, 60)) {
      p <- q + 2
      delta <- if (inverse) 2.5 else p + 0.5
      cor <- cov2cor(crossprod(normal_rows(2 * p + 3, ar_matrix(p, 0.3))))
      y <- normal_rows(p + 9, cor)
      ends <- sort(sample(p, 2))
      common <- setdiff(seq_len(p), ends)
      odds <- cpp_edge_birth_log_odds(
        inverse, delta, cor, crossprod(y), nrow(y), ends[1] - 1, ends[2] - 1, common - 1, q
      )
      cor[ends[1], ends[2]] <- cor[ends[2], ends[1]] <- odds[3]
      target <- edge_contrast(function(set) {
        if (length(set) == 0) {
          return(0)
        }
        block <- cor[set, set, drop = FALSE]
        plain_clique_log_density(block, delta, inverse) +
          sum(plain_normal_log_density(y[, set, drop = FALSE], block))
      }, ends[1], ends[2], common)

      pair <- solve(solve(cor)[ends, ends])
      rho <- cov2cor(pair)[1, 2]
      sums <- crossprod(sweep(y %*% solve(cor)[, ends] %*% pair, 2, sqrt(diag(pair)), "/"))
      r <- 2 * sums[1, 2] / sum(diag(sums))
      prior_n <- (delta + inverse * (p - 1)) / 2
      proposal <- dlogis(
        atanh(rho), atanh(r) * nrow(y) / (nrow(y) + prior_n * (1 - r^2) + 1),
        0.58 / sqrt(nrow(y) * (1 + r^2) + prior_n),
        log = TRUE
      ) - log((1 - rho^2) * sqrt(prod(diag(pair))))
      expect_near(odds[1:2], target - proposal, 1e-7)
    }
  })
}

test_that("the collapsed odds of an HIW edge are a ratio of marginal likelihoods", {
  withr::local_seed(4)
  for (q in c(0, 3, 12, 60)) {
    p <- q + 2
    scale <- ar_matrix(p, 0.3) * 2
    scatter <- crossprod(normal_rows(20, ar_matrix(p, 0.6)))
    ends <- sort(sample(p, 2))
    common <- setdiff(seq_len(p), ends)
    evidence <- function(set) plain_iw_evidence(set, 3, scale, scatter, 20)
    expect_near(
      cpp_hiw_edge_log_odds(3, scale, scatter, 20, ends[1] - 1, ends[2] - 1, common - 1),
      edge_contrast(evidence, ends[1], ends[2], common), 1e-8
    )
  }
})

test_that("deletions from cached large cliques leave the prior invariant", {
  # With almost no data the posterior kernel must return the prior. Only the edges among the first
  # three variables are free, and all eight graphs are decomposable.
  p <- 13
  free <- graph_of(p, 1:3)
  prior <- prior_hciw(2, graph_bernoulli(0.6, require = 1 - free))
  none <- scatter_stats(diag(1e-9, p), 1e-9)
  fit <- unchecked(fit_gaussian(none, prior, sd = 1, thin = 12, seed = 1))
  cells <- c("[1,2]", "[1,3]", "[2,3]")
  edges <- draws_of(fit, paste0("edge", cells))
  expect_means(edges, 0.6)
  expect_means(edges * (draws_of(fit, paste0("cor", cells))^2 - 1 / 3), 0)
})

for (path in kernel_paths) {
  test_that(paste("the", path, "normal scores are within 1e-8 of the exact ones"), {
    local_kernels(path)
    size <- c(0, 1e-200, 10^seq(-8, 6, length.out = 1500), seq(0.01, 12, by = 0.01), 1e12, 1e200)
    x <- c(size, -size[-1])
    for (df in c(0.3, 1, 1.01, 1.5, 2, 2.7, 5, 11.3, 30, 200, 1e4)) {
      fast <- cpp_normal_scores(x, df)
      log_tail <- pt(-abs(x), df, log.p = TRUE)
      exact <- qnorm(log_tail, log.p = TRUE)
      # Before R 4.3, qnorm() itself loses digits in the far tail; Newton's method restores them.
      for (step in 1:3) {
        log_p <- pnorm(exact, log.p = TRUE)
        exact <- exact - (log_p - log_tail) * exp(log_p - dnorm(exact, log = TRUE))
      }
      expect_near(fast$z, -sign(x) * exact, 1e-8)
      expect_near(fast$f, dt(x, df, log = TRUE), 1e-8)
    }
  })

  test_that(paste("the", path, "posterior of the margins matches the plain formula"), {
    local_kernels(path)
    withr::local_seed(1)
    p <- 11
    rows <- 51 # Leaves a remainder after every block size of the kernels.
    y <- replace(matrix(rt(rows * p, 4), rows), 7, 1e7)
    design <- cbind(1, rnorm(rows))
    margins <- c("t", "normal", rep("t", p - 2))
    regression <- list(variables = new_variables(p), shift = matrix(0, 2, p), coef_unit = rep(1, p))
    prior <- prepare_margin_prior(margin_prior(2, c(3, 2), c(2, 30)), regression, margins)
    cor <- ar_matrix(p, 0.5)
    precision <- zapsmall(solve(cor), 15)
    plain <- function(position) {
      own <- rbind(matrix(position[1:22], 2), matrix(append(position[-(1:22)], NA, 3), 2))
      place <- plogis(own[4, ])
      df <- ifelse(margins == "t", 2 * 15^place, Inf)
      sd <- exp(own[3, ]) / (1 + 1 / df)
      sum(plain_copula_log_density(y - design %*% own[1:2, ], sd, df, cor)) +
        sum(dnorm(own[1:2, ], 0, 2, log = TRUE), dgamma(sd^-2, 3, 2, log = TRUE), -2 * log(sd)) +
        sum(log(df * place * (1 - place))[margins == "t"])
    }
    fast <- function(position, hyper = prior, kept = 1:51) {
      data <- list(y = y[kept, ], x = design[kept, ], shared = FALSE)
      cpp_margin_posterior(data, hyper, precision, position)
    }
    a <- rnorm(4 * p - 1, sd = 0.3)
    b <- rnorm(4 * p - 1, sd = 0.3)
    expect_equal(fast(a)$log_density - fast(b)$log_density, plain(a) - plain(b), tolerance = 1e-8)
    expect_near(fast(a)$gradient, numeric_gradient(plain, a), 1e-4)

    normal <- prepare_margin_prior(margin_prior(), regression, rep("normal", p))
    expect_equal(fast(rep(0, 3 * p), normal, -7)$scores, y[-7, ])
  })
}

for (inverse in c(TRUE, FALSE)) {
  law <- if (inverse) "CIW" else "CW"

  test_that(paste("the Hamiltonian target is prior, likelihood and Jacobian under", law), {
    withr::local_seed(2)
    graph <- mixed_graph()
    y <- normal_rows(9, ar_matrix(8, 0.4))
    fast <- function(position) cpp_factor_posterior(inverse, 4.5, graph, crossprod(y), 9, position)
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

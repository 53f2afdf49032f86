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
    prior <- margin_prior(2, c(3, 2), c(2, 30))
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
    fast <- function(position) margin_posterior(y, design, margins, prior, precision, position)
    a <- rnorm(4 * p - 1, sd = 0.3)
    b <- rnorm(4 * p - 1, sd = 0.3)
    expect_equal(fast(a)$log_density - fast(b)$log_density, plain(a) - plain(b), tolerance = 1e-8)
    expect_near(fast(a)$gradient, numeric_gradient(plain, a), 1e-4)
  })
}

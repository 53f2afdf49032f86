test_that("the products equal R's at every size of a remainder, on every kernel path", {
  withr::local_seed(1)
  sizes <- c(1:18, 23, 25, 31:41, 47, 63:73, 101)
  for (path in kernel_paths) {
    local_kernels(path)
    errors <- mapply(function(n, p) {
      a <- matrix(rnorm(n * p), n)
      b <- matrix(rnorm(p^2) * rbinom(p^2, 1, 0.7), p)
      x <- rnorm(p)
      u <- b * upper.tri(b, diag = TRUE)
      plain <- c(a %*% b, a + a %*% t(b), a[, 1] + a %*% x, u %*% x, x %*% u, crossprod(a))
      max(abs(unlist(cpp_kernel_products(a, b, x)) - plain))
    }, sizes, sample(sizes))
    expect_lt(max(errors), 1e-11)
  }
})

limits <- list(c(-Inf, Inf), c(0.2, Inf), c(25, Inf), c(-Inf, -2), c(-0.5, 0.7), c(6, 6.3))
upper_tail <- function(x) pnorm(x, lower.tail = FALSE)

test_that("the vector distribution function keeps eight digits far into the tail", {
  for (path in kernel_paths) {
    local_kernels(path)
    x <- seq(-8, 30, by = 0.13)
    found <- vapply(x, function(from) cpp_truncated_mass(from, Inf, 1)$log_mass, 0)
    expect_near(found, log(upper_tail(x)), 1e-8)
    ends <- sapply(rep_len(limits, 37), c)
    plain <- sum(log(upper_tail(ends[1, ]) - upper_tail(ends[2, ])))
    expect_near(cpp_truncated_mass(ends[1, ], ends[2, ], 1)$log_mass, plain, 1e-7)
  }
})

test_that("exact vector draws invert it: a seed gives the same quantiles of any interval", {
  for (path in kernel_paths) {
    local_kernels(path)
    shares <- sapply(limits, function(ends) {
      x <- cpp_truncated_mass(rep(ends[1], 5003), rep(ends[2], 5003), 1)$draws
      (upper_tail(ends[1]) - upper_tail(c(x))) / (upper_tail(ends[1]) - upper_tail(ends[2]))
    })
    expect_means(outer(shares[, 1], c(0.1, 0.5, 0.9), "<"), c(0.1, 0.5, 0.9))
    # An interval may be mirrored.
    expect_near(abs(shares - 0.5), abs(shares[, 1] - 0.5), 1e-6)
  }
})

test_that("the GARCH kernels have the plain recursion, and the derivatives of its likelihood", {
  withr::local_seed(1)
  # A row is an asset and a column is a day. A negative shock is replaced by the variance.
  plain_variances <- function(shocks, laws) {
    variances <- matrix(1, nrow(shocks), ncol(shocks) + 1)
    for (day in seq_len(ncol(shocks))) {
      shock <- ifelse(shocks[, day] < 0, variances[, day], shocks[, day])
      variances[, day + 1] <- 1 + laws[, 1] * (shock - 1) + laws[, 2] * (variances[, day] - 1)
    }
    variances
  }
  for (path in kernel_paths) {
    local_kernels(path)
    for (case in list(list(assets = 8, df = 5), list(assets = 32, df = Inf))) {
      assets <- case$assets
      values <- matrix(rnorm(assets * 21), assets)
      held <- 1 * (abs(matrix(rnorm(assets * 21), assets)) > 0.2)
      shocks <- ifelse(held > 0, values^2, -1)
      laws <- cbind(runif(assets, 0, 0.2), runif(assets, 0.5, 0.8), exp(rnorm(assets) / 4))
      precision <- solve(ar_matrix(assets, 0.5))
      log_likelihood <- function(x) {
        laws <- matrix(x, assets)
        inverse_scales <- (exp(laws[, 3]) / sqrt(plain_variances(shocks, laws)[, 1:21]))^held
        squares <- colSums(values * inverse_scales * precision %*% (values * inverse_scales))
        tails <- if (case$df < Inf) (case$df + assets) * log1p(squares / case$df) else squares
        sum(log(inverse_scales)) - sum(tails) / 2
      }
      found <- cpp_garch_kernels(shocks, held, values, laws, precision, case$df)
      variances <- plain_variances(shocks, laws)
      expect_near(found$variances, variances, 1e-12)
      expect_near(found$log_variances, rowSums(held * log(variances[, 1:21])), 1e-9)
      at <- c(laws[, 1:2], log(laws[, 3]))
      expect_near(found$derivatives, numeric_gradient(log_likelihood, at), 1e-5)
      # The candidates are the first eight laws, on the first asset's days.
      own <- t(plain_variances(shocks[rep(1, 8), ], laws[1:8, ])[, 1:21])
      terms <- cbind(log(own), values[1, ] / own, values[1, ] / sqrt(own))
      expect_near(found$candidates, held[1, ] %*% terms, 1e-9)
    }
  }
})

test_that("the elementwise kernels have R's values, at every size of a remainder", {
  for (path in kernel_paths) {
    local_kernels(path)
    for (count in c(1:17, 501)) {
      x <- seq(-700, 700, length.out = count)
      expect_near(cpp_elementwise_kernels(x, 1)$exp / exp(x), 1, 1e-14)
      found <- cpp_elementwise_kernels(exp(x), 1)
      expect_near(found$log, x, 1e-12)
      expect_near(found$inverse_root * exp(x / 2), 1, 1e-13)
      expect_near(cpp_elementwise_kernels(pnorm(x / 200), 1)$qnorm, x / 200, 1e-8)
    }
    expect_equal(c(cpp_elementwise_kernels(c(-1e4, 1e4), 1)$exp), c(0, Inf))
  }
})

test_that("the vector normals are normal, and independent within their pairs", {
  for (path in kernel_paths) {
    local_kernels(path)
    z <- c(cpp_elementwise_kernels(numeric(200003), 1)$normal)
    expect_means(outer(z, c(-3, -1, 0, 0.5, 2), "<"), pnorm(c(-3, -1, 0, 0.5, 2)))
    # A pair is a vector's width apart.
    later <- sapply(c(2, 4, 8), function(lanes) z[1:199990 + lanes])
    expect_means(cbind(z[1:199990] * later, z[1:199990]^2 * later^2 - 1), 0)
  }
})

test_that("a reflection keeps a truncated normal, and takes it to the other side", {
  withr::local_seed(1)
  x <- qnorm(runif(50000, pnorm(-1)))
  for (path in kernel_paths) {
    local_kernels(path)
    image <- c(cpp_elementwise_kernels(x, 1)$image)
    shares <- (pnorm(image) - pnorm(-1)) / pnorm(1)
    expect_means(outer(shares, c(0.02, 0.3, 0.7, 0.98), "<"), c(0.02, 0.3, 0.7, 0.98))
    expect_lt(cor(x, image), -0.5)
  }
})

test_that("gamma variates have their distribution on both sides of a shape of one", {
  for (df in c(1.5, 2.01, 7, 1e6)) {
    shares <- pchisq(cpp_chi_squares(rep(df, 40000), 1), df)
    expect_means(outer(shares, c(0.01, 0.3, 0.7, 0.99), "<"), c(0.01, 0.3, 0.7, 0.99))
  }
})

test_that("sweeps give the inverse, and the regressions on the earlier variables", {
  withr::local_seed(1)
  for (path in kernel_paths) {
    local_kernels(path)
    for (p in c(3, 8, 9, 21)) {
      a <- crossprod(matrix(rnorm(2 * p^2), ncol = p))
      expect_near(cpp_sweep_pivots(a, p, TRUE), -solve(a), 1e-12)
      swept <- cpp_sweep_pivots(a, p - 2, FALSE)
      given <- seq_len(p - 2)
      slopes <- solve(a[given, given], a[given, -given, drop = FALSE])
      expect_near(swept[given, -given], slopes, 1e-11)
      expect_near(swept[-given, -given], solve(solve(a)[-given, -given]), 1e-10)
    }
    expect_error(cpp_sweep_pivots(matrix(c(1, 2, 2, 1), 2), 2, TRUE), "singular")
  }
})

test_that("the triangle kernels have the plain density, its gradient and the metric's root", {
  withr::local_seed(1)
  for (p in c(2, 8, 9, 18)) {
    scatter <- crossprod(matrix(rnorm(2 * p^2), ncol = p))
    powers <- runif(p, 1, 9)
    metric <- matrix(rnorm(p^2), p)
    position <- rnorm(choose(p, 2)) / 3
    parts <- split(position, rep(2:p, 1:(p - 1)))
    # Column i of the inverse Cholesky factor is (-phi, t), with the t that gives a unit variance.
    plain <- function(position) {
      factor <- diag(p)
      factor[upper.tri(factor)] <- -position
      for (i in 2:p) {
        earlier <- seq_len(i - 1)
        factor[i, i] <- sqrt(1 + sum(backsolve(factor, factor[earlier, i], i - 1)^2))
      }
      sum(powers * log(diag(factor))) - sum(factor * scatter %*% factor) / 2
    }
    roots <- lapply(2:p, function(i) {
      earlier <- seq_len(i - 1)
      (metric * upper.tri(metric, TRUE))[earlier, earlier, drop = FALSE] %*%
        (diag(i - 1) + tcrossprod(metric[i, earlier]))
    })
    for (path in kernel_paths) {
      local_kernels(path)
      found <- cpp_triangle_kernels(scatter, powers, metric, position)
      expect_equal(found$log_density, plain(position))
      expect_equal(c(found$gradient), numeric_gradient(plain, position), tolerance = 1e-6)
      expect_near(found$rooted, unlist(Map(`%*%`, roots, parts)), 1e-10)
      expect_near(found$transposed, unlist(Map(crossprod, roots, parts)), 1e-10)
    }
  }
})

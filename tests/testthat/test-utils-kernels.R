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

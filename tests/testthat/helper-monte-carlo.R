# Monte Carlo tests allow four standard errors, so a right sampler fails one comparison in 16,000.
z_limit <- 4

expect_z <- function(z, limit = z_limit) {
  worst <- which.max(abs(z))
  expect(
    length(z) > 0 && !anyNA(z) && abs(z[worst]) < limit,
    paste0("The mean of ", c(names(z)[worst], worst)[1], " is ", round(z[worst], 1), " errors out.")
  )
}

# `values` has a column per quantity, and its rows are one or more chains in order.
expect_means <- function(values, truth, truth_se = 0) {
  values <- as.matrix(unclass(values)) * 1
  se <- suppressWarnings(apply(values, 2, posterior::mcse_mean))
  expect_z((colMeans(values) - truth) / sqrt(se^2 + truth_se^2))
}

# For two sets of independent draws.
expect_same_means <- function(a, b) {
  variance <- function(x) apply(as.matrix(x), 2, var) / NROW(x)
  expect_z((colMeans(as.matrix(a)) - colMeans(as.matrix(b))) / sqrt(variance(a) + variance(b)))
}

expect_near <- function(actual, expected, within) {
  expect_lt(max(abs(as.vector(actual) - as.vector(expected))), within)
}

draws_of <- function(fit, variable = NULL) {
  draws <- posterior::as_draws_matrix(fit, variable = variable)
  matrix(draws, nrow(draws), dimnames = list(NULL, colnames(draws)))
}

numeric_gradient <- function(f, x, step = 1e-5) {
  sapply(seq_along(x), function(i) {
    (f(replace(x, i, x[i] + step)) - f(replace(x, i, x[i] - step))) / (2 * step)
  })
}

# Under R CMD check the Monte Carlo tests take a quick form.
is_full_run <- function() identical(Sys.getenv("NOT_CRAN"), "true")

# A list named by `items`, from two processes where R can fork.
on_two_cores <- function(items, job) {
  results <- parallel::mclapply(
    items, job, mc.cores = if (.Platform$OS.type == "unix") 2 else 1, mc.preschedule = FALSE
  )
  for (result in results) if (inherits(result, "try-error")) stop(result)
  stats::setNames(results, items)
}

# A test that `make test` leaves to `make test-long`.
test_long <- function(desc, code) {
  eval.parent(bquote(test_that(.(paste(desc, "[long]")), .(substitute(code)))))
}

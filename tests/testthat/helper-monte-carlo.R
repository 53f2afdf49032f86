# Monte Carlo tests allow four standard errors, so a right sampler fails one comparison in 16,000.
z_limit <- 4

expect_z <- function(z, limit = z_limit) {
  worst <- which.max(replace(abs(z), is.na(z), Inf))
  expect(
    length(z) > 0 && !anyNA(z) && abs(z[worst]) < limit,
    paste0("The mean of ", c(names(z)[worst], worst)[1], " is ", round(z[worst], 1), " errors out.")
  )
}

# A chain that hardly moves has so large an error that any mean passes, so its size is checked too.
expect_sizes <- function(sizes, least) {
  worst <- which.min(replace(sizes, is.na(sizes), 0))
  expect(
    length(sizes) > 0 && isTRUE(sizes[worst] >= least),
    sprintf("The effective size of %s is %.0f.", c(names(sizes)[worst], worst)[1], sizes[worst])
  )
}

# The Monte Carlo error of a chain's mean, for use as a reference. It is NA, which fails any
# comparison, if the chain is too nearly stuck to say.
mean_error <- function(draws) {
  size <- suppressWarnings(posterior::ess_mean(draws))
  if (isTRUE(size >= min(25, length(draws) / 10))) sd(draws) / sqrt(size) else NA
}

# `values` has a column per quantity, and its rows are one or more chains in order.
expect_means <- function(values, truth, truth_se = 0, least_size = min(25, NROW(values) / 10)) {
  values <- as.matrix(unclass(values)) * 1
  sizes <- suppressWarnings(apply(values, 2, posterior::ess_mean))
  expect_z((colMeans(values) - truth) / sqrt(apply(values, 2, var) / sizes + truth_se^2))
  expect_sizes(sizes, least_size)
}

# The means of `values` under importance weights, and their errors.
weighted_means <- function(values, log_weight) {
  weight <- exp(log_weight - log_sum_exp(log_weight))
  mean <- colSums(weight * values)
  list(mean = mean, se = sqrt(colSums((weight * sweep(values, 2, mean))^2)))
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

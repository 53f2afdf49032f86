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
    paste0(
      "The effective size of ", c(names(sizes)[worst], worst)[1], " is only ", round(sizes[worst]), "."
    )
  )
}

# `values` has a column per quantity, and its rows are one or more chains in order.
expect_means <- function(values, truth, truth_se = 0, least_size = min(25, NROW(values) / 10)) {
  values <- as.matrix(unclass(values)) * 1
  sizes <- suppressWarnings(apply(values, 2, posterior::ess_mean))
  if (nzchar(Sys.getenv("SIZES"))) cat("SIZE", nrow(values), round(min(sizes)), round(median(sizes)), names(which.min(sizes)), round(max(abs(colMeans(values) - truth) / sqrt(apply(values, 2, var) / sizes + truth_se^2)), 1), round(proc.time()[[3]]), "\n", file = Sys.getenv("SIZES"), append = TRUE)
  expect_z((colMeans(values) - truth) / sqrt(apply(values, 2, var) / sizes + truth_se^2))
  expect_sizes(sizes, least_size)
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

upper <- function(x) x[upper.tri(x)]

reference <- function(name) {
  jsonlite::fromJSON(test_path("fixtures", name), simplifyDataFrame = FALSE)
}

normal_rows <- function(n, sigma) {
  matrix(rnorm(n * ncol(sigma)), n) %*% chol(sigma)
}

ar_matrix <- function(p, rho) rho^abs(outer(seq_len(p), seq_len(p), "-"))

example_rows <- function(n = 60, p = 4, rho = 0.6) {
  withr::local_seed(1)
  structure(normal_rows(n, ar_matrix(p, rho)), dimnames = list(NULL, paste0("x", seq_len(p))))
}

unchecked <- without_convergence_warning

# A fit too short to converge, for tests of everything but the posterior.
brief <- function(fitter, ..., chains = 2, warmup = 50, draws = 50, seed = 1) {
  unchecked(fitter(..., chains = chains, warmup = warmup, draws = draws, seed = seed))
}

expect_refused <- function(expr, message) {
  expect_error(expr, message, class = "corbayes_input_error")
}

plain_normal_log_density <- function(y, sigma) {
  -(ncol(y) * log(2 * pi) + log_det(sigma) + rowSums((y %*% solve(sigma)) * y)) / 2
}

# Equation 4.1 of Gaskins (2019), for residuals `e`.
plain_copula_log_density <- function(e, sd, df, cor) {
  x <- sweep(e, 2, sd, "/")
  df <- rep(df, each = nrow(x))
  z <- -sign(x) * qnorm(pt(-abs(x), df, log.p = TRUE), log.p = TRUE)
  plain_normal_log_density(z, cor) +
    rowSums(dt(x, df, log = TRUE) - dnorm(z, log = TRUE)) - sum(log(sd))
}

log_det <- function(x) as.numeric(determinant(x)$modulus)

from_upper <- function(values, p) {
  x <- diag(p) / 2
  x[upper.tri(x)] <- values
  x + t(x)
}

normal_regression <- function(data) {
  prepare_regression(margins_spec("gaussian", "", NULL, data, prior_lkj(), "normal", NULL))
}

# The core's log posterior of the margins, with its gradient and the scores.
margin_posterior <- function(y, x, margins, prior, precision, position, levels = NULL) {
  rows <- list(
    y = y, n = nrow(y), x = x, shared = FALSE, least_squares = numeric(ncol(x) * ncol(y)),
    coef_precision = rep(prior$coef_sd^-2, ncol(x) * ncol(y)),
    margins = core_margins(list(margins = margins, margin_prior = prior), levels)
  )
  cpp_margin_posterior(rows, precision, position)
}

saved_file <- function(object, env = parent.frame()) {
  path <- withr::local_tempfile(.local_envir = env)
  saveRDS(object, path)
  path
}

# A new run of the model of `fit`, in which each chain starts with these `fields` of its state.
fit_from_fields <- function(fit, fields, settings) {
  spec <- without_draws(fit)
  converters <- lapply(fields, function(field) identity)
  chains <- lapply(seq_len(settings$chains), function(number) {
    new_chain(initial_state(fields, converters, number))
  })
  unchecked(continue_fit(spec, build_model(spec), chains, settings))
}

# A short fit of each model, with missing values. `...` has settings of the chains.
model_fitters <- local({
  y <- replace(example_rows(), c(2, 70, 130, 5, 65, 125, 185), NA)
  grades <- data.frame(
    a = y[, 1] > 0, b = cut(y[, 2], 4, ordered_result = TRUE), c = findInterval(y[, 3], c(0, 1))^2
  )
  market <- sin(1:60)
  list(
    gaussian = function(...) fit_gaussian(y, prior_gwishart(normalizer = "approximate"), ...),
    grouped = function(...) {
      fit_gaussian(y[complete.cases(y), ], prior_grouped_variables(3, zero_group = TRUE), ...)
    },
    student = function(...) fit_student(y, prior_covariance_selection(), ...),
    copula = function(...) fit_copula(y, prior_hcw(), c("t", "rank", "normal", "t"), ...),
    discrete = function(...) {
      mixed <- data.frame(grades, d = round(exp(y[, 4])), e = y[, 3] + market)
      margins <- c("binary", "ordinal", "poisson", "negative_binomial", "normal")
      fit_copula(mixed, prior_lkj(), margins, ...)
    },
    rank = function(...) fit_copula(grades, prior_hiw(), "rank", ...),
    probit = function(...) fit_probit(grades, prior_pac_selection(), ...),
    capm = function(...) fit_capm(y, market, prior_pac_shrinkage(), risk_free = 0.1, ...),
    volatility = function(...) fit_volatility(y, prior_reference(), ...)
  )
})

expect_same_draws <- function(actual, expected) {
  expect_identical(actual$draws, expected$draws)
  expect_identical(actual$matrices, expected$matrices)
  expect_equal(unname(inclusion_probs(actual)), unname(inclusion_probs(expected)))
}

# The number of draws of each chain in the checkpoint at `path`.
kept_in_checkpoint <- function(path) sapply(readRDS(path)$chains, `[[`, "kept")

# Until every chain in the checkpoint at `path` has draws.
wait_for_draws <- function(path) {
  for (attempt in 1:3000) {
    if (file.exists(path) && all(kept_in_checkpoint(path) > 100)) break
    Sys.sleep(0.02)
  }
}

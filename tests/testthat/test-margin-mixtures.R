robust <- data.frame(weight = c(0.7, 0.3), mean = c(1, 0), sd = c(0.15, 2))

# The posterior of a mean whose estimate is normal with this standard error.
conjugate_mixture <- function(mixture, estimate, se) {
  weight <- mixture$weight * dnorm(estimate, mixture$mean, sqrt(mixture$sd^2 + se^2))
  variance <- 1 / (mixture$sd^-2 + se^-2)
  mean <- variance * (mixture$mean / mixture$sd^2 + estimate / se^2)
  list(weight = weight / sum(weight), mean = mean, sd = sqrt(variance))
}

expect_mixture_posterior <- function(draws, posterior, mixture = robust) {
  cuts <- sum(posterior$weight * posterior$mean) + c(-0.1, 0.1)
  expect_means(cbind(draws, draws^2, outer(draws, cuts, "<")), with(posterior, c(
    sum(weight * mean), sum(weight * (mean^2 + sd^2)),
    sapply(cuts, function(cut) sum(weight * pnorm(cut, mean, sd)))
  )))
  first <- sapply(draws, function(value) component_probs(mixture, value)[[1]])
  # A weight that is worth less than one draw comes from draws that a run does not make, so its
  # standard error cannot be estimated.
  if (posterior$weight[1] * length(draws) < 1) {
    expect_lt(sum(first), 5)
  } else {
    expect_means(cbind(first), posterior$weight[1])
  }
}

test_that("with known variances, the posterior is the conjugate mixture", {
  withr::local_seed(1)
  rows <- simulated_trial(30, 2, rho = 0)
  for (effect in c(0, -0.5, -1.5)) {
    rows$z <- rows$y + effect * (rows$arm == "treated")
    fit <- fit_gaussian(
      z ~ arm + baseline, prior_independent(), rows, "id", "visit",
      sd = 1, margin_prior = margin_prior(Inf, coef_mixture = list(armtreated = robust)), seed = 1
    )
    plain <- summary(lm(z ~ arm + baseline, rows))
    posterior <- conjugate_mixture(robust, coef(plain)[2, 1], sqrt(plain$cov.unscaled[2, 2]))
    draws <- as.matrix(fit, "coef")[, 2]
    expect_mixture_posterior(draws, posterior)
    weights <- summary(fit)$mixture_weights
    expect_equal(weights$posterior, unname(component_probs(robust, draws)))
    expect_output(print(fit), sprintf("sd = 0.15\\), weight %.3f from 0.700", weights$posterior[1]))
  }
  table <- treatment_effect(fit, "arm", "control", method = "posterior", time = 2)
  expect_equal(table$estimate, mean(draws))
  expect_warning(treatment_effect(fit, "arm", "control", ndraws = 2), "method = \"posterior\"")
})

test_that("each variable's intercept has its own mixture, beside a covariate that is not centred", {
  withr::local_seed(1)
  x <- 1 + rnorm(25)
  y <- cbind(a = 1 + x, b = 0.4 - x) + rnorm(50)
  fit <- unchecked(fit_gaussian(
    y ~ x, prior_independent(),
    sd = 1, margin_prior = margin_prior(Inf, coef_mixture = list("(Intercept)" = robust)), seed = 1
  ))
  for (j in 1:2) {
    plain <- summary(lm(y[, j] ~ x))
    posterior <- conjugate_mixture(robust, coef(plain)[1, 1], sqrt(plain$cov.unscaled[1, 1]))
    expect_mixture_posterior(as.matrix(fit, "coef")[, 2 * j - 1], posterior)
  }
})

test_long("counts and binary outcomes have the posterior of quadrature", {
  rows <- data.frame(
    id = 1:8, visit = rep(1:2, each = 8), y = c(0:3, 2, 1, 1, 4, 2, 0, 3, 1, 2, 5, 1, 2)
  )
  prior <- margin_prior(coef_mixture = list("(Intercept)" = robust))
  grid <- seq(-3, 4, 0.001)
  likelihoods <- list(
    poisson = function(value) prod(dpois(rows$y, exp(value))),
    binary = function(value) prod(dbinom(rows$y > 1, 1, pnorm(value)))
  )
  for (margin in names(likelihoods)) {
    formula <- if (margin == "binary") I(y > 1) ~ 1 else y ~ 1
    fit <- unchecked(fit_copula(
      formula, prior_independent(), margin, rows, "id", "visit", prior,
      draws = 3000, seed = 1
    ))
    density <- sapply(grid, likelihoods[[margin]]) *
      (0.7 * dnorm(grid, 1, 0.15) + 0.3 * dnorm(grid, 0, 2))
    features <- function(value) cbind(value, value^2, value < 0.6)
    expect_means(
      features(as.matrix(fit, "coef")[, 1]), colSums(features(grid) * density) / sum(density)
    )
  }
})

test_that("a mixture is read from a table or from RBesT's matrix, resumes, and is checked", {
  theirs <- structure(
    rbind(w = c(0.7, 0.3), m = c(1, 0), s = c(0.15, 2)),
    class = c("normMix", "mix"), sigma = 1
  )
  with_mixture <- function(mixture, ...) {
    margin_prior(..., coef_mixture = list(armtreated = mixture))
  }
  expect_equal(with_mixture(theirs), with_mixture(robust), ignore_attr = TRUE)
  expect_output(print(with_mixture(robust)), "0.7 normal\\(1, sd = 0.15\\) \\+ 0.3 normal")
  run <- function(...) fit_trial(example_trial(), margin_prior = with_mixture(robust), ...)
  expect_identical(unchecked(resume(run(), draws = 50))$draws, run(draws = 100)$draws)

  expect_refused(with_mixture(robust[1:2]), "`weight`, `mean` and `sd`")
  expect_refused(with_mixture(transform(robust, weight = 1:2)), "sum to one")
  expect_refused(with_mixture(transform(robust, sd = 0)), "positive")
  expect_refused(with_mixture(structure(theirs, class = c("betaMix", "mix"))), "betaMix")
  expect_refused(with_mixture(robust, c(armtreated = 1)), "both a mixture")
  expect_refused(margin_prior(coef_mixture = robust), "a list of mixtures")
  expect_refused(
    fit_trial(example_trial(), margin_prior = margin_prior(coef_mixture = list(dose = robust))),
    "names `dose`"
  )
})

exact <- reference("exact-p4.json")

# The reference's own error and that of these chains together stay under 0.012.
for (entry in exact$posteriors) {
  test_long(paste(entry$prior, "gives the exact posterior"), {
    fit <- fit_gaussian(
      scatter_stats(exact$scatter, exact$n), eval(str2lang(entry$prior)),
      sd = if (entry$unit_sd) 1, draws = 20000, seed = 1
    )
    if (!is.null(entry$cor)) expect_near(upper(cor_matrix(fit)), entry$cor, 0.012)
    if (!is.null(entry$pac)) expect_near(upper(pac_matrix(fit)), entry$pac, 0.012)
    if (!is.null(entry$eps0)) expect_near(mean(draws_of(fit, "eps0")), entry$eps0, 0.012)
    if (!is.null(entry$mu)) expect_near(mean(draws_of(fit, "mu")), entry$mu, 0.012)
    if (!is.null(entry$sigma2)) expect_near(mean(draws_of(fit, "sigma2")), entry$sigma2, 0.004)
    if (!is.null(entry$coclustering)) {
      expect_near(upper(coclustering(fit)), entry$coclustering, 0.012)
    }
    if (!is.null(entry$inclusion)) expect_near(upper(inclusion_probs(fit)), entry$inclusion, 0.012)
  })
}

expect_reference_model <- function(name) {
  model <- reference("models-p3.json")[[name]]
  call <- rlang::call_modify(str2lang(model$call), draws = 5000, seed = 1)
  truth <- do.call(rbind, lapply(model$posterior, as.data.frame))
  draws <- draws_of(eval(call, model), truth$variable)[, truth$variable]
  expect_near((colMeans(draws) - truth$mean) / truth$sd, 0, 0.08)
  expect_means(draws, truth$mean, truth$mcse)
}

test_that("the t-copula CAPM agrees with Stan, on both kernel paths", {
  expect_reference_model("capm")
  local_kernels("portable")
  expect_reference_model("capm")
})

test_long("the t-copula CAPM has the spread that importance sampling finds", {
  withr::local_seed(1)
  model <- reference("models-p3.json")$capm
  fit <- eval(rlang::call_modify(str2lang(model$call), draws = 5000, seed = 1), model)
  draws <- draws_of(fit, c("coef", "sd", "df", "cor"))
  free <- cbind(draws[, 1:3], log(draws[, 4:6]), qlogis((draws[, 7:9] - 2) / 28), draws[, 10:12])
  noise <- matrix(rnorm(8000 * 12), 8000) / sqrt(rchisq(8000, 6) / 6)
  points <- sweep(noise %*% chol(1.3 * cov(free)), 2, colMeans(free), "+")
  values <- points
  values[, 4:9] <- cbind(exp(points[, 4:6]), 2 + 28 * plogis(points[, 7:9]))
  log_weight <- 9 * log1p(rowSums(noise^2) / 6) + rowSums(dlogis(points[, 7:9], log = TRUE)) +
    apply(values, 1, function(v) {
      cor <- from_upper(v[10:12], 3)
      if (!is_positive_definite(cor)) {
        return(-Inf)
      }
      sum(plain_copula_log_density(model$y - outer(model$market, v[1:3]), v[4:6], v[7:9], cor)) +
        sum(dnorm(v[1:3], 0, 10, log = TRUE) - 0.2 * log(v[4:6]) - 0.1 / v[4:6]^2)
    })
  squares <- function(x) sweep(x, 2, colMeans(draws))^2
  truth <- weighted_means(squares(values), log_weight)
  expect_means(squares(draws), truth$mean, truth$se)
})

test_that("the probit model with missing values agrees with Stan", {
  expect_reference_model("probit")
})

test_that("the volatility model agrees with Stan", {
  expect_reference_model("volatility")
})

test_that("the inverse Wishart model with flat coefficients has its conjugate posterior", {
  y <- as.matrix(mtcars[c("mpg", "qsec", "disp")])
  scale <- diag(c(4, 1, 900)) + 0.5
  fit <- fit_gaussian(
    y ~ wt + factor(am), prior_inverse_wishart(3, scale),
    data = mtcars, margin_prior = margin_prior(coef_sd = Inf), draws = 5000, seed = 1
  )
  classical <- lm(y ~ wt + factor(am), mtcars)
  posterior_scale <- scale + crossprod(residuals(classical))
  mean <- posterior_scale / (3 + 32 - 3 - 2)
  expect_means(draws_of(fit, "cov"), mean[upper.tri(mean, diag = TRUE)])
  errors <- sweep(draws_of(fit, "coef"), 2, as.vector(coef(classical)))
  expect_means(errors, 0)
  expect_means(errors^2, diag(kronecker(mean, solve(crossprod(model.matrix(classical))))))
  expect_equal(cov_matrix(fit, "stein"), posterior_scale / (3 + 2 + 32 - 3), tolerance = 0.01)
})

test_that("known scales and independence give the normal posterior of each coefficient", {
  fit <- fit_gaussian(
    cbind(mpg, qsec) ~ wt, prior_independent(),
    data = mtcars, sd = c(qsec = 2, mpg = 3),
    margin_prior = margin_prior(coef_sd = 2, autoscale = FALSE), seed = 1
  )
  x <- cbind(1, mtcars$wt)
  ridge <- function(y, sd) solve(crossprod(x) + diag(sd^2 / 4, 2), crossprod(x, y))
  expect_means(draws_of(fit, "coef"), c(ridge(mtcars$mpg, 3), ridge(mtcars$qsec, 2)))
  expect_equal(unname(cov_matrix(fit)), diag(c(9, 4)))
})

test_that("a t copula with very many degrees of freedom is the Gaussian model", {
  y <- example_rows(25, 3, 0.8)
  gaussian <- draws_of(fit_gaussian(y, draws = 4000, seed = 1), c("coef", "sd", "cor"))
  copula <- fit_copula(y, margin_prior = margin_prior(df = 1e6), draws = 4000, seed = 2)
  expect_means(
    draws_of(copula, c("coef", "sd", "cor")), colMeans(gaussian),
    apply(gaussian, 2, mean_error)
  )
})

test_long("the probit model goes near a singular matrix, and no chain sticks there", {
  skip_on_cran()
  model <- reference("models-p3.json")$probit
  fits <- lapply(1:6, function(seed) {
    eval(rlang::call_modify(str2lang(model$call), draws = 2500, seed = seed), model)
  })
  for (fit in fits) expect_true(is_converged(fit))
  # Under the flat prior the tail is exponential, with 1% below -4, and so about 0.05% below -7.
  expect_lt(min(sapply(fits, draws_of, "log_det")), -7)
})

# Importance sampling from the inverse Wishart posterior, which has nearly the same likelihood.
test_long("scales and strong correlations move together, and have the right posterior", {
  withr::local_seed(1)
  scatter <- 30 * (0.9 + diag(0.1, 4)) * tcrossprod(1:4)
  covariances <- apply(stats::rWishart(40000, 30, solve(scatter)), 3, solve)
  variances <- covariances[c(1, 6, 11, 16), ]
  cors <- apply(covariances, 2, function(x) upper(cov2cor(matrix(x, 4))))
  log_dets <- apply(covariances, 2, function(x) log_det(matrix(x, 4)))
  # The variances are IG(4, 3), and dR dv is dSigma / prod v^(3 / 2).
  log_flat <- colSums(-6.5 * log(variances) - 3 / variances) + 2.5 * log_dets
  # Tight hyperpriors fix the common correlation's mean at 0 and its variance at 1.
  common <- prior_common(mean_sd = 1e-3, variance = c(1e5, 1e5))
  for (case in list(list(prior_lkj(), 0), list(common, -colSums(cors^2) / 2))) {
    truth <- weighted_means(t(rbind(sqrt(variances), cors)), log_flat + case[[2]])
    fit <- fit_gaussian(
      scatter_stats(scatter, 30), case[[1]],
      margin_prior = margin_prior(variance = c(4, 3), autoscale = FALSE), draws = 5000, seed = 1
    )
    expect_means(draws_of(fit, c("sd", "cor")), truth$mean, truth$se)
  }
  strong <- normal_rows(500, 0.8 + diag(0.2, 15))
  expect_gt(min(convergence(fit_gaussian(strong, prior_lkj(), thin = 1, seed = 1))$ess_bulk), 1500)
})

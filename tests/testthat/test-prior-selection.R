test_that("the mean volumes are the known ones at p = 4, and sum to the closed form at any p", {
  expect_equal(
    exp(log_mean_volumes(4)), c(1, 2, 3.313, 4.79, 6.59, 8.78, 11.697), tolerance = 0.002
  )
  expect_equal(exp(log_mean_volumes(3)), c(1, 2, pi, pi^2 / 2), tolerance = 0.002)
  for (p in c(2, 11, 25, 60, 81, 110)) {
    expect_lt(abs(mean(volume_steps(p)) - log_full_volume(p) / choose(p, 2)), 0.003)
  }
  # Far beyond the table: one edge has volume 2, and a second edge nearly always doubles that.
  expect_near(diff(log_mean_volumes(500))[1:2], log(2), 0.01)
})

test_long("prior draws have a uniform number of edges", {
  for (p in if (is_full_run()) c(10, 30) else 10) {
    # Long thinned chains: the count is a random walk over its whole range.
    fit <- unchecked(sample_prior(
      prior_covariance_selection(), p,
      draws = 4000, chains = 2, thin = if (p == 10) 5 else 20, seed = 1
    ))
    place <- (drop(draws_of(fit, "n_edges")) + 0.5) / (choose(p, 2) + 1)
    levels <- (0:choose(p, 2) + 0.5) / (choose(p, 2) + 1)
    features <- function(x) cbind(x, (x - 0.5)^2, outer(x, 1:3 / 4, "<"))
    expect_means(features(place), colMeans(features(levels)))
  }
})

# With two variables the posterior is an integral over an angle and two eigenvalues, and the
# eigenvalues integrate out.
test_long("the reference posterior of two variables is that of quadrature", {
  scatter <- rbind(c(14, 5), c(5, 6))
  angles <- (1:2000 - 0.5) / 2000 * pi
  parts <- sapply(angles, function(angle) {
    vectors <- cbind(c(cos(angle), sin(angle)), c(-sin(angle), cos(angle)))
    squares <- diag(crossprod(vectors, scatter %*% vectors))
    prod(squares)^(-12 / 2) * c(1, (vectors %*% (squares / (12 - 2) * t(vectors)))[-2])
  })
  fit <- fit_gaussian(scatter_stats(scatter, 12), prior_reference(), draws = 10000, seed = 1)
  expect_means(draws_of(fit, "cov"), rowSums(parts)[-1] / sum(parts[1, ]))
})

test_long("the reference posterior of four variables is that of importance sampling", {
  withr::local_seed(1)
  scatter <- reference("exact-p4.json")$scatter
  parts <- replicate(20000, {
    vectors <- qr.Q(qr(matrix(rnorm(16), 4)))
    squares <- diag(crossprod(vectors, scatter %*% vectors))
    c(prod(squares)^(-15 / 2), (vectors %*% (squares / 13 * t(vectors)))[upper.tri(scatter, TRUE)])
  })
  weight <- parts[1, ] / sum(parts[1, ])
  truth <- drop(parts[-1, ] %*% weight)
  fit <- fit_gaussian(scatter_stats(scatter, 15), prior_reference(), draws = 10000, seed = 1)
  expect_means(draws_of(fit, "cov"), truth, sqrt(colSums((weight * t(parts[-1, ] - truth))^2)))
})

test_that("the quadratic estimate solves the Kronecker equations", {
  fit <- brief(fit_gaussian, example_rows(15), prior_covariance_selection())
  draws <- apply(draws_of(fit, "cov"), 1, simplify = FALSE, function(values) {
    x <- replace(diag(4), upper.tri(diag(4), TRUE), values)
    solve(x + t(x) - diag(diag(x)))
  })
  plain <- solve(Reduce(`+`, Map(kronecker, draws, draws)), as.vector(Reduce(`+`, draws)))
  expect_equal(as.vector(cov_matrix(fit, "quadratic")), plain)
})

test_that("shared coefficients have the same posterior from the compressed rows", {
  data <- intake(weight ~ day * treatment, subset(cattle, day < 60), "animal", "day")
  whole <- normal_regression(data)
  small <- compress_rows(whole)
  products <- function(r) crossprod(cbind(r$y, matrix(r$x, nrow(r$y))))
  expect_lt(nrow(small$y), 10)
  expect_equal(products(small), products(whole), ignore_attr = TRUE)
})

test_that("the normal CAPM takes both priors, and the improper one needs enough data", {
  for (prior in list(prior_covariance_selection(), prior_reference())) {
    fit <- brief(fit_capm, industries[4:8], industries$market, prior, margins = "normal")
    classical <- lm(as.matrix(industries[4:8]) ~ 0 + industries$market)
    expect_near(coef(fit), coef(classical), 0.03)
  }
  expect_refused(fit_gaussian(example_rows(4), prior_reference()), "improper posterior")
  expect_refused(sample_prior(prior_reference(), 3), "improper")
})

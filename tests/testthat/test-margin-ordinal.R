y <- example_rows(150, 3, 0.7)

test_that("with independent errors and a flat prior, the ordinal probit is close to polr()", {
  skip_if_not_installed("MASS")
  withr::local_seed(1)
  x <- rnorm(1500)
  data <- data.frame(
    x, a = cut(x + rnorm(1500), c(-Inf, -1, 0, 0.4, Inf), ordered_result = TRUE),
    b = x < rnorm(1500)
  )
  fit <- brief(fit_probit, cbind(a, b) ~ x, prior_independent(), data, draws = 200)
  classical <- MASS::polr(a ~ x, data, method = "probit")
  expect_near(coef(fit)[, "a"], c(-classical$zeta[1], coef(classical)), 0.02)
  expect_near(colMeans(draws_of(fit, "cutpoint")), classical$zeta[-1] - classical$zeta[1], 0.02)
  expect_near(predict(fit, data[1:5, ])$a, predict(classical, data[1:5, ], "probs"), 0.01)
  expect_equal(summary(fit)$parameters$term[5], "(-1,0]|(0,0.4]")
})

test_that("ordinal likelihoods are box probabilities", {
  skip_if_not_installed("mvtnorm")
  withr::local_seed(1)
  levels <- cbind(
    a = findInterval(y[, 1], c(-1, 0, 1)), b = y[, 2] > 0,
    c = c(1, 2, 7)[findInterval(y[, 3], c(0, 1)) + 1]
  )
  fit <- brief(fit_probit, levels, prior_lkj(), chains = 1, draws = 1)
  cuts <- drop(draws_of(fit, "cutpoint"))
  bounds <- list(c(-Inf, 0, cuts[1:2], Inf), c(-Inf, 0, Inf), c(-Inf, 0, cuts[3], Inf))
  plain <- apply(fit$data$y[1:20, ], 1, function(codes) {
    mvtnorm::pmvnorm(
      mapply(`[`, bounds, codes + 1), mapply(`[`, bounds, codes + 2), drop(coef(fit)),
      cor_matrix(fit)
    )
  })
  expect_near(exp(log_lik(fit)[1:20]), plain, 0.003)
  all <- as.matrix(expand.grid(a = 0:3, b = 0:1, c = c(1, 2, 7)))
  expect_near(sum(predict(fit, levels[1, ], "joint", outcome = all, seed = 1)), 1, 0.02)
  expect_setequal(predict(fit, levels[1:3, ], "draws", seed = 1)[, , "c"], c(1, 2, 7))
})

test_that("an expanded inverse Wishart prior gives the posterior of the prior that it induces", {
  binary <- y[1:25, ] > 0.3
  direct <- fit_probit(binary, prior_hciw(3, graph_fixed(matrix(1, 3, 3))), draws = 1500, seed = 1)
  expanded <- fit_probit(
    binary, prior_inverse_wishart(3, diag(c(1, 50, 0.1))), draws = 1500, seed = 2
  )
  expect_means(
    draws_of(expanded), colMeans(draws_of(direct))[colnames(draws_of(expanded))],
    apply(draws_of(direct), 2, mean_error)[colnames(draws_of(expanded))]
  )
  expect_equal(cov_matrix(expanded), cor_matrix(expanded))
})

# With many rows, the latent values hold the intercept all but still, and the moves of the
# boundaries carry it.
test_long("the first boundary moves under the intercept's prior", {
  run_geweke(
    prior_lkj(), c("normal", "ordinal"), graph_statistics(1, 1 / 3), "copula",
    levels = 3, n = 60, steps = 40000
  )
})

# Covariance priors where the likelihood sees only the correlations.
exact <- reference("exact-p4.json")
full_scale <- 2 * ar_matrix(4, 0.5) * tcrossprod(1:4 / 2)
induced_priors <- list(
  "the G-Wishart" = prior_gwishart(3, diag(1:4), graph_bernoulli(0.2)),
  "a G-Wishart with a full scale" = prior_gwishart(5, full_scale, graph_bernoulli(0.6)),
  "HIW" = prior_hiw(3, diag(1:4), graph_bernoulli(0.6)),
  "an HIW with a full scale" = prior_hiw(5, full_scale, graph_bernoulli(0.6)),
  "covariance selection" = prior_covariance_selection(),
  "a proper reference prior" = every_prior(4)$reference
)

correlation_features <- function(fit) {
  cor <- draws_of(fit, "cor")
  cbind(cor, cor^2, if (selects_edges(fit$prior)) draws_of(fit, "edge"))
}

# The draws of the prior come from its sampler for a covariance, which other tests hold to be right.
for (name in names(induced_priors)) {
  test_long(paste("the posterior that", name, "induces is that of importance sampling"), {
    prior <- induced_priors[[name]]
    count <- if (is_full_run()) 40000 else 4000
    values <- correlation_features(unchecked(sample_prior(prior, 4, count, thin = 6, seed = 1)))
    # The scatter's diagonal is not n, so free scales would give another posterior.
    scatter <- exact$scatter * 0.7 * 8 / exact$n
    log_weight <- apply(values[, 1:6], 1, function(r) {
      -(8 * log_det(from_upper(r, 4)) + sum(solve(from_upper(r, 4), tol = 0) * scatter)) / 2
    })
    truth <- weighted_means(values, log_weight)
    fit <- unchecked(fit_gaussian(
      scatter_stats(scatter, 8), prior, sd = 1, draws = count / 4, thin = 2, seed = 1
    ))
    expect_means(correlation_features(fit), truth$mean, truth$se)
  })
}

test_long("the inverse Wishart induces the CIW law, under strong correlations too", {
  y <- example_rows(40, 5, 0.95)
  priors <- list(prior_inverse_wishart(3), prior_hciw(3, graph_fixed(1 - diag(5))))
  fits <- lapply(priors, function(prior) {
    draws_of(unchecked(fit_gaussian(y, prior, sd = 1, draws = 2000, seed = 1)), "cor")
  })
  expect_means(fits[[1]], colMeans(fits[[2]]), apply(fits[[2]], 2, mean_error))
})

test_long("with three variables, the G-Wishart and HIW samplers give one induced posterior", {
  y <- example_rows(150, 3, 0.9)
  fits <- lapply(list(prior_gwishart(), prior_hiw()), function(prior) {
    fit <- unchecked(fit_copula(y, prior, draws = if (is_full_run()) 5000 else 500, seed = 1))
    draws_of(fit, c("cor", "edge[1,3]"))
  })
  expect_means(fits[[1]], colMeans(fits[[2]]), apply(fits[[2]], 2, mean_error))
})

test_long("the probit model with shared coefficients keeps the prior that the G-Wishart induces", {
  prior <- prior_gwishart(4, diag(3, 4), graph_bernoulli(0.6))
  run_geweke(prior, rep("level", 4), graph_statistics(0.6), shared = TRUE, missing = c(3, 12))
})

test_that("a latent model is expanded wherever its coefficients allow", {
  y <- example_rows() > 0
  is_induced <- function(...) uses_induced_update(brief(fit_probit, prior = prior_hiw(), ...))
  expect_false(is_induced(y))
  expect_true(is_induced(y, margin_prior = margin_prior(coef_mean = 1)))
  expect_true(is_induced(y ~ 1, by = rep(1:2, 30)))
  expect_false(is_induced(y ~ 1, by = rep(1:2, 30), share = "correlation"))
  types <- data.frame(example_rows()[, 1:3], binary = y[, 4])
  expect_false(uses_induced_update(suppressMessages(brief(fit_network, types))))
})

test_that("the t model takes known scales", {
  fit <- brief(fit_student, example_rows(), prior_hiw(), sd = 1:4)
  expect_equal(unname(diag(cov_matrix(fit))), (1:4)^2)
})

test_that("an induced prior gives correlations, with the margins' own scales", {
  y <- example_rows() * 5
  long <- data.frame(y = as.vector(y) > 0, id = 1:60, time = rep(1:4, each = 60))
  priors <- list(prior_gwishart(), prior_hiw(), prior_covariance_selection(), prior_reference())
  for (prior in priors) {
    fit <- brief(fit_copula, y, prior, warmup = 100)
    expect_equal(draws_of(fit, "cov[1,1]"), draws_of(fit, "sd[1]")^2, ignore_attr = TRUE)
    expect_near(sigma(fit) / apply(y, 2, sd), 0.95, 0.15)
    expect_near(cor_matrix(fit), cor(y), 0.25)
    expect_true(is.finite(dic(brief(fit_capm, y, sin(1:60), prior))$dic))
    whole <- brief(fit_copula, y, prior, warmup = 100, draws = 60)
    expect_identical(unchecked(resume(fit, 10))$matrices, whole$matrices)
    if (is.null(prior$improper)) {
      probit <- brief(fit_probit, y ~ 1, prior, long, "id", "time")
      expect_equal(unname(diag(cov_matrix(probit))), rep(1, 4))
    }
  }
})

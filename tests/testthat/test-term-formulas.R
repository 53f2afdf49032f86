sites <- withr::with_seed(1, {
  site <- rep(1:30, each = 8)
  x <- rnorm(240)
  y <- x + normal_rows(30, ar_matrix(3, 0.8))[site, ] + normal_rows(240, ar_matrix(3, -0.5))
  data.frame(
    a = y[, 1], b = y[, 2], c = y[, 3], x, site, arm = c("u", "v"), exposure = rexp(240) + 0.5
  )
})
sites$count <- withr::with_seed(2, rpois(240, sites$exposure * exp(sites$x / 2)))

test_that("an offset is a known part of the predictor, also in new rows", {
  shifted <- brief(fit_gaussian, cbind(a, b) ~ poly(x, 2) + offset(exposure), sites, draws = 1000)
  plain <- brief(fit_gaussian, cbind(a, b) - exposure ~ poly(x, 2), sites, draws = 1000)
  expect_means(
    draws_of(shifted, "coef"), c(coef(plain)), apply(draws_of(plain, "coef"), 2, mean_error)
  )
  new <- transform(sites[1:3, ], exposure = exposure + 10)
  expect_equal(predict(shifted, new), fitted(shifted)[1:3, ] + 10, ignore_attr = TRUE)
  expect_refused(predict(shifted, sites["x"]), "exposure")
  gapped <- transform(sites, exposure = replace(exposure, 1, NA))
  expect_refused(fit_gaussian(cbind(a, b) ~ offset(exposure), gapped), "exposure.*missing")
})

test_that("a count's mean is proportional to its exposure", {
  formula <- count ~ x + offset(log(exposure)) + (1 | site)
  fit <- brief(fit_mixed, formula, sites, margin = "poisson")
  means <- posterior_epred(fit, data.frame(x = 0, site = 1, exposure = c(1, 3)))
  expect_equal(means[, 2], 3 * means[, 1])
  population <- posterior_epred(fit, data.frame(x = 0, exposure = 2), re.form = NA)
  expect_equal(c(population), 2 * exp(c(as.matrix(fit, "coef")[, 1])))
})

test_that("a network has one matrix within sites and one between them", {
  fit <- suppressMessages(fit_network(cbind(a, b, c) ~ x + (1 | site), sites, seed = 1))
  expect_true(is_converged(fit))
  expect_near(cor_matrix(fit)[1, 2], -0.5, 0.15)
  expect_near(cor_matrix(fit, of = "site")[1, 2], 0.8, 0.25)
  expect_named(edge_table(fit, of = "site"), names(edge_table(fit)))
  expect_true(all(c("cor[1,2]", "site:cor[1,2]") %in% colnames(as.matrix(fit))))
  expect_named(nlme::ranef(fit)$site, c("a", "b", "c"))
  expect_refused(cor_matrix(fit, of = "ward"), "`of`.*site")
  for (type in c("network", "cor", "trace")) {
    expect_s3_class(ggplot2::ggplot_build(plot(fit, type, of = "site")), "ggplot_built")
  }
  expect_equal(nrow(plot(fit, "coefficients")$data), 3)
})

test_that("a fit with every kind of term resumes exactly", {
  gapped <- transform(sites, x = replace(x, 1:20, NA))
  formula <- cbind(a, count) ~ x + offset(log(exposure)) + (1 | site)
  fitted_for <- function(draws) {
    brief(fit_copula, formula, prior_lkj(), c("t", "poisson"), gapped, by = arm, draws = draws)
  }
  expect_identical(as.matrix(unchecked(resume(fitted_for(20), 10))), as.matrix(fitted_for(30)))
})

# The covariate is missing where the responses are high, so the complete rows are biased. Under a
# joint normal law, the regression follows from the covariance of all three, which a fit without
# covariates gives.
test_long("an incomplete covariate agrees with the joint normal model", {
  rows <- withr::with_seed(1, as.data.frame(normal_rows(600, ar_matrix(3, 0.6))))
  names(rows) <- c("a", "x", "b")
  rows$x[rows$a + rows$b > 0.5] <- NA
  fit <- fit_gaussian(cbind(a, b) ~ x, prior_lkj(), rows, seed = 1)
  joint <- fit_gaussian(rows, prior_lkj(), seed = 1)
  slope <- as.matrix(joint, "cov")[, "cov[1,2]"] / as.matrix(joint, "cov")[, "cov[2,2]"]
  expect_equal(nobs(fit), 600)
  expect_near((coef(fit)["x", "a"] - mean(slope)) / sd(slope), 0, 0.25)
  expect_near(sd(as.matrix(fit, "coef")[, 2]) / sd(slope), 1, 0.12)
  expect_gt((mean(slope) - coef(lm(a ~ x, rows))[["x"]]) / sd(slope), 2)
})

test_that("marginaleffects finds a slope from the draws", {
  skip_if_not_installed("marginaleffects")
  skip_if_not_installed("collapse")
  # It calls `%||%`, which base R has only from version 4.4.
  attach(list(`%||%` = rlang::`%||%`), name = "null_default", warn.conflicts = FALSE)
  withr::defer(detach("null_default"))
  fit <- brief(fit_mixed, a ~ x + arm + (1 | site), sites)
  slope <- marginaleffects::avg_slopes(fit, variables = "x")
  expect_equal(slope$estimate, median(as.matrix(fit, "coef")[, 2]), tolerance = 1e-4)
})

test_that("marginaleffects gives results by group", {
  skip_if_not_installed("marginaleffects")
  skip_if_not_installed("collapse")
  skip_if(packageVersion("collapse") < "2.0.18", "Only on current releases")
  attach(list(`%||%` = rlang::`%||%`), name = "null_default", warn.conflicts = FALSE)
  withr::defer(detach("null_default"))
  fit <- brief(fit_mixed, a ~ x + arm + (1 | site), sites)
  means <- marginaleffects::avg_predictions(fit, by = "arm")
  by_arm <- rowsum(t(posterior_epred(fit)), sites$arm) / as.vector(table(sites$arm))
  expect_equal(means$estimate, unname(apply(by_arm, 1, median)[as.character(means$arm)]))
})

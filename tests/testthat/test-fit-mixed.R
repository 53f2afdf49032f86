chicks <- subset(as.data.frame(ChickWeight), Diet %in% 2:3 & Time %in% c(0, 6, 12, 18))
chicks$Chick <- as.character(chicks$Chick)
growth <- log(weight) ~ Time * Diet + (Time | Chick)
fit <- brief(fit_mixed, growth, data = chicks, warmup = 200, draws = 500)

# The covariance of the responses of some rows, at one draw.
row_covariance <- function(fit, z, draw) {
  entries <- draws_of(fit, "cov")[draw, ]
  z %*% matrix(entries[c(1, 2, 2, 3)], 2) %*% t(z) + diag(fit$draws$sigma[draw]^2, nrow(z))
}

test_long("the mixed model keeps the joint law", {
  expect_joint_law(mixed_case(prior_lkj(2), 3, c(1, 2, 6)), graph_statistics(1, 1 / 6))
  precision <- function(draws) cbind(precision = rowMeans(1 / draws$variance) - 4 / 3)
  expect_joint_law(mixed_case(prior_hiw(4, diag(3, 3)), 3, c(1, 2, 6)), precision)
})

test_that("the sleep study agrees with lme4", {
  skip_if_not_installed("lme4")
  formula <- Reaction ~ Days + (Days | Subject)
  theirs <- lme4::lmer(formula, lme4::sleepstudy)
  ours <- fit_mixed(formula, data = lme4::sleepstudy, seed = 1)
  expect_true(is_converged(ours))
  expect_equal(lme4::fixef(ours), lme4::fixef(theirs), tolerance = 0.005)
  expect_near(sqrt(diag(vcov(ours)) / diag(as.matrix(vcov(theirs)))), 1.05, 0.1)
  expect_equal(sigma(ours), sigma(theirs), tolerance = 0.02)
  spread <- lme4::VarCorr(theirs)$Subject
  expect_near(colMeans(draws_of(ours, "sd")) / attr(spread, "stddev"), 1, 0.12)
  expect_near(cor_matrix(ours), attr(spread, "correlation"), 0.06)
  expect_near(as.matrix(lme4::ranef(ours)$Subject - lme4::ranef(theirs)$Subject), 0, 2.5)
  expect_near(fitted(ours), fitted(theirs), 2.5)
})

test_long("a structured matrix of ten effects is recovered", {
  withr::local_seed(1)
  unit <- rep(1:200, each = 30)
  z <- matrix(rnorm(length(unit) * 10), ncol = 10)
  truth <- ar_matrix(10, 0.6)
  y <- rowSums(z * normal_rows(200, truth)[unit, ]) + rnorm(length(unit))
  sparse <- brief(fit_mixed, y ~ (0 + z | unit), prior_hciw(), warmup = 300, draws = 500)
  expect_equal(upper(inclusion_probs(sparse)) > 0.5, upper(abs(outer(1:10, 1:10, "-")) == 1))
  flat <- brief(fit_mixed, y ~ (0 + z | unit), warmup = 300, draws = 500)
  expect_lt(stein_loss(cor_matrix(sparse), truth), stein_loss(cor_matrix(flat), truth) / 2)
})

test_that("the likelihood and the effects are those of the plain formulas", {
  x <- model.matrix(~ Time * Diet, droplevels(chicks))
  own <- chicks$Chick == "25"
  z <- cbind(1, chicks$Time[own])
  plain <- sapply(1:3, function(draw) {
    residuals <- log(chicks$weight[own]) - x[own, ] %*% fit$draws$coef[draw, ]
    sigma <- row_covariance(fit, z, draw)
    pulled <- residuals - fit$draws$sigma[draw]^2 * solve(sigma, residuals)
    c(plain_normal_log_density(t(residuals), sigma), qr.solve(z, pulled))
  })
  expect_equal(log_lik(fit)[1:3, "25"], plain[1, ])
  effects <- conditional_effects(fit, effects_fit(fit, "Chick"), 1:3, 20)
  expect_equal(effects[match("25", levels(fit$data$unit)) + c(0, 20), ], plain[-1, ])
  expect_equal(log_score(fit, chicks[own, ]), c("25" = log(mean(exp(log_lik(fit)[, "25"])))))
  expect_equal(dic(fit)$deviance + dic(fit)$p_d, -2 * mean(rowSums(log_lik(fit))))
})

test_that("predictions use a unit's own effects, and a new unit draws them", {
  new <- data.frame(Time = 18, Diet = "2", Chick = c("21", "new", "new", NA))
  population <- sum(coef(fit)[1:2] * c(1, 18))
  own <- subset(unit_effects(fit, seed = 1), unit == "21")
  expect_equal(unname(predict(fit, new)), population + c(sum(own$mean * c(1, 18)), 0, 0, 0))
  expect_equal(unname(predict(fit, new, effects = FALSE)), rep(population, 4))
  draws <- predict(fit, new, "draws", seed = 1)
  expect_means(draws, predict(fit, new))
  expect_gt(cor(draws)[2, 3], 0.5)
  expect_lt(abs(cor(draws)[2, 4]), 0.2)
  expect_equal(fitted(fit) + residuals(fit), log(chicks$weight), ignore_attr = TRUE)
  expect_equal(dim(simulate(fit, 3, seed = 1)), c(nrow(chicks), 3))
  expect_s3_class(ggplot2::ggplot_build(pp_check(fit, seed = 1)), "ggplot_built")
})

test_that("a fit does not depend on the rows' order or the response's units", {
  small <- function(data, ...) brief(fit_mixed, weight ~ Time + (Time | Chick), data = data, ...)
  first <- small(chicks, draws = 1000)
  withr::local_seed(1)
  other <- small(transform(chicks[sample(nrow(chicks)), ], weight = 1e6 * weight), draws = 1000)
  terms <- c("sd", "sigma", "coef")
  errors <- apply(draws_of(first, terms), 2, mean_error)
  expect_means(draws_of(other, terms) / 1e6, colMeans(draws_of(first, terms)), errors)
})

test_that("a mixed fit prints, resumes and updates, and refuses what it lacks", {
  expect_output(print(summary(fit)), "2 random effects, 20 levels of Chick, 80 rows.*Fixed effects")
  whole <- brief(fit_mixed, growth, data = chicks, warmup = 200, draws = 520)
  expect_identical(unchecked(resume(fit, 20))$draws, whole$draws)
  plain <- fit_mixed(weight ~ Time + (Time || Chick), data = chicks, seed = 1)
  expect_equal(cor_matrix(plain)[1, 2], 0)
  expect_named(coef(update(plain, . ~ . + Diet)), c("(Intercept)", "Time", "Diet3"))
  expect_equal(nobs(brief(fit_mixed, growth, data = within(chicks, weight[1:5] <- NA))), 75)
  for (use in list(imputations, forecast_cov)) expect_refused(use(fit), "fit_mixed")
  skip_if_not_installed("emmeans")
  means <- summary(emmeans::emmeans(fit, ~ Diet | Time, at = list(Time = 0)))
  expect_near(means$emmean, coef(fit)[1] + c(0, coef(fit)[3]), 0.005)
})

test_that("a formula that is not supported is told what is", {
  refuse <- function(formula, fault) {
    expect_refused(fit_mixed(formula, data = chicks), paste0(fault, ".*y ~ x \\+ \\(1 \\+ x"))
  }
  refuse(weight ~ Time, "no term")
  refuse(weight ~ Diet * (Time | Chick), "misplaced")
  refuse(cbind(weight, Time) ~ (Time | Chick), "several responses")
  refuse(~ (Time | Chick), "no response")
  expect_same_draws(brief(fit_mixed, growth, chicks, warmup = 200, draws = 500), fit)
  with_units <- function(units) fit_mixed(growth, data = replace(chicks, "Chick", list(units)))
  expect_refused(with_units(c(NA, chicks$Chick[-1])), "missing values")
  expect_refused(with_units("a"), "one level")
  expect_refused(with_units(1:80), "too few rows")
  expect_refused(fit_mixed(weight ~ (0 + factor(Time) | Chick), data = chicks), "too few rows")
  expect_warning(brief(fit_mixed, weight ~ (I(Time + 2000) | Chick), data = chicks), "Centre")
  expect_refused(fit_mixed(growth, data = within(chicks, weight <- 2)), "constant")
})

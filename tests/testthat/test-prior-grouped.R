settings <- list(mean_sd = 0.3, variance = c(4, 0.2))
tight <- list(mean_sd = 0.12, variance = c(8, 0.5), normalizer = "exact")
cases <- list(
  "groups of pairs" = c(prior_grouped_correlations, groups = 3, settings, shadow_sd = 0.1),
  "a zero group of pairs" = c(prior_grouped_correlations, groups = 2, settings, zero_group = TRUE),
  "a zero group of variables" = c(prior_grouped_variables, groups = 3, settings, zero_group = TRUE),
  "unequal probabilities" = c(prior_grouped_variables, settings, list(probs = c(0.8, 0.2))),
  "numbers of groups of variables" = c(
    prior_grouped_variables, settings, list(groups = c(1, 2, 4))
  ),
  "numbers of groups of pairs" = c(
    prior_grouped_correlations, settings, list(groups = 2:3, zero_group = TRUE)
  ),
  "a mean other than zero" = c(prior_grouped_correlations, settings, mean = 0.4),
  "blocks" = c(prior_grouped_variables, groups = 3, settings, between = "zero", mean = -0.1),
  "numbers of blocks" = c(
    prior_grouped_variables, settings,
    list(groups = c(2, 3, 5), zero_group = TRUE, between = "zero")
  ),
  "blocks and the exact constant" = c(
    prior_grouped_variables, tight, list(groups = 1:3, between = "zero", mean = 0.2)
  ),
  "the exact constant" = c(prior_grouped_variables, tight, list(groups = 1:2))
)
exact <- reference("exact-p4.json")
scatter <- exact$scatter / 2

# Weighting independent prior draws by the likelihood gives the posterior.
for (name in names(cases)) {
  test_long(paste("the posterior with", name, "is that of importance sampling"), {
    withr::local_seed(1)
    prior <- do.call(cases[[name]][[1]], cases[[name]][-1])
    rows <- grouped_by_rejection(prior, 4, if (is_full_run()) 30000 else 3000)
    log_weight <- apply(rows[, 1:6], 1, function(r) {
      -(7.5 * log_det(from_upper(r, 4)) + sum(solve(from_upper(r, 4)) * scatter)) / 2
    })
    values <- grouped_statistics(rows, 4)
    truth <- weighted_means(values, log_weight)
    fit <- unchecked(fit_gaussian(
      scatter_stats(scatter, 7.5), prior, sd = 1, draws = if (is_full_run()) 8000 else 1000,
      seed = 1
    ))
    ours <- grouped_statistics(draws_of(fit, c("cor", "n_groups", "group")), 4)
    varies <- apply(values, 2, sd) > 0
    expect_means(ours[, varies], truth$mean[varies], truth$se[varies])
  })
}

test_long("the importance estimate of the constant is close to the exact posterior", {
  prior <- prior_common(0.4, c(3, 0.15), "importance")
  fit <- fit_gaussian(scatter_stats(exact$scatter, exact$n), prior, sd = 1, draws = 3000, seed = 1)
  expect_near(upper(cor_matrix(fit)), exact$posteriors[[7]]$cor, 0.012)
  expect_near(mean(draws_of(fit, "sigma2")), exact$posteriors[[7]]$sigma2, 0.004)
  expect_output(print(fit), "approximate, by importance sampling")
})

test_long("the number of groups is uniform after the constraint", {
  skip_on_cran()
  fit <- sample_prior(prior_grouped_variables(1:3), 7, draws = 8000, chains = 2, seed = 1)
  error <- as.numeric(sub(".*errors of ([0-9.]+).*", "\\1", fit$notes[2]))
  expect_means(outer(drop(draws_of(fit, "n_groups")), 1:3, "=="), 1 / 3, error / 3)
})

test_that("the constants that cannot be found stop the fit", {
  returns <- industries[4:33]
  for (normalizer in c("importance", "exact")) {
    expect_error(
      brief(fit_gaussian, returns, prior_common(normalizer = normalizer), chains = 1),
      "too seldom positive definite.*shadow",
      class = "corbayes_error"
    )
  }
})

test_that("the assignment is the best of all permutations", {
  withr::local_seed(1)
  all <- as.matrix(expand.grid(rep(list(1:5), 5)))
  all <- all[apply(all, 1, anyDuplicated) == 0, ]
  for (trial in 1:50) {
    score <- matrix(round(rnorm(25), trial %% 3), 5)
    total <- function(new) sum(score[cbind(1:5, new)])
    expect_equal(total(drop(best_permutations(t(1:5), score))), max(apply(all, 1, total)))
  }
})

test_that("groups are found, and are free of label switching", {
  withr::local_seed(1)
  truth <- rep(1:3, 4)
  means <- rbind(c(0.7, 0.1, -0.2), c(0.1, 0.5, 0.3), c(-0.2, 0.3, 0.6))
  y <- normal_rows(400, means[truth, truth] + diag(1 - diag(means)[truth]))
  fit <- fit_gaussian(y, prior_grouped_variables(3), seed = 1)
  expect_near(group_probs(fit), diag(3)[truth, ], 0.05)
  expect_near(coclustering(fit), outer(truth, truth, "=="), 0.05)
  expect_near(group_means(fit), means, 0.12)
  expect_s3_class(ggplot2::ggplot_build(plot(fit, "groups")), "ggplot_built")

  switched <- permute_labels(fit$draws, fit$prior, t(replicate(4000, sample(3))))
  expect_identical(relabel_draws(switched, fit$prior, fit$variables), fit$draws)

  known <- rbind(V1 = c(0, 0, 1), V2 = c(0.9, 0.05, 0.05))
  named <- brief(fit_gaussian, y, prior_grouped_variables(3, probs = known), warmup = 200)
  expect_equal(max.col(group_probs(named)), c(3, 1, 2)[truth])
})

test_long("every chain splits groups that differ only within themselves", {
  withr::local_seed(1)
  truth <- rep(1:4, 15)
  means <- matrix(0.1, 4, 4) + diag(2:5 / 10)
  y <- normal_rows(500, means[truth, truth] + diag(1 - diag(means)[truth]))
  fit <- brief(fit_gaussian, y, prior_grouped_variables(4), chains = 6, draws = 10)
  expect_near(coclustering(fit), outer(truth, truth, "=="), 0.1)
})

test_long("every chain finds the blocks of a block-diagonal matrix, and their number", {
  withr::local_seed(1)
  truth <- rep(1:3, 4)
  means <- diag(c(0.7, 0.5, 0.3))
  y <- normal_rows(400, means[truth, truth] + diag(1 - diag(means)[truth]))
  fit <- fit_gaussian(y, prior_grouped_variables(1:4, between = "zero"), seed = 1)
  expect_near(coclustering(fit), outer(truth, truth, "=="), 0.05)
  expect_near(inclusion_probs(fit), outer(truth, truth, "=="), 0.05)
  expect_near(group_means(fit)[1:3, 1:3], means, 0.1)
  expect_gt(group_count_probs(fit)[["3"]], 0.8)
  expect_s3_class(ggplot2::ggplot_build(plot(fit, "groups")), "ggplot_built")
})

test_that("a pair that is known to be in the zero group has no correlation", {
  prior <- prior_grouped_correlations(2, zero_group = TRUE, probs = rbind("x1:x3" = 0:1))
  fit <- brief(fit_gaussian, example_rows(rho = 0.9), prior)
  expect_near(draws_of(fit, "cor[1,3]"), 0, 1e-10)
  expect_equal(group_probs(fit)["x1:x3", ], c("1" = 0, zero = 1))
  expect_named(group_means(fit), c("1", "zero"))
  expect_s3_class(ggplot2::ggplot_build(plot(fit, "groups")), "ggplot_built")
})

test_that("bad grouped priors are refused", {
  expect_refused(prior_common(shadow_sd = -1), "`shadow_sd`")
  expect_refused(prior_grouped_variables(mean = 1), "`mean`")
  expect_refused(prior_grouped_correlations(between = "zero"), "prior_grouped_variables")
  expect_refused(prior_grouped_variables(1, zero_group = TRUE), "`groups`")
  expect_refused(prior_grouped_variables(mean_s = 1), "Did you mean `mean_sd`")
  expect_refused(prior_grouped_variables(probs = c(0.5, 0.6)), "sum to 1")
  expect_refused(prior_grouped_variables(2:3, probs = c(0.5, 0.5)), "one number of `groups`")
  expect_refused(sample_prior(prior_grouped_variables(probs = rbind(z = 0:1)), 3), "`z`: no such")
  expect_refused(group_probs(brief(sample_prior, prior_lkj(), 3)), "no groups")
})

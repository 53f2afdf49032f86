reference_count <- function() if (is_full_run()) 6e5 else 1e5
joint_draws <- function() if (is_full_run()) 4000 else 1000
wide_shifts <- c(7, 12)

local_wide_shifts <- function(env = parent.frame()) {
  local_replaced("shift_slab", replace(shift_slab, "scale_shapes", list(wide_shifts)), env)
}

# `cors` has each group's sample correlations. Features that the prior fixes are left out.
expect_joint_posterior <- function(cors, n, standardised, edge_prob = NULL) {
  withr::local_seed(1)
  local_wide_shifts()
  scatters <- lapply(cors, function(cor) {
    n * from_upper(cor, 3) * if (standardised) 1 else tcrossprod(c(1, 1.5, 0.8))
  })
  draws <- plain_joint_draws(reference_count(), 3, length(cors), edge_prob, wide_shifts)
  features <- joint_features(draws$partials, draws$parameters)
  varies <- apply(features, 2, sd) > 0
  truth <- weighted_means(
    features[, varies], plain_joint_log_weights(draws, scatters, n, standardised)
  )
  graph <- graph_beta_binomial()
  if (!is.null(edge_prob)) graph <- graph_bernoulli(from_upper(edge_prob, 3))
  fit <- fit_joint_scatters(
    scatters, n, proper_adaptive(0, graph = graph),
    sd = if (standardised) 1, draws = joint_draws(), thin = 3
  )
  expect_means(fitted_joint_features(fit)[, varies], truth$mean, truth$se)
}

for (standardised in c(FALSE, TRUE)) {
  title <- if (standardised) "known scales" else "free scales"
  test_long(paste("two groups have the posterior of importance sampling, with", title), {
    expect_joint_posterior(list(c(0.7, 0.3, -0.2), c(0.1, 0.6, 0.3)), 4, standardised)
    expect_joint_posterior(list(c(0.7, 0.55, 0.6), c(0.3, 0.6, 0.3)), 20, standardised)
  })

  test_long(paste("three groups keep to required and forbidden pairs, with", title), {
    cors <- list(c(0.7, 0.4, 0.6), c(0.1, 0.1, 0.5), c(0.6, 0.2, 0.2))
    expect_joint_posterior(cors, 12, standardised, c(0.6, 0, 1))
  })
}

# There are 64 patterns of the pairs at which two groups differ. Each one's marginal likelihood is a
# Monte Carlo integral over the prior.
test_long("the Bayes factors for differences are those of enumeration, at four variables", {
  withr::local_seed(1)
  n <- 16
  cors <- list(c(0.7, 0.1, 0.1, 0, 0.2, 0.4), c(-0.1, 0.1, 0.3, 0.1, -0.3, 0.4))
  scatters <- lapply(cors, function(cor) n * from_upper(cor, 4))
  draws <- plain_joint_draws(reference_count(), 4, 2)
  differs <- draws$partials[[1]] != draws$partials[[2]]
  log_weights <- plain_joint_log_weights(draws, scatters, n, TRUE)
  patterns <- unname(as.matrix(expand.grid(rep(list(0:1), 6))))
  pattern <- factor(differs %*% 2^(0:5), 0:63)
  prior <- tabulate(pattern, 64) / length(pattern)
  posterior <- prior * as.vector(tapply(exp(log_weights - max(log_weights)), pattern, mean))
  odds <- function(weights) colSums(patterns * weights) / colSums((1 - patterns) * weights)
  truth <- weighted_means(differs, log_weights)

  fit <- fit_joint_scatters(scatters, n, prior_adaptive(0), sd = 1, draws = joint_draws(), thin = 3)
  found <- difference_rows(fit, 0.95, "pcor", 10)
  errors <- sqrt((found$mcse / found$bayes_factor)^2 + (truth$se / truth$mean / (1 - truth$mean))^2)
  expect_z(log(found$bayes_factor * odds(prior) / odds(posterior)) / errors)
  expect_lt(max(errors), 0.15)

  edges <- edge_table(fit, by = 1)
  expect_near(edges$prior_inclusion, mean(draws$partials[[1]] != 0), 4 * sqrt(0.25 / 20000))
})

test_long("without independent draws, a chain finds the prior odds", {
  withr::local_seed(1)
  edge_prob <- c(0.3, 0.6, 1)
  prior <- prior_adaptive(0, graph = graph_bernoulli(from_upper(edge_prob, 3)))
  stated <- joint_inclusion(prior, new_variables(3), 3)
  partials <- plain_joint_draws(2e5, 3, 3, edge_prob)$partials
  # The chains' draws are worth at least a fifth as many independent ones.
  within <- 4 * sqrt(0.25 / 4000)
  expect_near(upper(stated$probability), colMeans(partials[[1]] != 0), within)
  differing <- colMeans(partials[[1]] != partials[[2]])
  expect_near(upper(stated$difference$probability), differing, within)
})

joint_cases <- list(
  "normal rows with gaps" = list(rep("normal", 3), missing = 3),
  "t rows" = list(rep("normal", 3), "student"),
  "expanded levels" = list(rep("level", 3), "probit", levels = 2:4),
  "mixed margins" = list(c("t", "ordinal", "negative_binomial"), "copula", levels = 4)
)
for (name in names(joint_cases)) {
  test_long(paste("groups that share edges keep the joint law of", name), {
    withr::local_seed(1)
    local_wide_shifts()
    draws <- plain_joint_draws(4e5, 3, 2, shift_shapes = wide_shifts)
    cors <- lapply(draws$partials, function(own) {
      covariance <- plain_inverses(unit_precisions(own, 3))$inverse
      covariance[, 1, 2] / sqrt(covariance[, 1, 1] * covariance[, 2, 2])
    })
    statistics <- function(edge, first, second, parameters) {
      cbind(edge, first, square = first^2, product = first * second, parameters)
    }
    has_edge <- draws$partials[[1]][, 1] != 0
    truth <- colMeans(statistics(has_edge, cors[[1]], cors[[2]], draws$parameters))
    case <- rlang::exec(
      regression_case, proper_adaptive(0), !!!joint_cases[[name]], n = c(8, 5), share = "edges"
    )
    case$across <- function(parts) {
      parameters <- do.call(cbind, parts[[1]][colnames(draws$parameters)])
      own <- statistics(parts[[1]]$edge[, 1], parts[[1]]$cor[, 1], parts[[2]]$cor[, 1], parameters)
      sweep(own, 2, truth)
    }
    expect_joint_law(case, function(draws) NULL, case$steps %||% 20000)
  })
}

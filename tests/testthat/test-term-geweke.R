# Joint-distribution tests of the terms, under each kind of margin and together.
rows <- data.frame(
  x = sin(1:12), z = cos(2 * 1:12), exposure = cos(1:12) / 2, site = rep(1:3, c(2, 4, 6)),
  rater = rep(1:4, 3), family = rep(1:6, each = 2), arm = rep(1:2, 6),
  a = sqrt(1:12), b = sin(3 * 1:12), c = cos(5 * 1:12), binary = rep(c(0, 1, 1), 4),
  rating = ordered(c(1:4, 4:1, 2, 2, 3, 1)), count = c(0:5, 3, 1, 0, 7, 2, 2)
)
# Effects with heavy tails would give counts so large that the joint chain could hardly move.
rows$small <- 0.25
rows$patchy <- replace(rows$x, c(2, 7, 11), NA)
rows$kind <- replace(factor(rep(c("u", "v", "v", "w"), 3)), c(1, 7), NA)

# A matrix of one effect has no correlation. Any other here is LKJ(2).
lkj_statistics <- function(draws) {
  if (!is.null(draws$cor)) graph_statistics(1, 1 / (3 + ncol(draws$variance)))(draws)
}
no_statistics <- function(draws) NULL

outcomes <- c(
  t = "a", binary = "binary", ordinal = "rating", poisson = "count", negative_binomial = "count"
)
for (margin in names(outcomes)) {
  test_long(paste("crossed effects and an offset keep the joint law of the margin", margin), {
    effects <- c("(z | site)", "(1 | rater)")
    if (outcomes[[margin]] == "count") {
      effects <- c("(0 + small + I(z / 4) | site)", "(0 + small | rater)")
    }
    formula <- reformulate(c("x", "offset(exposure)", effects), outcomes[[margin]])
    case <- formula_case(fit_mixed(formula, prior_lkj(2), rows, margin = margin))
    expect_joint_law(case, lkj_statistics, 20000)
  })
}

# Three effects that few rows inform owe most of their movement to the Metropolis stretches.
test_long("the stretches of effects keep the joint law of a margin that is not normal", {
  case <- formula_case(fit_mixed(a ~ 1 + (z + x | site), prior_lkj(2), rows, margin = "t"))
  expect_joint_law(case, lkj_statistics, 100000)
})

test_long("nested effects keep the joint law of normal responses with gaps", {
  formula <- cbind(a, b) ~ x + offset(exposure) + (1 | site / family)
  case <- formula_case(
    fit_gaussian(formula, prior_lkj(2), rows, effects_prior = prior_lkj(2)),
    missing = c(3, 17)
  )
  case$tested <- 1:3
  expect_joint_law(case, lkj_statistics)
})

test_long("effects keep the joint law of multivariate t rows in groups", {
  formula <- cbind(a, b) ~ x + (1 | site)
  case <- formula_case(
    fit_student(formula, prior_lkj(2), rows, by = arm, effects_prior = prior_lkj(2))
  )
  case$tested <- 1:3
  expect_joint_law(case, lkj_statistics)
})

test_long("effects keep the joint law under covariance priors with discrete margins", {
  prior <- prior_hiw(4, diag(3, 3), graph_bernoulli(0.4))
  formula <- cbind(binary, rating, other = b > 0) ~ x + (1 | site)
  case <- formula_case(fit_probit(formula, prior, rows, effects_prior = prior))
  case$tested <- 1:2
  expect_joint_law(case, graph_statistics(0.4), 8000)
})

test_long("effects keep the joint law of a copula of mixed margins", {
  formula <- cbind(a, binary, count) ~ x + offset(exposure) + (0 + small | site)
  case <- formula_case(fit_copula(
    formula, prior_lkj(2), c("t", "binary", "poisson"), rows,
    effects_prior = prior_lkj(2)
  ), missing = c(5, 14, 30))
  case$tested <- 1:2
  expect_joint_law(case, lkj_statistics, 20000)
})

test_long("two searches over graphs in one model keep the joint law", {
  within <- prior_hciw(3, graph_bernoulli(0.3))
  between <- prior_hcw(6, graph_bernoulli(0.7))
  case <- formula_case(
    fit_gaussian(cbind(a, b, c) ~ (1 | site), within, rows, effects_prior = between)
  )
  case$across <- function(parts) graph_statistics(0.3, 1 / 4)(parts[[1]])
  expect_joint_law(case, graph_statistics(0.7, 1 / 6))
})

for (margin in c("normal", "binary", "poisson")) {
  test_long(paste("incomplete covariates keep the joint law of the margin", margin), {
    case <- formula_case(switch(margin,
      normal = fit_gaussian(cbind(a, b) ~ patchy + kind, prior_lkj(2), rows),
      fit_mixed(
        reformulate("patchy + (0 + small | site)", outcomes[[margin]]), rows, margin = margin
      )
    ))
    expect_joint_law(case, no_statistics, 20000)
  })
}

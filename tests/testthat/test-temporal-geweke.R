# Joint-distribution tests of the lags, with each kind of column and beside the other terms.
rows <- data.frame(
  person = rep(1:3, c(3, 7, 8)), day = rep(c(1, 1, 2, 1, 2), c(3, 4, 3, 3, 5)),
  x = sin(1:18), exposure = cos(1:18) / 2, a = sqrt(1:18), b = sin(3 * 1:18), c = cos(5 * 1:18),
  binary = rep(c(0, 1, 1), 6), rating = ordered(c(1:4, 4:1, 2, 2, 3, 1, 1:4, 2, 3)),
  count = c(0:11, 20, 15, 30, 17, 13, 40)
)
rows$patchy <- replace(rows$x, c(2, 5, 6, 15), NA)
rows$trait <- c(0.5, NA, -1)[rows$person]
lkj <- prior_lkj(2)
no_statistics <- function(draws) NULL
lkj_statistics <- function(draws) graph_statistics(1, 1 / (3 + ncol(draws$variance)))(draws)

over_time <- function(formula, ..., prior = lkj) {
  fit_temporal(formula, prior, rows, id = "person", day = "day", effects_prior = prior, ...)
}

test_long("lags keep the joint law of normal rows with gaps", {
  case <- temporal_case(
    over_time(cbind(a, b, c) ~ x + offset(exposure)),
    missing = c(5, 23, 41, 6, 24, 42, 11, 34)
  )
  expect_joint_law(case, lkj_statistics)
})

test_long("two lags keep the joint law of one person's rows", {
  case <- temporal_case(
    fit_temporal(cbind(a, b) ~ x, lkj, rows, day = c("person", "day"), lags = 2),
    missing = c(5, 6, 16, 33)
  )
  expect_joint_law(case, lkj_statistics)
})

test_long("each person's own lags keep the joint law", {
  long <- transform(rbind(rows, rows, rows), person = rep(1:3, c(4, 20, 30)))
  case <- temporal_case(fit_temporal(
    cbind(a, b) ~ x, lkj, long,
    id = "person", random = "lags", effects_prior = lkj
  ))
  expect_joint_law(case, lkj_statistics, 60000)
})

test_long("lags keep the joint law of levels under covariance priors", {
  prior <- prior_hiw(4, diag(3, 3), graph_bernoulli(0.4))
  case <- temporal_case(
    over_time(cbind(binary, rating, other = b > 0) ~ x, prior = prior, lags = 2),
    missing = c(5, 23, 41, 30)
  )
  expect_joint_law(case, graph_statistics(0.4), 12000)
})

test_long("lags keep the joint law of values, levels and ranks together", {
  types <- c("continuous", "ordinal", "count")
  case <- temporal_case(over_time(cbind(a, rating, count) ~ x, types = types), c(5, 23, 41, 12))
  expect_joint_law(case, lkj_statistics, 20000)
})

test_long("incomplete covariates keep the joint law of rows in series", {
  expect_joint_law(temporal_case(over_time(cbind(a, b) ~ patchy + trait)), no_statistics, 20000)
})

# Under the prior the lags are weak, and so is the tie between a column's neighbouring cells. Here
# it is strong, and ranks with many ties leave those cells free to follow it.
test_long("tied ranks recover a strong autoregression", {
  y <- series_rows(people = 1, days = 1, prompts = 8000, lag = diag(0.85, 2))[c("a", "b")]
  y[] <- lapply(y, function(values) findInterval(values, quantile(values, c(0.4, 0.8))))
  fit <- suppressMessages(unchecked(
    fit_temporal(y, lkj, types = "count", chains = 1, warmup = 300, draws = 300, thin = 2, seed = 1)
  ))
  own <- fit$draws[["lag"]][, c(1, 4)]
  expect_z((colMeans(own) - 0.85) / apply(own, 2, sd))
  expect_lt(max(apply(own, 2, sd)), 0.01)
})

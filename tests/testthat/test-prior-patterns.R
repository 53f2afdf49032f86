# Each case has a prior, a grid of its parameters with equal prior weights, and their matrix.
middles <- function(lower, upper, count) lower + (upper - lower) * (seq_len(count) - 0.5) / count
times <- c(0, 14, 21, 56)
stationary <- function(pacs) {
  pac_to_cor(matrix(c(1, pacs)[abs(outer(0:3, 0:3, "-")) + 1], 4))
}
cases <- list(
  exchangeable = list(
    prior_exchangeable(), cbind(middles(-1 / 3, 1, 1000)), function(rho) rho + diag(1 - rho, 4)
  ),
  "AR(1) in time" = list(
    prior_ar1("time"), cbind(middles(0, 1, 1000)),
    function(rho) rho^(abs(outer(times, times, "-")) / 7)
  ),
  Toeplitz = list(prior_toeplitz(), expand.grid(rep(list(middles(-1, 1, 24)), 3)), stationary)
)

for (name in names(cases)) {
  test_that(paste(name, "has the prior and the posterior that quadrature gives"), {
    case <- cases[[name]]
    y <- `colnames<-`(example_rows(5, 4), paste("day", times))
    matrices <- apply(case[[2]], 1, case[[3]], simplify = FALSE)
    features <- t(sapply(matrices, function(cor) c(upper(cor), upper(cor)^2)))
    weight <- sapply(matrices, function(cor) exp(sum(plain_normal_log_density(y, cor))))
    fit <- fit_gaussian(scatter_stats(crossprod(y), 5), case[[1]], sd = 1, draws = 5000, seed = 1)
    draws <- draws_of(fit, "cor")
    expect_means(cbind(draws, draws^2), colSums(weight * features) / sum(weight))
    draws <- draws_of(sample_prior(case[[1]], colnames(y), draws = 2000, seed = 1), "cor")
    expect_means(cbind(draws, draws^2), colMeans(features))
  })
}

test_that("every draw has its pattern, also for many variables and strong correlations", {
  for (p in c(2, 30)) {
    y <- example_rows(100, p, 0.999)
    last <- function(prior) {
      from_upper(tail(draws_of(brief(fit_gaussian, y, prior), "cor"), 1), p)
    }
    cor <- last(prior_exchangeable())
    expect_equal(upper(cor), rep(cor[1, 2], choose(p, 2)))
    cor <- last(prior_toeplitz())
    expect_equal(cor, toeplitz(cor[1, ]))
    expect_gt(cor[1, 2], 0.99)
    cor <- last(prior_ar1(times = (1:p)^2))
    expect_equal(cor, cor[1, 2]^(abs(outer((1:p)^2, (1:p)^2, "-")) / 3))
  }
})

test_that("AR(1) in time does not depend on the unit of time, and needs times in order", {
  y <- example_rows()
  draws <- function(times) draws_of(brief(fit_gaussian, y, prior_ar1(times = times)), "cor")
  expect_equal(draws(times), draws(3 - times / 365))
  expect_refused(draws(c(1, 3, 2, 4)), "in order")
  expect_refused(draws(1:3), "`times`")
  expect_refused(fit_gaussian(trees, prior_ar1("time")), "`Girth`")
  expect_refused(prior_ar1("index", 1:4), "`times`")
  expect_refused(prior_ar1("days"), "spacing")
  colnames(y) <- times
  expect_no_match(format(brief(fit_gaussian, y, prior_ar1("time"))), "unequal gaps")
  expect_match(format(brief(fit_gaussian, y, prior_toeplitz())), "unequal gaps", all = FALSE)
})

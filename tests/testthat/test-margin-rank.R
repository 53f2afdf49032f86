y <- example_rows(150, 3, 0.7)

test_long("the rank copula under an inverse Wishart prior agrees with sbgcop on real mixed data", {
  skip_on_cran()
  skip_if_not_installed("sbgcop")
  skip_if_not_installed("MASS")
  withr::local_seed(1)
  # Binary, ordinal, count and skewed columns. sbgcop mixes slowly on many levels, so they are few.
  data <- with(
    MASS::birthwt, cbind(smoke, ptl, ftv, age = age %/% 5, lwt = lwt %/% 30, bwt = bwt %/% 750)
  )
  data[c(5, 200, 500, 900)] <- NA
  theirs <- sbgcop::sbgcop.mcmc(data, nsamp = 8000, odens = 1, plugin.threshold = Inf, verb = FALSE)
  theirs <- t(apply(theirs$C.psamp, 3, upper))[-(1:1000), ]
  # Its default prior has p + 2 degrees of freedom.
  fit <- fit_copula(data, prior_inverse_wishart(3), "rank", draws = 3000, seed = 1)
  expect_means(draws_of(fit, "cor"), colMeans(theirs), apply(theirs, 2, mean_error))
  expect_near(apply(draws_of(fit, "cor"), 2, sd) / apply(theirs, 2, sd), 1, 0.1)
})

# The rank likelihood is the chance that normal rows fall in the given order. Given the first
# column, that is one weight per simulated data set, so the posterior follows by rejection.
test_long("the posterior from ranks is that of rejection sampling", {
  withr::local_seed(1)
  count <- if (is_full_run()) 3e5 else 3e4
  rho <- runif(count, -1, 1)
  first <- matrix(rnorm(9 * count), 9)
  first[] <- first[order(col(first), first)]
  second <- rep(rho, each = 9) * first + rep(sqrt(1 - rho^2), each = 9) * rnorm(9 * count)
  level <- c(0, 0, 1, 0, 0, 1, 2, 1, 2)
  extreme <- function(use, k) do.call(use, asplit(second[level == k, ], 1))
  kept <- rho[extreme(pmax, 0) < extreme(pmin, 1) & extreme(pmax, 1) < extreme(pmin, 2)]
  fit <- fit_copula(cbind(1:9, level), prior_lkj(), "rank", draws = 5000, seed = 1)
  powers <- function(x) cbind(x, x^2)
  expect_means(
    powers(draws_of(fit, "cor")), colMeans(powers(kept)),
    apply(powers(kept), 2, sd) / sqrt(length(kept))
  )
})

test_long("the scores behind independent ranks are normal order statistics", {
  y <- cbind(1:9, c(0, 0, 0, 1, 1, 2, 3, 3, 3))
  fit <- brief(fit_copula, y, prior_independent(), "rank")
  handle <- build_model(without_draws(fit))$handle
  # Each short chain ends at an independent draw.
  scores <- t(sapply(seq_len(if (is_full_run()) 4000 else 400), function(seed) {
    settings <- list(
      warmup = 0L, thin = 30L, iterations = 30L, seed = seed, threads = 1L, stride = 1L
    )
    chain <- run_chains(handle, list(initial_state(NULL, list())), settings)[[1]]
    apply(matrix(chain$state$fields$latent, 9), 2, sort)
  }))
  moment <- function(k, power) {
    integrate(function(u) qnorm(u)^power * dbeta(u, k, 10 - k), 0, 1)$value
  }
  expect_means(scores, sapply(1:9, moment, 1))
  expect_means(scores^2, sapply(1:9, moment, 2))
})

test_that("ranks are all that matters, and many continuous rows mix well", {
  expect_identical(
    draws_of(brief(fit_copula, exp(y), margins = "rank")),
    draws_of(brief(fit_copula, y, margins = "rank"))
  )
  large <- example_rows(3000, 3, 0.9)
  fit <- brief(fit_copula, large^3, prior_lkj(), "rank", warmup = 100, draws = 500)
  expect_gt(min(apply(draws_of(fit, "cor"), 2, posterior::ess_bulk)), 200)
  expect_near(cor_matrix(fit), cor(large), 0.005)
})

test_that("rank margins refuse what they cannot do", {
  fit <- brief(fit_copula, y, margins = c("rank", "t", "normal"))
  expect_equal(
    colnames(draws_of(fit, c("coef", "sd", "df"))),
    c("coef[2]", "coef[3]", "sd[2]", "sd[3]", "df[2]")
  )
  for (use in c(dic, log_lik)) expect_refused(use(fit), "rank margin has none")
  expect_refused(log_score(fit, y), "energy_score")
  expect_length(energy_score(fit, y[1:3, ]), 3)
  expect_refused(fit_copula(cbind(mpg, cyl) ~ wt, margins = "rank", data = mtcars), "no covariates")
  expect_refused(fit_copula(iris, margins = "rank"), "`Species`.*no order")
  expect_refused(
    fit_copula(esoph[3:4], margins = c("t", "rank")), "`tobgp`.*\"ordinal\" or \"rank\""
  )
})

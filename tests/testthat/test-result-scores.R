# Under an inverse Wishart prior, a new row of mean zero is multivariate t.
conjugate_case <- function(p, n, count = 6) {
  withr::local_seed(1)
  y <- normal_rows(n + count, ar_matrix(p, 0.5))
  scatter <- crossprod(y[1:n, ])
  new <- y[-(1:n), ]
  list(
    y = y[1:n, ], stats = scatter_stats(scatter, n), new = new,
    exact = mvtnorm::dmvt(new, sigma = (diag(p) + scatter) / (n + 3), df = n + 3)
  )
}

expect_scores <- function(scores, exact) {
  errors <- attr(scores, "mcse")
  expect_z(c((scores - exact) / errors, sum(scores - exact) / sqrt(sum(errors^2))))
  expect_lt(max(errors), 0.3)
}

test_that("with few parameters the score is the mean density, and has its error", {
  skip_if_not_installed("mvtnorm")
  case <- conjugate_case(3, 100)
  fit <- brief(fit_gaussian, case$stats, prior_inverse_wishart(3, diag(3)), draws = 1000)
  expect_scores(log_score(fit, case$new, mcse = TRUE), case$exact)
  expect_equal(log_score(fit, case$new), row_densities(fit, scored_rows(fit, case$new, ""))$by_row)
})

test_that("a part of a row gives the conjugate posterior that counts it so", {
  case <- conjugate_case(3, 4)
  fit <- brief(fit_gaussian, case$stats, prior_inverse_wishart(3, diag(3)))
  errors <- c(1, -2, 0.5)
  path <- draws_along_path(fit, list(group = 1L, errors = errors, powers = rep(0.7, 5000)))
  # The precision is Wishart. The prior gives 5 degrees of freedom, the rows 4, and the part 0.7.
  mean <- (5 + 4 + 0.7) * solve(diag(3) + crossprod(case$y) + 0.7 * tcrossprod(errors))
  expect_means(draws_of(path, "precision"), mean[upper.tri(mean, diag = TRUE)])
})

test_long("with many parameters the score is exact, under a conjugate and a general sampler", {
  skip_if_not_installed("mvtnorm")
  case <- conjugate_case(20, 24)
  complete <- graph_edge_count(1000 * 0:190)
  priors <- list(prior_inverse_wishart(3, diag(20)), prior_gwishart(3, diag(20), complete))
  for (prior in priors) {
    fit <- brief(fit_gaussian, case$stats, prior, chains = 4, warmup = 200, draws = 500)
    expect_scores(log_score(fit, case$new), case$exact)
    plain <- row_densities(fit, scored_rows(fit, case$new, ""))$by_row
    # The mean over the draws fails here, by five times the largest error allowed to the score.
    expect_gt(max(abs(plain - case$exact)), 1.5)
  }
})

# With flat coefficients, the scatter about the mean has n - 1 rows, and the t is wider by 1 + 1 /
# n.
test_long("the path allows for coefficients, missing cells and groups", {
  skip_if_not_installed("mvtnorm")
  case <- conjugate_case(20, 24)
  new <- replace(case$new, 1:2, NA)
  sigma <- (diag(20) + 23 * cov(case$y)) * (1 + 1 / 24) / 26
  exact <- apply(new, 1, function(row) {
    seen <- !is.na(row)
    mvtnorm::dmvt(row[seen], colMeans(case$y)[seen], sigma[seen, seen], df = 26)
  })
  fit <- brief(
    fit_gaussian, rbind(3 * case$y, case$y), prior_inverse_wishart(3, diag(20)),
    margin_prior = margin_prior(Inf), by = rep(1:2, each = 24), chains = 4, draws = 500
  )
  expect_scores(log_score(fit, new, by = rep(2, 6)), exact)
})

test_long("in every model that has the path, it agrees with the mean density of many draws", {
  y <- example_rows(16, 4)
  fits <- list(
    function(...) fit_gaussian(replace(y[-1, ], 3, NA), prior_hciw(), ...),
    function(...) fit_gaussian(y[-1, ], prior_pac_shrinkage(max_lag = 1), ...),
    function(...) fit_student(y[-1, ], prior_adaptive(), ...),
    function(...) fit_copula(y[-1, ], prior_gwishart(), ...)
  )
  for (fitter in fits) {
    fit <- brief(fitter, chains = 4, warmup = 300, draws = 5000)
    plain <- log_score(fit, 1.5 * y[1, ], mcse = TRUE)
    along <- follow_row_path(fit, scored_rows(fit, 1.5 * y[1, ], ""), 600)
    expect_z((along$log_density - plain) / sqrt(along$mcse^2 + attr(plain, "mcse")^2))
    expect_lt(along$mcse, 0.1)
  }
})

test_that("a score that needs the path and has none gives a warning", {
  y <- example_rows(40, 20)
  fit <- brief(
    fit_gaussian, y[1:24, ], prior_inverse_wishart(),
    by = rep(1:2, 12), share = "correlation", draws = 200
  )
  expect_warning(log_score(fit, y[25:30, ], by = rep(1, 6)), class = "corbayes_score_warning")
})

test_that("DIC warns of many parameters per row, and names cross-validation", {
  crowded <- brief(fit_gaussian, example_rows(30, 15), prior_inverse_wishart())
  expect_warning(dic(crowded), "parameters for 30 rows.*kfold", class = "corbayes_dic_warning")
  expect_warning(compare_fits(crowded), class = "corbayes_dic_warning")
  expect_silent(deviance(crowded))
  expect_silent(dic(brief(fit_gaussian, example_rows(600, 15), prior_inverse_wishart())))
})

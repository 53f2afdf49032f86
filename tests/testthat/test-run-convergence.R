y <- example_rows()
fit <- fit_gaussian(y, seed = 1)

problems_after <- function(change) {
  changed <- change(fit)
  changed$diagnostics <- diagnose(changed, NULL)
  expect_false(is_converged(changed))
  expect_output(print(changed), "NOT CONVERGED")
  paste(convergence_problems(changed), collapse = " ")
}

test_that("the diagnostics are those of the posterior package", {
  withr::local_seed(1)
  for (shape in list(c(1000, 4), c(301, 3), c(500, 1))) {
    series <- function(rho) replicate(shape[2], stats::filter(rnorm(shape[1]), rho, "recursive"))
    cases <- list(
      series(0), series(0.7), series(0.995), series(-0.4), exp(3 * series(0.5)), round(series(0.8)),
      series(0) + rep(seq_len(shape[2]), each = shape[1]), pmax(series(0.9), 0)
    )
    for (values in cases) {
      expected <- suppressWarnings(c(
        posterior::rhat(values), posterior::ess_bulk(values), posterior::ess_tail(values),
        sd(values) / sqrt(posterior::ess_basic(values))
      ))
      expect_equal(cpp_diagnostics(cbind(c(values)), shape[2], 1L)[1:4], expected, tolerance = 1e-6)
    }
  }
})

test_that("a converged fit is silent, says so, and has a row for everything that varies", {
  expect_silent(fit_gaussian(y, seed = 2))
  expect_true(is_converged(fit) && summary(fit)$converged && glance(fit)$converged)
  expect_output(print(fit), "Checks: converged.*on an edge")
  table <- convergence(fit)
  expect_named(table, c("variable", "rhat", "ess_bulk", "ess_tail", "mcse"))
  draws <- cbind(draws_of(fit), draws_of(fit, "edge"))
  expect_setequal(table$variable, colnames(draws)[apply(draws, 2, sd) > 0])
  expected <- posterior::ess_tail(matrix(draws[, "cor[2,4]"], 1000))
  expect_equal(table$ess_tail[table$variable == "cor[2,4]"], expected)
})

test_that("one bad parameter among many fails the fit", {
  wide <- fit_gaussian(example_rows(200, 30), prior_inverse_wishart(), seed = 1)
  expect_true(is_converged(wide))
  wide$draws$coef[1:1000, 17] <- wide$draws$coef[1:1000, 17] + 0.1
  wide$diagnostics <- diagnose(wide, NULL)
  expect_match(convergence_problems(wide), "R-hat is .* for coef\\[17\\]", all = FALSE)
})

test_that("a slow tail, a frozen chain, a divergence and a failed chain each fail the fit", {
  slow_tail <- function(fit) {
    for (rows in split(1:4000, rep(1:8, each = 500))) {
      fit$draws$sd[rows, 2] <- fit$draws$sd[rows, 2][order(rank(fit$draws$sd[rows, 2]) > 475)]
    }
    fit
  }
  expect_match(problems_after(slow_tail), "tail effective size of sd\\[2\\]")
  expect_match(problems_after(function(fit) {
    fit$draws$sd[1:1000, 3] <- median(fit$draws$sd[, 3])
    fit
  }), "frozen: sd\\[3\\]")
  expect_match(problems_after(function(fit) {
    fit$states[[2]]$fields$divergences <- 3
    fit
  }), "3 of the transitions")
  expect_match(problems_after(function(fit) replace(fit, "failures", "Chain 5")), "1 chain failed")
})

test_that("an imprecise edge is named", {
  short <- brief(fit_gaussian, y, draws = 150)
  expect_match(convergence_problems(short), "edge between x\\d and x\\d has a Monte", all = FALSE)
  expect_warning(
    fit_gaussian(y, draws = 5, seed = 1), "too few draws",
    class = "corbayes_convergence_warning"
  )
})

test_that("the limit on R-hat allows for the number of quantities", {
  limits <- function(count) {
    rhat_limits(data.frame(variable = c("log_det", rep("cor[1,2]", count)), rhat = 1), 4)[1:2]
  }
  expect_equal(limits(20), c(1.01, 1.037), tolerance = 1e-3)
  expect_equal(limits(5000), c(1.01, 1.056), tolerance = 1e-3)
})

test_that("a fit of many variables screens the entries of the inverse", {
  large <- brief(fit_gaussian, example_rows(300, 130), prior_gwishart(), warmup = 5, draws = 12)
  variables <- convergence(large)$variable
  expect_true(all(c("pcor[129,130]", "precision[130,130]", "coef[130]") %in% variables))
})

y <- example_rows()

test_that("a seed gives the same draws on any number of threads", {
  for (fitter in c(fit_gaussian, fit_copula)) {
    draws <- lapply(1:2, function(count) draws_of(brief(fitter, y, chains = 3, threads = count)))
    expect_identical(draws[[1]], draws[[2]])
    expect_false(any(draws[[1]][1:50, "coef[1]"] == draws[[1]][51:100, "coef[1]"]))
  }
})

test_that("unseeded fits differ and obey set.seed(), and seeded ones leave R's stream alone", {
  unseeded <- function() draws_of(brief(fit_gaussian, y, seed = NULL))
  withr::local_seed(1)
  first <- unseeded()
  expect_false(identical(first, unseeded()))
  set.seed(1)
  expect_identical(first, unseeded())
  before <- .Random.seed
  brief(fit_copula, y)
  expect_identical(.Random.seed, before)
})

test_that("thinning keeps every so many draws of the same chain", {
  all <- draws_of(brief(fit_gaussian, y, chains = 1, draws = 30))
  thinned <- draws_of(brief(fit_gaussian, y, chains = 1, draws = 10, thin = 3))
  expect_identical(thinned, all[1:10 * 3, ])
})

test_that("chains start where `init` says, and otherwise at different graphs", {
  regression <- normal_regression(intake(y))
  model <- build_model(brief(fit_copula, y))
  started <- function(init, chains = 1) {
    states <- lapply(seq_len(chains), initial_state, init = init, converters = model$init)
    settings <- replace(chain_settings(seed = 1), "iterations", 0)
    lapply(run_chains(model$handle, states, settings), function(chain) chain$state$fields)
  }
  init <- list(graph = graph_of(4, 1:3), cor = ar_matrix(4, 0.2), sd = 1:4, df = 3:6, coef = 4:1)
  fields <- started(init)[[1]]
  fields$coef <- restore_coefficients(t(fields$coef), regression)
  expect_equal(lapply(fields[names(init)], as.vector), lapply(init, as.vector))
  expect_gt(length(unique(lapply(started(NULL, 6), `[[`, "graph"))), 2)
})

test_that("a saved fit is read back whole", {
  fit <- brief(fit_copula, y)
  path <- withr::local_tempfile()
  saveRDS(fit, path)
  expect_identical(readRDS(path), fit)
  expect_refused(cor_matrix(replace(fit, "format_version", 99L)), "later version")
  fit$matrices$value <- fit$matrices$value[-1]
  expect_error(cor_matrix(fit), "damaged", class = "corbayes_error")
})

test_that("a numerical failure in a worker becomes an R error that names the chain", {
  expect_error(
    sample_prior(prior_hciw(1e-4, graph_fixed(matrix(1, 3, 3))), 3, chains = 2, seed = 1),
    "Chain \\d failed.*singular",
    class = "corbayes_numerical_error"
  )
})

test_that("fits in forked children finish after a threaded fit", {
  skip_on_os("windows")
  fit <- function(i) cor_matrix(brief(fit_gaussian, y, threads = 2))
  expected <- fit(0)
  expect_identical(parallel::mclapply(1:2, fit, mc.cores = 2), list(expected, expected))
})

test_that("the progress bar counts every iteration", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  expect_output(brief(fit_gaussian, y, progress = TRUE), "200/200")
})

test_that("spare threads share a chain's rows, and leave its draws as they were", {
  y <- example_rows(6001, 5) > 0
  draws <- lapply(1:2, function(count) {
    draws_of(brief(fit_probit, y, prior_lkj(), chains = 1, warmup = 2, draws = 4, threads = count))
  })
  expect_identical(draws[[1]], draws[[2]])
})

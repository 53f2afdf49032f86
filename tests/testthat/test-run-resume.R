y <- example_rows()

for (name in names(model_fitters)) {
  test_that(paste("a resumed", name, "fit has the draws of one run"), {
    path <- withr::local_tempfile()
    saveRDS(brief(model_fitters[[name]], draws = 15, thin = 2), path)
    expect_same_draws(
      unchecked(resume(readRDS(path), 25)), brief(model_fitters[[name]], draws = 40, thin = 2)
    )
  })
}

test_that("under every prior a chain goes on exactly, wherever it is paused", {
  for (prior in every_prior(4)) {
    model <- build_model(brief(fit_student, y, prior, draws = 1))
    run <- function(state, end) {
      settings <- replace(chain_settings(warmup = 40, seed = 1), "iterations", end)
      run_chains(model$handle, list(state), settings, slice_seconds = 0)[[1]]
    }
    start <- initial_state(NULL, list())
    expect_identical(run(run(start, 25)$state, 70), run(start, 70))
  }
})

test_that("a fit is resumed in another process", {
  skip_on_cran()
  there <- callr::r(
    function(fit) suppressWarnings(corbayes::resume(fit)), list(brief(fit_copula, y))
  )
  expect_same_draws(there, brief(fit_copula, y, draws = 100))
})

long_fit <- function(path = NULL, draws = 12000) {
  options(corbayes.checkpoint_seconds = 0.1)
  corbayes::fit_copula(datasets::swiss, draws = draws, chains = 3, seed = 1, checkpoint = path)
}

test_that("a killed run carries on from its checkpoint", {
  skip_on_cran()
  withr::local_options(corbayes.checkpoint_seconds = NULL)
  path <- file.path(withr::local_tempdir(), "run.rds")
  child <- callr::r_bg(long_fit, list(path))
  wait_for_draws(path)
  child$kill()
  expect_lt(readRDS(path)$chains[[3]]$kept, 12000)
  expect_same_draws(long_fit(path), long_fit())
})

test_that("Ctrl-C stops a fit, and last_fit() has draws that can be resumed", {
  skip_on_cran()
  path <- file.path(withr::local_tempdir(), "run.rds")
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$call(
    function(fit, path) tryCatch(fit(path, 1e5), interrupt = function(e) "stopped"),
    list(`environment<-`(long_fit, globalenv()), path)
  )
  wait_for_draws(path)
  session$interrupt()
  expect_equal(session$poll_process(10000), "ready")
  expect_equal(session$read()$result, "stopped")
  partial <- session$run(function() corbayes::last_fit())
  whole <- unchecked(fit_copula(swiss, draws = partial$settings$draws + 7, chains = 3, seed = 1))
  expect_same_draws(unchecked(resume(partial, 7)), whole)
})

test_long("Ctrl-C cancels a long update, and its chain goes on from before it", {
  skip_on_cran()
  wide_fit <- function(columns, path = NULL) {
    y <- withr::with_seed(1, matrix(rnorm(20 * columns), 20))
    suppressMessages(suppressWarnings(corbayes::fit_network(
      y, chains = 1, warmup = 0, draws = 2, seed = 1, checkpoint = path
    )))
  }
  environment(wide_fit) <- globalenv()
  session <- callr::r_session$new()
  withr::defer(session$close())
  interrupt_fit <- function(columns, path, after) {
    session$call(
      function(fit, ...) tryCatch(fit(...), interrupt = function(e) "stopped"),
      list(wide_fit, columns, path)
    )
    while (!file.exists(path) && session$poll_process(20) != "ready") next
    Sys.sleep(after)
    session$interrupt()
    expect_equal(session$poll_process(10000), "ready")
    expect_equal(session$read()$result, "stopped")
  }
  paths <- file.path(withr::local_tempdir(), c("a.rds", "b.rds"))
  # The first update of the larger table outlasts the wait for an answer.
  interrupt_fit(2000, paths[1], after = 2)
  seconds <- system.time(whole <- wide_fit(600))[["elapsed"]]
  interrupt_fit(600, paths[2], after = seconds / 20)
  expect_same_draws(wide_fit(600, paths[2]), whole)
})

test_that("a checkpoint of anything else is refused and left alone", {
  path <- withr::local_tempfile()
  first <- brief(fit_gaussian, y, checkpoint = path, seed = NULL)
  expect_same_draws(brief(fit_gaussian, y, checkpoint = path, seed = NULL), first)
  before <- tools::md5sum(path)
  again <- function(...) brief(..., checkpoint = path, seed = NULL)
  expect_refused(again(fit_gaussian, y + 1), "differs in its data")
  expect_refused(again(fit_gaussian, y, prior_lkj()), "differs in its priors")
  expect_refused(again(fit_student, y), "differs in its model")
  expect_refused(again(fit_gaussian, y, thin = 2), "differs in its settings")
  expect_identical(tools::md5sum(path), before)
  writeLines("notes", path)
  expect_refused(again(fit_gaussian, y), "not a checkpoint")
  expect_identical(readLines(path), "notes")
  expect_refused(fit_gaussian(y, checkpoint = file.path(path, "none", "x")), "does not exist")
})

test_that("a chain that fails is named, and the others are kept", {
  init <- list(list(), list(sd = 1e-200), list())
  expect_warning(
    fit <- brief(fit_gaussian, y, chains = 3, init = init), "Chain 2 failed.*singular",
    class = "corbayes_chain_warning"
  )
  expect_identical(draws_of(fit), draws_of(brief(fit_gaussian, y, chains = 3))[-(51:100), ])
  expect_output(print(unchecked(resume(fit))), "100 from each of 2 chains.*Chain 2 failed")
})

test_that("running summaries are those of all the draws", {
  for (name in c("gaussian", "capm", "probit")) {
    all <- brief(model_fitters[[name]], draws = 60)
    few <- unchecked(resume(brief(model_fitters[[name]], draws = 40, keep = 8), 20))
    expect_identical(draws_of(few), draws_of(all)[1:24 * 5, ])
    for (estimate in c(cor_matrix, cov_matrix, pcor_matrix, pac_matrix, inclusion_probs)) {
      expect_equal(estimate(few), estimate(all))
    }
    expect_equal(cov_matrix(few, "stein"), cov_matrix(all, "stein"))
  }
})

test_that("too many draws are refused at once, and a growing graph stops at the limit", {
  expect_refused(sample_prior(prior_lkj(), 300, draws = 1e6), "would take about 3.. GB.*`keep`")
  withr::local_options(corbayes.max_bytes = 2e7)
  dense <- prior_gwishart(graph = graph_bernoulli(0.9), normalizer = "approximate")
  expect_refused(sample_prior(dense, 40, draws = 6000, warmup = 0), "reached the limit")
  expect_gt(mean(edge_counts(last_fit())), 600)
})

test_that("a cluster gives the draws of threads", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  returns <- stocks[1:130, 1:4]
  work <- function() {
    fit <- brief(fit_volatility, returns[1:120, ])
    list(
      fits = lapply(model_fitters[c("grouped", "copula", "probit")], function(fitter) {
        brief(fitter)$draws
      }),
      forecast = rolling_forecast(fit, returns[121:130, ], block = 4),
      study = run_replicates(
        3, function(i) cor_matrix(corbayes::fit_gaussian(matrix(stats::rnorm(60), 20))), seed = 1
      )
    )
  }
  withr::local_seed(1)
  here <- work()
  old <- future::plan(future::cluster, workers = 2)
  withr::defer(future::plan(old))
  before <- .Random.seed
  expect_identical(work(), here)
  expect_identical(.Random.seed, before)
  where <- run_replicates(2, function(i) c(Sys.getpid(), getOption("mc.cores")), seed = 1)
  expect_false(Sys.getpid() %in% unlist(where))
  expect_equal(where[[1]][2], 1)
})

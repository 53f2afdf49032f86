# Strong correlations make this chain too slow for the first stage.
slow_fit <- function(...) fit_gaussian(freeny[2:5], prior_pac(), ..., seed = 1)
automatic <- slow_fit()

test_that("an automatic run thins until it passes, and has the draws of that fixed run", {
  expect_gt(automatic$settings$thin, 1)
  expect_true(is_converged(automatic))
  expect_equal(dim(as.array(automatic))[1:2], c(1000, 4))
  fixed <- slow_fit(warmup = 500, thin = automatic$settings$thin)
  expect_identical(draws_of(automatic), draws_of(fixed))
  expect_identical(draws_of(slow_fit(threads = 1)), draws_of(automatic))
})

test_that("giving any length fixes the run", {
  for (given in list(list(warmup = 1000), list(draws = 1000), list(thin = 1))) {
    fit <- unchecked(do.call(slow_fit, given))
    expect_equal(with(fit$settings, c(warmup, draws, thin)), c(1000, 1000, 1))
  }
  expect_refused(slow_fit(draws = 10, effort = 2), "`effort` is for a run of automatic length")
  expect_refused(slow_fit(effort = 0), "`effort` must be")
  expect_refused(resume(automatic, 10, effort = 1), "`draws` for a run of a fixed length")
})

test_that("at the cap, the warning gives a call that finishes the run", {
  warning <- expect_warning(fit <- slow_fit(effort = 1e-5), class = "corbayes_convergence_warning")
  expect_equal(with(fit$settings, c(warmup, thin)), c(least_warmup, 1))
  expect_lt(fit$settings$draws, 500)
  call <- sub(".*`(resume.*)`.*", "\\1", conditionMessage(warning))
  expect_true(is_converged(expect_silent(eval(str2lang(call)))))
})

test_that("effort multiplies the cap", {
  effort <- 2600 / update_cap(automatic)
  expect_equal(unchecked(slow_fit(effort = effort))$settings$thin, 2)
  expect_equal(unchecked(slow_fit(effort = 1.4 * effort))$settings$thin, 3)
})

test_that("a first stage that would pass the cap has a shorter warm-up, and stops early", {
  fitter <- function(...) unchecked(fit_gaussian(industries[4:23], ..., chains = 2, seed = 1))
  fit <- fitter(effort = 0.002)
  expect_lt(fit$settings$warmup, first_warmup)
  expect_lt(fit$settings$draws, 1000)
  expect_lt(max(state_field(fit, "work")), 1.01 * most_overrun * 0.002 * cap_cost)
  # A chain that was stopped goes on as if it had not been.
  fixed <- fitter(warmup = fit$settings$warmup)
  expect_identical(draws_of(unchecked(resume(fit))), draws_of(fixed))
})

test_that("a run that cannot keep to the cap says so at the start, with its time", {
  local_replaced("starting_cost", function(...) 1e6)
  said <- expect_message(fit <- unchecked(slow_fit(threads = 2)), class = "corbayes_long_run")
  # Four chains of 150 and 250 iterations, at a second each.
  expect_match(conditionMessage(said), "about 13 minutes on 2 cores")
  expect_equal(fit$settings$warmup, least_warmup)
  expect_silent(unchecked(slow_fit(draws = 10)))
})

test_that("resume() doubles a finished run, and makes a short one automatic", {
  expect_identical(draws_of(resume(automatic))[1:1000, ], draws_of(automatic)[1:1000, ])
  expect_equal(resume(automatic)$settings$draws, 2000)
  expect_true(is_converged(resume(brief(fit_gaussian, example_rows()), effort = 1)))
})

test_that("thinning a chain keeps its running summaries and sparse matrices in step", {
  fitter <- function(...) brief(fit_gaussian, example_rows(), prior_gwishart(), chains = 1, ...)
  chain <- thin_chain(split_chains(fitter(draws = 62))[[1]], 3, 4)
  parts <- c("families", "size", "index", "value", "kept")
  expect_identical(chain[parts], split_chains(fitter(draws = 20, thin = 3))[[1]][parts])
  few <- unchecked(slow_fit(keep = 50))
  expect_equal(few$kept, rep(1000, 4))
  expect_equal(diag(cor_matrix(few)), rep(1, 4), ignore_attr = TRUE)
  expect_near(cor_matrix(few), cor_matrix(automatic), 0.02)
  expect_output(print(few), "raise `keep`")
})

test_that("chains that start far apart go back to warm-up", {
  settings <- first_stage(chain_settings(seed = 1))
  fit <- unchecked(slow_fit(warmup = 500))
  fit$diagnostics$table$rhat[1] <- 1.5
  following <- next_stage(fit, settings)
  expect_gt(following$warmup, settings$iterations)
  expect_equal(carry_chain(split_chains(fit)[[1]], settings, following, 3)$kept, 0)
})

test_that("a checkpoint carries an automatic run on, with more effort if it is given", {
  path <- withr::local_tempfile()
  unchecked(slow_fit(effort = 1600 / update_cap(automatic), checkpoint = path))
  expect_refused(slow_fit(draws = 1000, checkpoint = path), "differs in its settings")
  for (call in 1:2) expect_identical(draws_of(slow_fit(checkpoint = path)), draws_of(automatic))
})

test_that("the progress bar follows each stage", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  total <- 4 * (500 + 1000 * automatic$settings$thin)
  expect_output(slow_fit(progress = TRUE), paste0("/6000 .*/", total, " "))
})

test_that("after Ctrl-C in a later stage, resume() and the checkpoint both finish the run", {
  skip_on_cran()
  run <- function(path = NULL) {
    options(corbayes.checkpoint_seconds = 0.1)
    rows <- log(datasets::EuStockMarkets)[1:600 * 3, ]
    corbayes::fit_copula(rows, corbayes::prior_pac(), seed = 1, checkpoint = path)
  }
  environment(run) <- globalenv()
  withr::local_options(corbayes.checkpoint_seconds = NULL)
  path <- file.path(withr::local_tempdir(), "run.rds")
  session <- callr::r_session$new()
  withr::defer(session$close())
  session$call(function(run, path) tryCatch(run(path), interrupt = function(e) 0), list(run, path))
  for (attempt in 1:3000) {
    if (file.exists(path) && readRDS(path)$stage$thin > 1) break
    Sys.sleep(0.01)
  }
  session$interrupt()
  session$poll_process(10000)
  expect_equal(session$read()$result, 0)
  whole <- draws_of(run())
  expect_identical(draws_of(resume(session$run(function() corbayes::last_fit()))), whole)
  expect_identical(draws_of(run(path)), whole)
})

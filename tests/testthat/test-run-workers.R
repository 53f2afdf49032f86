# Work in other processes, under the two kinds of future plan that start them.
skip_on_cran()
skip_if_not_installed("future.apply")

plans <- list(
  multisession = quote(future::plan(future::multisession, workers = 2)),
  "a loopback cluster" = quote(future::plan(future::cluster, workers = rep("127.0.0.1", 2)))
)

# A fresh R session under `plan`, in which `workers` has the workers' process ids.
local_session <- function(plan, env = parent.frame()) {
  session <- callr::r_session$new()
  withr::defer(session$kill_tree(), env)
  at_prompt(session, bquote({
    library(corbayes)
    .(plan)
    workers <- unlist(run_replicates(2, function(i) Sys.getpid(), seed = 1))
  }))
  session
}

at_prompt <- function(session, code) {
  session$run(function(code) eval(code, globalenv()), list(code))
}

# Starts a fit that would take minutes, after a shorter one. Once each chain has draws, it returns
# the path of the checkpoint.
start_long_fit <- function(session, env = parent.frame()) {
  path <- file.path(withr::local_tempdir(.local_envir = env), "run.rds")
  session$call(args = list(path), function(path) {
    corbayes::fit_gaussian(datasets::trees, seed = 1)
    options(corbayes.checkpoint_seconds = 0.1)
    tryCatch(
      corbayes::fit_copula(datasets::swiss, draws = 1e6, chains = 3, seed = 1, checkpoint = path),
      interrupt = class, error = class
    )
  })
  wait_for_draws(path)
  path
}

# Whether every chain of the session's fit runs for many more rounds.
fit_goes_on <- function(session, path) {
  goal <- max(kept_in_checkpoint(path)) + 20000
  for (attempt in 1:120) {
    if (session$poll_process(500) == "ready" || all(kept_in_checkpoint(path) > goal)) break
  }
  all(kept_in_checkpoint(path) > goal)
}

expect_draws_kept <- function(session) {
  partial <- at_prompt(session, quote(withCallingHandlers(last_fit(), warning = stop)))
  expect_gt(partial$settings$draws, 100)
  whole <- unchecked(fit_copula(swiss, draws = partial$settings$draws + 7, chains = 3, seed = 1))
  expect_same_draws(unchecked(resume(partial, 7)), whole)
}

for (name in names(plans)) {
  test_that(paste("a study has its globals, packages and options under", name), {
    study <- quote({
      library(splines)
      rows <- 20
      simulated <- function() cbind(bs(seq_len(rows), 3)) + rnorm(3 * rows)
      options(corbayes.max_bytes = 1e7, contrasts = c("contr.sum", "contr.poly"))
      run_replicates(3, seed = 1, function(i) {
        list(
          cor_matrix(fit_gaussian(simulated())), getOption("corbayes.max_bytes"),
          coef(fit_gaussian(cbind(Sepal.Length, Petal.Width) ~ Species, data = iris))
        )
      })
    })
    session <- local_session(plans[[name]])
    expect_length(setdiff(at_prompt(session, quote(workers)), session$get_pid()), 2)
    there <- at_prompt(session, study)
    at_prompt(session, quote(future::plan(future::sequential)))
    expect_identical(there, at_prompt(session, study))
    expect_equal(there[[3]][[2]], 1e7)
  })

  test_that(paste("Ctrl-C keeps the draws of threads under", name), {
    session <- local_session(plans[[name]])
    start_long_fit(session)
    session$interrupt()
    expect_equal(session$poll_process(20000), "ready")
    expect_true("interrupt" %in% session$read()$result)
    expect_draws_kept(session)
    expect_same_draws(
      at_prompt(session, quote(fit_student(trees, seed = 1))), fit_student(trees, seed = 1)
    )
  })

  test_that(paste("a killed worker costs one round under", name), {
    session <- local_session(plans[[name]])
    workers <- at_prompt(session, quote(workers))
    path <- start_long_fit(session)
    tools::pskill(workers[1], tools::SIGKILL)
    # From version 1.40, future replaces a worker that dies between two rounds, and no error is due.
    is_replaced <- packageVersion("future") >= "1.40.0" && fit_goes_on(session, path)
    if (is_replaced) session$interrupt()
    expect_equal(session$poll_process(60000), "ready")
    ending <- if (is_replaced) "interrupt" else "corbayes_worker_error"
    expect_true(ending %in% session$read()$result)
    expect_draws_kept(session)
  })
}

# What the papers' scripts share. `make vignettes-quick` runs the scripts themselves.

local_replication <- function(frame = parent.frame()) {
  withr::local_dir(withr::local_tempdir(.local_envir = frame), .local_envir = frame)
  withr::local_options(warn = getOption("warn"), mc.cores = 1, .local_envir = frame)
  shared <- new.env()
  source(system.file("papers", "replication.R", package = "corbayes"), local = shared)
  shared
}

test_that("a script refuses options that it does not know, and a folder that is not there", {
  shared <- local_replication()
  expect_error(shared$start_replication("a-2000", "--fast"), "--fast.*a-2000.R \\[--quick\\]")
  expect_error(shared$start_replication("a-2000", c("--data=.", "--data=b")), "--data=b")
  expect_error(shared$start_replication("a-2000", "--data=absent"), "no data folder absent")
  expect_length(list.files(), 0)
})

test_that("an interrupted simulation does only what is left, and gives the same results", {
  shared <- local_replication()
  done <- tempfile()
  simulate <- function(last) {
    run <- shared$start_replication("a-2000", character())
    shared$saved_simulation(run, "Means", data.frame(n = c(5, 50)), 4, function(cell) {
      if (cell$replicate > last) stop("interrupted")
      cat("fit\n", file = done, append = TRUE)
      data.frame(mean = mean(rnorm(cell$n)))
    })
  }
  suppressMessages({
    expect_error(simulate(2), "interrupted")
    continued <- simulate(4)
    expect_length(readLines(done), 8)
    unlink(list.files(), recursive = TRUE)
    expect_identical(continued, simulate(4))
  })
  expect_length(unique(continued$mean), 8)
})

test_that("a quick run judges nothing, and leaves a long one's progress alone", {
  shared <- local_replication()
  suppressMessages({
    long <- shared$start_replication("a-2000", character())
    shared$saved_step(long, "A fit", "long")
    quick <- shared$start_replication("a-2000", "--quick")
    expect_equal(shared$saved_step(quick, "A fit", "short"), "short")
    rows <- shared$agreement("Table 1", "1", "2", "the paper's", holds = FALSE)
    shared$finish_replication(quick, rows)
    expect_equal(read.csv("a-2000-agreement.csv")$verdict, "not judged")
    expect_equal(shared$saved_step(long, "A fit", stop("fitted again")), "long")
    shared$finish_replication(long, rows)
  })
  expect_equal(read.csv("a-2000-agreement.csv")$verdict, "differs")
  expect_setequal(list.files(), c("a-2000-agreement.csv", "a-2000-run.csv"))
})

test_long("with many auxiliary steps, both of Cheng and Lenkoski's samplers are right", {
  skip_on_cran()
  withr::local_seed(1)
  sampler <- local_replication()$compiled_double_metropolis()
  cycle <- diag(6) + 0.5 * (abs(outer(1:6, 1:6, "-")) == 1)
  cycle[1, 6] <- cycle[6, 1] <- 0.4
  # Wang and Li (2012) found these by weighing every graph, and rounded them.
  truth <- c(
    0.969, 0.106, 0.98, 0.085, 0.098, 0.982, 0.113, 0.081, 0.098, 0.98, 0.85, 0.115, 0.086, 0.106,
    0.97
  )
  for (name in c("WL", "CL")) {
    runs <- t(replicate(40, upper(sampler(name, 18 * solve(cycle), 18, 500, 2500, steps = 15))))
    expect_means(runs, truth, truth_se = 0.001)
  }
})

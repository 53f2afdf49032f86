# A run keeps the prior that it began with, whatever the defaults have become.

program <- new.env()
source(test_path("fixtures", "release-2-defaults-calls.R"), local = program)
release <- readRDS(test_path("fixtures", "release-2-defaults.rds"))
fitters <- program$released_fitters(release$data)
quietly <- function(expr) suppressMessages(unchecked(expr))

for (name in names(release$saved)) {
  saved <- release$saved[[name]]

  test_that(paste("release 2's default", name, "fit opens, and names its old prior"), {
    expect_equal(program$released_summaries(saved$fit), saved$summaries)
    expect_output(print(saved$fit), "began under corbayes 0.2")
    expect_message(longer <- unchecked(resume(saved$fit)), class = "corbayes_earlier_defaults")
    expect_message(unchecked(resume(longer)), saved$fit$prior$label, fixed = TRUE)

    path <- saved_file(saved$checkpoint)
    for (turn in 1:2) {
      again <- quietly(brief(fitters[[name]], warmup = 30, draws = 12, checkpoint = path))
      expect_equal(program$released_summaries(again), saved$summaries)
      expect_identical(
        program$released_summaries(quietly(resume(again))), program$released_summaries(longer)
      )
    }
  })

  test_long(paste("release 2's default", name, "fit goes on to the posterior of release 2"), {
    longer <- quietly(resume(saved$fit, if (is_full_run()) 8000 else 2000))
    draws <- as.matrix(longer, c("coef", "cor", "log_det"), by = longer$by$levels[1])
    expect_means(draws, release$results[[name]]$mean, release$results[[name]]$se)
  })
}

test_that("a default network that was killed under release 2 is finished under the G-Wishart", {
  fit <- unchecked(program$released_default_fit(release$data, saved_file(release$killed)))
  expect_identical(fit$prior, prior_gwishart())
  had <- release$killed$chains[[1]]$families$log_det
  kept <- had[seq_along(had) %% fit$settings$thin == 0]
  expect_identical(fit$draws$log_det[seq_along(kept)], kept)
})

test_that("the calls in the news give the posterior of release 2", {
  for (name in c("correlation", "covariance", "groups", "trial", "mixed", "network")) {
    given <- list(margin_prior = margin_prior(autoscale = "marginal"))
    if (name == "network") given <- list(prior = prior_gwishart())
    fit <- quietly(rlang::exec(brief, fitters[[name]], !!!given, warmup = 200, draws = 2000))
    draws <- as.matrix(fit, c("coef", "cor", "log_det"), by = fit$by$levels[1])
    expect_means(draws, release$results[[name]]$mean, release$results[[name]]$se)
  }
})

test_that("a fit and a checkpoint go on under the scales that they stored", {
  path <- withr::local_tempfile()
  y <- example_rows(10)
  call <- function() brief(fit_gaussian, y, prior_inverse_wishart(), checkpoint = path)
  fit <- call()
  fit$scales$whole$spread <- 100 * fit$scales$whole$spread
  expect_gt(min(sigma(unchecked(resume(fit, 500)))), 10)
  saveRDS(replace(readRDS(path), "scales", list(fit$scales)), path)
  expect_identical(call()$scales, fit$scales)
})

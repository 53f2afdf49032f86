# What earlier releases saved, and programs written against them, keep working.

withr::local_options(rlib_message_verbosity = "quiet")

# The draws that resuming `saved` adds have the posterior that `fresh` finds from a new start. Each
# comparison is of a mean or a mean square, with the larger limit that some hundreds of them need.
expect_same_posterior <- function(saved, fresh) {
  moments <- function(fit) {
    draws <- as.array(fit, c("cor", "log_det"), by = fit$by$levels[1])
    draws <- draws[-seq_len(nrow(draws) / 4), , , drop = FALSE]
    values <- c(asplit(draws, 3), asplit(draws^2, 3))
    values <- Filter(function(x) !identical(sd(x), 0), values)
    list(mean = sapply(values, mean), se = sapply(values, mean_error))
  }
  added <- moments(saved)
  anew <- moments(fresh)
  expect_identical(names(added$mean), names(anew$mean))
  if (length(anew$mean) == 0) {
    return(expect_identical(unname(cor_matrix(fresh)), diag(fresh$variables$p)))
  }
  expect_z((added$mean - anew$mean) / sqrt(added$se^2 + anew$se^2), 4.5)
}

# A table may have gained columns, after those that it had.
as_released <- function(now, then) {
  if (is.data.frame(then)) {
    return(now[seq_along(then)])
  }
  if (rlang::is_bare_list(then) && length(now) == length(then)) now[] <- Map(as_released, now, then)
  now
}

first_draws <- function(fit, variable = NULL) as.array(fit, variable, by = fit$by$levels[1])

# `program` holds the functions of the release's script of calls.
test_saved_fit <- function(title, saved, fitter, program) {
  test_that(paste(title, "fit prints, gives the same summaries and resumes"), {
    expect_output(print(saved$fit), "12 from each of 2 chains|4 from each of 2 chains")
    expect_output(print(summary(saved$fit)), "Strongest")
    summaries <- as_released(program$released_summaries(saved$fit), saved$summaries)
    expect_equal(summaries, saved$summaries)
    before <- first_draws(saved$fit, "cor")
    after <- first_draws(unchecked(resume(saved$fit)), "cor")
    expect_equal(nrow(after), 2 * nrow(before))
    expect_identical(after[seq_len(nrow(before)), , , drop = FALSE], before)
  })

  test_that(paste(title, "checkpoint is taken by the call that wrote it"), {
    path <- saved_file(saved$checkpoint)
    again <- function() brief(fitter, warmup = 30, draws = 12, checkpoint = path)
    expect_equal(first_draws(again()), saved$summaries$draws)
    expect_equal(first_draws(again()), saved$summaries$draws)
  })
}

# The results that are `drawn` run samplers, whose draws for a seed may change between releases.
test_release <- function(number, drawn) {
  program <- new.env()
  source(test_path("fixtures", sprintf("release-%d-calls.R", number)), local = program)
  release <- readRDS(test_path("fixtures", sprintf("release-%d.rds", number)))
  fitters <- program$released_fitters(release$data)

  for (name in names(release$saved)) {
    title <- sprintf("release %d's %s", number, name)
    saved <- release$saved[[name]]
    test_saved_fit(title, saved, fitters[[name]], program)
    # Only these samplers' states have changed their meaning since format 2.
    has_changed <- number < 3 && inherits(saved$fit, c("corbayes_mixed", "corbayes_copula"))
    if (number > 1 && !has_changed) next
    test_long(paste(title, "fit goes on to the right posterior"), {
      skip_on_cran()
      # A call with `keep` would store too few draws to compare.
      whole <- function(...) fit_gaussian(na.omit(release$data$y), ...)
      fresh <- brief(if (name == "running") whole else fitters[[name]], draws = 1)
      spec <- with_earlier_defaults(replace(fit_specification(fresh), "scales", list(NULL)), number)
      if (name == "network") spec$prior <- saved$fit$prior
      settings <- chain_settings(chains = 2, warmup = 300, draws = 2000, seed = 1)
      anew <- unchecked(sample_fit(spec, settings))
      expect_same_posterior(unchecked(resume(saved$fit, 2000)), anew)
    })
  }

  test_that(paste("a default run killed under release", number, "is finished, with its draws"), {
    fit <- unchecked(program$released_default_fit(release$data, saved_file(release$killed)))
    had <- release$killed$chains[[1]]$families$log_det
    expect_equal(dim(as.array(fit))[1:2], c(1000, 4))
    kept <- had[seq_along(had) %% fit$settings$thin == 0]
    expect_identical(fit$draws$log_det[seq_along(kept)], kept)
  })

  test_that(paste("a program written against release", number, "still runs"), {
    for (package in c("loo", "coda", "quadprog")) skip_if_not_installed(package)
    withr::local_seed(1)
    results <- suppressWarnings(program$released_results(
      lapply(release$saved, `[[`, "fit"), release$data, test_path("fixtures", "french.zip")
    ))
    same <- setdiff(names(release$results), drawn)
    released <- release$results[same]
    expect_equal(as_released(results[same], released), released, tolerance = 1e-6)
    shape <- function(x) list(class(x), dim(x), length(x), dimnames(x), names(x))
    released <- release$results[drawn]
    expect_equal(lapply(as_released(results[drawn], released), shape), lapply(released, shape))
    # Both are simulated from the same posterior draws, and today's goes on for longer.
    if (!is.null(released[["risk"]])) {
      gaps <- results[["risk"]]$value_at_risk - released[["risk"]]$value_at_risk
      expect_z(gaps / sqrt(results[["risk"]]$mcse^2 + released[["risk"]]$mcse^2))
    }
  })
}

test_release(
  1, c("rciw", "rcw", "rhciw", "rhcw", "rgwishart", "gibbs", "step", "imputed", "forecast")
)
test_release(2, c("sensitivity", "effects", "tipping", "backtest", "risk"))
test_release(3, c(
  "nodes", "plan", "folds", "posterior", "means", "success", "contributions", "stress", "added"
))

test_that("the fits and checkpoint of format-1.rds still open", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  for (entry in saved$fits) {
    expect_equal(cor_matrix(entry$fit), entry$cor)
    expect_output(print(summary(entry$fit)), "Strongest")
    longer <- unchecked(resume(entry$fit, 5))
    expect_identical(draws_of(longer, "cor")[1:10, ], draws_of(entry$fit, "cor")[1:10, ])
    added <- as.array(longer, c("cor", "log_det"))[11:15, , , drop = FALSE]
    expect_true(all(is.finite(added)) && all(abs(draws_of(longer, "cor")) < 1))
    # A refused proposal repeats a draw, but a frozen or replayed chain has few new ones.
    new <- setdiff(added[, , "log_det"], draws_of(entry$fit, "log_det"))
    expect_gt(length(new), length(added[, , "log_det"]) / 2)
    expect_same_draws(unchecked(resume(unchecked(resume(entry$fit, 2)), 3)), longer)
  }
  path <- saved_file(saved$checkpoint)
  fit <- brief(fit_gaussian, scatter_stats(diag(9, 3), 9), draws = 10, checkpoint = path)
  expect_identical(fit$matrices$value, unlist(lapply(saved$checkpoint$chains, `[[`, "value")))
})

test_that("running edge sums of format 1, which counted a zero group's pairs, are corrected", {
  probs <- cbind(c(1, 1, 1, 0), c(0, 0, 0, 1))
  prior <- prior_grouped_variables(2, zero_group = TRUE, probs = probs)
  old <- brief(fit_gaussian, example_rows(), prior, keep = 10)
  right <- inclusion_probs(old)
  old$format_version <- 1L
  old$sums$edge[] <- 50
  expect_equal(upper(right), c(1, 1, 1, 0, 0, 0))
  expect_equal(inclusion_probs(old), right)
  expect_equal(inclusion_probs(unchecked(resume(old))), right)
})

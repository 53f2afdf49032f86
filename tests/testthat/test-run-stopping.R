# A run that ends early keeps its draws, and says what it has.
y <- example_rows()

# The core's chains, altered by `spoil` as they are collected.
local_spoiled_chains <- function(spoil, env = parent.frame()) {
  collect <- cpp_collect_chains
  local_replaced("cpp_collect_chains", function(handle) spoil(collect(handle)), env)
}

test_that("a fatal error in one chain keeps the draws of all", {
  brief(fit_student, y)
  whole <- brief(fit_gaussian, y)
  brief(fit_student, y)
  local_spoiled_chains(function(chains) {
    chains[[2]][c("error", "numerical")] <- list("out of memory", FALSE)
    chains
  })
  expect_error(
    brief(fit_gaussian, y), "Chain 2 failed.*out of memory.*last_fit",
    class = "corbayes_numerical_error"
  )
  partial <- expect_no_warning(last_fit())
  expect_same_draws(partial, whole)
  expect_output(print(partial), "Chain 2 failed")
  expect_refused(resume(partial), "cannot be continued")
})

test_long("a constant that is not found midway leaves the draws before it", {
  skip_on_cran()
  prior <- prior_common(normalizer = "exact")
  run <- function(n) brief(fit_gaussian, industries[4:14], prior, chains = 1, warmup = 0, draws = n)
  expect_error(run(5000), "too seldom positive definite.*last_fit")
  partial <- expect_no_warning(last_fit())
  count <- partial$settings$draws
  expect_gt(count, 0)
  expect_identical(draws_of(partial), draws_of(run(count)))
})

test_that("the importance normaliser refuses what it cannot estimate, and runs on", {
  prior <- prior_common(normalizer = "importance")
  fit <- brief(fit_gaussian, industries[4:14], prior, chains = 1, warmup = 100, draws = 300)
  expect_equal(nrow(draws_of(fit)), 300)
  expect_output(print(fit), "% of the proposals were refused")
})

test_that("last_fit() says when its fit is not that of the latest call", {
  first <- brief(fit_student, y)
  failures <- alist(
    fit_gaussian(y[0, ]), fit_probit(y), fit_gaussian(y, nonsense = 1), fit_capm(y, 1:3),
    fit_volatility("text"), resume(first, -1), sample_prior(prior_lkj(), 0),
    brief(fit_gaussian, y, init = list(sd = 1e-200))
  )
  for (failure in failures) {
    brief(fit_student, y)
    expect_error(eval(failure), class = "corbayes_error")
    expect_warning(earlier <- last_fit(), "earlier fit", class = "corbayes_earlier_fit_warning")
    expect_same_draws(earlier, first)
  }
  longer <- unchecked(resume(first, 5))
  expect_same_draws(expect_no_warning(last_fit()), longer)
})

test_that("the fits behind other results do not replace the user's", {
  fit <- brief(fit_volatility, stocks[1:100, 1:3])
  rolling_forecast(fit, stocks[101:104, 1:3], block = 2)
  expect_same_draws(expect_no_warning(last_fit()), fit)
})

test_that("a state that lacks a field is refused by its name, in every model and prior", {
  fits <- c(
    lapply(model_fitters, brief, warmup = 10, draws = 2),
    lapply(every_prior(4), function(prior) brief(fit_gaussian, y, prior, warmup = 10, draws = 2))
  )
  for (fit in fits) {
    for (field in names(fit$states[[2]]$fields)) {
      damaged <- fit
      damaged$states[[2]]$fields[[field]] <- NULL
      expect_refused(resume(damaged), paste0("`", field, "`"))
    }
  }
  for (part in names(fit$states[[1]])) {
    damaged <- fit
    damaged$states[[1]][[part]] <- NULL
    expect_refused(resume(damaged), paste0("`", part, "`"))
  }
})

test_that("a checkpoint that lacks a field is refused, and left as it was", {
  path <- withr::local_tempfile()
  brief(fit_gaussian, y, checkpoint = path)
  saved <- readRDS(path)
  field <- names(saved$chains[[1]]$state$fields)[1]
  saved$chains[[1]]$state$fields[[field]] <- NULL
  saved$settings$draws <- 60L
  saveRDS(saved, path)
  expect_refused(brief(fit_gaussian, y, draws = 60, checkpoint = path), paste0("`", field, "`"))
  expect_identical(readRDS(path), saved)
})

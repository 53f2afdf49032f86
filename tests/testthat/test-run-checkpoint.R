test_that("a checkpoint is refused if anything in the specification differs", {
  path <- withr::local_tempfile()
  chicks <- transform(as.data.frame(ChickWeight), other = rev(Chick), age = Time)
  fit <- function(data = chicks, formula = weight ~ Time + (age | Chick), ...) {
    brief_chicks(data, formula, ..., checkpoint = path)
  }
  first <- fit()
  expect_refused(fit(formula = weight ~ Time + (age | other)), "differs in its model, data")
  expect_refused(fit(transform(chicks, age = sqrt(age))), "differs in its data")
  expect_refused(fit(sd_prior = c(3, 2)), "differs in its priors")
  expect_same_draws(fit(), first)

  unlink(path)
  capm <- function(risk_free) {
    brief(
      fit_capm, crisis_returns + risk_free, 1:360 %% 5 + risk_free, risk_free = risk_free,
      checkpoint = path
    )
  }
  capm(0)
  expect_refused(capm(2^-6), "differs in its data")
})

test_that("update() leaves the checkpoint of the fit that it changes", {
  path <- withr::local_tempfile()
  fit <- unchecked(fit_gaussian(trees, warmup = 20, draws = 20, seed = 1, checkpoint = path))
  before <- tools::md5sum(path)
  expect_identical(unchecked(update(fit, seed = 2))$settings$seed, 2L)
  expect_identical(tools::md5sum(path), before)
  expect_identical(update(fit, threads = 1, evaluate = FALSE)$checkpoint, quote(path))
})

test_that("resume() checkpoints, in a new file or beside the fit's own run", {
  shared <- withr::local_tempfile()
  fit <- function() brief(fit_gaussian, trees, checkpoint = shared)
  more <- function(path, from = fit()) unchecked(resume(from, 30, checkpoint = path))
  whole <- brief(fit_gaussian, trees, draws = 80)
  for (path in c(withr::local_tempfile(), shared)) {
    expect_same_draws(more(path), whole)
    runs <- recorded_calls("run_model", again <- more(path))
    expect_null(runs$run_model)
    expect_same_draws(again, whole)
  }
  expect_identical(fit()$settings$draws, 50L)
  expect_same_draws(more(shared, more(shared)), brief(fit_gaussian, trees, draws = 110))
  expect_refused(more(shared, brief(fit_gaussian, swiss)), "differs in its")
  expect_refused(more(shared, brief(fit_gaussian, trees, seed = 2)), "differs in its settings")
})

test_that("an interrupted resume() goes on from its checkpoint", {
  path <- withr::local_tempfile()
  fit <- brief(fit_gaussian, trees)
  whole <- resume(fit, effort = 1)
  local({
    stages <- 0
    plan <- next_stage
    local_replaced("next_stage", function(...) {
      stages <<- stages + 1
      if (stages == 1) stop("The power failed.")
      plan(...)
    })
    expect_error(resume(fit, effort = 1, checkpoint = path), "power failed")
  })
  expect_gt(readRDS(path)$chains[[1]]$state$iteration, 1000)
  expect_same_draws(resume(fit, effort = 1, checkpoint = path), whole)
})

test_that("a result that is too large is refused at once, with its size", {
  fit <- brief(fit_gaussian, trees)
  risk <- brief(fit_volatility, head(crisis_returns, 60))
  too_large <- "would take about [0-9.]+ [GT]B"
  expect_refused(predict(fit, type = "draws", ndraws = 1e9), too_large)
  expect_refused(simulate(fit, 1e9), too_large)
  expect_refused(imputations(fit, 1e9), too_large)
  expect_refused(energy_score(fit, trees, ndraws = 1e9), too_large)
  expect_refused(unit_effects(brief_chicks(), ndraws = 1e9), too_large)
  expect_refused(treatment_effect(brief_mmrm(), "therapy", "placebo", ndraws = 1e9), too_large)
  expect_refused(portfolio_risk(risk, rep(1, 4), ndraws = 1e9), too_large)
  expect_refused(predict(risk, horizon = 1e8), too_large)
  expect_refused(portfolio_risk(risk, rep(1, 4), horizon = 1e8), "steps.*`horizon`")
  expect_refused(forecast_cov(risk, horizon = 1e8), "steps.*`horizon`")
  many <- brief(fit_gaussian, example_rows(250000, 2), draws = 2000)
  expect_refused(log_lik(many), "250,000 points under 4000 draws would take about 8 GB")
})

test_that("draws that the process has no room for are refused first", {
  skip_on_cran()
  skip_on_os(c("windows", "mac", "solaris"))
  script <- withr::local_tempfile(lines = c(
    "y <- matrix(rnorm(20000), 200)",
    "tryCatch(corbayes::fit_gaussian(y, corbayes::prior_inverse_wishart(), draws = 2500),",
    "  corbayes_input_error = function(error) cat(conditionMessage(error)))"
  ))
  command <- paste("ulimit -v 1200000;", shQuote(file.path(R.home("bin"), "Rscript")), script)
  expect_match(system(command, intern = TRUE), "draws would take about 4\\d\\d")
})

test_that("a package that is first loaded in a fork uses one thread", {
  skip_on_cran()
  skip_on_os("windows")
  threads <- callr::r(function() {
    parallel::mclapply(1:2, function(k) asNamespace("corbayes")$usable_threads(2L), mc.cores = 2)
  })
  expect_identical(threads, list(1L, 1L))
})

test_that("a fit keeps only the local variables that its formula uses", {
  make <- function(fitter, formula, ...) {
    ballast <- runif(1e6)
    power <- 2
    raised <- function(x) x^power
    environment(formula) <- environment()
    suppressWarnings(do.call(fitter, list(formula, ..., warmup = 5, draws = 5, seed = 1)))
  }
  environment(make) <- asNamespace("corbayes")
  size <- function(fit) length(serialize(replace(fit, "call", list(fit$call[-1])), NULL))
  wide <- make(fit_gaussian, cbind(mpg, qsec) ~ raised(wt), data = mtcars)
  mixed <- make(fit_mixed, mpg ~ raised(wt) + (wt | gear), data = mtcars)
  expect_lt(max(size(wide), size(mixed)), 1e6)
  expect_equal(drop(predict(wide, data.frame(wt = 3))), drop(c(1, 9) %*% coef(wide)))
  knot <- 100
  expect_identical(nrow(coef(unchecked(update(wide, . ~ . + I(hp > knot))))), 3L)
})

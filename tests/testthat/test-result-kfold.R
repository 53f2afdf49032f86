skip_if_not_installed("loo")
folded <- function(fit, ...) unchecked(loo::kfold(fit, ...))

test_that("each fold has the score of a fit to the other rows", {
  y <- example_rows(30)
  folds <- rep(1:3, 10)
  for (fitter in list(fit_gaussian, fit_copula, function(y, ...) fit_probit(1 * (y > 0), ...))) {
    fit <- function(rows) brief(fitter, y[rows, ], prior_hiw())
    found <- folded(fit(1:30), folds = folds)
    held_out <- if (inherits(fit(1:30), "corbayes_probit")) 1 * (y > 0) else y
    by_hand <- log_score(fit(folds != 2), held_out[folds == 2, ])
    expect_equal(found$pointwise[folds == 2, "elpd_kfold"], c(by_hand), ignore_attr = TRUE)
    expect_equal(found$estimates["elpd_kfold", "Estimate"], sum(found$pointwise[, "elpd_kfold"]))
  }
})

test_that("long data and mixed models are folded by unit", {
  calves <- subset(cattle, day < 40)
  own <- as.integer(factor(calves$animal)) %% 3
  fitters <- list(
    function(rows) brief(fit_gaussian, weight ~ day, prior_lkj(), rows, "animal", "day"),
    function(rows) brief(fit_mixed, weight ~ day + (day | animal), data = rows)
  )
  for (fitter in fitters) {
    fit <- fitter(calves)
    found <- folded(fit, folds = own)$pointwise
    by_hand <- log_score(fitter(calves[own != 1, ]), calves[own == 1, ])
    expect_equal(nrow(found), 60)
    expect_equal(found[names(by_hand), "elpd_kfold"], c(by_hand))
    expect_refused(folded(fit, folds = calves$day > 20), "splits a unit")
  }
})

test_that("a series is folded forward in time", {
  days <- as.matrix(tail(stocks, 90)[2:4])
  found <- folded(brief(fit_risk, days), K = 2)
  expect_equal(c(nrow(found$pointwise), attr(found, "K")), c(60, 2))
  by_hand <- rolling_forecast(brief(fit_risk, days[1:60, ]), days[61:90, ])
  expect_equal(found$pointwise[31:60, "elpd_kfold"], by_hand$log_score, ignore_attr = TRUE)
  expect_refused(folded(brief(fit_risk, days), folds = rep(1:3, 30)), "must not fall")
})

test_that("default folds are balanced within groups, and a level may be missing from a refit", {
  y <- example_rows(40)
  grades <- data.frame(
    a = factor(c(3, 1 + (y[-1, 1] > 0)), ordered = TRUE), b = y[, 2] > 0, arm = rep(1:2, c(8, 32))
  )
  found <- folded(brief(fit_probit, grades, prior_lkj(), by = "arm"), K = 4)
  expect_true(all(table(attr(found, "folds"), grades$arm) == c(2, 8)[col(diag(4)[, 1:2])]))
  expect_true(all(is.finite(found$pointwise[, "elpd_kfold"])))
})

test_that("fits are compared on the same folds, and sorted", {
  y <- example_rows()
  fits <- list(
    apart = brief(fit_gaussian, y, prior_independent()), joint = brief(fit_student, y, seed = 2)
  )
  table <- unchecked(compare_fits(fits, K = 3))
  compared <- loo::loo_compare(lapply(fits, folded, K = 3))
  expect_equal(rownames(table), c("joint", "apart"))
  expect_equal(
    as.matrix(table[c("cv_difference", "cv_difference_se", "cv_score", "cv_se")]),
    as.matrix(as.data.frame(compared)[c("elpd_diff", "se_diff", "elpd_kfold", "se_elpd_kfold")]),
    ignore_attr = TRUE
  )
  ranks <- brief(fit_copula, y, margins = "rank")
  expect_true(is.na(compare_fits(ranks, K = 3)$cv_score))
})

test_that("the folds have the same scores on workers", {
  skip_on_cran()
  skip_if_not_installed("future.apply")
  fit <- brief(fit_gaussian, cbind(mpg, qsec) ~ wt, prior_hiw(), mtcars)
  here <- folded(fit, K = 3)
  old <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(old))
  expect_equal(folded(fit, K = 3), here)
})

test_that("bad folds are refused, and unconverged ones give one warning", {
  fit <- brief(fit_gaussian, cbind(mpg, qsec) ~ factor(carb), prior_lkj(), mtcars)
  expect_refused(loo::kfold(fit, K = 1), "`K`")
  expect_refused(loo::kfold(fit, K = 40), "at most 32")
  expect_refused(loo::kfold(fit, folds = 1:3), "each of the 32")
  expect_refused(loo::kfold(fit, K = 2), "Without the rows of fold.*carb")
  expect_warning(loo::kfold(brief(fit_gaussian, trees), K = 2), "2 of the 2 folds")
  expect_refused(loo::kfold(brief(fit_gaussian, scatter_stats(diag(3), 9))), "needs the rows")
})

# Data that can be fitted, but are seldom what the user meant.
y <- example_rows(400, 4, 0.5)

printed <- function(fit) gsub("\\s+", " ", paste(format(fit), collapse = " "))

test_that("times out of the order of their numbers draw a warning with the order used", {
  skip_if_not_installed("nlme")
  o <- as.data.frame(nlme::Orthodont)
  fit <- function(visit) {
    brief(fit_gaussian, distance ~ Sex, prior_ar1(), cbind(o, visit), "Subject", "visit")
  }
  expect_warning(
    fit(relevel(factor(o$age), "14")), "order 14, 8, 10, 12", class = "corbayes_order_warning"
  )
  expect_warning(fit(ordered(paste("week", o$age))), "week 10, week 12, week 14, week 8")
  expect_same_draws(expect_no_warning(fit(factor(paste("week", o$age)))), fit(o$age))
})

test_that("unequal gaps are noted under the priors that count lags, and no others", {
  skip_if_not_installed("nlme")
  fit <- function(prior, data) brief(fit_gaussian, distance ~ age, prior, data, "Subject", "age")
  gapped <- subset(nlme::Orthodont, age != 12)
  for (prior in list(prior_ar1(), prior_pac_shrinkage(), prior_pac_selection())) {
    expect_match(printed(fit(prior, gapped)), "unequal gaps, from 2 to 4")
    expect_no_match(printed(fit(prior, nlme::Orthodont)), "gaps")
  }
  expect_no_match(printed(fit(prior_lkj(), gapped)), "gaps")
  wide <- `colnames<-`(y, paste0("week", c(0, 1, 2, 8)))
  expect_match(printed(brief(fit_probit, wide > 0, prior_ar1())), "unequal gaps, from 1 to 6")
})

test_that("a correlation or covariance matrix is not taken for rows", {
  triangle <- replace(round(cor(mtcars), 2), upper.tri(diag(11)), NA)
  matrices <- list(
    cor(mtcars), unname(cor(mtcars)), as.data.frame(cor(mtcars)), Harman23.cor$cov, cov(mtcars),
    ability.cov$cov, triangle
  )
  for (x in matrices) {
    for (fitter in c(fit_gaussian, fit_student, fit_copula, fit_probit, fit_volatility)) {
      expect_refused(fitter(x), "not rows of data.*scatter_stats\\(\\(n - 1\\) \\* S, n - 1\\)")
    }
  }
  expect_warning(brief(fit_gaussian, unname(cov(mtcars))), class = "corbayes_data_warning")
  expect_equal(nobs(expect_no_warning(brief(fit_gaussian, y[1:4, ] + t(y[1:4, ])))), 4)
})

test_that("a long run of zeros draws a warning, and a few scattered ones do not", {
  unlisted <- replace(y, 401:600, 0)
  capm <- function(x, ...) fit_capm(x, sin(1:400), ...)
  for (fitter in c(fit_volatility, capm, fit_gaussian, fit_student, fit_copula)) {
    expect_warning(
      brief(fitter, unlisted, warmup = 5, draws = 5), "`x2`.*200 rows running, from 1 to 200.*NA",
      class = "corbayes_zeros_warning"
    )
  }
  expect_no_warning(brief(fit_volatility, replace(y, seq(1, 1600, 7), 0), warmup = 5, draws = 5))
  expect_no_warning(brief(fit_gaussian, pmax(y, 1.5) - 1.5))
})

test_that("gross returns draw a warning that names them", {
  for (one in c(1, 100)) {
    gross <- one * (1 + y / 100)
    message <- paste0("gross returns, near ", one, ",.*Subtract ", one)
    expect_warning(
      brief(fit_volatility, gross, warmup = 5), message, class = "corbayes_prices_warning"
    )
    expect_warning(brief(fit_capm, gross, sin(1:400)), message)
    expect_warning(brief(fit_capm, y[, -1], gross[, 1]), paste0("`market`.*", message))
  }
})

test_that("the fit names the pairs that were never observed together", {
  split <- replace(y, c(1:200, 601:800), NA)
  expected <- "Never observed together: x1 and x2[.] .*rests on the prior and the other columns"
  expect_match(printed(brief(fit_gaussian, split)), expected)
  expect_match(printed(brief(fit_probit, split > 0)), expected)
  expect_no_match(printed(brief(fit_gaussian, replace(y, 1:200, NA))), "Never observed")
})

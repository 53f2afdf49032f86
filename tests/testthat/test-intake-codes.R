recent <- tail(industries, 240)
three <- recent[c("Food", "Beer", "Oil")]
with_code <- function(table, code, rows = 1:12, column = 2) `[<-`(table, rows, column, code)

test_that("a repeated code far from the other values draws a warning in every model", {
  coded <- with_code(three, -99.99)
  message <- "`Beer` of `(y|returns)` has -99.99, far from"
  for (fitter in c(fit_gaussian, fit_student, fit_copula, fit_volatility)) {
    expect_match(warnings_of(brief(fitter, coded))[["corbayes_data_warning"]], message)
  }
  expect_warned(brief(fit_capm, coded, recent$market), "data", message)
  expect_warned(brief(fit_capm, three, replace(recent$market, 1:2, -99.99)), "data", "`market`")
  expect_warned(brief(fit_gaussian, coded / 100), "data", "-0.9999")
  expect_warned(brief_network(with_code(swiss[1:3], -999, 1:3, 1)), "data", "`Fertility`.*-999")
  expect_warned(log_score(brief(fit_gaussian, three), coded), "data", "`newdata` has -99.99")
})

test_that("the codes of surveys draw it on a rating scale, alone or together", {
  for (code in list(99, 9, 8, -9, -1, c(8, 9), c(97, 98, 99), c(-9, 999))) {
    coded <- with_code(rated_items, code)
    expect_warned(brief(fit_probit, coded), "data", paste0("`X2` of `y` has .*", code[1]))
  }
  expect_warned(brief(fit_gaussian, with_code(rated_items, 99, 1)), "data", "has 99")
})

test_that("it is drawn by long outcomes and by covariates, but not by a factor's level", {
  expect_warned(brief_mmrm(with_code(antidepressant, 999, 1:3, "change")), "data", "`change`")
  aged <- transform(mtcars, gear = replace(gear, 1:4, 99))
  fit <- function(formula) brief(fit_gaussian, formula, data = aged)
  expect_warned(fit(cbind(mpg, wt) ~ log(gear)), "data", "`gear` of `data` has 99")
  expect_silent(fit(cbind(mpg, wt) ~ factor(gear)))
  expect_warned(brief_chicks(with_code(ChickWeight, -99, 1:5, "weight")), "data", "-99")
})

test_that("a label that says that there is no answer draws it, if it is in use", {
  skip_if_not_installed("haven")
  for (label in c("Don't know", "6. Refused", "Not applicable", "N/A")) {
    labels <- setNames(c(1, 5, 6), c("Never", "Always", label))
    unsure <- with_code(rated_items, 6)
    unsure$X2 <- haven::labelled(unsure$X2, labels)
    expect_warned(brief_network(unsure), "data", "`X2` of `y` has 6, labelled")
    unsure$X2 <- ordered(unclass(unsure$X2), labels = c(letters[1:5], label))
    expect_warned(brief(fit_probit, unsure), "data", "`X2` of `y` has \"")
    expect_silent(brief(fit_gaussian, transform(rated_items, X2 = haven::labelled(X2, labels))))
  }
})

test_that("values that only happen to be codes draw none", {
  withr::local_seed(1)
  for (values in list(1:9, 0:10, c(0, 3, 6, 9), -1:1, c(-2, -1, 1, 2), 18:99, -99:99)) {
    table <- matrix(sample(values, 600, replace = TRUE), 300)
    expect_silent(brief(fit_gaussian, table))
  }
  expect_silent(brief(fit_gaussian, matrix(rpois(1200, 2), 300)))
})

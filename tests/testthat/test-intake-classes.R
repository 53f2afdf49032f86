# Columns of other packages' classes, and the levels of binary and ordinal ones.
rows <- `colnames<-`(example_rows(100, 3, 0.5), c("a", "b", "c"))
d <- data.frame(rows, x = round(50 * sin(1:100)))
items <- data.frame(lapply(d[1:3], function(column) findInterval(column, c(-0.5, 0.5)) + 1))

test_that("SPSS's declared missing values are missing", {
  skip_if_not_installed("haven")
  holed <- transform(d, a = replace(a, 1:5, NA))
  coded <- replace(d$a, 1:5, 99)
  for (column in list(
    haven::labelled_spss(coded, na_values = 99), haven::labelled_spss(coded, na_range = c(90, Inf)),
    haven::labelled(replace(d$a, 1:5, haven::tagged_na("z")))
  )) {
    spss <- replace(d, "a", list(column))
    for (fitter in c(fit_gaussian, fit_student, fit_copula, fit_volatility)) {
      expect_same_draws(brief(fitter, spss[1:3]), brief(fitter, holed[1:3]))
    }
    fit <- brief(fit_gaussian, cbind(a, b) ~ x, data = spss)
    expect_same_draws(fit, brief(fit_gaussian, cbind(a, b) ~ x, data = holed))
    expect_equal(log_score(fit, spss[1:9, ]), log_score(fit, holed[1:9, ]))
    expect_same_draws(brief(fit_gaussian, cbind(column, d$b) ~ x, data = d), fit)
    for (formula in c(cbind(b, c) ~ a, cbind(b, c) ~ I(a^2))) {
      with_gaps <- brief(fit_gaussian, formula, data = holed)
      expect_same_draws(brief(fit_gaussian, formula, data = spss), with_gaps)
    }
  }
})

test_that("value labels name the levels, and a missing code is no level", {
  skip_if_not_installed("haven")
  labels <- c(never = 1, sometimes = 2, always = 3, refused = 9)
  spss <- items
  spss$a <- haven::labelled_spss(replace(items$a, 1:5, 9), labels, na_values = 9)
  holed <- transform(items, a = replace(a, 1:5, NA))
  for (fitter in c(fit_probit, function(...) fit_copula(..., margins = "rank"))) {
    fit <- brief(fitter, spss)
    expect_same_draws(fit, brief(fitter, holed))
    expect_output(print(fit), "never < sometimes < always in a[.]")
  }
})

test_that("integer64 and units columns give the fit of plain numbers", {
  for (package in c("bit64", "units")) skip_if_not_installed(package)
  regress <- function(data) brief(fit_gaussian, cbind(a, b) ~ x + I(x^2), data = data)
  plain <- regress(d)
  for (column in list(bit64::as.integer64(d$x), units::as_units(d$x, "m"))) {
    classed <- replace(d, "x", list(column))
    fit <- regress(classed)
    expect_same_draws(fit, plain)
    expect_equal(predict(fit, classed[1:3, ]), predict(plain, d[1:3, ]))
    expect_same_draws(brief(fit_gaussian, classed), brief(fit_gaussian, d))
    expect_same_draws(brief(fit_capm, rows, column), brief(fit_capm, rows, d$x))
  }
  centimetres <- data.frame(x = units::as_units(100 * d$x[1:3], "cm"))
  expect_equal(predict(fit, centimetres), predict(plain, d[1:3, ]))
  expect_refused(predict(fit, data.frame(x = units::as_units(1, "s"))), "`x`.*Convert it to m")
})

test_that("a factor without an order is told how to state one", {
  words <- c("never", "sometimes", "always")
  plain <- transform(items, a = factor(words[a]))
  for (fitter in c(fit_probit, fit_gaussian, function(...) fit_copula(..., margins = "rank"))) {
    expect_refused(fitter(plain), "factor\\(a, levels = c\\(.*ordered = TRUE.*alphabetically")
  }
  for (fitter in c(fit_probit, function(...) fit_copula(..., margins = "rank"))) {
    expect_output(
      print(brief(fitter, transform(plain, a = ordered(a)))),
      "in alphabetical order, always < never < sometimes"
    )
    expect_warning(
      brief(fitter, transform(items, a = ordered(as.character(c(1, 2, 10)[a])))),
      "order 1, 10, 2", class = "corbayes_order_warning"
    )
  }
})

test_that("results use each item's own codes, and binary outcomes alone stay 0 and 1", {
  mixed <- transform(items, a = replace(2 + 2 * (a > 1), 1:20, NA), b = 1 + (b > 1))
  fit <- brief(fit_probit, mixed)
  for (values in list(
    simulate(fit, seed = 1)[[1]], predict(fit, type = "draws", seed = 1)[1, , ],
    imputations(fit, 1)[1, , ]
  )) {
    expect_setequal(values[, "a"], c(2, 4))
    expect_setequal(values[, "b"], 1:2)
  }
  expect_near(predict(fit, type = "mean")[1, "a"], mean(mixed$a, na.rm = TRUE), 0.2)
  expect_length(log_score(fit, simulate(fit, seed = 1)[[1]]), 100)
  expect_setequal(as.matrix(simulate(brief(fit_probit, 1 + (rows > 0)), seed = 1)[[1]]), 0:1)
})

test_that("a level that was declared can be scored though the fit never saw it", {
  expect_refused(
    log_score(brief(fit_probit, items), data.frame(a = 4, b = 1, c = 1)),
    "`a`.*has `4`.*declare it before fitting.*ordered factor"
  )
  declared <- transform(items, a = ordered(a, 1:4))
  fit <- brief(fit_probit, declared)
  expect_same_draws(fit, brief(fit_probit, items))
  expect_output(print(fit), "Unused levels are scored approximately")
  chances <- exp(log_score(fit, data.frame(a = ordered(1:4), b = NA, c = NA)))
  expect_equal(sum(chances), 1)
  expect_equal(chances[[3]] / chances[[4]], sum(items$a == 3) + 1)
})

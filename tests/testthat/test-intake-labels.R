worded <- transform(antidepressant, therapy = as.character(therapy), sex = as.character(sex))
some <- worded$patient %in% unique(worded$patient)[1:8]
with_label <- function(data, column, label, rows = some) `[<-`(data, rows, column, label)
chicks <- transform(as.data.frame(ChickWeight), Chick = as.character(Chick))

test_that("blank text is missing in arms, covariates, identifiers and times", {
  unknown_arms <- brief_mmrm(with_label(worded, "therapy", NA))
  expect_output(print(unknown_arms), "Missing values of the covariate therapy")
  expect_refused(treatment_effect(unknown_arms, "therapy", "placebo"), "missing covariates")
  for (blank in c("", "  ", "\u00a0")) {
    expect_same_draws(brief_mmrm(with_label(worded, "therapy", blank)), unknown_arms)
    expect_refused(brief_chicks(with_label(chicks, "Chick", blank, 1:9)), "`Chick`.*blank")
  }
  as_text <- transform(worded, visit = as.character(visit))
  expect_refused(brief_mmrm(with_label(as_text, "visit", "", 3)), "`visit`.*blank")
  expect_refused(brief_mmrm(with_label(as_text, "patient", "", 3)), "`patient`.*blank")
  as_factor <- transform(with_label(worded, "sex", ""), sex = factor(sex))
  expect_length(coef(brief_mmrm(as_factor, change ~ visit + sex)), 5)
  fit <- brief_mmrm(as_factor)
  expect_refused(treatment_effect(fit, "therapy", "placebo", adjust = ~sex), "`sex`.*blank")
  expect_refused(plot(fit, "means", arm = "sex"), "`sex`.*blank")
})

test_that("a blank answer is a missing one, and a formula or a subset still sees blank text", {
  answers <- data.frame(lapply(rated_items, function(item) ifelse(item > 3, "yes", "no")))
  missing <- with_label(answers, "X1", NA, 1:30)
  blank <- with_label(answers, "X1", "", 1:30)
  expect_same_draws(brief_network(blank), brief_network(missing))
  factors <- function(table) brief(fit_probit, data.frame(lapply(table, factor)))
  expect_same_draws(factors(blank), factors(missing))
  flagged <- transform(mtcars, flag = ifelse(am == 1, "Y", ""))
  fit <- function(formula, ...) brief(fit_gaussian, formula, data = flagged, ...)
  expect_identical(nobs(fit(cbind(mpg, wt) ~ 1, subset = flag == "")), 19L)
  expect_same_draws(fit(cbind(mpg, wt) ~ I(flag == "Y")), fit(cbind(mpg, wt) ~ am))
})

test_that("labels that differ only by spaces or capitals draw a warning", {
  padded <- with_label(worded, "therapy", paste0(worded$therapy[some], " "))
  expect_warned(brief_mmrm(padded), "label", "`therapy` has the labels .*only by spaces")
  expect_warned(brief_mmrm(padded, change ~ visit, by = "therapy"), "label", "`therapy`")
  capitals <- with_label(worded, "therapy", toupper(worded$therapy[some]))
  expect_warned(brief_mmrm(capitals), "label", "only by capitals")
  expect_warned(brief_chicks(with_label(chicks, "Chick", " 1", 1:6)), "label", "`Chick`")
  genotypes <- transform(mtcars, gene = c("AA", "Aa", "aa")[gear - 2])
  expect_silent(brief(fit_gaussian, cbind(mpg, wt) ~ gene, data = genotypes))
})

test_that("an identifier is matched by its value, whatever its class", {
  predicted <- function(fit, id) unname(predict(fit, data.frame(Time = 21, Chick = id)))
  fit <- brief_chicks(transform(chicks, Chick = 1e5 * as.integer(Chick)))
  for (id in list(300000L, "300000", "3e+05", factor(3e5), " 300000")) {
    expect_identical(predicted(fit, id), predicted(fit, 3e5))
  }
  expect_false(predicted(fit, 3e5) == predicted(fit, 7))
  zeros <- brief_chicks(transform(chicks, Chick = sprintf("%03d", as.integer(Chick))))
  expect_identical(predicted(zeros, 7), predicted(zeros, "007"))
  grouped <- brief(fit_gaussian, iris[1:4], by = 1e5 * as.integer(iris$Species))
  expect_identical(cor_matrix(grouped, by = 200000L), cor_matrix(grouped, by = 2e5))
})

test_that("long identifiers are kept apart, in every model", {
  skip_if_not_installed("bit64")
  numbered <- transform(chicks, Chick = as.integer(Chick))
  plain <- brief_chicks(numbered)
  effect <- function(data) treatment_effect(brief_mmrm(data), "therapy", "placebo", ndraws = 4)
  for (first in list(2024010100000000, bit64::as.integer64("20240101000000000"))) {
    long <- replace(numbered, "Chick", list(first + numbered$Chick))
    fit <- brief_chicks(long)
    expect_same_draws(fit, plain)
    expect_equal(unname(predict(fit, long[1:20, ])), unname(predict(plain, numbered[1:20, ])))
    patients <- replace(antidepressant, "patient", list(first + antidepressant$patient))
    expect_identical(effect(patients), effect(antidepressant))
  }
})

test_that("no print option changes a number or a label", {
  halves <- transform(antidepressant, visit = c(0.5, 1, 2.5, 10)[visit], patient = patient * 1e5)
  results <- function() {
    trial <- brief_mmrm(halves, change ~ factor(visit) * therapy)
    shift <- data.frame(visit = 2.5, delta = 1)
    risk <- brief(fit_volatility, head(crisis_returns, 80))
    forecast <- rolling_forecast(
      risk, crisis_returns[81:86, ], weights = rep(1 / 4, 4), level = c(0.99, 0.975)
    )
    list(
      colnames(cor_matrix(trial)), backtest(forecast), names(forecast),
      treatment_effect(trial, "therapy", "placebo", delta = shift, ndraws = 4)$estimate,
      predict(brief_network(rated_items / 2, types = "ordinal"), rated_items[1, ], "mean")
    )
  }
  usual <- results()
  expect_identical(
    withr::with_options(list(OutDec = ",", scipen = -5, digits = 3), results()), usual
  )
})

test_that("names in Latin-1 are read as such", {
  table <- swiss[1:3]
  names(table)[1] <- rawToChar(as.raw(c(0x47, 0xe9, 0x6e, 0x65)))
  fit <- brief_network(table)
  expect_identical(colnames(cor_matrix(fit))[1], "G\u00e9ne")
  expect_s3_class(ggplot2::ggplot_build(plot(fit)), "ggplot_built")
})

test_that("labels with accents, as read.csv() gives them, are sorted and matched", {
  accented <- rawToChar(charToRaw("Zo\u00eb"))
  renamed <- with_label(chicks, "Chick", accented, chicks$Chick == "1")
  expect_true(accented %in% unit_effects(brief_chicks(renamed), ndraws = 2)$unit)
  patients <- transform(worded, patient = paste0(accented, patient))
  expect_identical(nobs(brief_mmrm(patients)), 172L)
})

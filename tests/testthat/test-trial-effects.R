trial <- example_trial(90)
trial$arm[trial$id %% 3 == 0] <- "other"
trial$site <- letters[trial$id %% 4 + 1]
fit <- fit_trial(trial)
levelled <- function(cuts, labels) {
  trial$y <- factor(findInterval(trial$y, cuts), labels = labels, ordered = TRUE)
  fit_trial(trial, fit_probit)
}
binary <- levelled(0.3, c("no", "yes"))
ordinal <- levelled(c(-0.5, 0.3, 1), c("none", "mild", "moderate", "severe"))

effects <- function(fit, ..., ndraws = 8) {
  treatment_effect(fit, "arm", "control", ..., ndraws = ndraws, seed = 1)
}
mids <- function(fit, ...) as_mids(fit, 8, arm = "arm", reference = "control", seed = 1, ...)
last_visit <- function(table) table[table$time == 4, ]

test_that("effects are those that mice pools from lm()", {
  skip_if_not_installed("mice")
  table <- effects(fit, strategy = "JR", delta = 0.5, adjust = ~ baseline + site, level = 0.9)
  expect_equal(table$time, factor(rep(1:4, each = 2)))
  expect_equal(table$arm, factor(rep(c("other", "treated"), 4)))
  completed <- mids(fit, strategy = "JR", delta = 0.5)
  analyses <- with(completed, lm(y ~ arm + baseline + site, subset = visit == 4))
  expected <- summary(mice::pool(analyses), conf.int = TRUE, conf.level = 0.9)[2:3, ]
  expect_equal(
    as.list(last_visit(table)[c("estimate", "se", "df", "p_value", "lower", "upper")]),
    as.list(expected[c("estimate", "std.error", "df", "p.value", "5 %", "95 %")]),
    ignore_attr = TRUE
  )
})

test_that("odds ratios are those that mice pools from glm() and polr()", {
  skip_if_not_installed("mice")
  skip_if_not_installed("MASS")
  models <- list(
    function(data) glm(y ~ arm + baseline, binomial, data),
    function(data) MASS::polr(y ~ arm + baseline, data, Hess = TRUE, control = list(reltol = 1e-12))
  )
  for (k in 1:2) {
    fit <- list(binary, ordinal)[[k]]
    table <- last_visit(effects(fit, strategy = "CR", adjust = ~baseline, measure = "odds_ratio"))
    each <- lapply(mice::complete(mids(fit, strategy = "CR"), "all"), function(data) {
      coef(summary(models[[k]](data[data$visit == 4, ])))["armtreated", 1:2]
    })
    each <- do.call(rbind, each)
    expected <- mice::pool.scalar(each[, 1], each[, 2]^2)
    expect_equal(log(table$estimate[2]), expected$qbar, tolerance = 1e-4)
    expect_equal(table$se[2], sqrt(expected$t), tolerance = 1e-4)
  }
})

test_that("at a complete visit, a risk difference and an odds ratio have their textbook forms", {
  first <- trial[trial$visit == 1, ]
  risk <- tapply(first$y > 0.3, first$arm, mean)[c("treated", "control")]
  size <- table(first$arm)[c("treated", "control")]
  difference <- effects(binary)[2, ]
  expect_equal(difference$estimate, risk[[1]] - risk[[2]])
  expect_equal(difference$se, sqrt(sum(risk * (1 - risk) / (size - 1))))
  ratio <- effects(binary, measure = "odds_ratio")[2, ]
  expect_equal(log(ratio$estimate), qlogis(risk[[1]]) - qlogis(risk[[2]]), tolerance = 1e-6)
  expect_equal(ratio$se, sqrt(sum(1 / (size * risk * (1 - risk)))), tolerance = 1e-4)
  same <- function(table) expect_equal(table[2, ], difference, ignore_attr = TRUE)
  same(effects(fit, success = function(y) y > 0.3))
  same(effects(ordinal, success = c("moderate", "severe")))
  same(effects(ordinal, success = 3:4))
  same(effects(ordinal, success = function(y) y > "mild"))
  same(effects(binary, success = ~ y == "yes"))
  above <- tapply(first$y > first$baseline, first$arm, mean)
  expect_equal(effects(fit, success = ~ y > baseline)$estimate[2], above[[3]] - above[[1]])
  expect_output(print(difference), "Risk difference \\(success is yes\\) against control")
  expect_identical(class(rbind(difference, ratio)), "data.frame")
  expect_warning(effects(binary, success = ~ y == "Yes"), "never varies")
})

test_that("an odds ratio without a bound is NA, with a warning", {
  expect_warning(
    table <- effects(fit, success = function(y) y > 100, measure = "odds_ratio"),
    class = "corbayes_separation_warning"
  )
  expect_true(all(is.na(table$estimate)))
  x <- cbind(rep(0:1, each = 10))
  results <- logit_analysis(list(x = x, contrasts = cbind(0, 1)), cbind(x * (1:20 > 14), 1:20 %% 2))
  expect_equal(c(results$estimates), c(NA, 0), tolerance = 1e-6)
})

test_that("several strategies share their draws, and effects scale with the outcome", {
  both <- effects(fit, strategy = list("MAR", late = data.frame(id = 1:45, strategy = "CIR"), "JR"))
  expect_equal(levels(both$strategy), c("MAR", "late", "JR"))
  expect_equal(both$estimate[both$strategy == "JR"], effects(fit, strategy = "JR")$estimate)
  scaled <- effects(fit_trial(transform(trial, y = 5 + 100 * y)), strategy = "CIR", delta = 100)
  plain <- effects(fit, strategy = "CIR", delta = 1)
  expect_equal(scaled$estimate, 100 * plain$estimate, tolerance = 1e-6)
  expect_equal(scaled$p_value, plain$p_value, tolerance = 1e-6)
  expect_output(print(last_visit(both)), "Difference against control.*8 imputations")
})

test_that("with nothing missing, the effect is that of the ANCOVA", {
  whole <- withr::with_seed(1, simulated_trial(30))
  table <- last_visit(effects(fit_trial(whole), strategy = "JR", adjust = ~baseline))
  expected <- coef(summary(lm(y ~ arm + baseline, whole, visit == 4)))["armtreated", 1:2]
  expect_equal(c(table$estimate, table$se), unname(expected))
})

test_that("the tipping point is where the interval of treatment_effect() reaches zero", {
  for (sign in c(-1, 1)) {
    fit <- fit_trial(transform(example_trial(120, effect = 1.5), y = sign * y))
    tipping <- function(...) {
      tipping_point(fit, "arm", "control", ..., strategy = "CR", ndraws = 20, seed = 1)
    }
    grid <- tipping()
    tip <- attr(grid, "tipping_point")$delta
    at_tip <- last_visit(effects(fit, strategy = "CR", delta = tip, ndraws = 20))
    expect_near(if (sign > 0) at_tip$lower else at_tip$upper, 0, 1e-3)
    expect_equal(grid$covers_zero, grid$delta / tip > 1)
    expect_output(print(grid), paste("first covers zero at delta =", signif(tip, 3)))
    # A coarse grid steps over the whole interval.
    coarse <- attr(tipping(delta = c(-20, 20)), "tipping_point")$delta
    expect_equal(coarse, tip, tolerance = 0.01)
    expect_output(print(tipping(delta = sign * 0:2)), "nowhere on this grid")
  }
  table <- data.frame(arm = c("control", "treated"), delta = c(1, 2))
  expect_equal(
    tipping(delta = 2, reference_delta = 0:1, time = 3)$estimate[2],
    effects(fit, strategy = "CR", delta = table, ndraws = 20)$estimate[3]
  )
  expect_output(print(tipping(time = 1, level = 1 - 1e-12)), "without a shift")
})

test_that("an odds ratio tips at one", {
  trial <- transform(example_trial(200, effect = 0.9), y = y > 0.5)
  fit <- fit_trial(trial, fit_probit)
  tipping <- tipping_point(fit, "arm", "control", measure = "odds_ratio", ndraws = 20, seed = 1)
  tip <- attr(tipping, "tipping_point")$delta
  expect_lt(tip, 0)
  at_tip <- effects(fit, delta = tip, measure = "odds_ratio", ndraws = 20)
  expect_near(last_visit(at_tip)$lower, 1, 0.02)
})

test_that("mice gets the user's columns and labels", {
  skip_if_not_installed("mice")
  completed <- mice::complete(mids(ordinal), 3)
  expect_named(completed, names(trial))
  expect_equal(completed$id, rep(1:90, each = 4))
  expect_equal(completed$site, letters[completed$id %% 4 + 1])
  expect_equal(levels(completed$y), c("none", "mild", "moderate", "severe"))
  drawn <- imputations(ordinal, 8, seed = 1, arm = "arm")[3, , ]
  expect_equal(as.integer(completed$y), as.vector(t(drawn)))
  fit <- brief(fit_copula, airquality[1:4], margins = "rank")
  expect_equal(
    as.matrix(mice::complete(as_mids(fit, 2, seed = 1), 2)), imputations(fit, 2, seed = 1)[2, , ],
    ignore_attr = TRUE
  )
})

test_that("labelled arms go by their labels or their codes", {
  skip_if_not_installed("haven")
  codes <- c(control = 0, other = 1, treated = 2)
  trial$arm <- haven::labelled(unname(codes[trial$arm]), codes)
  fit <- fit_trial(trial, formula = y ~ visit * factor(arm))
  expect_equal(levels(effects(fit)$arm), c("other", "treated"))
  expect_equal(treatment_effect(fit, "arm", 0, ndraws = 8, seed = 1), effects(fit))
})

test_that("bad analyses are refused by name", {
  expect_refused(treatment_effect(fit, "arm"), "`reference`")
  expect_refused(effects(fit, adjust = y ~ baseline), "one-sided")
  expect_refused(effects(fit, adjust = ~age), "`age`")
  expect_refused(effects(fit, adjust = ~ offset(baseline)), "offset")
  expect_refused(treatment_effect(fit, therapy, "control"), "in quotes")
  expect_refused(effects(fit, strategy = c(primary = "MAR")), "list\\(\\)")
  expect_refused(effects(fit, adjust = ~y), "`y` changes within the patient")
  expect_refused(effects(fit, adjust = ~ baseline * arm), "has the arm")
  expect_refused(effects(fit, adjust = ~ I(id %% 3 == 0)), "determine the arm")
  expect_refused(effects(fit, measure = "odds_ratio"), "binary or ordinal")
  expect_refused(effects(fit, success = function(y) 1), "TRUE or FALSE")
  expect_refused(effects(ordinal, success = "cured"), "`mild`")
  expect_refused(effects(fit, ndraws = 1), "`ndraws`")
  expect_refused(tipping_point(fit, "arm", "control", time = 9), "time `9`")
  expect_refused(tipping_point(fit, "arm", "control", delta = NA), "`delta`")
  expect_warning(effects(fit_trial(trial, formula = y ~ visit)), class = "corbayes_arm_warning")
})

test_that("the plots show what the tables hold", {
  built <- function(plot) ggplot2::ggplot_build(plot)$data
  table <- effects(fit, strategy = c("MAR", "JR"))
  expect_setequal(built(plot(table))[[2]]$ymin, table$lower)
  expect_equal(nrow(built(plot(last_visit(table)))[[1]]), 4)
  ratios <- effects(binary, measure = "odds_ratio")
  expect_equal(sort(built(plot(ratios))[[3]]$y), sort(log10(ratios$estimate)))
  tipping <- tipping_point(fit, "arm", "control", reference_delta = 0:1, ndraws = 8)
  expect_setequal(built(plot(tipping))[[1]]$ymax, tipping$upper)
  means <- built(plot(fit, "means", arm = "arm"))
  expect_equal(sort(means[[4]]$y), sort(tapply(trial$y, trial[c("arm", "visit")], mean)))
  cells <- plot(binary, "dropout", arm = "arm")$data
  expect_equal(c(table(cells$kind)), c(nrow(trial), 0, 360 - nrow(trial)), ignore_attr = TRUE)
  expect_no_error(built(plot(binary, "means")))
  expect_no_error(built(plot(brief(fit_gaussian, airquality[1:4]), "dropout")))
})

test_that("the antidepressant trial gives rbmi's effects, as the PHUSE CAMIS project has them", {
  fit <- fit_gaussian(
    change ~ sex + visit * (baseline + therapy),
    data = antidepressant, id = "patient", time = "visit", seed = 1
  )
  table <- treatment_effect(
    fit, "therapy", "placebo", strategy = c("MAR", "JR", "CR", "CIR"), adjust = ~baseline
  )
  table <- table[table$time == "week 6", ]
  expect_near(table$estimate, c(-2.830, -2.148, -2.394, -2.479), 0.1)
  expect_near(table$se, c(1.123, 1.135, 1.112, 1.112), 0.05)
})

# Dropout depends on the last outcome, so the complete cases are biased.
test_long("intervals under MAR have their nominal coverage", {
  count <- if (is_full_run()) 600 else 40
  results <- on_two_cores(c("continuous", "binary"), function(kind) {
    withr::local_seed(1)
    truth <- if (kind == "binary") pnorm(1 / sqrt(1.25)) - 0.5 else 1
    t(sapply(seq_len(count), function(seed) {
      trial <- simulated_trial(120, 3)
      if (kind == "binary") trial$y <- trial$y > 0
      risk <- (1 + (kind == "binary")) * trial$y + (trial$arm == "treated")
      trial <- with_dropout(trial, plogis(risk - 2.5))
      fitter <- if (kind == "binary") fit_probit else fit_gaussian
      fit <- suppressWarnings(fit_trial(trial, fitter, chains = 1, draws = 10, seed = seed))
      effect <- treatment_effect(fit, "arm", "control", adjust = ~baseline, ndraws = 30)[3, ]
      c(covered = effect$lower < truth & effect$upper > truth, error = effect$estimate - truth)
    }))
  })
  for (result in results) {
    expect_z((mean(result[, "covered"]) - 0.95) / sqrt(0.95 * 0.05 / count))
    expect_z(mean(result[, "error"]) / sd(result[, "error"]) * sqrt(count))
  }
})

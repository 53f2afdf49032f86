case <- trial_with_events()
fit <- fit_trial(case$rows, events = case$events)
impute <- function(fit, ...) imputations(fit, ..., arm = "arm", reference = "control")
seen <- wide_outcomes(case$rows)
patients <- unique(case$rows[order(case$rows$id), c("id", "arm", "baseline")])
after <- (col(seen) >= case$events$visit[match(row(seen), case$events$id)]) %in% TRUE

test_that("values after events are left out of the fit, unless the strategy is MAR", {
  expect_identical(fit$draws, fit_trial(case$rows[!case$after, ])$draws)
  expect_output(print(fit), paste0("Events: 14 JR; ", sum(case$after), " later values are left"))
  at_random <- fit_trial(case$rows, events = transform(case$events, strategy = "MAR"))
  expect_identical(at_random$draws, fit_trial(case$rows)$draws)
  expect_identical(nobs(fit_trial(case$rows, events = case$events, subset = id > 10)), 30L)
  expect_identical(fit_trial(case$rows, events = case$events[0, ])$draws, at_random$draws)
})

test_long("missing values follow the strategy's law, given the values after the event", {
  by_arm <- fit_trial(case$rows, events = case$events, by = "arm")
  count <- 600
  draws <- draws_at_random(by_arm, trial_design(by_arm, "arm", "control", "")$rows, count, 1)
  coef <- as.matrix(draws$fit, "coef", by = "control")[draws$chosen, ]
  covariances <- lapply(c(control = "control", treated = "treated"), function(arm) {
    covariance_draws(draws$fit, arm)[draws$chosen]
  })
  mixed <- which(rowSums(after & !is.na(seen)) > 0 & rowSums(is.na(seen)) > 0)
  expect_setequal(patients$arm[mixed], c("control", "treated"))
  for (strategy in c("MAR", "JR", "CR", "CIR", "LMCF")) {
    completed <- impute(by_arm, count, 1, strategy = strategy)
    scores <- do.call(cbind, lapply(mixed, function(i) {
      start <- case$events$visit[case$events$id == i]
      do.call(rbind, lapply(seq_len(count), function(d) {
        own <- lapply(covariances, `[[`, d)
        law <- plain_event_law(patients[i, ], strategy, start, coef[d, ], own)
        given <- plain_conditional(law, seen[i, ])
        backsolve(chol(given$cov), completed[d, i, is.na(seen[i, ])] - given$mean, transpose = TRUE)
      }))
    }))
    expect_means(cbind(scores, scores^2 - 1), 0)
    expect_equal(completed[count, , ][!is.na(seen)], seen[!is.na(seen)])
  }
})

test_that("a binary value seen after an event informs the next one", {
  rows <- transform(trial_with_events(200, 0)$rows, y = y > 0.5)
  rows <- subset(rows, !(id %in% c(2, 4) & visit %in% 3:4))
  rows$y[rows$id %in% c(2, 4)] <- TRUE
  rows$baseline[rows$id %in% c(2, 4)] <- 0
  rows <- rbind(
    rows, data.frame(id = c(2, 4), arm = "treated", baseline = 0, visit = 3, y = c(TRUE, FALSE))
  )
  events <- data.frame(id = c(2, 4), visit = 3, strategy = "JR")
  completed <- impute(fit_trial(rows, fit_probit, events = events), 500)
  expect_identical(unname(colMeans(completed[, c("2", "4"), 3])), c(1, 0))
  expect_gt(-diff(colMeans(completed[, c("2", "4"), 4])), 0.25)
})

test_that("hypothetical and composite strategies replace the values after the event", {
  hypothetical <- impute(fit, 3, strategy = "hypothetical")
  expect_equal(hypothetical, impute(fit_trial(case$rows[!case$after, ]), 3, strategy = "MAR"))
  carried <- impute(fit, 2, strategy = "BOCF", baseline = "baseline", delta = 9)[2, , ]
  eventless <- !row(seen) %in% case$events$id
  replaced <- after | is.na(seen) & eventless
  expect_equal(carried[replaced], patients$baseline[row(seen)][replaced])
  expect_equal(carried[!replaced & !is.na(seen)], seen[!replaced & !is.na(seen)])

  failed <- replace(seen > 0, replaced, FALSE)
  effect <- treatment_effect(fit, "arm", "control", strategy = "NRI", success = ~ y > 0, time = 4)
  expect_equal(effect$estimate, unname(diff(tapply(failed[, 4], patients$arm, mean))))
  binary <- fit_trial(transform(case$rows, y = y > 0), fit_probit, events = case$events)
  expect_equal(impute(binary, 1, strategy = "NRI")[1, , 4], failed[, 4] * 1)

  expect_refused(impute(fit, strategy = "BOCF"), "needs `baseline`")
  expect_warning(impute(fit, 1, strategy = "BOCF", baseline = 50), "outcome's own scale")
  expect_refused(impute(fit, strategy = "NRI"), "needs a binary outcome")
  expect_refused(treatment_effect(fit, "arm", "control", strategy = "NRI"), "`success`")
})

test_that("the fit's events are the default, and a reason can change their strategy", {
  expect_identical(impute(fit, 3), impute(fit, 3, strategy = case$events))
  changed <- transform(case$events, strategy = ifelse(reason == "rescue", "hypothetical", "JR"))
  expect_identical(
    impute(fit, 3, strategy = c(rescue = "hypothetical")), impute(fit, 3, strategy = changed)
  )
  expect_refused(impute(fit, strategy = c(death = "JR")), "column of the fit's `events`")
  table <- treatment_effect(fit, "arm", "control", strategy = changed, ndraws = 4)
  printed <- gsub("\\s+", " ", paste(capture.output(print(table)), collapse = " "))
  expect_match(printed, "Estimand: the mean of y at each time, between the arms, among all 40")
  last <- treatment_effect(fit, "arm", "control", strategy = changed, ndraws = 4, time = 3)
  expect_output(print(last), "the mean of y at visit 3, between")
  expect_match(printed, "8 jump to the reference arm's mean; 6 are as if they had had no event")
  skip_if_not_installed("mice")
  completed <- mice::complete(
    as_mids(fit, 2, arm = "arm", reference = "control", strategy = changed)
  )
  expect_equal(c(wide_outcomes(completed)), c(impute(fit, 2, strategy = changed)[1, , ]))
})

test_that("a table of events that cannot be right is refused, with its rows", {
  with_events <- function(...) fit_trial(case$rows, events = transform(case$events, ...))
  expect_refused(with_events(id = replace(id, 2, 99)), "patient `99`.*row 2 +99 +3 +JR +harm")
  expect_refused(with_events(visit = replace(visit, 3, 9)), "time `9`.*row 3 +7 +9")
  expect_refused(with_events(visit = replace(visit, 3, NA)), "row 3 +7 +NA")
  expect_refused(with_events(strategy = replace(strategy, 1, "J2R")), "`J2R`.*row 1 +1 +2 +J2R")
  expect_refused(with_events(id = replace(id, 4, 1)), "more than one row.*row 1 .*row 4 ")
  expect_refused(with_events(visit = NULL), "needs the columns `id`, `visit`")
  expect_refused(fit_gaussian(example_rows(), events = case$events), "is for long data")
  expect_refused(
    impute(fit, strategy = data.frame(id = 2:3, strategy = c("JR", "X"))), "row 2 +3 +X"
  )
  expect_identical(names(strategies), strategy_names)
})

test_that("each arm may have its own reference", {
  rows <- transform(case$rows, arm = ifelse(arm == "treated" & id %% 4 == 0, "high", arm))
  rows <- subset(rows, !(id %% 8 == 0 & visit == 4))
  three <- fit_trial(rows)
  references <- c(treated = "control", high = "treated")
  completed <- function(reference) {
    imputations(three, 3, strategy = "JR", arm = "arm", reference = reference)
  }
  high <- patients$id %% 4 == 0
  expect_identical(completed(references)[, high, ], completed("treated")[, high, ])
  expect_identical(completed(references)[, !high, ], completed("control")[, !high, ])
  effects <- function(reference) treatment_effect(three, "arm", reference, ndraws = 4, time = 4)
  both <- effects(references)
  expect_identical(both$reference[both$arm == "high"], "treated")
  expect_equal(both$se[both$arm == "high"], subset(effects("treated"), arm == "high")$se)
  expect_refused(effects(c(high = "high")), "each arm its own reference")
})

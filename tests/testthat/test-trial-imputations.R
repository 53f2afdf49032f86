trial <- example_trial(80, effect = 2, leaving = -2)
# The treated arm has another matrix. One patient has a gap before leaving, and one has no visit.
treated <- trial$arm == "treated"
trial$y[treated] <- trial$y[treated] + withr::with_seed(2, rnorm(sum(treated), sd = 1.5))
counts <- table(trial$id[treated])
gapped <- as.integer(names(counts)[counts == 3][1])
trial <- trial[!(trial$id == gapped & trial$visit == 2), ]
trial <- rbind(trial, data.frame(id = 81, arm = "treated", baseline = 1, visit = "1", y = NA))
observed <- tapply(trial$y, trial[c("id", "visit")], identity)
patients <- trial[match(1:81, trial$id), ]
last <- apply(!is.na(observed), 1, function(seen) max(0, which(seen)))
dropped <- col(observed) > last
fit <- fit_trial(trial)

impute <- function(fit, ..., ndraws = 6) {
  imputations(fit, ndraws, seed = 1, arm = "arm", reference = "control", ...)
}

# Under each of the draws behind the imputations: a function of a patient and an arm that gives the
# mean and covariance, and the latent or completed visits under MAR.
laws_behind <- function(fit, ndraws) {
  draws <- draws_at_random(fit, trial_design(fit, "arm", "control", "")$rows, ndraws, 1)
  coef <- as.matrix(draws$fit, "coef", by = if (!is.null(fit$by)) "control")
  covariances <- sapply(c("control", "treated"), simplify = FALSE, function(arm) {
    covariance_draws(draws$fit, if (!is.null(fit$by)) arm)
  })
  designs <- lapply(1:81, function(i) {
    sapply(c("control", "treated"), simplify = FALSE, function(arm) {
      visits <- data.frame(
        visit = factor(1:4), arm = factor(arm, c("control", "treated")),
        baseline = patients$baseline[i]
      )
      unname(model.matrix(~ visit * arm + baseline, visits))
    })
  })
  list(scores = draws$scores, of = function(m, i, arm) {
    list(mean = drop(designs[[i]][[arm]] %*% coef[m, ]), cov = covariances[[arm]][[m]])
  })
}

# Standardises the later visits of some patients by their plain conditional law, given the earlier.
standardised <- function(strategy, laws, completed, who) {
  sapply(who, simplify = FALSE, function(i) {
    after <- which(dropped[i, ])
    t(matrix(nrow = length(after), sapply(seq_len(nrow(completed)), function(m) {
      own <- laws$of(m, i, patients$arm[i])
      joint <- plain_strategy_law(strategy, own, laws$of(m, i, "control"), last[i])
      law <- plain_conditional(joint, replace(completed[m, i, ], after, NA))
      forwardsolve(t(chol(law$cov)), completed[m, i, after] - law$mean)
    })))
  })
}

leavers <- c(which(last == 1 & patients$arm == "treated")[1], gapped, 81, which(last == 2)[1:2])

for (by in list(NULL, "arm")) {
  test_that(paste("each strategy follows its conditional normal, with matrices by", by), {
    fit <- fit_trial(trial, by = by)
    laws <- laws_behind(fit, 400)
    at_random <- standardised("MAR", laws, impute(fit, ndraws = 400), leavers)
    noise <- do.call(cbind, at_random)
    expect_means(cbind(noise, noise^2 - 1, noise[, -1] * noise[, -ncol(noise)]), 0)
    # A strategy keeps these standard normals, so the comparison is exact.
    for (strategy in c("JR", "CR", "CIR", "LMCF")) {
      completed <- impute(fit, strategy = strategy, ndraws = 400)[1:10, , ]
      expect_equal(standardised(strategy, laws, completed, leavers), lapply(at_random, head, 10))
    }
  })
}

test_that("a gap before the last visit is drawn at random, given the visits on both sides", {
  laws <- laws_behind(fit, 600)
  completed <- impute(fit, strategy = "CR", delta = 5, ndraws = 600)
  noise <- sapply(1:600, function(m) {
    law <- plain_conditional(laws$of(m, gapped, "treated"), observed[gapped, ])
    (completed[m, gapped, 2] - law$mean[1]) / sqrt(law$cov[1])
  })
  expect_means(cbind(noise, noise^2 - 1), 0)
})

test_that("in the t model, a strategy keeps the patient's weight", {
  fit <- fit_trial(trial, fit_student, margin_prior = margin_prior(df = 4))
  laws <- laws_behind(fit, 1000)
  i <- leavers[1]
  noise <- standardised("JR", laws, impute(fit, strategy = "JR", ndraws = 1000), i)[[1]]
  distance <- sapply(1:1000, function(m) {
    own <- laws$of(m, i, "treated")
    (observed[i, 1] - own$mean[1])^2 / own$cov[1, 1]
  })
  uniform <- pf(rowMeans(noise^2) * 5 / (4 + distance), 3, 5)
  expect_means(cbind(uniform, uniform^2), c(1 / 2, 1 / 3))
})

test_long("binary and ordinal outcomes follow each strategy on the latent scale", {
  for (cuts in list(0.5, c(0, 1.5))) {
    levelled <- transform(trial, y = findInterval(y, cuts))
    fit <- fit_trial(levelled, fit_probit, by = "arm")
    laws <- laws_behind(fit, 300)
    for (strategy in c("MAR", "JR", "CR", "CIR", "LMCF")) {
      delta <- if (strategy == "CIR") -0.7 else 0
      completed <- impute(fit, strategy = strategy, delta = delta, ndraws = 300)
      expect_setequal(completed, 0:length(cuts))
      errors <- sapply(which(last < 4 & patients$arm == "treated"), function(i) {
        chances <- sapply(1:300, function(m) {
          own <- laws$of(m, i, "treated")
          joint <- plain_strategy_law(strategy, own, laws$of(m, i, "control"), last[i])
          law <- plain_conditional(joint, replace(own$mean + laws$scores[m, i, ], dropped[i, ], NA))
          pnorm((tail(law$mean, 1) + delta) / sqrt(tail(c(law$cov), 1)))
        })
        c(sum((completed[, i, 4] > 0) - chances), sum(chances * (1 - chances)))
      })
      expect_z(sum(errors[1, ]) / sqrt(sum(errors[2, ])))
    }
  }
})

test_that("observed values stay, and the reference arm is at random unless its mean is carried", {
  at_random <- impute(fit)
  expect_equal(dimnames(at_random)[-1], unname(dimnames(observed)))
  expect_false(anyNA(at_random))
  control <- patients$arm == "control"
  for (strategy in c("MAR", "JR", "CR", "CIR", "LMCF")) {
    completed <- impute(fit, strategy = strategy)
    expect_equal(completed[3, , ][!is.na(observed)], observed[!is.na(observed)])
    moved <- apply(abs(completed - at_random) > 1e-9, 2:3, all)
    expected <- dropped & (strategy != "MAR") & (!control | strategy == "LMCF")
    if (strategy == "LMCF") expected[81, 1] <- FALSE
    expect_equal(moved, expected, ignore_attr = TRUE)
  }
})

test_that("the strategy can differ by patient, and start at a stated visit", {
  who <- leavers[1:2]
  mixed <- impute(fit, strategy = data.frame(id = who, strategy = factor(c("JR", "LMCF"))))
  expect_equal(mixed[, who[1], ], impute(fit, strategy = "JR")[, who[1], ])
  expect_equal(mixed[, who[2], ], impute(fit, strategy = "LMCF")[, who[2], ])
  expect_equal(mixed[, -who, ], impute(fit)[, -who, ])
  expect_equal(impute(fit, strategy = setNames(c("JR", "LMCF"), who)), mixed)
  late <- impute(fit, strategy = data.frame(id = who[1], strategy = "JR", visit = 4))[, who[1], ]
  expect_equal(late[, 1:3], impute(fit)[, who[1], 1:3])
  expect_true(all(late[, 4] < impute(fit)[, who[1], 4]))
})

test_that("delta shifts the values after dropout, by arm and time", {
  shift <- function(delta) {
    unname(impute(fit, strategy = "CR", delta = delta)[2, , ] - impute(fit, strategy = "CR")[2, , ])
  }
  treated <- patients$arm == "treated"
  expect_equal(shift(3), 3 * dropped * treated)
  table <- data.frame(arm = c("control", "treated"), visit = c(4, 3), delta = c(-1, 2))
  expected <- dropped * (2 * outer(treated, 1:4 == 3) - outer(!treated, 1:4 == 4))
  expect_equal(shift(table), expected)
  by_cell <- rbind(control = c(`3` = 0, `4` = -1), treated = c(2, 0))
  expect_equal(shift(by_cell), expected)
  expect_equal(shift(c(control = 2)), 2 * dropped * !treated)
  expect_equal(shift(data.frame(time = 1:4, delta = 1:4)), dropped * outer(treated, 1:4))
  expect_equal(shift(data.frame(id = 81, delta = 1)), 1 * (row(dropped) == 81))
})

test_that("absent rows are imputed as rows with NA are, in any order of the rows", {
  grid <- merge(patients[c("id", "arm", "baseline")], data.frame(visit = factor(1:4)))
  padded <- merge(grid, trial[c("id", "visit", "y")], all.x = TRUE)
  padded <- padded[withr::with_seed(1, sample(nrow(padded))), ]
  expect_equal(impute(fit_trial(padded), strategy = "CIR"), impute(fit, strategy = "CIR"))
  expect_equal(dim(imputations(fit, 2)), c(2, 80, 4))
  expect_false(anyNA(imputations(fit, 2)))
})

test_that("covariates of the time, or of arm and time, are known at every visit", {
  coded <- transform(trial, week = 2 * as.integer(visit))
  coded$dose <- coded$week * (coded$arm == "treated")
  coded$product <- coded$baseline * (coded$arm == "treated")
  expect_equal(
    impute(fit_trial(coded, formula = y ~ arm + baseline + product), strategy = "JR"),
    impute(fit_trial(coded, formula = y ~ arm * baseline), strategy = "JR")
  )
  expect_equal(
    impute(fit_trial(coded, formula = y ~ week + dose), strategy = "JR"),
    impute(fit_trial(coded, formula = y ~ week + I(week * (arm == "treated"))), strategy = "JR")
  )
})

test_that("a covariate that is unknown at a missed visit is named", {
  timed <- transform(trial, day = as.integer(visit) + sin(seq_along(y)))
  fit <- fit_trial(timed, formula = y ~ day * arm)
  expect_refused(impute(fit), "`day` is unknown")
  expect_refused(imputations(fit, strategy = "MAR"), "`day` is unknown")
  expect_refused(treatment_effect(fit, "arm", "control"), "`day` is unknown")
  expect_warning(plain <- imputations(fit, 2), "`day`", class = "corbayes_unknown_visit_warning")
  expect_equal(is.na(plain[1, , ]), is.na(observed[-81, ]), ignore_attr = TRUE)
})

test_that("wide data, counts and t margins take strategies", {
  wide <- data.frame(patients[c("arm", "baseline")], y = unname(observed), row.names = NULL)
  fits <- list(
    brief(fit_gaussian, cbind(y.1, y.2, y.3, y.4) ~ arm + baseline, data = wide),
    brief(fit_gaussian, wide[-2], by = "arm"), fit_trial(trial, fit_copula),
    fit_trial(transform(trial, y = round(exp(y / 3))), fit_copula, margins = "poisson")
  )
  for (fit in fits) {
    change <- colMeans(impute(fit, strategy = "JR", ndraws = 50) - impute(fit, ndraws = 50))
    expect_lt(mean(change[dropped[, 4] & patients$arm == "treated", 4]), 0)
    expect_true(all(change[!dropped | patients$arm == "control"] == 0))
  }
  named <- brief(fit_gaussian, formula(fits[[1]]), data = cbind(wide, id = 81:1))
  expect_equal(
    impute(named, strategy = data.frame(id = 82 - leavers, strategy = "JR")),
    impute(fits[[1]], strategy = data.frame(id = leavers, strategy = "JR"))
  )
  expect_refused(impute(fits[[4]], strategy = "CR"), "Use JR or CIR")
  ranks <- brief(fit_copula, wide[-2], margins = "rank", by = "arm")
  expect_refused(impute(ranks, strategy = "JR"), "rank margin")
})

test_that("bad arms, strategies and shifts are refused by name", {
  expect_refused(
    imputations(fit, arm = "arm", reference = "placebo"), "`placebo`.*`control`, `treated`"
  )
  expect_refused(imputations(fit, arm = "group", reference = "control"), "`group`")
  expect_refused(imputations(fit, reference = "control"), "needs `arm`")
  expect_refused(imputations(fit, strategy = "JR"), "needs `arm` and `reference`")
  expect_refused(imputations(fit, delta = 1), "needs `arm` and `reference`")
  switched <- replace(trial, "arm", list(replace(trial$arm, 1, "treated")))
  expect_refused(impute(fit_trial(switched)), "patient `1` is in two arms")
  expect_refused(impute(fit, strategy = "J2R"), "\"JR\".*not \"J2R\"")
  expect_refused(impute(fit, strategy = c("JR", "CR")), "one strategy")
  expect_refused(impute(fit, strategy = data.frame(id = 1, strategy = "LOCF")), "LOCF")
  expect_refused(impute(fit, strategy = data.frame(id = 99, strategy = "JR")), "patient `99`")
  expect_refused(impute(fit, strategy = data.frame(id = c(2, 2), strategy = "JR")), "patient `2`")
  expect_refused(impute(fit, strategy = data.frame(who = 2, strategy = "JR")), "columns `id`")
  expect_refused(impute(fit, strategy = data.frame(id = 2, strategy = "JR", ice = 4)), "`ice`")
  expect_warning(impute(fit, strategy = data.frame(id = 2, strategy = "JR", time = 1)), "seen at")
  expect_refused(impute(fit, delta = 1:2), "one number")
  expect_refused(impute(fit, delta = Inf), "finite")
  expect_refused(impute(fit, delta = data.frame(week = 4, delta = 1)), "column `week`")
  expect_refused(impute(fit, delta = data.frame(visit = 9, delta = 1)), "time `9`")
  expect_refused(impute(fit, delta = data.frame(arm = "drug", delta = 1)), "`drug`")
  expect_refused(impute(fit, delta = data.frame(visit = 4, delta = 1:2)), "more than one row")
  expect_refused(impute(fit, strategi = "JR"), "Did you mean `strategy`")
  expect_refused(impute(fit_trial(trial, formula = y ~ visit), strategy = "JR"), "not have `arm`")
  nested <- fit_trial(trial, by = paste(trial$arm, trial$id %% 4 < 2))
  expect_refused(impute(nested, strategy = "JR"), "several groups")
})

test_that("a fit without its data's columns imputes the rows that it had, and asks for a refit", {
  fit$data$source <- NULL
  expect_equal(is.na(imputations(fit, 1)[1, , ]), is.na(observed[-81, ]), ignore_attr = TRUE)
  expect_refused(impute(fit), "update\\(fit\\)")
})

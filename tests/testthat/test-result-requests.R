# Requests that must be honoured, or refused in words that help.

test_that("a lag that moves nothing is an error, and one that moves is not", {
  fit <- function(formula) brief(fit_gaussian, formula, data = mtcars)
  expect_refused(fit(cbind(mpg, qsec) ~ lag(wt)), "`lag\\(wt\\)` moves nothing")
  expect_refused(fit(cbind(mpg, stats::lag(mpg, -1)) ~ 1), "moves nothing")
  expect_refused(fit_network(~ log(lag(wt, 2)), data = mtcars), "moves nothing")
  expect_refused(brief_chicks(formula = weight ~ lag(weight) + (Time | Chick)), "moves nothing")
  lag <- function(x) c(0, head(x, -1))
  expect_identical(rownames(coef(fit(cbind(mpg, qsec) ~ lag(wt))))[2], "lag(wt)")
})

test_that("the advice on an offset gives the rates of glm()", {
  withr::local_seed(1)
  exposed <- data.frame(log_time = log(runif(150, 1, 20)))
  exposed[c("a", "b")] <- rpois(300, 0.5 * exp(exposed$log_time))
  fit <- function(formula, ...) brief(fit_copula, formula, prior_lkj(), "poisson", exposed, ...)
  expect_refused(fit(cbind(a, b) ~ 1, offset = 1), "Add it to the formula")
  rate <- coef(summary(glm(a ~ offset(log_time), poisson, exposed)))
  found <- coef(fit(cbind(a, b) ~ offset(log_time), draws = 200))[, "a"]
  expect_near(found, rate[, "Estimate"], rate[, "Std. Error"] / 2)
})

test_that("responses that `newdata` lacks are to be predicted", {
  responses <- as.matrix(mtcars[c("mpg", "hp", "qsec")])
  given <- data.frame(wt = 3, hp = 100)
  for (y in list(responses ~ wt, cbind(mpg, hp, qsec) ~ wt, responses)) {
    fit <- brief(fit_gaussian, y, data = if (inherits(y, "formula")) mtcars)
    predicted <- function(newdata) predict(fit, newdata, conditional = TRUE, seed = 1)
    expect_identical(predicted(given), predicted(cbind(given, mpg = NA, qsec = NA)))
    expect_refused(predicted(given["wt"]), "`newdata` has no column")
  }
})

test_that("a CAPM predicts some assets from the others", {
  fit <- brief(fit_capm, crisis_returns[, 1:3], crisis_returns[, 4])
  new <- replace(crisis_returns[1:2, 1:3], 1:2, NA)
  predicted <- predict(fit, new, conditional = TRUE, market = c(-1, 1), seed = 1)
  expect_equal(predicted[, -1], new[, -1])
  expect_false(anyNA(predicted))
})

test_that("weights are taken in any shape that names them", {
  fit <- brief(fit_gaussian, crisis_returns)
  risk <- function(weights) portfolio_risk(fit, weights, ndraws = 1000)
  two <- c(CA = 0.25, AET = 0.75)
  for (weights in list(
    tapply(two, names(two), sum), prop.table(table(c("CA", "AET", "AET", "AET"))), as.list(two),
    cbind(two), rbind("2008-10-31" = two), data.frame(asset = names(two), weight = two),
    data.frame(date = as.Date("2008-10-31"), t(two))
  )) {
    expect_identical(risk(weights), risk(two))
  }
  expect_identical(risk(rbind("2008-10-31" = c(CA = 1))), risk(c(CA = 1)))
})

test_that("a risk fit's summary and forecasts say what is a volatility", {
  fit <- brief(fit_risk, head(crisis_days, 200))
  expect_equal(summary(fit)$volatilities, sqrt(diag(forecast_cov(fit))))
  expect_output(print(summary(fit)), "scale +alpha +beta +multiplier.*Volatility: the standard")
  weights <- c(1, 1, 0, 0)
  forecast <- rolling_forecast(fit, crisis_days[201:202, ], weights = weights)
  expect_equal(forecast$asset_sd[1], mean(summary(fit)$volatilities))
  expect_equal(forecast$portfolio_sd[1]^2, drop(weights %*% forecast_cov(fit) %*% weights))
  expect_output(print(forecast), "`volatility` is the log of a multiplier")
})

test_that("as_mids() carries over only what a patient's rows all have", {
  skip_if_not_installed("mice")
  flagged <- transform(
    antidepressant,
    rescue = ifelse(visit == "week 2" & patient %% 3 == 0, "Y", NA),
    first = ifelse(visit == "week 1", baseline, NA), site = patient %/% 100
  )
  completed <- mice::complete(as_mids(brief_mmrm(flagged), 2))
  expect_identical(table(completed[c("visit", "rescue")]), table(flagged[c("visit", "rescue")]))
  expect_identical(sum(!is.na(completed$first)), sum(!is.na(flagged$first)))
  expect_identical(completed$site, completed$patient %/% 100)
})

test_that("a shift that is meant for a gap draws a warning", {
  gap <- subset(antidepressant, patient != 1503 | visit != "week 2")
  fit <- brief_mmrm(gap)
  shifted <- function(...) imputations(fit, 2, delta = data.frame(..., delta = 5))
  expect_warned(shifted(patient = 1503, visit = "week 2"), "strategy", "`1503` at a missed visit")
  expect_warned(shifted(patient = 1503), "strategy", "not applied")
  expect_silent(shifted(patient = 1513))
})

test_that("there is no effect at a baseline visit that is adjusted for", {
  scores <- transform(antidepressant, visit = as.character(visit), score = baseline + change)
  start <- transform(scores[!duplicated(scores$patient), ], visit = "week 0", score = baseline)
  fit <- brief_mmrm(rbind(start, scores), score ~ visit * therapy)
  effects <- treatment_effect(fit, "therapy", "placebo", adjust = ~baseline, ndraws = 5)
  expect_identical(is.na(effects$estimate) & is.na(effects$p_value), c(TRUE, rep(FALSE, 4)))
  expect_false(anyNA(treatment_effect(fit, "therapy", "placebo", ndraws = 5)$estimate))
})

test_that("a prior on the arms is printed, and is said to enter only the imputations", {
  sceptical <- margin_prior(coef_mean = c(therapydrug = 0), coef_sd = c(therapydrug = 0.5))
  fit <- brief_mmrm(formula = change ~ visit + therapy, margin_prior = sceptical)
  expect_output(print(fit), "Coefficient therapydrug: normal\\(0, sd = 0.5\\)")
  only <- "`therapydrug` enters only the imputations"
  expect_warned(treatment_effect(fit, "therapy", "placebo", ndraws = 5), "prior", only)
  expect_warned(tipping_point(fit, "therapy", "placebo", delta = 0:1, ndraws = 5), "prior", only)
})

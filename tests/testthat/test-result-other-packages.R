trial <- brief_mmrm(draws = 200)
scored <- transform(antidepressant, score = baseline + change)
response_means <- function(fit, specs, ...) {
  means <- suppressMessages(emmeans::emmeans(fit, specs, type = "response", ...))
  table <- as.data.frame(means)
  table[[attr(summary(means), "estName")]]
}

test_that("emmeans gives an outcome that is an expression the answers of its column", {
  skip_if_not_installed("emmeans")
  scored <- transform(scored, remit = as.integer(score < 9), count = pmax(score, 0))
  means <- function(outcome, ...) {
    fit <- brief_mmrm(scored, as.formula(call("~", outcome, quote(visit + therapy))), ...)
    response_means(fit, ~therapy)
  }
  for (outcome in alist(I(score < 9), score < 9, remit == 1, factor(remit))) {
    expect_equal(means(outcome, fitter = fit_probit), means(quote(remit), fitter = fit_probit))
  }
  counts <- function(outcome) means(outcome, fitter = fit_copula, margins = "poisson")
  expect_equal(counts(quote(round(count))), counts(quote(count)))
})

test_that("a covariate that is a matrix of one column is that column", {
  skip_if_not_installed("emmeans")
  scaled <- plain <- antidepressant
  scaled$z <- scale(scaled$baseline)
  plain$z <- c(scaled$z)
  fits <- lapply(list(scaled, plain), brief_mmrm, change ~ visit + therapy + z)
  new <- data.frame(visit = "week 6", therapy = "drug", z = 1)
  expect_equal(predict(fits[[1]], new), predict(fits[[2]], new))
  expect_equal(predict(fits[[2]], scaled[1:3, ]), predict(fits[[1]], plain[1:3, ]))
  means <- lapply(fits, response_means, ~therapy, at = list(z = 1))
  expect_equal(means[[1]], means[[2]])
})

test_that("emmeans adjusts for bias, and predicts, with each visit's own spread", {
  skip_if_not_installed("emmeans")
  logged <- transform(antidepressant, y = exp(change * as.integer(visit) / 25))
  fit <- brief_mmrm(logged, log(y) ~ visit + therapy)
  factors <- unname(1 + sigma(fit)^2 / 2)
  ratio <- function(fit, specs, ...) {
    response_means(fit, specs, ..., bias.adjust = TRUE) / response_means(fit, specs, ...)
  }
  expect_equal(ratio(fit, ~visit), factors, tolerance = 1e-4)
  expect_equal(ratio(fit, ~ therapy | visit), rep(factors, each = 2), tolerance = 1e-4)
  expect_equal(ratio(fit, ~visit, regrid = "response"), factors, tolerance = 1e-4)
  expect_equal(ratio(fit, ~visit, sigma = 1), rep(1.5, 4), tolerance = 1e-4)
  probit <- brief_mmrm(scored, score < 9 ~ visit, fit_probit)
  expect_equal(ratio(probit, ~visit), rep(1, 4), tolerance = 1e-6)

  means <- emmeans::emmeans(trial, ~ therapy | visit)
  predicted <- predict(means, interval = "prediction", frequentist = TRUE)
  errors <- summary(means, frequentist = TRUE)$SE
  expect_equal(predicted$SE, sqrt(errors^2 + rep(unname(sigma(trial))^2, each = 2)))
})

test_that("emmeans takes groups with their own coefficients as a factor", {
  skip_if_not_installed("emmeans")
  people <- transform(rated_items, age = sin(1:400), sex = c("f", "m"))
  fit <- brief_network(cbind(X1, X2, X3) ~ age, data = people, by = "sex")
  means <- emmeans::emmeans(fit, ~rep.meas, by = "sex", at = list(age = 0))
  expect_equal(
    summary(means, frequentist = TRUE)$emmean,
    unname(c(coef(fit, by = "f")[1, ], coef(fit, by = "m")[1, ]))
  )
})

test_that("bayesplot's groups and covariates go with the rows of the data", {
  skip_if_not_installed("bayesplot")
  observed <- function(fit, group, ...) {
    table <- pp_check(fit, "intervals_grouped", group = group, ndraws = 5, ...)$data
    as.vector(tapply(table$y_obs, table$group, mean))
  }
  by_arm <- c(with(antidepressant, tapply(change, therapy, mean)), use.names = FALSE)
  expect_equal(observed(trial, antidepressant$therapy), by_arm)
  expect_equal(observed(trial, "therapy"), by_arm)
  gaps <- transform(antidepressant, change = replace(change, 2:9, NA))[608:1, ]
  expect_equal(
    observed(brief_mmrm(gaps), gaps$therapy),
    c(with(gaps, tapply(change, therapy, mean, na.rm = TRUE)), use.names = FALSE)
  )
  air <- brief(fit_gaussian, cbind(Ozone, Wind) ~ Temp, data = airquality)
  by_month <- c(with(airquality, tapply(Ozone, Month, mean, na.rm = TRUE)), use.names = FALSE)
  expect_equal(observed(air, "Month", resp = "Ozone"), by_month)
  by_diet <- c(with(ChickWeight, tapply(weight, Diet, mean)), use.names = FALSE)
  expect_equal(observed(brief_chicks(), "Diet"), by_diet)
  expect_refused(observed(trial, "arm"), "`group` names `arm`")
})

test_that("bayesplot's leave-one-out plots get their weights, and a right model looks right", {
  skip_if_not_installed("bayesplot")
  skip_if_not_installed("loo")
  fit <- brief(fit_gaussian, example_rows(200, 3), draws = 300)
  plots <- suppressMessages(lapply(c("loo_pit_qq", "loo_pit_overlay", "loo_intervals"), \(type) {
    pp_check(fit, type, resp = "x2", seed = 1)
  }))
  for (plot in plots) expect_s3_class(plot, "ggplot")
  expect_gt(suppressWarnings(ks.test(plots[[1]]$data[[1]], "punif"))$p.value, 1e-4)
})

test_that("draws and tidy() have labels, beside their names", {
  table <- generics::tidy(trial)
  expect_identical(table$label[1:12], names(coef(trial)))
  expect_identical(table$term[1], "coef[1]")
  draws <- as.matrix(trial)
  expect_identical(as.matrix(trial, table$label), `colnames<-`(draws, table$label))
  name <- "visitweek 6:therapydrug"
  expect_equal(mean(posterior::as_draws_df(trial, variable = name)[[name]]), coef(trial)[[name]])
  wide <- brief(fit_gaussian, cbind(mpg, qsec) ~ wt, data = mtcars)
  labels <- c("mpg:wt", "sd(qsec)", "pcor(mpg, qsec)")
  expect_equal(
    as.matrix(wide, labels), as.matrix(wide, c("coef[2]", "sd[2]", "pcor[1,2]")), ignore_attr = TRUE
  )
})

test_that("a mixed model and a long one of the same rows can be compared by loo", {
  skip_if_not_installed("loo")
  weeks <- transform(antidepressant, week = c(1, 2, 4, 6)[visit])
  mixed <- function(data) brief(fit_mixed, change ~ visit + (week | patient), data = data)
  compare <- function(fit) {
    loo::loo_compare(suppressWarnings(list(loo::loo(fit), loo::loo(trial))))
  }
  expect_silent(compare(mixed(weeks)))
  expect_warning(compare(mixed(transform(weeks, change = rev(change)))), "same y variable")
})

test_that("a graph's weights are the sizes of the partial correlations", {
  graph <- igraph::as.igraph(brief_network(swiss))
  expect_gt(igraph::ecount(graph), 0)
  expect_identical(igraph::E(graph)$weight, abs(igraph::E(graph)$pcor))
})

test_that("the habits of lme4's users work, or are pointed to what does", {
  skip_if_not_installed("nlme")
  fit <- brief_chicks()
  expect_equal(predict(fit, re.form = NA), predict(fit, effects = FALSE))
  expect_equal(nlme::VarCorr(fit)$Chick, cov_matrix(fit), ignore_attr = TRUE)
})

test_that("no example uses a name that mice masks", {
  pages <- tools::Rd_db("corbayes")
  examples <- unlist(lapply(pages, function(page) {
    paste(unlist(Filter(\(part) attr(part, "Rd_tag") == "\\examples", page)), collapse = "")
  }))
  expect_gt(sum(grepl("toenail", examples)), 0)
  expect_no_match(examples, "(?<!corbayes::)\\b(toenail|convergence\\()", perl = TRUE)
})

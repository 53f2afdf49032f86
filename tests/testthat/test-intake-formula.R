# What a formula means, in the fitted rows and in new ones.
rows <- `colnames<-`(example_rows(100, 3, 0.5), c("a", "b", "c"))
d <- data.frame(rows, x = sin(1:100), g = gl(2, 50, labels = c("u", "v")))
regressions <- list(
  gaussian = fit_gaussian, student = fit_student, copula = fit_copula,
  probit = function(formula, ...) fit_probit(formula, ...)
)

for (name in names(regressions)) {
  test_that(paste("the", name, "model scores the responses of `newdata`, and no others"), {
    outcomes <- if (name == "probit") (rows > 0) * 1 else rows
    fit <- brief(regressions[[name]], outcomes ~ x, data = d["x"])
    score <- function(newdata) log_score(fit, newdata)
    for (count in c(3, 100, 150)) {
      expect_refused(score(data.frame(x = cos(seq_len(count)))), "no column `outcomes`")
    }
    held <- data.frame(outcomes[100:96, 3:1], x = 1:5)
    whole <- data.frame(outcomes, x = d$x)
    plain <- brief(regressions[[name]], cbind(a, b, c) ~ x, data = whole)
    expected <- unname(log_score(plain, held))
    expect_equal(unname(score(held)), expected)
    expect_equal(unname(score(list(outcomes = outcomes[100:96, ], x = 1:5))), expected)
  })
}

test_that("no covariate of a prediction comes from where the formula was written", {
  age <- cos(1:100)
  fit <- brief(fit_gaussian, cbind(a, b) ~ x + age, data = d)
  expect_refused(predict(fit, d), "no column `age`")
  expect_refused(log_score(fit, d), "no column `age`")
  expect_refused(predict(brief(fit_gaussian, cbind(a, b) ~ d$x, data = d), d[1:3, ]), "`d")
  expect_refused(log_score(brief(fit_gaussian, d[1:2] ~ x, data = d), d[1:3, ]), "`d")
  power <- 2
  fit <- brief(fit_gaussian, cbind(a, b) ~ I(x^power), data = d)
  power <- 3
  expect_equal(predict(fit, data.frame(x = 3))[1, ], colSums(coef(fit) * c(1, 9)))
})

test_that("a transformation keeps its training constants, on either side", {
  formulas <- list(
    cbind(a = scale(a), b = scale(b)) ~ x, scale(cbind(a, b)) ~ x,
    cbind(a = a - mean(a), b = b / sd(b)) ~ 1, cbind(a = (a - min(a)) / diff(range(a)), b) ~ x,
    cbind(a, b) ~ scale(x), cbind(a, b) ~ I(x - mean(x)), cbind(a, b) ~ I(scale(x)^2),
    cbind(a, b) ~ poly(x, 2), cbind(a, b) ~ splines::ns(x, 3), cbind(a, b) ~ cut(x, 3),
    cbind(a, b) ~ I(x > median(x)), cbind(a, b) ~ as.numeric(factor(g))
  )
  for (formula in formulas) {
    fit <- brief(fit_gaussian, formula, data = d)
    expected <- log(colMeans(exp(log_lik(fit))))
    expect_equal(unname(log_score(fit, d[98:100, ])), unname(expected[98:100]))
    expect_equal(unname(log_score(fit, d[7, ])), unname(expected[7]))
  }
  ranked <- brief(fit_gaussian, cbind(a, b) ~ rank(x), data = d)
  expect_warning(predict(ranked, d[1:5, ]), "rank\\(x\\)", class = "corbayes_formula_warning")
})

test_that("long data keep their constants too", {
  skip_if_not_installed("nlme")
  o <- as.data.frame(nlme::Orthodont)
  fit <- brief(fit_gaussian, scale(distance) ~ scale(age), prior_ar1(), o, "Subject", "age")
  expect_equal(log_score(fit, o[o$Subject == "F03", ]), log_score(fit, o)["F03"])
})

test_that("a bar for the units of long data is an error, and a logical or is not", {
  refuse <- function(formula, message) {
    expect_refused(fit_gaussian(formula, data = ChickWeight, id = "Chick", time = "Time"), message)
  }
  refuse(weight ~ Time + (Time | Chick), "one unit of `id`.*fit_mixed")
  refuse(weight ~ Time + (1 || Chick), "one unit of `id`.*fit_mixed")
  refuse(weight ~ Time | Chick, "misplaced.*`id` and `time`")
  refuse(weight ~ Diet + us(Time | Chick), "misplaced.*`id` and `time`")
  either <- brief(fit_gaussian, cbind(a, b) ~ I(x > 0 | g == "u"), data = d)
  expect_equal(nrow(coef(either)), 2)
})

test_that("rows that are named in another order draw a warning", {
  named <- `rownames<-`(rows, paste0("id", 1:100))
  covariates <- data.frame(x = d$x, row.names = rownames(named))
  expect_no_warning(brief(fit_gaussian, named ~ x, data = covariates))
  expect_warning(
    brief(fit_gaussian, named ~ x, data = covariates[100:1, , drop = FALSE]),
    "row 1 is `id1` in one and `id100`", class = "corbayes_order_warning"
  )
  market <- setNames(d$x, rownames(named))
  expect_warning(brief(fit_capm, named, rev(market)), class = "corbayes_order_warning")
})

test_that("`subset` picks rows as in lm(), in every model that has a formula", {
  for (name in names(regressions)) {
    data <- if (name == "probit") transform(d, a = a > 0, b = b > 0) else d
    fit <- function(...) brief(regressions[[name]], cbind(a, b) ~ x, ...)
    expected <- fit(data = data[data$g == "v", ])
    expect_same_draws(fit(data = data, subset = g == "v"), expected)
    expect_same_draws(fit(data = data, subset = -(1:50)), expected)
  }
  expect_same_draws(brief(fit_gaussian, rows, subset = a > 0), brief(fit_gaussian, rows[d$a > 0, ]))
  expect_equal(nobs(brief(
    fit_gaussian, weight ~ Time, prior_ar1(), ChickWeight, "Chick", "Time", subset = Diet == 2
  )), 10)
  expect_refused(fit_gaussian(rows, subset = a > 99), "leaves no rows")
  expect_refused(fit_gaussian(rows, subset = c(TRUE, FALSE)), "condition on the 100 rows")
})

test_that("other packages' arguments say what to do instead", {
  expect_refused(fit_gaussian(cbind(a, b) ~ 1, data = d, weights = x), "repeat the rows")
  expect_refused(fit_probit(rows > 0, na.action = na.omit), "missing at random.*complete.cases")
  expect_refused(fit_volatility(rows, subset = 1:5), "Select the rows first")
  expect_refused(fit_gaussian(cov(rows), n = 100), "scatter_stats")
})

test_that("fitted values and residuals are those of the coefficients", {
  holed <- transform(d, a = replace(a, 2, NA))
  fit <- brief(fit_gaussian, cbind(a, b) ~ x, data = holed)
  expected <- cbind(1, d$x) %*% coef(fit)
  expect_equal(fitted(fit), expected, ignore_attr = TRUE)
  expect_equal(residuals(fit), as.matrix(holed[1:2]) - expected, ignore_attr = TRUE)
  expect_equal(sigma(fit), colMeans(draws_of(fit, "sd")), ignore_attr = TRUE)
  shuffled <- ChickWeight[withr::with_seed(1, sample(578)), ]
  long <- brief(fit_gaussian, weight ~ Time, prior_lkj(), shuffled, "Chick", "Time")
  expected <- drop(cbind(1, shuffled$Time) %*% coef(long))
  expect_equal(unname(fitted(long)), expected)
  expect_equal(unname(residuals(long)), shuffled$weight - expected)
  probit <- brief(fit_probit, rows > 0)
  expect_equal(fitted(probit)[1, ], colMeans(pnorm(draws_of(probit, "coef"))), ignore_attr = TRUE)
  expect_equal(residuals(probit), (rows > 0) - fitted(probit), ignore_attr = TRUE)
  capm <- brief(fit_capm, rows, d$x, risk_free = 0.1)
  expect_equal(fitted(capm) + residuals(capm), rows, ignore_attr = TRUE)
  expect_refused(fitted(brief(fit_gaussian, scatter_stats(diag(3), 9))), "rows")
})

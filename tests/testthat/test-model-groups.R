# Rows in groups.
arm <- rep(c("b", "a"), c(36, 24))
y <- example_rows(60, 3) * ifelse(arm == "a", 5, 1) + 9 * (arm == "a")
y[arm == "a", 2] <- -y[arm == "a", 2]
gappy <- replace(y, c(2, 50, 70, 175), NA)
grades <- apply(gappy - apply(y, 2, ave, arm), 2, findInterval, c(-0.5, 0.5))
kinds <- c("t", "ordinal", "negative_binomial")
fitters <- list(
  gaussian = function(rows, ...) fit_gaussian(y[rows, ], ...),
  missing = function(rows, ...) fit_gaussian(gappy[rows, ], ...),
  student = function(rows, ...) fit_student(gappy[rows, ], ...),
  probit = function(rows, ...) fit_probit(grades[rows, ], ...),
  rank = function(rows, ...) fit_copula(gappy[rows, ], margins = "rank", ...),
  copula = function(rows, ...) {
    fit_copula(cbind(gappy[, 1], grades[, 2], round(abs(y[, 3])))[rows, ], margins = kinds, ...)
  }
)

for (name in names(fitters)) {
  test_long(paste("groups that share nothing are separate fits of the", name, "model"), {
    prior <- if (name == "copula") prior_hciw() else prior_hiw()
    fit <- function(...) brief(fitters[[name]], ..., prior = prior, warmup = 300, draws = 1500)
    together <- fit(TRUE, by = arm)
    for (level in c("a", "b")) {
      moments <- function(draws) cbind(draws, abs(draws - rep(centre, each = nrow(draws))))
      alone <- as.matrix(fit(arm == level, seed = 2))
      centre <- colMeans(alone)
      own <- as.matrix(together, by = level)
      expect_identical(colnames(own), colnames(alone))
      known <- moments(alone)
      expect_means(moments(own), colMeans(known), apply(known, 2, mean_error))
    }
  })

  for (share in c("nothing", "correlation")) {
    test_that(paste("a", name, "fit that shares", share, "is resumed exactly"), {
      fit <- function(...) brief(fitters[[name]], TRUE, by = arm, share = share, ...)
      path <- withr::local_tempfile()
      whole <- fit(draws = 20, checkpoint = path)
      expect_identical(unchecked(resume(fit(draws = 7), 13))$parts, whole$parts)
      expect_identical(fit(draws = 20, checkpoint = path)$parts, whole$parts)
      expect_equal(cov_matrix(fit(draws = 20, keep = 4), by = "b"), cov_matrix(whole, by = "b"))
      other <- function() {
        brief(fitters[[name]], TRUE, by = rev(arm), share = share, draws = 20, checkpoint = path)
      }
      expect_refused(other(), "differs in its data")
    })
  }
}

test_that("every prior takes groups in every model, and a shared matrix is one matrix", {
  priors <- replace(every_prior(3), "reference", list(prior_reference()))
  for (name in names(priors)) {
    prior <- priors[[name]]
    models <- c(
      "missing", "student", if (name != "reference") c("probit", "rank"),
      if (prior$on == "correlation") "copula"
    )
    for (fitter in fitters[models]) {
      fit <- function(...) brief(fitter, TRUE, prior, ..., chains = 1, warmup = 10, draws = 5)
      shared <- fit(by = arm, share = "correlation")
      expect_equal(cor_matrix(shared, by = "a"), cor_matrix(shared, by = "b"))
      expect_true(is_positive_definite(cov_matrix(fit(by = arm), by = "a")))
    }
  }
})

test_that("under known scales, common coefficients are weighted least squares", {
  data <- data.frame(y, x = cos(1:60), arm)
  fit <- fit_gaussian(
    cbind(x1, x2, x3) ~ x + arm, prior_independent(), data,
    sd = 2, margin_prior = margin_prior(Inf), by = "arm", seed = 1
  )
  expect_means(as.matrix(fit, "coef"), c(coef(lm(y ~ x + arm, data))))
})

test_that("a shared correlation matrix does not depend on a group's units", {
  for (prior in list(prior_lkj(), prior_gwishart())) {
    fit <- function(y) {
      brief(fit_gaussian, y, prior, by = arm, share = "correlation", warmup = 300, draws = 2000)
    }
    logs <- function(fit, level) {
      cbind(as.matrix(fit, "cor", by = level), log(as.matrix(fit, "sd", by = level)))
    }
    known <- logs(fit(y), "a")
    known[, 4] <- known[, 4] + log(1000)
    rescaled <- logs(fit(y * cbind(ifelse(arm == "a", 1000, 1), 1, 1)), "a")
    expect_means(rescaled, colMeans(known), apply(known, 2, mean_error))
  }
})

test_that("a group that is too small for its prior is named", {
  few <- rep(c("many", "few"), c(57, 3))
  expect_refused(
    fit_gaussian(y, prior_reference(), by = few), "`few` of `by`, with 3 rows.*improper"
  )
  expect_refused(fit_student(y, by = c("one", arm[-1])), "`one` of `by`, with 1 row.*too small")
  expect_refused(fit_gaussian(replace(y, 58:60, 1), by = few), "`few`.*`x1`.*constant")
  expect_refused(fit_student(replace(y, 58:60, NA), by = few), "`few`.*no observed value")
})

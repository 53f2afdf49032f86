# Awkward inputs, each in every model. Other kinds are in the tests of their own models.
y <- example_rows(100, 5)
market <- sin(1:100)
continuous <- list(
  gaussian = fit_gaussian, student = fit_student, copula = fit_copula,
  rank = function(y, ...) fit_copula(y, margins = "rank", ...),
  capm = function(y, ...) fit_capm(y, market[seq_len(nrow(y))], intercept = TRUE, ...),
  volatility = fit_volatility
)
fitters <- c(continuous, probit = fit_probit)
suited <- function(name, x) if (name == "probit") (x > 0) * 1 else x

expect_proper <- function(fit) {
  cor <- draws_of(fit, "cor")
  expect_true(all(is.finite(draws_of(fit, c("cor", "log_det")))) && all(abs(cor) <= 1))
  expect_true(is_positive_definite(cor_matrix(fit)))
}

for (name in names(fitters)) {
  fit <- function(x, ...) brief(fitters[[name]], x, ..., warmup = 20, draws = 10)

  test_that(paste("the", name, "model reads every kind of table alike"), {
    for (package in c("tibble", "data.table", "xts")) skip_if_not_installed(package)
    plain <- suited(name, round(10 * y))
    days <- as.Date("2020-01-01") + 1:100
    tables <- list(
      as.data.frame(plain), tibble::as_tibble(plain), data.table::as.data.table(plain), ts(plain),
      xts::xts(plain, days), xts::as.xts(ts(plain, start = 1900)),
      `storage.mode<-`(plain, "integer")
    )
    expected <- cor_matrix(fit(plain))
    for (table in tables) expect_identical(cor_matrix(fit(table)), expected)
    flags <- data.frame(plain[, 1:2], z = plain[, 3] > 0)
    expect_identical(cor_matrix(fit(flags)), cor_matrix(fit(as.matrix(flags) * 1)))
  })

  test_that(paste("the", name, "model keeps names as text"), {
    names <- c("a b", "d\u00e9j\u00e0", "{stop('run')}", "`x`", "%s \\1")
    named <- `colnames<-`(suited(name, y), names)
    result <- fit(named)
    expect_identical(colnames(cor_matrix(result)), names)
    expect_identical(igraph::V(igraph::as.igraph(result))$name, names)
    expect_output(print(summary(result)), "{stop('run')}", fixed = TRUE)
    for (type in c("cor", "network")) {
      expect_s3_class(ggplot2::ggplot_build(plot(result, type)), "ggplot_built")
    }
    expect_refused(fit(replace(named, 201:300, NA)), "`\\{stop\\('run'\\)\\}`")
    expect_identical(colnames(cor_matrix(fit(unname(named)))), paste0("V", 1:5))
    expect_refused(fit(named[, c(1, 1, 2)]), "more than one column named `a b`")
  })

  test_that(paste("the", name, "model refuses bad columns by name"), {
    frame <- as.data.frame(suited(name, y))
    expect_refused(fit(cbind(frame, bad = "text")), "`bad`")
    expect_refused(fit(cbind(frame, bad = gl(5, 20))), "`bad`")
    expect_refused(fit(cbind(frame, bad = Sys.Date() + 1:100, worse = Sys.Date())), "`bad`")
    expect_refused(fit(cbind(frame, bad = paste0(1:100, ",5"))), "`bad`.*read as text")
    expect_refused(fit(cbind(frame, bad = NA)), "`bad`")
    expect_refused(fit(cbind(frame, bad = c(Inf, 0 * 1:99))), "`bad`")
    expect_condition(fit(cbind(frame, bad = 1)), "`bad`")
    expect_condition(fit(cbind(frame, bad = frame$x2)), "`x2`, `bad`")
    expect_refused(fit(frame[1]), "two variables")
    expect_refused(fit(frame[0, ]), "no rows")
  })

  test_that(paste("the", name, "model uses every observed value"), {
    holed <- replace(suited(name, y), cbind(1:100, 1:5), NA)
    holed[7, ] <- NA
    result <- brief(fitters[[name]], holed, warmup = 150)
    expect_gt(cor_matrix(result)[1, 2], 0.3)
    expect_false(anyNA(imputations(result, 2)))
    expect_equal(nobs(result), 99)
  })

  test_that(paste("the", name, "model takes odd shapes"), {
    shapes <- list(t(y)[, 1:12], y[, 1:2], cor(y) - 0.3, y[1:2, ])
    for (x in shapes) expect_proper(suppressWarnings(fit(suited(name, unname(x)))))
  })
}

for (name in names(continuous)) {
  test_that(paste("the", name, "model is free of units, and stands extremes"), {
    fit <- function(x) brief(continuous[[name]], x, warmup = 150, draws = 300)
    moved <- sweep(y + if (name == "volatility") 0 else 3e6, 2, 10^c(-8, -4, 0, 4, 8), "*")
    before <- draws_of(fit(y), c("cor", "n_edges"))
    expect_means(
      draws_of(fit(moved), c("cor", "n_edges")), colMeans(before),
      apply(before, 2, posterior::mcse_mean)
    )
    expect_proper(fit(example_rows(100, 5, 0.999)))
    expect_proper(fit(replace(y, 7, 1e6)))
  })
}

test_long("every prior runs across word boundaries and at 200 variables", {
  defaults <- list(
    prior_hciw(), prior_hcw(), prior_lkj(), prior_independent(), prior_pac_shrinkage(),
    prior_pac_selection(),
    prior_pac(), prior_ar1(), prior_common(), prior_grouped_correlations(),
    prior_grouped_variables(),
    prior_gwishart(), prior_hiw(), prior_inverse_wishart(), prior_covariance_selection(),
    prior_reference()
  )
  for (p in if (is_full_run()) c(64, 65, 100, 200) else 65) {
    data <- example_rows(250, p)
    for (prior in defaults) {
      expect_proper(brief(fit_gaussian, data, prior, chains = 1, warmup = 2, draws = 2))
    }
  }
})

test_that("every prior stands strong correlations, an outlier and few rows", {
  for (prior in every_prior(5)) {
    for (x in list(example_rows(100, 5, 0.999), replace(y, 7, 1e6), y[1:2, ])) {
      expect_proper(brief(fit_gaussian, x, prior))
    }
  }
})

test_that("ordinal columns may skip levels, have unused ones, and differ", {
  data <- data.frame(
    skips = c(1, 2, 5)[findInterval(y[, 1], c(0, 1)) + 1],
    unused = ordered(findInterval(y[, 2], -1:1), -1:5), two = y[, 3] > 0
  )
  expect_output(print(brief(fit_probit, data)), "1 < 2 < 5 in skips.*0 < 1 < 2 < 3 in unused")
  expect_setequal(
    predict(brief(fit_copula, data, margins = "rank"), type = "draws", seed = 1)[, , "unused"], 0:3
  )
})

test_that("sparse counts and half-missing mixed columns work, with predictions on their support", {
  withr::local_seed(1)
  data <- cbind(
    count = qpois(pnorm(y[, 1]), 0.06), flag = y[, 2] > 0, grade = round(y[, 3]), size = exp(y[, 4])
  )
  data[, -1][runif(300) < 0.5] <- NA
  fit <- brief(fit_copula, data, margins = "rank")
  results <- list(predict(fit, type = "draws", ndraws = 20), imputations(fit, 20))
  for (j in 1:4) {
    limits <- c(predict(fit)[, j], predict(fit, type = "interval")$upper[, j])
    expect_true(all(c(results[[1]][, , j], results[[2]][, , j], limits) %in% na.omit(data[, j])))
  }
})

test_that("a market of other dates is refused, and prices draw a warning", {
  returns <- industries[1:60, c(1, 4:6)]
  expect_refused(fit_capm(returns, industries[2:61, 1:2]), "`market` has other dates.*1974-02-01")
  expect_refused(fit_capm(ts(returns[-1], 1974), ts(industries$market[1:60], 1975)), "other dates")
  expect_s3_class(brief(fit_capm, returns, industries[1:60, 1:2]), "corbayes_capm")
  expect_warning(brief(fit_capm, EuStockMarkets[1:60, -1], EuStockMarkets[1:60, 1]), "prices")
})

test_that("a fit with everything fixed can still be shown", {
  for (prior in list(
    prior_independent(), prior_pac_shrinkage(0.5, 1), prior_hciw(graph = graph_fixed(diag(3)))
  )) {
    fit <- brief(fit_gaussian, scatter_stats(diag(9, 3), 9), prior, sd = 1)
    expect_output(print(summary(fit)), "Strongest")
    for (type in c("cor", "inclusion", "network", "trace", "pac")) {
      expect_s3_class(ggplot2::ggplot_build(plot(fit, type)), "ggplot_built")
    }
  }
})

test_that("irregular times and arrays are refused with the cure", {
  expect_refused(
    fit_gaussian(conc ~ Time, prior_ar1(), Theoph, "Subject", "Time"), "number of the visit"
  )
  expect_refused(fit_gaussian(iris3), "not a 50 x 4 x 3 array")
})

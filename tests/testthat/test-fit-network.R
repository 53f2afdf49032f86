latent <- example_rows(200, 5)
table <- withr::with_seed(2, data.frame(
  score = 50 + 10 * latent[, 1], smoker = c("no", "yes")[1 + (latent[, 2] > 0)],
  mood = findInterval(latent[, 3], -1:1) + 1, visits = qnbinom(pnorm(latent[, 4]), 2, mu = 6),
  pain = ordered(findInterval(latent[, 5], c(-0.5, 0.5)), labels = c("none", "some", "much")),
  age = rnorm(200, 40, 10), site = rep(c("north", "south"), 100)
))
nodes <- table[1:5]
network <- function(...) suppressMessages(brief(fit_network, ...))

test_that("types are inferred, shown and printed, and may be overridden", {
  expect_message(fit <- brief(fit_network, nodes), "1 count \\(visits\\)", class = "corbayes_types")
  expect_equal(unname(fit$types), c("continuous", "binary", "ordinal", "count", "ordinal"))
  expect_output(print(fit), "2 ordinal \\(mood, pain\\)")
  expect_equal(network(nodes, types = c(mood = "continuous"))$margins[3], "normal")
  expect_equal(network(nodes[c(1, 3)], types = "ordinal")$margins, c("adjusted_rank", "ordinal"))
  expect_refused(network(nodes, types = c(sleep = "binary")), "`sleep`: no such variable")
  expect_refused(network(nodes, types = "nominal"), "must be among")
  expect_refused(network(nodes, types = c(mood = "binary")), "more than two values")
  expect_refused(network(nodes, types = c(score = "count")), "whole numbers")
  expect_refused(network(nodes, types = c(pain = "continuous")), "has labels")
  withr::local_seed(1)
  columns <- list(
    binary = c(TRUE, FALSE, NA), binary = c(0.5, 1.5, 0.5), ordinal = sample(0:10, 300, TRUE),
    ordinal = 25 * sample(0:4, 300, TRUE), count = rpois(300, 4) * 2, count = rgeom(300, 0.5),
    continuous = round(rnorm(300, 170, 10)), continuous = round(rnorm(300, 0, 10))
  )
  expect_equal(unname(sapply(columns, inferred_type, "x", "y")), names(columns))
})

test_that("columns that are no variables are refused, with the cure", {
  withr::local_seed(1)
  for (id in list(1:200, sample(200) + 1000, paste0("s", 1:200), factor(1:200), 7 * 1:200)) {
    expect_refused(network(cbind(key = id, nodes)), "`key`.*identifier.*Drop it")
  }
  expect_refused(network(cbind(subject_id = rep(1:50, 4), nodes)), "identifier")
  expect_equal(network(cbind(key = 1:200, nodes), types = c(key = "continuous"))$variables$p, 6)
  for (colour in list(gl(4, 50, labels = letters[1:4]), rep(letters[1:4], 50))) {
    expect_refused(network(cbind(nodes, colour)), "`colour`.*nominal.*`by`")
  }
  expect_refused(network(cbind(nodes, one = TRUE)), "`one`.*constant")
  expect_refused(network(cbind(nodes, day = as.Date("2020-01-01") + 1:200)), "class Date")
  expect_refused(network(nodes, prior_reference()), "discrete.*improper")
  coded <- replace(nodes, "mood", list(replace(nodes$mood, 1:3, 99)))
  expect_warning(network(coded), "`mood`.*99.*make it NA", class = "corbayes_data_warning")
})

test_that("a matrix with its n is the fit to the rows, and its faults are named", {
  rows <- suppressMessages(fit_network(latent, seed = 1))
  fit <- fit_network(cor(latent), n = 200, seed = 2)
  expect_equal(nobs(fit), 200)
  error <- function(fit) apply(draws_of(fit, "pcor"), 2, mean_error)
  expect_z(upper(pcor_matrix(fit) - pcor_matrix(rows)) / sqrt(error(fit)^2 + error(rows)^2))
  s <- cov(latent)
  same <- function(y) expect_equal(cov_matrix(network(y, n = 200)), cov_matrix(network(s, n = 200)))
  same(replace(s, upper.tri(s), NA))
  same(data.frame(name = colnames(s), s, row.names = NULL))
  for (y in list(s, unname(s), as.data.frame(cor(latent)))) expect_refused(network(y), "as `n`")
  indefinite <- from_upper(c(0.9, 0.9, -0.9), 3)
  for (y in list(indefinite, cor(latent[, c(1, 1, 2)]) |> unname())) {
    expect_refused(network(y, n = 200), "not positive definite.*Give the rows")
  }
  expect_equal(nobs(network(cor(latent[1:4, ]), n = 4)), 4)
  expect_refused(network(latent, n = 200), "leave `n` out")
  expect_refused(network(s, n = 200, types = "ordinal"), "need rows")
})

test_that("mixed types have the copula's posterior, in the user's units", {
  y <- nodes[c("score", "mood", "pain")]
  y$score[1:20] <- y$mood[15:30] <- NA
  formula <- cbind(score, mood, pain) ~ age
  data <- cbind(y, age = table$age)
  ours <- suppressMessages(fit_network(formula, prior_lkj(), data, seed = 1))
  # The prior on the variance that comes from those on the inverse scale and two coefficients.
  theirs <- fit_copula(
    formula, prior_lkj(), c("normal", "ordinal", "ordinal"), data,
    margin_prior = margin_prior(variance = c(1.5, 0.005)), seed = 1
  )
  families <- c("coef", "sd", "cutpoint", "cor")
  other <- draws_of(theirs, families)
  expect_means(draws_of(ours, families), colMeans(other), apply(other, 2, mean_error))
})

test_that("a formula removes what a covariate explains, for every type", {
  withr::local_seed(1)
  age <- rnorm(500, 40, 10)
  z <- matrix(rnorm(2000), 500) + (age - 40) / 10
  data <- data.frame(a = z[, 1], b = z[, 2] > 0, c = findInterval(z[, 3], -1:1), age)
  data$d <- round(exp(1.5 + z[, 4] / 2))
  fit <- suppressMessages(fit_network(~age, data = data, seed = 1))
  expect_equal(fit$variables$names, letters[1:4])
  expect_true(is_converged(fit))
  expect_false(any(edge_table(fit)$verdict == "present"))
  slopes <- draws_of(fit, "coef")[, c(2, 4, 6, 8)]
  expect_z((colMeans(slopes) - 0.1) / apply(slopes, 2, sd))
  counts <- posterior_predict(fit, resp = "d", ndraws = 400, seed = 1)
  for (measure in list(median, function(d) cor(d, age, method = "spearman"))) {
    replicates <- apply(counts, 1, measure)
    expect_true(measure(data$d) >= min(replicates) && measure(data$d) <= max(replicates))
  }
  expect_refused(network(cbind(a, b) ~ 0 + age, data = data), "intercept")
})

test_that("every observed value is used, and all results work on mixed types in groups", {
  table[cbind(1:50, 1:5)] <- NA
  fit <- network(~ age * site, data = table, by = "site")
  expect_equal(nobs(fit), 200)
  expect_equal(dim(coef(fit, by = "north")), c(2, 5))
  expect_equal(levels(edge_table(fit)$by), c("north", "south"))
  expect_equal(nrow(edge_differences(fit)), 10)
  completed <- imputations(fit, 3)
  expect_true(!anyNA(completed) && all(completed[, , "visits"] %in% table$visits))
  expect_equal(dim(predict(fit, table[1:3, ])), c(3, 5))
  expect_output(print(summary(fit)), "Strongest")
  expect_true("pcor[1,2]" %in% generics::tidy(fit)$term)
  expect_refused(dic(fit), "rank margin")
  twice <- unchecked(resume(unchecked(resume(fit, 2)), 3))
  expect_identical(twice$parts, unchecked(resume(fit, 5))$parts)
  expect_true(is.finite(dic(network(table[c(1:3, 7)], by = site, share = "correlation"))$dic))
})

test_that("units and the order of the columns do not matter", {
  prior <- prior_gwishart(scale = diag(5))
  # Reflections magnify a rounding error, so two chains keep together for a few iterations only.
  start <- function(y) network(y, prior, warmup = 3, draws = 3)
  fit <- start(nodes)
  moved <- start(transform(nodes, score = 1000 * score - 3, visits = visits^2))
  expect_equal(pcor_matrix(moved), pcor_matrix(fit), tolerance = 1e-6)
  long <- function(y) suppressMessages(fit_network(y, seed = 1))
  forward <- draws_of(long(nodes), "cor[1,2]")
  expect_means(draws_of(long(nodes[5:1]), "cor[4,5]"), mean(forward), mean_error(forward))
})

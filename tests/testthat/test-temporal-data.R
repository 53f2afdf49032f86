# The prompts as users have them.
rows <- series_rows()
gaps <- c(2, 3, 9, 12, 19, 40, 41, 42)

test_that("series end with their day and at long gaps, and have places for missed prompts", {
  prompts <- list(
    person = factor(c(2, 1, 1, 1, 1, 1, 1)), day = factor(c(1, 1, 1, 2, 1, 1, 1)),
    time = c(5, 4, 1, 5, NA, 9, 10)
  )
  expect_equal(series_layout(prompts, max_gap = 2), list(
    line = c(3, 3, 3, 2, 6, 7, 5, 4, 1), is_missed = 1:9 %in% 2:3,
    earlier = c(0:3, 0:1, 0, 0, 0)
  ))
  expect_equal(consecutive_answers(series_layout(prompts, max_gap = 10)), 1)
})

test_that("a missed prompt may be absent or NA, and the rows may be in any order", {
  absent <- brief_temporal(rows[-gaps, ])
  blank <- rows
  blank[gaps, c("a", "b")] <- NA
  blank <- rbind(blank, data.frame(id = c(1, 99, NA), day = 1, time = NA, a = NA, b = NA))
  expect_equal(as.matrix(brief_temporal(blank)), as.matrix(absent))
  untimed <- brief_temporal(blank[seq_len(nrow(rows)), -3], time = NULL)
  expect_equal(as.matrix(untimed), as.matrix(absent))
  tables <- function(data) {
    calls <- recorded_calls(c("cpp_model", "cpp_lags"), brief_temporal(data))
    list(calls$cpp_model[[1]]$groups[[1]]$y, calls$cpp_lags[[1]]$term)
  }
  shuffled <- rows[-gaps, ][withr::with_seed(1, sample(nrow(rows) - length(gaps))), ]
  expect_equal(tables(shuffled), tables(rows[-gaps, ]), ignore_attr = TRUE)
  expect_match(
    format(absent)[1], "8 people, 136 answered prompts and 3 missed between, 110 usable pairs"
  )
})

test_that("every answer is used: without a time, alone, constant, or after a break", {
  untidy <- rbind(rows, data.frame(
    id = c(1, 9, 2, 2), day = c(1, 1, 3, 3), time = c(NA, 1, 40, 41), a = 1:4 / 3, b = NA
  ))
  untidy$b[untidy$id == 3] <- 2
  fit <- brief_temporal(untidy)
  expect_equal(nobs(fit), nrow(untidy))
  printed <- paste(format(fit), collapse = " ")
  expect_match(printed, "9 people")
  expect_match(printed, "1 answer has no day or time")
  expect_match(printed, "As an approximation, a series starts afresh after more than 10")
  rated <- brief_temporal(transform(untidy, b = findInterval(b, -1:1)), random = "lags", lags = 2)
  expect_true(all(is.finite(edge_table(rated, of = "temporal", unit = 9)$estimate)))
  expect_equal(dim(predict(rated, ndraws = 5, seed = 1)), c(9, 2))
  expect_no_match(paste(format(brief_temporal(untidy, max_gap = 50)), collapse = " "), "afresh")
})

test_that("days may be several columns, and times dates or numbered labels", {
  fit <- brief_temporal(rows)
  periods <- transform(rows, period = day > 2, day = (day - 1) %% 2)
  expect_refused(brief_temporal(periods[-6]), "several columns, such as a period and a day")
  expect_equal(as.matrix(brief_temporal(periods, day = c("period", "day"))), as.matrix(fit))
  dated <- transform(rows, time = as.Date("2024-02-26") + time)
  expect_equal(as.matrix(brief_temporal(dated)), as.matrix(fit))
  labelled <- transform(rows, time = paste("beep", time + 7), id = paste0("p", id))
  expect_equal(as.matrix(brief_temporal(labelled)), as.matrix(fit))
})

test_that("a repeated prompt is refused with its rows, unless `subset` drops it", {
  twice <- rows[c(seq_len(nrow(rows)), 8), ]
  expect_refused(brief_temporal(twice), "rows 8, 145: id 1, day 2, time 2")
  kept <- suppressMessages(unchecked(fit_temporal(
    twice, id = "id", day = "day", time = "time", subset = !duplicated(cbind(id, day, time)),
    chains = 2, warmup = 50, draws = 50, seed = 1
  )))
  expect_equal(as.matrix(kept), as.matrix(brief_temporal(rows)))
})

test_that("what cannot be fitted gets an error that names the cause", {
  expect_refused(brief_temporal(rows, id = "who"), "no column `who`")
  expect_refused(brief_temporal(rows, id = rows$id), "`id` must be the name of a column")
  expect_refused(brief_temporal(rows, day = "time"), "different columns")
  expect_refused(brief_temporal(transform(rows, time = time / 4)), "count the occasions")
  expect_refused(brief_temporal(transform(rows, time = time * 90)), "that happens nowhere")
  expect_refused(brief_temporal(rows, lags = 6), "answer 7 prompts in a row of one day")
  expect_refused(brief_temporal(rows, lags = 0), "`lags`")
  expect_refused(brief_temporal(transform(rows, age = sqrt(id))), "`age`.*never changes")
  expect_refused(brief_temporal(replace(rows, cbind(5, 1), NA)), "`id`.*missing")
  expect_refused(brief_temporal(rows[-5]), "at least two variables")
  expect_refused(brief_temporal(cbind(a, b) ~ (time | id), data = rows), "cannot have the term")
  expect_refused(brief_temporal(cbind(a, b) ~ 0 + time, data = rows), "intercept")
  expect_refused(brief_temporal(rows, prior_reference()), "proper")
  one <- rows[rows$id == 1, ]
  expect_refused(brief_temporal(one, random = "lags"), "several people")
  expect_refused(brief_temporal(one, effects_prior = prior_lkj()), "several people")
})

test_that("answers that were centred on each person draw a warning", {
  expect_warning(brief_temporal(transform(rows, b = b - ave(b, id))), "`b`.*centred")
})

test_that("the nodes are the columns that nothing else uses, and a fit can be updated", {
  rows$x <- sin(seq_len(nrow(rows)))
  fit <- suppressMessages(unchecked(fit_temporal(
    ~ x + time, rows,
    id = "id", day = "day", time = "time", chains = 1, warmup = 20, draws = 20, seed = 1
  )))
  expect_equal(dimnames(coef(fit)), list(c("(Intercept)", "x", "time"), c("a", "b")))
  smaller <- suppressMessages(unchecked(update(fit, . ~ . - x, lags = 2)))
  expect_equal(rownames(coef(smaller)), c("(Intercept)", "time"))
  expect_equal(unique(edge_table(smaller, of = "temporal")$lag), 1:2)
})

test_that("a change of units changes no network", {
  fit <- brief_temporal(rows[-gaps, ], prior_lkj(), effects_prior = prior_lkj())
  scaled <- brief_temporal(
    transform(rows[-gaps, ], a = 1024 * a + 7), prior_lkj(), effects_prior = prior_lkj()
  )
  expect_equal(
    edge_table(scaled, of = "temporal"), edge_table(fit, of = "temporal"), tolerance = 1e-4
  )
  expect_near(pcor_matrix(scaled, of = "between"), pcor_matrix(fit, of = "between"), 1e-5)
})

test_that("a run of any mix of items resumes as if it had not stopped", {
  rows <- transform(rows, c = a + b > 0, d = findInterval(a - b, -1:1), e = round(exp(b + sin(a))))
  rows$x <- replace(sin(seq_len(nrow(rows))), 5:6, NA)
  fit <- function(draws) {
    suppressWarnings(brief_temporal(
      ~x, data = rows[-gaps, ], lags = 2, random = "lags", types = c(e = "count"), draws = draws
    ))
  }
  saved <- readRDS(saved_file(fit(10)))
  expect_equal(unname(saved$types), c("continuous", variable_types))
  expect_equal(as.matrix(unchecked(resume(saved, draws = 10))), as.matrix(fit(20)))
})

test_that("every proper prior serves both undirected networks", {
  rows <- series_rows(lag = diag(0.3, 4))
  for (prior in every_prior(4)) {
    if (inherits(prior, "corbayes_reference")) next
    fit <- brief_temporal(rows, prior, effects_prior = prior, chains = 1, warmup = 5, draws = 5)
    expect_true(all(is.finite(c(cov_matrix(fit), cov_matrix(fit, of = "between")))))
  }
})

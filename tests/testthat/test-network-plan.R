pilot_rows <- example_rows(80, 5)
pilot <- suppressMessages(brief(fit_network, pilot_rows, warmup = 100, draws = 500))
planned <- function(fit, ...) unchecked(plan_network(fit, ..., progress = FALSE))

test_that("a larger study finds more, and a huge one finds the truth", {
  plan <- planned(pilot, c(15, 80, 20000), 8)
  expect_s3_class(plan, "data.frame")
  expect_named(plan, c("n", "sensitivity", "specificity", "undecided", "correlation"))
  expect_identical(plan$n, c(15L, 80L, 20000L))
  expect_true(all(diff(plan$sensitivity) > 0) && all(diff(plan$correlation) > 0))
  expect_gt(min(unlist(plan[3, c("sensitivity", "specificity", "correlation")])), 0.9)
  expect_gt(plan$undecided[1], plan$undecided[3])
  expect_identical(nrow(attr(plan, "replicates")), 24L)
  drawn <- ggplot2::layer_data(plot(plan), 3)
  expect_equal(drawn$y, unlist(plan[-1], use.names = FALSE))
})

test_that("a plan repeats from its seed, on workers too, and leaves the session as it was", {
  withr::local_seed(1)
  last <- last_fit()
  stream <- .Random.seed
  plan <- planned(pilot, 30, 3)
  expect_identical(.Random.seed, stream)
  expect_identical(last_fit(), last)
  expect_false(identical(planned(pilot, 30, 3, seed = 2), plan))
  skip_if_not_installed("future.apply")
  before <- future::plan(future::multisession, workers = 2)
  withr::defer(future::plan(before))
  expect_identical(planned(pilot, 30, 3), plan)
})

test_that("a simulated study has the pilot's margins, groups and gaps, and its draw's network", {
  rows <- data.frame(
    score = replace(5 + 2 * pilot_rows[, 1], 1:8, NA), answer = pilot_rows[, 2] > 0.5,
    rating = ordered(findInterval(pilot_rows[, 3], c(-1, 0, 1)), labels = c(2, 4, 6, 9)),
    count = round(exp(1 + pilot_rows[, 4])), arm = rep(c("a", "b"), c(20, 60))
  )
  fit <- suppressMessages(brief(fit_network, rows, by = "arm", share = "edges"))
  data <- simulated_study(fit, list(n = 4000, draw = 7, seed = 1))$data
  expect_equal(as.vector(table(data$group)), c(1000, 3000))
  expect_identical(sum(is.na(data$y)), 400L)
  expect_setequal(data$y[, "rating"], 0:3)
  expect_true(all(data$y[, "count"] %in% rows$count))
  expect_near(colMeans(data$y[, 2:3]), colMeans(fit$data$y[, 2:3]), 0.4)
  expect_identical(nrow(planned(fit, 100, 1)), 1L)

  summarised <- brief(fit_network, cor(pilot_rows), n = 80) |> suppressMessages()
  for (own in list(pilot, summarised)) {
    data <- simulated_study(own, list(n = 20000, draw = 7, seed = 1))$data
    sample <- if (is.null(data$y)) cov2cor(data$scatter) else cor(data$y)
    expect_near(upper(sample), draws_of(own, "cor")[7, ], 4 / sqrt(20000))
  }
  expect_identical(nrow(planned(summarised, 50, 1)), 1L)
})

test_that("a plan that cannot be made is refused", {
  expect_refused(plan_network(pilot, "many"), "a vector of sample sizes")
  expect_refused(plan_network(pilot, c(50, 2.5)), "`n` must be")
  expect_refused(plan_network(pilot, 50, replicates = 0), "`replicates` must be")
  expect_error(plan_network(brief(fit_gaussian, pilot_rows, prior_lkj()), 50), "prior on graphs")
  site <- rep(1:8, 10)
  nested <- suppressMessages(brief(fit_network, pilot_rows ~ (1 | site)))
  expect_error(plan_network(nested, 50), "independent rows")
  covariates <- example_rows(80, 8)[80:1, ]
  adjusted <- suppressMessages(brief(fit_network, pilot_rows ~ covariates))
  expect_refused(planned(adjusted, 5, 1), "A simulated study of 5 rows cannot be fitted")
})

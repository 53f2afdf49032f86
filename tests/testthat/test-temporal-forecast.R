rows <- series_rows(people = 6, prompts = 8)
rows$b <- 3 * rows$b + rows$time
fit <- brief_temporal(cbind(a, b) ~ time, data = rows, draws = 500)

# A law of two variables with two lags, for one draw and one unit.
lag <- matrix(c(0.5, 0.2, -0.3, 0.4, 0.1, 0, 0.2, -0.2), 2)
early_lag <- matrix(c(0.6, 0.1, 0, 0.3), 2)
covariances <- list(diag(c(2, 1.5)), matrix(c(1.2, 0.3, 0.3, 1), 2), ar_matrix(2, 0.6))
# The joint covariance of the errors of four rows, one row's after another's.
filter <- diag(8)
filter[3:4, 1:2] <- -early_lag
filter[5:6, c(3:4, 1:2)] <- filter[7:8, c(5:6, 3:4)] <- -lag
joint <- solve(filter, t(solve(filter, as.matrix(Matrix::bdiag(covariances[c(1:3, 3)])))))

filtered <- function(lower, upper, draws, particles = 16) {
  each <- function(values) matrix(values, length(values), draws)
  laws <- list(
    order = 2, unit_count = 1, lag = each(lag), cov = each(covariances[[3]]),
    early_lag = each(early_lag), early_cov = each(unlist(covariances[1:2]))
  )
  by_draw <- function(limits) t(matrix(limits, 2))[rep(1:4, each = draws), ]
  rows <- list(earlier = 0:3, unit = rep(1, 4), is_forecast = rep(1, 4))
  cpp_filter_series(rows, laws, by_draw(lower), by_draw(upper), particles, 1L)
}

test_that("the filter has the normal density of exact values, with or without gaps", {
  y <- c(0.3, -1, 1.2, 0.4, -0.5, 0.8, 0.1, 1.5)
  expect_equal(sum(filtered(y, y, 1)$log_density), plain_normal_log_density(t(y), joint))
  seen <- c(1, 2, 6, 7, 8)
  found <- filtered(replace(y, -seen, -Inf), replace(y, -seen, Inf), 4000)
  exact <- plain_normal_log_density(t(y[seen]), joint[seen, seen])
  expect_means(exp(rowSums(found$log_density) - exact), 1)
  # The forecast of the last row must not use its own values.
  before <- c(1, 2, 6)
  last <- filtered(replace(y, -seen, -Inf), replace(y, -seen, Inf), 4000, 200)$forecast
  last <- tail(last, 4000)
  expect_means(last, drop(joint[7:8, before] %*% solve(joint[before, before], y[before])))
})

test_that("the filter has the probability of intervals", {
  skip_if_not_installed("mvtnorm")
  lower <- c(0, -Inf, 0.5, -1, -Inf, -Inf, 1, -Inf)
  upper <- c(Inf, 0, 1.5, 0.2, Inf, Inf, Inf, 0.3)
  exact <- withr::with_seed(1, mvtnorm::pmvnorm(lower, upper, sigma = joint, abseps = 1e-7))
  found <- filtered(lower, upper, 4000)
  expect_means(exp(rowSums(found$log_density)), exact[1], attr(exact, "error") / 3.5)
})

# The mean of a person's prompt, `ahead` of the `last` row, under each draw.
plain_forecasts <- function(fit, last, ahead) {
  t(sapply(seq_len(draw_count(fit)), function(draw) {
    own <- fit$term_parts$between$draws$effects[draw, last$id + c(0, 6)]
    level <- function(time) drop(c(1, time) %*% matrix(fit$draws$coef[draw, ], 2)) + own
    errors <- unlist(last[c("a", "b")]) - level(last$time)
    lag <- fit$draws$unit_lag[draw, last$id + 6 * 0:3] %||% fit$draws[["lag"]][draw, ]
    for (step in seq_len(ahead)) errors <- drop(matrix(lag, 2) %*% errors)
    level(last$time + ahead) + errors
  }))
}

test_that("forecasts go on from each person's last answer, with their trend and their lags", {
  last <- rows[rows$id == 4 & rows$day == 3 & rows$time == 8, ]
  varying <- brief_temporal(cbind(a, b) ~ time, data = rows, draws = 500, random = "lags")
  for (own in list(fit, varying)) {
    draws <- predict(own, type = "draws", horizon = 2, unit = 4:5, ndraws = 4000, seed = 1)
    expect_equal(dimnames(draws)[-1], list(c("4+1", "4+2", "5+1", "5+2"), c("a", "b")))
    for (ahead in 1:2) expect_means(draws[, ahead, ], colMeans(plain_forecasts(own, last, ahead)))
  }
  expect_equal(dim(predict(fit, ndraws = 10)), c(6, 2))
  limits <- predict(fit, type = "interval", unit = 4, level = 0.8, ndraws = 4000, seed = 1)
  expect_near((limits$upper - limits$lower) / (2 * qnorm(0.9) * sigma(fit)), 1.03, 0.08)
})

test_that("new prompts use the earlier answers of their day, and none across a night", {
  new <- data.frame(id = 2, day = c(4, 4, 5), time = c(1, 2, 3), a = c(9, NA, NA), b = c(0, NA, NA))
  draws <- predict(fit, new, "draws", ndraws = 4000, seed = 1)
  expect_means(draws[, 2, ], colMeans(plain_forecasts(fit, new[1, ], 1)))
  expect_means(cbind(draws[, 1, ], draws[, 3, ]), c(t(fitted(fit)[c(25, 27), ])))
  fitted_day <- rows[rows$id == 2 & rows$day == 1, ]
  draws <- predict(fit, fitted_day[5, 1:3], "draws", ndraws = 4000, seed = 1)
  expect_means(draws[, 1, ], colMeans(plain_forecasts(fit, fitted_day[4, ], 1)))
  stranger <- predict(fit, data.frame(id = 7, day = 1, time = 2), "draws", ndraws = 4000, seed = 1)
  expect_means(stranger[, 1, ], drop(c(1, 2) %*% coef(fit)))
  expect_refused(predict(fit, transform(new, id = 7)), "not in the fit")
  expect_refused(predict(fit, new[c(1, 1), ]), "repeats")
  expect_refused(predict(fit, new, horizon = 2), "either")
  moody <- brief_temporal(cbind(a, b) ~ x, data = transform(rows, x = sin(seq_along(a))))
  expect_refused(predict(moody), "need values of `x`")
})

test_that("replicates have the dependence and the spread of the answers", {
  rated <- series_rows(people = 20, prompts = 10, lag = diag(c(0.7, 0.3)))
  rated <- transform(rated, a = findInterval(a, -2:2), b = round(exp(b / 2 + 2)))
  fit <- brief_temporal(rated, types = c("ordinal", "count"), warmup = 200, draws = 100)
  features <- function(y) {
    later <- which(rated$time > 1)
    c(cor(y[later, 1], y[later - 1, 1]), mean(y[, 1] %in% c(0, 5)), quantile(y[, 2], 0.8) / 20)
  }
  replicates <- posterior_predict(fit, ndraws = 100, seed = 1)
  by_draw <- apply(replicates, 1, features)
  expect_near((rowMeans(by_draw) - features(as.matrix(rated[4:5]))) / apply(by_draw, 1, sd), 0, 3)
  expect_near(tapply(colMeans(replicates[, , 1]) - fitted(fit)[, 1], rated$id, mean), 0, 0.15)
})

test_that("cross-validation runs forward in time, and finds the lag order", {
  withr::local_seed(1)
  second <- series_rows(people = 5, days = 2, prompts = 40, lag = diag(0, 2))
  for (i in which(second$time > 2)) second$a[i] <- second$a[i] - 0.7 * second$a[i - 2]
  second <- second[sample(nrow(second), 360), ]
  fits <- lapply(1:2, function(lags) brief_temporal(second, lags = lags))
  scores <- unchecked(lapply(fits, loo::kfold, K = 2))
  folds <- attr(scores[[1]], "folds")
  in_order <- order(second$id, second$day, second$time)
  expect_false(any(tapply(folds[in_order], second$id[in_order], is.unsorted)))
  expect_equal(nrow(scores[[1]]$pointwise), sum(folds > 1))
  gain <- scores[[2]]$pointwise[, 1] - scores[[1]]$pointwise[, 1]
  expect_gt(sum(gain), 4 * total_error(gain))
  table <- unchecked(compare_fits(one = fits[[1]], two = fits[[2]], K = 2))
  expect_equal(table["two", "cv_score"], scores[[2]]$estimates[1, 1])
  expect_refused(loo::kfold(fits[[1]], folds = 4 - folds), "must not fall")
})

test_that("a held-out prompt is scored given the one before it", {
  held_out <- which(rows$day == 3 & rows$time > 6)
  spec <- fit_specification(fit)
  refit <- unchecked(sample_fit(on_units(spec, -held_out), like_settings(fit)))
  found <- score_fold(refit, data_of_units(spec$data, held_out))$log_density
  chosen <- spaced_draws(refit, scored_draws)
  covariances <- whole_matrices(refit, "cov")
  for (k in c(1, 4)) {
    forecasts <- plain_forecasts(refit, rows[held_out[k] - 1, ], 1)
    errors <- sweep(forecasts, 2, unlist(rows[held_out[k], 4:5]))
    logs <- sapply(chosen, function(draw) {
      plain_normal_log_density(t(errors[draw, ]), covariances[draw, , ])
    })
    expect_equal(found[k], log_mean_exp(logs))
  }
})

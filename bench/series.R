# Simulated experience sampling, and its data for bench/stan/temporal.stan.

# The covariance of a stationary autoregression with the matrix `lag`.
stationary_covariance <- function(lag, innovations) {
  matrix(solve(diag(length(lag)) - kronecker(lag, lag), as.vector(innovations)), nrow(lag))
}

# Each day is a stretch of a stationary series. A share of the prompts is `missed`, and has no row.
# Each person's coefficients differ from `lag` by normals with the standard deviation `spread`.
simulated_prompts <- function(people, days, prompts, lag, innovations, between, missed = 0,
                              spread = 0) {
  p <- nrow(lag)
  normal <- function(count, covariance) matrix(rnorm(count * p), count) %*% chol(covariance)
  rows <- do.call(rbind, lapply(seq_len(people), function(id) {
    repeat {
      own <- lag + rnorm(p^2, 0, spread)
      if (max(Mod(eigen(own, only.values = TRUE)$values)) < 0.95) break
    }
    errors <- list(normal(days, stationary_covariance(own, innovations)))
    for (time in seq_len(prompts - 1)) {
      errors[[time + 1]] <- errors[[time]] %*% t(own) + normal(days, innovations)
    }
    y <- sweep(do.call(rbind, errors), 2, normal(1, between), "+")
    data.frame(id, day = seq_len(days), time = rep(seq_len(prompts), each = days), y = y)
  }))
  names(rows)[-(1:3)] <- paste0("y", seq_len(p))
  rows <- rows[runif(nrow(rows)) >= missed, ]
  rows[order(rows$id, rows$day, rows$time), ]
}

# Our fit of the model that the Stan program has.
fit_like_stan <- function(rows, ...) {
  suppressMessages(fit_temporal(
    rows, prior_lkj(1),
    id = "id", day = "day", time = "time", types = "continuous", effects_prior = prior_lkj(1),
    margin_prior = margin_prior(coef_sd = 5, variance = c(2, 1), autoscale = FALSE), ...
  ))
}

# `patterns` has a row for each pattern of edges, and `fit` gives the units of the lags' priors.
temporal_stan_data <- function(rows, fit, patterns, centred) {
  days <- split(rows, rows[c("day", "id")], drop = TRUE)
  filled <- do.call(rbind, lapply(days, function(own) {
    times <- seq(min(own$time), max(own$time))
    data.frame(
      person = match(own$id[1], unique(rows$id)), is_first = times == times[1],
      own[match(times, own$time), -(1:3)]
    )
  }))
  y <- as.matrix(filled[-(1:2)])
  p <- ncol(y)
  classes <- split(seq_len(p^2), as.vector(diag(p)))
  log_prior <- rowSums(do.call(cbind, lapply(classes, function(own) {
    -lchoose(length(own), rowSums(patterns[, own, drop = FALSE]))
  })))
  list(
    p = p, n = nrow(y), people = max(filled$person), missed_count = sum(is.na(y[, 1])),
    first_count = sum(filled$is_first), pattern_count = nrow(patterns), y = replace(y, is.na(y), 0),
    person = filled$person, missed = which(is.na(y[, 1])), first = which(filled$is_first),
    later = which(!filled$is_first), earlier = which(!filled$is_first) - 1,
    pattern = array(patterns, c(nrow(patterns), p, p)), log_pattern_prior = as.array(log_prior),
    units = fit$variables$spread, coef_sd = 5, variance_prior = c(2, 1), centred = centred
  )
}

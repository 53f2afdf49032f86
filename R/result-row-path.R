# The predictive density of one row by path sampling; see src/models/matrices/added_row.h.
#
# The path adds a normal row with fixed errors e, whose density q(e) depends on the matrix alone.
# The row's true density p(y) has the coefficients and margins too, and may lack some cells. With
# E_1 the mean at the path's end, E p(y) = E q(e) E_1 (p(y) / q(e)). That holds for any e, and the
# last ratio varies little if e is near the row's own errors.

aimed_path_error <- 0.12
# In microseconds of one core, as in R/run-length.R, for all the chains together.
most_path_cost <- 3e6
least_path_steps <- 12

has_row_path <- function(fit, rows) {
  all(margins_have(fit, "is_continuous")) &&
    !has_single_response(fit) && !identical(fit$row_scale, "volatility") &&
    (is.null(fit$by) || (fit$by$share == "nothing" && !is.null(rows$group)))
}

# A list of the `log_density` of `row` and its `mcse`. `variance` is that of its log density over
# the fit's draws, which sets the first length of the path. If that leaves too large an error, a
# longer one takes its place.
path_density <- function(fit, row, variance) {
  chains <- fit$settings$chains
  most <- max(least_path_steps, most_path_cost / cap_cost * update_cap(fit) / (2.5 * chains))
  steps <- ceiling(min(max(variance / (4 * chains * aimed_path_error^2), least_path_steps), most))
  found <- follow_row_path(fit, row, steps)
  longer <- floor(min(steps * (found$mcse / aimed_path_error)^2, most))
  if (longer > 2 * steps) follow_row_path(fit, row, longer) else found
}

# Each chain goes up in so many `steps`, stays at the top for half as many, and comes down again. A
# chain lags behind its target, and the two directions cancel that bias to first order.
follow_row_path <- function(fit, row, steps) {
  group <- if (is.null(fit$by)) 1L else match_labels(row$group, fit$by$levels)
  row$group <- NULL
  errors <- typical_errors(group_fits(fit)[[group]], row)
  nodes <- path_nodes(attr(errors, "squares") / fit$n, steps)
  powers <- c(nodes$power, rep(1, ceiling(steps / 2)), rev(nodes$power))
  path <- draws_along_path(fit, list(group = group, errors = errors, powers = powers))
  added <- matrix(path$draws$added_row, length(powers))
  up <- seq_len(steps)
  both_ways <- cbind(added[up, ], added[length(powers) + 1 - up, ]) * nodes$weight
  quarters <- rowsum(both_ways, ceiling(4 * seq_len(steps) / steps))
  top <- with_spaced_draws(path, 500, which(rep_len(powers == 1, length(added))))
  ratios <- drop(row_densities(top, row, pointwise = TRUE)$pointwise - t(top$draws$added_row))
  correction <- mean_density_errors(rbind(ratios))
  list(
    log_density = sum(quarters) / ncol(quarters) + log_mean_exp(ratios),
    mcse = sqrt(sum(apply(quarters, 1, stats::var)) / ncol(quarters) + correction$mcse^2)
  )
}

# The midpoint rule for the integral over the power t. Under a conjugate prior, the mean of e'K e
# falls as 1 / (1 + curvature t), so the nodes are evenly spaced in log(1 + curvature t).
path_nodes <- function(curvature, steps) {
  length <- log1p(max(curvature, 1e-6))
  place <- (seq_len(steps) - 0.5) / steps * length
  list(power = expm1(place) / expm1(length), weight = exp(place) * length / (steps * expm1(length)))
}

# The row's mean errors over some draws, on the scale of the fit's matrix, with e'K e as "squares".
# A missing cell has its conditional mean, and the errors of a t row are shrunk by their mean
# weight.
typical_errors <- function(fit, row) {
  fit <- with_spaced_draws(fit, 50)
  arguments <- margin_arguments(fit, row, seq_len(draw_count(fit)))
  errors <- vapply(seq_len(fit$variables$p), function(j) {
    given <- arguments(j)
    mean(do.call(margin_of(fit, j)$to_scores, c(list(row$y[1, j]), given))$lower)
  }, numeric(1))
  scaled <- matrix_has_scales(fit)
  if (scaled) errors <- errors * colMeans(all_scales(fit))
  precision <- stored_mean(fit, if (scaled) "inverse_cov" else "inverse_cor")
  absent <- is.na(errors)
  if (any(absent)) {
    given <- precision[absent, !absent, drop = FALSE] %*% errors[!absent]
    errors[absent] <- -solve(precision[absent, absent], given, tol = 0)
  }
  squares <- sum(errors * precision %*% errors)
  df <- mean(row_df(fit, seq_len(draw_count(fit))))
  weight <- if (is.finite(df)) (df + sum(!absent)) / (df + squares) else 1
  structure(errors * sqrt(weight), squares = squares * weight)
}

# The fit of the row's group, with a draw for each of the `added` row's powers. The random streams
# depend on the row, so that the errors of different rows average out.
draws_along_path <- function(fit, added) {
  done <- max(vapply(fit$states, `[[`, numeric(1), "iteration"))
  seed <- bitwXor(fit$settings$seed, strtoi(substr(rlang::hash(signif(added$powers)), 1, 7), 16L))
  settings <- chain_settings(warmup = min(fit$settings$warmup, done), seed = seed)
  settings[c("keep_after", "iterations")] <- list(done, done + length(added$powers))
  states <- lapply(fit$states, replace, c("iteration", "stream"), list(done, ""))
  spec <- fit_specification(fit)
  model <- build_model(replace(spec, "added_row", list(c(added, first_iteration = done))))
  path <- with_draws(spec, require_whole(run_model(model, states, settings)), model)
  group_fits(path)[[added$group]]
}

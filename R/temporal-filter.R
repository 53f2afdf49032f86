# The filter of src/models/likelihood/series_filter.h under a fit's draws: forecasts of prompts, and
# their densities, each given the earlier prompts of its series.

filter_particles <- 16L
# The filter starts this many prompts before the first that is wanted, if the series is so long.
filter_lead <- 20
scored_draws <- 128L

# The `rows` of prompts under those of the fit. A row that is also among the fit's takes its place,
# and keeps its answers if it has none. `is_new` marks them.
with_fitted_prompts <- function(fit, rows) {
  old <- fit$data
  prompts <- Map(c, old$terms$.lags$by_line, rows$terms$.lags$by_line)
  keys <- split(prompt_keys(prompts), rep(c("old", "new"), c(nrow(old$x), nrow(rows$x))))
  own <- match(keys$new, keys$old, incomparables = NA)
  rows$y <- rows[["y"]] %||% old$y[own, , drop = FALSE]
  kept <- setdiff(seq_len(nrow(old$x)), own)
  list(
    parts = list(unit_rows(old, kept), rows),
    is_new = rep(c(FALSE, TRUE), c(length(kept), length(own))),
    prompts = lapply(prompts, `[`, c(kept, nrow(old$x) + seq_along(own)))
  )
}

# The places of a series' `layout` that lead up to those `wanted`.
leading_places <- function(layout, wanted) {
  series <- cumsum(layout$earlier == 0)
  limits <- function(use) tapply(which(wanted), factor(series[wanted], seq_len(max(series))), use)
  places <- seq_along(series)
  kept <- which(places >= limits(min)[series] - filter_lead & places <= limits(max)[series])
  list(
    line = layout$line[kept], is_missed = layout$is_missed[kept],
    earlier = sequence(rle(series[kept])$lengths) - 1L
  )
}

# Arrays of draws by rows by variables: the `lower` and `upper` limits of the errors that give the
# answers of `rows`.
error_limits <- function(fit, rows, chosen, seed) {
  arguments <- margin_arguments(fit, rows, chosen, seed)
  scales <- all_scales(fit)[chosen, , drop = FALSE]
  y <- decoded(fit, rows$y)
  limits <- lapply(seq_len(fit$variables$p), function(j) {
    values <- matrix(y[, j], length(chosen), nrow(y), byrow = TRUE)
    scores <- do.call(margin_of(fit, j)$to_scores, c(list(values), unname(arguments(j))))
    Map(scores[c("lower", "upper")], c(-Inf, Inf), f = function(limit, none) {
      replace(limit * scales[, j], is.na(values), none)
    })
  })
  lapply(c(lower = "lower", upper = "upper"), function(side) {
    array(unlist(lapply(limits, `[[`, side)), c(length(chosen), dim(y)))
  })
}

# A row for each draw, with the coefficients of each of the `people` in turn, for a fit in which
# they vary. A new person has a number beyond the fit's, and coefficients from the population.
person_lag_draws <- function(fit, people, chosen, seed) {
  fitted <- nlevels(fit$data$terms$.lags$by_line$person)
  common <- fit$draws[["lag"]][chosen, , drop = FALSE]
  own <- with_r_seed(seed, lapply(people, function(person) {
    if (person > fitted) {
      return(common + fit$draws$lag_sd[chosen, , drop = FALSE] * stats::rnorm(length(common)))
    }
    fit$draws$unit_lag[chosen, person + fitted * (seq_len(ncol(common)) - 1), drop = FALSE]
  }))
  do.call(cbind, own)
}

# A row for each of the `chosen` draws, which may repeat. Only those are inverted.
chosen_covariances <- function(fit, chosen) {
  distinct <- sort(unique(chosen))
  own <- whole_matrices(with_spaced_draws(fit, length(distinct), distinct), "cov")
  matrix(own, length(distinct))[match(chosen, distinct), , drop = FALSE]
}

# Runs the filter over the places of a `layout`, for the `people` of its lines. `limits` are those
# of the errors of the lines, or NULL if nothing is seen.
run_filter <- function(fit, layout, people, limits, is_forecast, chosen, seed) {
  term <- fit$data$terms$.lags
  p <- fit$variables$p
  people <- if (term$varies) people[layout$line] else rep(1L, length(layout$line))
  of_chosen <- function(family) family_columns(fit, family)[, chosen, drop = FALSE]
  laws <- list(
    order = term$order, unit_count = length(unique(people)),
    lag = if (term$varies) {
      t(person_lag_draws(fit, unique(people), chosen, seed))
    } else {
      of_chosen("lag")
    },
    cov = t(chosen_covariances(fit, chosen)),
    early_lag = of_chosen("early_lag"), early_cov = of_chosen("early_cov")
  )
  by_place <- Map(c("lower", "upper"), c(-Inf, Inf), f = function(side, none) {
    values <- array(none, c(length(chosen), length(layout$line), p))
    seen <- !layout$is_missed
    if (!is.null(limits)) values[, seen, ] <- limits[[side]][, layout$line[seen], ]
    matrix(values, ncol = p)
  })
  rows <- list(
    earlier = layout$earlier, unit = match(people, unique(people)), is_forecast = is_forecast
  )
  found <- with_core_errors(cpp_filter_series(
    rows, laws, by_place$lower, by_place$upper, if (is.null(limits)) 1L else filter_particles, seed
  ))
  # The margins take errors over their scales.
  forecast <- array(found$forecast, c(length(chosen), length(layout$line), p))
  scales <- all_scales(fit)[chosen, , drop = FALSE]
  list(log_density = found$log_density, scores = sweep(forecast, c(1, 3), scales, "/"))
}

# For each of the `rows`, given the earlier prompts of the fit and of the rows: its `log_density`,
# and if they are `to_forecast` its `scores`. Each has a row for each of the `chosen` draws.
filter_prompts <- function(fit, rows, chosen, seed, to_forecast) {
  joined <- with_fitted_prompts(fit, rows)
  layout <- series_layout(joined$prompts, fit$data$terms$.lags$max_gap)
  layout <- leading_places(layout, joined$is_new[layout$line] & !layout$is_missed)
  # Of the fit's own rows, only those that lead up to the new ones are kept.
  lines <- sort(unique(layout$line))
  layout$line <- match(layout$line, lines)
  parts <- list(unit_rows(joined$parts[[1]], lines[!joined$is_new[lines]]), joined$parts[[2]])
  limits <- lapply(Filter(unit_count, parts), error_limits, fit = fit, chosen = chosen, seed = seed)
  limits <- lapply(own_names(limits[[1]]), function(side) {
    bind_along_rows(lapply(limits, `[[`, side))
  })
  places <- match(which(joined$is_new[lines]), layout$line)
  is_forecast <- to_forecast & seq_along(layout$line) %in% places
  people <- as.integer(joined$prompts$person)[lines]
  found <- run_filter(fit, layout, people, limits, is_forecast, chosen, seed)
  list(
    log_density = found$log_density[, places, drop = FALSE],
    scores = found$scores[, places, , drop = FALSE]
  )
}

# Of arrays of draws by rows by variables.
bind_along_rows <- function(arrays) {
  shape <- dim(arrays[[1]])
  side_by_side <- do.call(rbind, lapply(arrays, matrix, ncol = shape[3]))
  array(side_by_side, c(shape[1], nrow(side_by_side) / shape[1], shape[3]))
}

# Replicates are whole new series of the same people, at the same prompts.
#' @export
predictive_scores.corbayes_temporal <- function(fit, rows, chosen, seed) {
  prompts <- rows$terms$.lags$by_line
  layout <- series_layout(prompts, fit$data$terms$.lags$max_gap)
  nowhere <- logical(length(layout$line))
  found <- run_filter(fit, layout, as.integer(prompts$person), NULL, nowhere, chosen, seed)
  found$scores[, match(seq_along(prompts$person), layout$line), , drop = FALSE]
}

#' @export
score_fold.corbayes_temporal <- function(fit, rows) {
  chosen <- spaced_draws(fit, scored_draws)
  logs <- filter_prompts(fit, rows, chosen, fit$settings$seed, to_forecast = FALSE)$log_density
  errors <- mean_density_errors(t(logs))
  data.frame(
    log_density = apply(logs, 2, log_mean_exp), mcse = errors$mcse, reliable = !errors$dominated
  )
}

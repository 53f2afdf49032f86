# The lags of a vector autoregression; see src/models/terms/lags/. The term has its `order`, the
# `keys` and `max_gap` of its series, and whether it `varies` over the people. By line it has
# the prompts' `person`, `day` and `time`.
#
# Its draws are `lag`, the matrices of coefficients side by side, with a row for each variable that
# is predicted; `within_sd`; and those of the early rows, `early_lag` and `early_cov`. If it varies,
# `lag_sd` is as `lag`, and `unit_lag` has each person's, with the people running fastest.

# For standardised variables. The slabs are t on 4 degrees of freedom, with the scale 0.3 for a
# variable's own past and 0.1 for another's.
lag_prior <- list(slab_shape = 2, own_slab_rate = 0.18, cross_slab_rate = 0.02, spread_scale = 0.15)
# Of the inverse Wishart prior on an early row's covariance, whose mean is the identity.
early_row_df <- 10

# The regression with a row for each place of its series.
rows_in_series <- function(rows, name) {
  term <- rows$terms[[name]]
  layout <- series_layout(term$by_line, term$max_gap)
  rows <- unit_rows(rows, layout$line)
  rows$y[layout$is_missed, ] <- NA
  c(rows, list(earlier = layout$earlier, lagged_rows = pmin(layout$earlier, term$order)))
}

# The core's errors are standardised, unless its matrix has their scales.
lag_units <- function(spec, variables) {
  if (matrix_has_scales(spec)) variables$spread else rep(1, variables$p)
}

prepare_lags <- function(spec, name, groups, whole) {
  rows <- groups[[1]]
  term <- rows$terms[[name]]
  p <- ncol(rows$y)
  units <- lag_units(spec, whole$variables)
  people <- nlevels(term$by_line$person)
  early <- prepare_prior(
    prior_inverse_wishart(early_row_df, diag((early_row_df - 2) * units^2)),
    c(new_variables(p), freedom = Inf)
  )
  core <- c(term[c("order", "varies")], lag_prior, list(
    earlier = rows$earlier, unit = as.integer(term$by_line$person), unit_count = people,
    units = units
  ))
  list(
    handle = cpp_lags(core, early$handle),
    width = p^2 * term$order * (1 + term$order + term$varies * (people + 1))
  )
}

# The prompts of new rows. Their new people and days come after the fitted ones. Without a column of
# times, each person's rows of a day follow the fitted ones.
lags_of_new_rows <- function(term, newdata, kept) {
  old <- term$by_line
  new <- read_prompts(newdata, term$keys, "newdata")
  refuse_repeated_prompts(new, kept, newdata, term$keys, "newdata")
  if (anyNA(new$person)) abort_column(term$keys$id, "newdata", "must name the person of every row.")
  for (key in c("person", "day")) {
    labels <- levels(new[[key]])
    known <- levels(old[[key]])[match_labels(labels, levels(old[[key]]))]
    labels <- ifelse(is.na(known), labels, known)
    new[[key]] <- factor(labels[new[[key]]], union(levels(old[[key]]), labels))
  }
  if (is.null(term$keys$time)) {
    day_of <- function(prompts) paste(as.integer(prompts$person), as.integer(prompts$day))
    last <- tapply(old$time, day_of(old), max)[day_of(new)]
    new$time <- new$time + as.vector(replace(last, is.na(last), 0))
  }
  replace(term, "by_line", list(lapply(new, `[`, kept)))
}

# The share of some draws, a row each, under which a series has a stationary law: the eigenvalues of
# the companion matrix are inside the unit circle.
stationary_share <- function(draws, p) {
  older <- ncol(draws) / p - p
  mean(apply(draws, 1, function(coefficients) {
    companion <- rbind(matrix(coefficients, p), diag(1, older, older + p))
    max(Mod(eigen(companion, symmetric = FALSE, only.values = TRUE)$values)) < 1
  }))
}

stationary_probability <- function(fit) {
  chosen <- evenly_spaced(seq_len(draw_count(fit)), 1000)
  stationary_share(fit$draws[["lag"]][chosen, , drop = FALSE], fit$variables$p)
}

describe_lags <- function(fit, name) {
  term <- fit$data$terms[[name]]
  lags <- fit$draws[["lag"]]
  untimed <- sum(is.na(term$by_line$time))
  days <- nrow(unique(stats::na.omit(data.frame(term$by_line))[c("person", "day")]))
  breaks <- sum(series_layout(term$by_line, term$max_gap)$earlier == 0) - days - untimed
  c(
    sprintf(
      "Temporal: %d %s%s; stationary with probability %.2f", term$order,
      ngettext(term$order, "lag", "lags"), if (term$varies) ", varying over the people" else "",
      stationary_probability(fit)
    ),
    paste("        Edges: ", format_count_draws(rowSums(lags != 0), ncol(lags))),
    if (untimed > 0) {
      format_note(
        untimed, ngettext(untimed, " answer has", " answers have"),
        " no day or time, and so no lag."
      )
    },
    if (breaks > 0) {
      format_note(
        "As an approximation, a series starts afresh after more than ", term$max_gap, " missed ",
        "prompts. That happens ", breaks, ngettext(breaks, " time", " times"), "; see `max_gap`."
      )
    }
  )
}

register_term(
  "lags",
  prepare = prepare_lags, describe = describe_lags, core_rows = rows_in_series,
  for_new_rows = lags_of_new_rows, predictor = function(...) function(j) 0,
  time_orders = function(term) {
    lines <- order(term$by_line$day, term$by_line$time)
    unname(split(lines, term$by_line$person[lines], drop = TRUE))
  }
)

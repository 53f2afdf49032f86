# Observed-data log likelihoods under a set of parameter draws. Missing cells are integrated out.

# All that a density needs, with a column per draw.
parameter_draws <- function(fit) {
  sd <- scale_columns(fit)
  by_draw <- t(sd)
  margins <- lapply(seq_along(fit$margins), function(j) unname(margin_draws(fit, j, by_draw)))
  list(
    matrices = fit$matrices, coef = coefficient_columns(fit), sd = sd,
    df = family_columns(fit, "df"),
    margins = t(matrix(as.double(unlist(margins)), draw_count(fit)))
  )
}

# The posterior estimates, as `copies` equal draws.
parameter_estimates <- function(fit, estimator, copies = 1L) {
  estimate <- if (stores_covariance(fit)) cov_matrix else cor_matrix
  precision <- invert(estimate(fit, estimator, of = "residual"))
  value <- precision[upper.tri(precision, diag = TRUE)]
  means <- lapply(parameter_draws(fit)[-1], function(x) matrix(rowMeans(x), nrow(x), copies))
  means$matrices <- list(
    encoding = "precision", order = nrow(precision),
    size = rep(length(value), copies), index = integer(), value = rep(value, copies)
  )
  c(means, list(estimator = estimator))
}

# Gives `parameters` the function `other_terms`: the table of what the terms of `rows` besides the
# fixed effects add to their predictor under a draw. Those are found for batches of draws.
with_other_terms <- function(parameters, fit, rows) {
  if (length(rows[["terms"]]) == 0) {
    return(parameters)
  }
  size <- max(1, most_screened_values %/% (4 * length(rows$y)))
  held <- new.env()
  tables_of <- function(chosen) {
    others <- other_terms(fit, rows, chosen)
    shape <- c(nrow(rows$y), max(1, length(chosen)))
    values <- do.call(rbind, lapply(seq_len(ncol(rows$y)), function(j) array(others(j), shape)))
    values[is.na(rows$y), ] <- 0
    values
  }
  parameters$other_terms <- function(draw) {
    batch <- if (is.null(parameters$estimator)) (draw - 1) %/% size else -1
    chosen <- if (batch >= 0) seq(batch * size + 1, min((batch + 1) * size, draw_count(fit)))
    if (!identical(held$batch, batch)) {
      list2env(list(batch = batch, tables = tables_of(chosen)), held)
    }
    matrix(held$tables[, match(draw, chosen, nomatch = 1)], nrow(rows$y))
  }
  parameters
}

# What a likelihood's terms are called: the rows, or a mixed model's units.
point_names <- function(rows) {
  levels(rows[["unit"]]) %||% rownames(rows$y)
}

# As log_densities(), with each row under its group's parameters, which the function `parameters`
# takes from a fit. `pointwise` is a matrix of rows by draws. With `unused`, `by_row` allows for
# levels that the fit never saw.
row_densities <- function(fit, rows, parameters = parameter_draws, pointwise = FALSE, ...,
                          unused = FALSE) {
  totals <- new.env()
  values <- by_unit(fit, rows, function(own, rows, number) {
    if (unused) rows <- with_shared_intervals(own, rows)
    found <- log_densities(own, parameters(own), rows, pointwise, ...)
    totals[[as.character(number)]] <- found$by_draw
    by_row <- (found$by_row %||% NA) + (rows$log_share %||% 0)
    cbind(by_row, if (pointwise) matrix(found$pointwise, length(by_row)), deparse.level = 0)
  })
  list(
    by_draw = Reduce(`+`, as.list(totals, sorted = TRUE)), by_row = values[, 1],
    pointwise = values[, -1, drop = FALSE]
  )
}

# A list of `by_draw`, the log likelihood of all `rows` under each draw, and `by_row`, the log of
# each row's mean density; and if asked for, `pointwise`, that of each row under each draw in turn.
# A model that integrates numerically multiplies its points by `effort`.
log_densities <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  UseMethod("log_densities")
}

#' @export
log_densities.corbayes_fit <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  if (!is.null(rows$scatter)) {
    scatter_log_densities(fit, parameters, rows)
  } else if (!is.null(rows[["unit"]])) {
    unit_log_densities(fit, parameters, rows, pointwise)
  } else if (identical(fit$row_scale, "t")) {
    parameters <- with_other_terms(parameters, fit, rows)
    lapply(with_core_errors(cpp_student_log_densities(parameters, rows, pointwise)), as.vector)
  } else {
    copula_log_densities(fit, parameters, rows, pointwise, ...)
  }
}

# Of each unit of a linear mixed model with one term, with its effects integrated out.
unit_log_densities <- function(fit, parameters, rows, pointwise) {
  effects <- effects_fit(fit, names(fit$term_parts))
  of_effects <- if (is.null(parameters$estimator)) {
    parameter_draws(effects)
  } else {
    parameter_estimates(effects, parameters$estimator, ncol(parameters$sd))
  }
  units <- core_units(rows, as.integer(rows$unit), nlevels(rows$unit))
  values <- with_core_errors(cpp_mixed_log_densities(
    unit_parameters(parameters, of_effects), units, seq_len(ncol(parameters$sd))
  ))
  list(
    by_draw = colSums(values), by_row = apply(values, 1, log_sum_exp) - log(ncol(values)),
    pointwise = if (pointwise) values
  )
}

# Each distinct pattern of discrete outcomes and covariates is integrated once. Its error counts
# once for each unit that has it, so common patterns get more points. Counts and continuous values
# leave small boxes, which need few.
copula_log_densities <- function(fit, parameters, rows, pointwise, effort = 1,
                                 seed = fit$settings$seed) {
  discrete <- !margins_have(fit, "is_continuous")
  if (rows$shared) rows$x[is.na(rows$y), ] <- 0
  can_repeat <- all(discrete) && length(rows[["terms"]]) == 0
  patterns <- if (can_repeat) row_patterns(rows) else seq_len(nrow(rows$y))
  counts <- tabulate(patterns)
  rows <- unit_rows(rows, which(!duplicated(patterns)))
  rows$margins <- core_margins(fit, fit$data$levels)
  density <- if (all(margins_have(fit, "has_levels"))) 16 else 2
  result <- with_core_errors(cpp_copula_log_densities(
    with_other_terms(parameters, fit, rows), rows, counts, ceiling(effort * density * sqrt(counts)),
    seed, pointwise
  ))
  list(
    by_draw = result$by_draw, by_row = result$by_row[patterns],
    pointwise = if (pointwise) matrix(result$pointwise, length(counts))[patterns, ]
  )
}

# Equal units get the same number, in the order in which they first occur.
row_patterns <- function(rows) {
  keys <- apply(cbind(rows$y, matrix(rows$x, nrow(rows$y))), 1, function(values) {
    paste(sprintf("%a", values), collapse = " ")
  })
  match(keys, unique(keys))
}

# A scatter matrix has the likelihood of p rows that give it and n - p rows of zeros.
scatter_log_densities <- function(fit, parameters, data) {
  total <- function(y) {
    log_densities(fit, parameters, list(y = y, x = matrix(0, nrow(y), 0), shared = FALSE))$by_draw
  }
  spectrum <- eigen(stats::cov2cor(data$scatter), symmetric = TRUE)
  y <- sqrt(pmax(spectrum$values, 0)) * t(spectrum$vectors * sqrt(diag(data$scatter)))
  list(by_draw = total(y) + (data$n - ncol(y)) * total(matrix(0, 1, ncol(y))))
}

# A declared level that the fit never saw shares the interval of the nearest that it did. Under a
# flat Dirichlet prior on their split, each has a share in proportion to its count plus one.
# Returns `rows` with the codes of those intervals, and the `log_share` of each unit's levels.
with_shared_intervals <- function(fit, rows) {
  rows$log_share <- 0
  for (j in seq_len(ncol(rows$y))) {
    coding <- variable_coding(fit, j)
    if (is.null(attr(coding, "declared"))) next
    nearest <- nearest_seen(coding)
    counts <- 1 + tabulate(1 + if (rows$shared) fit$data$y else fit$data$y[, j], length(nearest))
    shares <- (counts / stats::ave(counts, nearest, FUN = sum))[rows$y[, j] + 1]
    rows$log_share <- rows$log_share + ifelse(is.na(shares), 0, log(shares))
    rows$y[, j] <- nearest[rows$y[, j] + 1] - 1
  }
  rows
}

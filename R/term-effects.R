# (x | g): effects that are normal over the levels of a grouping factor. Beside its `recipe`, the
# term has the `factor`'s expression and its `labels`, and the `count` of its levels. By line it has
# the design `z` and the `level`'s number. New rows number their new levels after the fitted ones.

# With several responses a double bar leaves each effect correlated across them, and so makes a term
# of each.
learn_effects <- function(expr, read, kept) {
  bar <- expr[[2]]
  design <- learn_design(read, kept, bar[[2]])
  if (ncol(design$x) == 0) abort_input("The term ", quote_names(deparse1(expr)), " has no effect.")
  independent <- rlang::is_call(bar, "||") && ncol(design$x) > 1
  apart <- independent && length(read$columns) > 1
  column_sets <- if (apart) as.list(colnames(design$x)) else list(colnames(design$x))
  do.call(c, lapply(grouping_factors(bar[[3]]), function(factor) {
    labels <- unit_labels(factor, read$data, environment(read$formula), read$rows, "data")
    labels <- droplevels(labels[kept])
    if (anyNA(labels)) abort_missing_unit(factor)
    check_grouping(labels, factor, read$unit)
    terms <- lapply(column_sets, function(columns) {
      list(
        kind = "effects", recipe = c(design$recipe, list(used = columns)), factor = factor,
        labels = levels(labels), count = nlevels(labels), independent = independent && !apart,
        by_line = list(z = design$x[, columns, drop = FALSE], level = as.integer(labels))
      )
    })
    stats::setNames(terms, rep(deparse1(factor), length(terms)))
  }))
}

# Without the grouping factor's columns, or with NA there, each row has a new level of its own.
effects_of_new_rows <- function(term, newdata, kept) {
  labels <- if (all(all.vars(term$factor) %in% names(newdata))) {
    unit_labels(term$factor, newdata, environment(term$recipe$formula), nrow(newdata), "newdata")
  } else {
    factor(rep(NA, nrow(newdata)))
  }
  labels <- labels[kept]
  level <- match_labels(labels, term$labels)
  keys <- ifelse(is.na(labels), -seq_along(labels), as.integer(labels))[is.na(level)]
  level[is.na(level)] <- length(term$labels) + match(keys, unique(keys))
  term$count <- length(term$labels) + length(unique(keys))
  replace(term, "by_line", list(list(z = new_design(term$recipe, newdata, kept), level = level)))
}

# What is `left` of the responses and the design within the levels, and the degrees of freedom lost.
# Each effect is swept out in turn, also from the later ones.
within_levels <- function(term, left) {
  level <- term$by_line$level
  z <- term$by_line$z
  swept <- function(values, along) {
    products <- function(other) rowsum(along * other, level, na.rm = TRUE)
    least <- 1e-12 * max(along^2, na.rm = TRUE)
    slopes <- products(values) / pmax(products(along * !is.na(values)), least)
    values - along * slopes[match(level, as.numeric(rownames(slopes))), , drop = FALSE]
  }
  level[is.na(level)] <- 0L
  for (a in seq_len(ncol(z))) {
    along <- z[, a]
    left[c("y", "x")] <- lapply(left[c("y", "x")], swept, along)
    z <- swept(z, along)
  }
  left$x[] <- zapsmall(left$x, 10)
  left$lost <- left$lost + colSums(pmin(rowsum(1 * !is.na(left$y), level), ncol(z)))
  left
}

# The effects of one level, as the variables of their matrix. Their `largest` standard deviations
# would each account for all the residual variance of least squares, or on a link's scale for one.
# A prior on their covariance shares that variance equally among them. But one effect may have
# nearly all of it, so no `spread` is above what the levels' own fits suggest.
effect_variables <- function(spec, term, whole) {
  z <- term$by_line$z
  responses <- if (whole$shared) list(NULL) else as.list(whole$variables$names)
  lone_intercept <- identical(colnames(z), "(Intercept)") && !whole$shared
  names <- unlist(lapply(responses, function(response) {
    if (lone_intercept) response else paste0(response, if (!whole$shared) ":", colnames(z))
  }))
  sizes <- if (whole$shared) sqrt(mean(whole$variables$largest^2)) else whole$variables$largest
  largest <- as.vector(outer(1 / sqrt(colMeans(z^2, na.rm = TRUE)), sizes))
  spread <- largest / sqrt(ncol(z))
  if (scales_by_residuals(spec$margin_prior) && effects_prior_of(spec, term)$on == "covariance") {
    continuous <- margins_have(spec, "is_continuous")[seq_along(responses)]
    residuals <- matrix(whole$fixed_residuals, nrow(z))
    own_fits <- vapply(seq_along(responses), function(j) {
      if (continuous[j]) level_spreads(residuals[, j], z, term$by_line$level) else rep(Inf, ncol(z))
    }, numeric(ncol(z)))
    spread <- pmin(spread, as.vector(own_fits))
  }
  c(new_variables(length(names), names, spread), list(largest = largest, freedom = term$count))
}

# The standard deviations of the effects that least squares gives to the levels with enough rows, or
# Inf if there are too few such levels.
level_spreads <- function(residuals, z, level) {
  seen <- which(!is.na(residuals))
  estimates <- vapply(evenly_spaced(split(seen, level[seen]), 2000), function(own) {
    qr.coef(qr(z[own, , drop = FALSE]), residuals[own])
  }, numeric(ncol(z)))
  estimates <- stats::na.omit(t(matrix(estimates, ncol(z))))
  spreads <- if (nrow(estimates) >= 3) apply(estimates, 2, stats::sd) else rep(Inf, ncol(z))
  replace(spreads, spreads == 0, Inf)
}

effects_prior_of <- function(spec, term) {
  spec$effects_prior[[term$name]]
}

# Each unit's level. In long data it is that of any row that the unit has.
unit_levels <- function(term, rows) {
  by_time <- matrix(term$by_line$level, unit_count(rows))
  by_time[cbind(seq_len(nrow(by_time)), max.col(!is.na(by_time), "first"))]
}

prepare_effects <- function(spec, name, groups, whole) {
  term <- c(whole$terms[[name]], name = name)
  check_effects(spec, term, whole)
  variables <- spec$scales$terms[[name]] %||% effect_variables(spec, term, whole)
  own <- effects_spec(spec, name)
  model <- matrix_prior(own, variables)
  if (!stores_covariance(own)) model <- with_scales(model, own, variables)
  stem <- effects_stem(spec, name)
  by_group <- lapply(groups, function(rows) {
    z <- rows$terms[[name]]$by_line$z
    list(
      z = if (rows$shared) fill_absent_rows(z, nrow(rows$y)) else z,
      level = unit_levels(rows$terms[[name]], rows)
    )
  })
  is_recorded <- is.null(spec$data[["unit"]])
  model$handle <- cpp_group_effects(model$handle, by_group, list(
    stem = stem, variables = ncol(whole$y), shared = whole$shared, level_count = term$count,
    spread = variables$largest, is_recorded = is_recorded
  ))
  model$init <- if (identical(name, spec$main_term)) starts_with_stem(model$init, stem)
  model$width <- sum(model$width, variables$p^2, is_recorded * term$count * variables$p)
  c(model, list(has_matrix = TRUE, scales = variables))
}

# The converters `init` of a prior's starting values, for state fields whose names have a `stem`.
starts_with_stem <- function(init, stem) {
  lapply(own_names(init), function(field) {
    function(value) {
      fields <- initial_state(stats::setNames(list(value), field), init)$fields
      stats::setNames(fields, paste0(stem, names(fields)))
    }
  })
}

effects_predictor <- function(fit, rows, name, chosen, seed) {
  term <- rows$terms[[name]]
  effects <- effect_draws(fit, name, chosen, term$count, seed)
  level <- unit_levels(term, rows)
  z <- term$by_line$z
  if (rows$shared) z <- with_unit_constants(z, unit_count(rows))
  function(j) {
    before <- if (rows$shared) 0 else (j - 1) * ncol(z)
    Reduce(`+`, lapply(seq_len(ncol(z)), function(a) {
      z[variable_lines(rows, j), a] * effects[(before + a - 1) * term$count + level, , drop = FALSE]
    }))
  }
}

# An absent row of long data has its unit's value of any column that never changes within a unit.
with_unit_constants <- function(z, units) {
  for (a in which(colSums(is.na(z)) > 0)) {
    by_time <- matrix(z[, a], units)
    own <- rowMeans(by_time, na.rm = TRUE)
    if (isTRUE(all.equal(by_time, own + 0 * by_time))) z[, a] <- own
  }
  z
}

describe_effects <- function(fit, name) {
  own <- effects_fit(fit, name)
  if (identical(name, fit$main_term)) {
    return(NULL)
  }
  title <- fit$data$terms[[name]][["title"]] %||% sprintf("Effects of %s: %d levels", name, own$n)
  c(
    paste0(title, "; ", if (own$variables$p == 1) own$variables$names else format(own$prior)),
    sprintf("        %s", c(own$notes, if (selects_edges(own$prior)) format_edges(own)))
  )
}

register_term(
  "effects",
  recognises = is_bar_term,
  plain = function(expr) call("(", call("+", expr[[2]][[2]], expr[[2]][[3]])),
  learn = learn_effects, for_new_rows = effects_of_new_rows, residuals = within_levels,
  prepare = prepare_effects, predictor = effects_predictor, describe = describe_effects,
  stacked = function(by_line, outcomes) {
    list(z = outcome_blocks(by_line$z, outcomes), level = rep(by_line$level, length(outcomes)))
  }
)

# The linear predictor of some rows: the fixed effects, plus the rows' other terms.

# A function of a variable's number. It gives a row per unit, and a column for each of the `chosen`
# draws, or for the posterior mean if that is NULL. `seed` is for the effects of new levels.
predictor_draws <- function(fit, rows, chosen, seed = fit$settings$seed) {
  coef <- chosen_columns(coefficient_columns(fit), chosen)
  terms <- ncol(rows$x)
  others <- other_terms(fit, rows, chosen, seed)
  function(j) {
    own <- seq_len(terms) + if (rows$shared) 0 else (j - 1) * terms
    rows$x[variable_lines(rows, j), , drop = FALSE] %*% coef[own, , drop = FALSE] + others(j)
  }
}

# The same without the fixed effects. It may give a vector, which serves every draw.
other_terms <- function(fit, rows, chosen, seed = fit$settings$seed) {
  parts <- Map(rows[["terms"]], names(rows[["terms"]]), f = function(term, name) {
    part_of(term)$predictor(fit, rows, name, chosen, seed)
  })
  function(j) Reduce(`+`, lapply(parts, function(part) part(j)), 0)
}

# The `rows` with the group effects that lme4's `re.form` keeps: all for NULL, none for NA or `~ 0`,
# or those of a formula's grouping factors. Unless the levels are `known`, they are all new.
with_chosen_effects <- function(rows, re_form = NULL, known = TRUE) {
  names <- names(terms_of_kind(rows, "effects"))
  kept <- if (is.null(re_form)) {
    names
  } else if (inherits(re_form, "formula")) {
    bars <- Filter(is_bar_term, split_summands(rlang::f_rhs(re_form))$special)
    factors <- unlist(lapply(bars, function(bar) lapply(grouping_factors(bar[[2]][[3]]), deparse1)))
    labels <- vapply(rows$terms[names], function(term) deparse1(term$factor), "")
    names[labels %in% vapply(factors, effects_name, "", unique(labels), "re.form")]
  } else if (!identical(re_form, NA)) {
    abort_value("re.form", "NULL, NA, or a formula such as `~ (1 | site)`", re_form)
  }
  rows$terms[setdiff(names, kept)] <- NULL
  for (name in if (!known) kept) {
    fitted <- length(rows$terms[[name]]$labels)
    rows$terms[[name]]$by_line$level <- rows$terms[[name]]$by_line$level + fitted
    rows$terms[[name]]$count <- rows$terms[[name]]$count + fitted
  }
  rows
}

# Calls use(rows) on batches of the units, so that their draws fit in memory, and binds the results.
by_batch_of_units <- function(fit, rows, use, bind = rbind) {
  count <- unit_count(rows)
  size <- max(1, most_screened_values %/% draw_count(fit))
  if (count <= size) {
    return(use(rows))
  }
  batches <- unname(split(seq_len(count), (seq_len(count) - 1) %/% size))
  do.call(bind, lapply(batches, function(units) use(grouped_unit_rows(rows, units))))
}

# A count of a network is known by its ranks, so its latent variable is given a mean of zero over
# the fitted rows. That mean and the spread about it have a part from every term.
#' @export
finished_fit.corbayes_network <- function(fit) {
  if (!any(is_regressed_rank(fit)) || is.null(fit$data[["terms"]])) {
    return(fit)
  }
  draws <- lapply(group_fits(fit), centred_rank_draws)
  if (is.null(fit$by)) fit$draws[names(draws[[1]])] <- draws[[1]]
  for (g in seq_along(fit$parts)) fit$parts[[g]]$draws[names(draws[[g]])] <- draws[[g]]
  fit
}

centred_rank_draws <- function(fit) {
  rows <- unit_rows(fit$data, evenly_spaced(which(rowSums(!is.na(fit$data$y)) > 0), 2000))
  predictor <- predictor_draws(fit, rows, seq_len(draw_count(fit)))
  draws <- fit$draws[c("coef", "latent_sd")]
  for (j in which(is_regressed_rank(fit))) {
    values <- predictor(j)
    means <- colMeans(values)
    intercept <- (j - 1) * ncol(rows$x) + match("(Intercept)", colnames(rows$x))
    draws$coef[, intercept] <- draws$coef[, intercept] - means
    of_errors <- fit$draws[["within_sd"]][, j] %||% 1
    draws$latent_sd[, j] <- sqrt(of_errors^2 + colMeans(values^2) - means^2)
  }
  draws
}

# The missing responses of new rows, given those that each unit has. The parameters keep the
# posterior that the fitted rows gave them.

# Gives `rows` the responses of `newdata`.
with_responses <- function(fit, rows, newdata, by, ...) {
  check_fit_has_variables(fit, "predict(conditional = TRUE)")
  if (is.null(newdata)) {
    abort_input(
      "`conditional = TRUE` needs `newdata`, with NA for the responses to predict. For the fitted ",
      "rows, use `imputations()`."
    )
  }
  if (!rows$shared) {
    rows_of <- function(...) new_rows(fit, with_absent_responses(fit, newdata), TRUE, ...)
    known <- if (is.null(by)) rows_of(...) else rows_of(..., by = by)
    return(replace(rows, c("y", "offset"), list(known$y, known$offset)))
  }
  recipe <- fit$data$formula
  newdata <- check_newdata(fit, with_exact_ids(newdata, recipe$id), response = TRUE)
  for (key in c("id", "time")) key_column(newdata, recipe, key, "newdata")
  rows$y[rows$cells] <- read_responses(new_left(recipe, newdata), "newdata", fit$data$coding)
  rows
}

# Gives `newdata` a column of NA for each response that it lacks, as long as it has one of them.
with_absent_responses <- function(fit, newdata) {
  left <- fit$data$formula$formula[[2]]
  given <- colnames(newdata) %||% names(newdata)
  names <- if (is.null(left) || is_left_table(left)) {
    if (fit$variables$named) fit$variables$names
  } else {
    intersect(all.vars(left), fit$data$formula$columns %||% all.vars(left))
  }
  absent <- setdiff(names, given)
  if (length(absent) %in% c(0, length(names))) {
    return(newdata)
  }
  newdata <- as_new_frame(if (is.null(dim(newdata))) as.list(newdata) else newdata)
  replace(newdata, absent, NA)
}

# A matrix with a row per unit. For each variable in turn it has the columns of
# compute(fit, j, scores, predictor, parameters, support), where `scores` has a drawn `value` and
# the `centre` and `spread` of its law.
given_observed <- function(fit, rows, ndraws, seed, compute) {
  chosen <- spaced_draws(fit, ndraws, length(rows$y))
  seed <- check_seed(seed)
  by_unit(fit, rows, function(own, rows, number) {
    given <- lapply(seq_len(own$variables$p), margin_arguments(own, rows, chosen, seed))
    limits <- score_limits(own, decoded(own, with_shared_intervals(own, rows)$y), given)
    scores <- with_core_errors(cpp_bounded_scores(
      own$matrices, chosen, row_df(own, chosen), limits$lower, limits$upper, bitwXor(seed, number)
    ))
    do.call(cbind, lapply(seq_along(given), function(j) {
      own_scores <- lapply(scores, function(values) matrix(values[, j], length(chosen)))
      do.call(compute, c(list(own, j, own_scores), unname(given[[j]])))
    }))
  })
}

# Each has a column per variable. A missing response has no limits.
score_limits <- function(fit, y, given) {
  limits <- lapply(seq_along(given), function(j) {
    values <- matrix(y[, j], nrow(given[[j]]$predictor), nrow(y), byrow = TRUE)
    do.call(margin_of(fit, j)$to_scores, c(list(values), unname(given[[j]])))
  })
  Map(function(side, open) {
    values <- do.call(cbind, lapply(limits, function(own) as.vector(own[[side]])))
    replace(values, is.na(values), open)
  }, c(lower = "lower", upper = "upper"), c(-Inf, Inf))
}

conditional_draws <- function(fit, rows, ndraws, seed) {
  values <- given_observed(fit, rows, ndraws, seed, function(own, j, scores, ...) {
    t(matrix(margin_of(own, j)$from_scores(scores$value, ...), nrow(scores$value)))
  })
  with_observed(as_draws_by_unit(values, fit, rows), decoded(fit, rows$y))
}

conditional_means <- function(fit, rows, ndraws, seed) {
  means <- given_observed(fit, rows, ndraws, seed, function(own, j, scores, ...) {
    colMeans(matrix(margin_of(own, j)$conditional_mean(scores, ...), nrow(scores$value)))
  })
  means <- ifelse(is.na(rows$y), means, decoded(fit, rows$y))
  by_variable(fit, rows, function(j) means[, j] + (rows$offset %||% 0))
}

# Puts the values of the table `observed` in every one of `draws`.
with_observed <- function(draws, observed) {
  seen <- !is.na(observed)
  replace(draws, rep(seen, each = nrow(draws)), rep(observed[seen], each = nrow(draws)))
}

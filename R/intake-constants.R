# A transformation in a formula keeps the constants that it had in the fitted rows, as `scale(x)`
# keeps its centre and `x - mean(x)` its mean.

# A function that gives the value of an expression in `data`, or NULL if it has none.
evaluator <- function(data, env) {
  function(expr) {
    withr::with_preserve_seed(
      tryCatch(suppressWarnings(eval(expr, data, env)), error = function(error) NULL)
    )
  }
}

same_values <- function(a, b) {
  isTRUE(all.equal(as.vector(unname(a)), as.vector(unname(b)), check.attributes = FALSE))
}

has_rows <- function(value, rows) {
  rows %in% (dim(value) %||% length(value))
}

# The expression with its constants written in, or `otherwise` if that would alter its value.
with_constants <- function(expr, value_of, rows, otherwise = expr) {
  if (!is.call(expr)) {
    return(expr)
  }
  frozen <- frozen_call(expr, value_of, rows)
  if (same_values(value_of(frozen), value_of(expr))) frozen else otherwise
}

frozen_call <- function(call, value_of, rows) {
  if (rlang::is_call(call, c("function", "$", "@", "::", "~", "with"))) {
    return(call)
  }
  value <- value_of(call)
  for (k in seq_along(call)[-1]) {
    if (!rlang::is_missing(call[[k]])) call[k] <- list(frozen_argument(call[[k]], value_of, rows))
  }
  if (is.null(value)) call else predicting_call(call, value, value_of)
}

frozen_argument <- function(expr, value_of, rows) {
  value <- value_of(expr)
  if (is.atomic(value) && !is.null(value) && !has_rows(value, rows)) {
    value
  } else if (rlang::is_call(expr, c("factor", "as.factor", "ordered"), n = 1)) {
    labels <- frozen_argument(expr[[2]], value_of, rows)
    call("factor", labels, levels(value), ordered = is.ordered(value))
  } else if (is.call(expr)) {
    frozen_call(expr, value_of, rows)
  } else {
    expr
  }
}

# Other packages' transformations tell their constants to makepredictcall().
predicting_call <- function(call, value, value_of) {
  if (rlang::is_call(call, "scale", ns = c("", "base"))) {
    call <- match.call(scale, call)
    call$center <- attr(value, "scaled:center") %||% FALSE
    call$scale <- attr(value, "scaled:scale") %||% FALSE
  } else if (rlang::is_call(call, "cut", ns = c("", "base"))) {
    call <- match.call(cut.default, call)
    if (is_numbers(call$breaks)) call$breaks <- equal_breaks(value_of(call$x), call$breaks)
  } else {
    call <- stats::makepredictcall(value, call)
  }
  call
}

# Those that cut() makes from a number of intervals.
equal_breaks <- function(x, intervals) {
  ends <- range(as.double(x), na.rm = TRUE)
  inner <- seq(ends[1], ends[2], length.out = intervals + 1)
  replace(inner, c(1, intervals + 1), ends + c(-1, 1) * diff(ends) / 1000)
}

# Each expression must give a value for each row of `newdata`, and should give it from that row
# alone. Both are tried on a few rows. `labels` are the expressions as the user wrote them.
check_row_by_row <- function(exprs, labels, newdata, env) {
  trials <- list(seq_len(nrow(newdata)), c(1, 1), nrow(newdata))
  for (k in seq_along(exprs)) {
    values <- lapply(trials, function(rows) {
      evaluator(newdata[rows, , drop = FALSE], env)(exprs[[k]])
    })
    found <- which(!vapply(values, is.null, logical(1)))
    if (!1 %in% found) next
    # Indexing one row of a matrix leaves a vector.
    counted <- setdiff(found, if (NCOL(values[[1]]) > 1) 3)
    if (any(vapply(values[counted], NROW, numeric(1)) != lengths(trials[counted]))) {
      abort_input(
        "The formula's ", quote_names(labels[k]), " does not come from the rows of `newdata`. ",
        "Give `newdata` that variable, or refit with it as a column of `data`."
      )
    }
    agrees <- function(trial) same_values(take_rows(values[[1]], trials[[trial]]), values[[trial]])
    if (!all(vapply(found[-1], agrees, logical(1)))) {
      warn_input(
        "formula", "The formula's ", quote_names(labels[k]), " depends on the other rows, and is ",
        "worked out afresh within `newdata`. If that is not meant, make it a column before fitting."
      )
    }
  }
}

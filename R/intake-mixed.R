# Formulas with random effects, such as y ~ x + (x | unit). The result is a list of
# - y, a matrix of one column; x and z, the designs of the fixed and the random effects;
# - unit: a factor with each row's unit;
# - formula and random: the recipes that make x and z from new data, the latter with the `unit`'s
#   expression and the `whole` formula.
# Rows without a response are left out.

intake_mixed <- function(formula, data, subset) {
  parts <- mixed_parts(formula)
  if (is.matrix(data)) data <- as.data.frame(data)
  read <- read_formula(parts$fixed, data, subset)
  if (length(read$columns) != 1) refuse_mixed_formula("has several responses")
  y <- fitted_responses(read$columns, "data")$y
  if (all(is.na(y))) abort_input("The response ", quote_names(colnames(y)), " has no value.")
  read$kept <- read$kept[!is.na(y)]
  fixed <- learn_design(read, read$kept)
  random_read <- read_formula(parts$random, data, rlang::quo(NULL))
  random <- learn_design(random_read, read$kept)
  if (ncol(random$x) < 2) {
    refuse_mixed_formula(
      "has a single random effect, and so no matrix for a prior",
      "For a random intercept alone, use `fit_gaussian()` with `id`, `time` and ",
      "`prior_exchangeable()`."
    )
  }
  labels <- unit_labels(parts$unit, data, environment(formula), read$rows, "data")
  unit <- droplevels(labels[read$kept])
  if (anyNA(unit)) abort_missing_unit(parts$unit)
  list(
    y = y[!is.na(y), , drop = FALSE], x = fixed$x, z = random$x, unit = unit, shared = TRUE,
    formula = fixed$recipe,
    random = c(random$recipe, list(unit = parts$unit, whole = with_used_variables(formula, data))),
    measures = c(read$measures, random_read$measures), source = source_rows(read, NULL)
  )
}

# The `fixed` and `random` formulas, both with the response; the expression of the `unit`; and
# whether a double bar makes the effects `independent`.
mixed_parts <- function(formula) {
  if (!inherits(formula, "formula")) abort_value("formula", "a formula", formula)
  if (length(formula) != 3) refuse_mixed_formula("has no response")
  split <- split_bars(formula[[3]])
  if (length(split$bars) == 0) refuse_mixed_formula("has no term such as `(x | unit)`")
  if (length(split$bars) > 1) {
    refuse_mixed_formula(
      "has several terms of random effects",
      "If they have one grouping factor, join them; `prior_independent()` makes them uncorrelated."
    )
  }
  bar <- split$bars[[1]]
  if (rlang::is_call(bar[[3]], c("/", "+", "*"))) {
    refuse_mixed_formula("has several grouping factors")
  }
  with_right <- function(right) `[[<-`(formula, 3, right)
  parts <- list(fixed = with_right(split$rest %||% 1), random = with_right(bar[[2]]))
  inner <- unlist(lapply(parts, find_bar, environment(formula)))
  if (length(inner) > 0) {
    refuse_mixed_formula(paste("has a misplaced", quote_names(deparse1(inner[[1]]))))
  }
  c(parts, list(unit = bar[[3]], independent = rlang::is_call(bar, "||")))
}

# The `bars` that are added to a formula's right side, and the `rest` of it.
split_bars <- function(expr) {
  if (rlang::is_call(expr, "(") && rlang::is_call(expr[[2]], c("|", "||"))) {
    return(list(bars = list(expr[[2]])))
  }
  if (!rlang::is_call(expr, c("+", "-"), n = 2)) {
    return(list(rest = expr))
  }
  left <- split_bars(expr[[2]])
  right <- if (rlang::is_call(expr, "+")) split_bars(expr[[3]]) else list(rest = expr[[3]])
  rest <- if (is.null(right$rest)) left$rest else as.call(c(expr[[1]], left$rest, right$rest))
  list(bars = c(left$bars, right$bars), rest = rest)
}

refuse_mixed_formula <- function(fault, ...) {
  abort_input(
    "The formula ", fault, ". `fit_mixed()` takes one continuous response, and one term with two ",
    "or more random effects and one grouping factor, as in `y ~ x + (1 + x | unit)`.",
    if (...length() > 0) " ", ...
  )
}

# A factor. In `a:b`, each combination is a unit.
unit_labels <- function(expr, data, env, rows, arg) {
  if (rlang::is_call(expr, ":")) {
    sides <- lapply(as.list(expr)[-1], unit_labels, data, env, rows, arg)
    return(interaction(sides, drop = TRUE, sep = ":", lex.order = TRUE))
  }
  labels <- exact_values(evaluating(arg, eval(expr, data, env)))
  if (!is.atomic(labels) || length(labels) != rows) {
    abort_value(deparse1(expr), paste("a label for each of the", rows, "rows"), labels)
  }
  label_factor(clean_labels(labels, deparse1(expr), is_identifier = TRUE))
}

abort_missing_unit <- function(expr) {
  abort_input(
    "The grouping factor ", quote_names(deparse1(expr)), " has missing values or blank text. ",
    "Drop those rows."
  )
}

# Without the grouping factor's columns, each new row is a unit of its own.
#' @export
new_rows.corbayes_mixed <- function(fit, newdata, response, ...) {
  check_no_dots(...)
  if (is.null(newdata) && !response) {
    return(fit$data)
  }
  random <- fit$data$random
  newdata <- check_newdata(fit, with_exact_ids(newdata, all.vars(random$unit)), response)
  require_columns(names(newdata), intersect(all.vars(random$terms), random$columns))
  count <- nrow(newdata)
  known <- all(all.vars(random$unit) %in% names(newdata))
  if (response) require_columns(names(newdata), all.vars(random$unit))
  unit <- if (known) {
    unit_labels(random$unit, newdata, environment(random$whole), count, "newdata")
  } else {
    factor(rep(NA, count))
  }
  if (response && anyNA(unit)) abort_missing_unit(random$unit)
  y <- if (response) read_responses(new_left(fit$data$formula, newdata), "newdata")
  list(
    y = matrix(y %||% NA_real_, count, dimnames = list(rownames(newdata), NULL)), shared = TRUE,
    x = new_design(fit$data$formula, newdata), z = new_design(random, newdata), unit = unit
  )
}

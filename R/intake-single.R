# Formulas with a single response, whose rows are tied by group effects. The result has the form of
# long data with one time. Rows without a response are left out.

intake_single <- function(formula, data, coding, subset) {
  if (!inherits(formula, "formula")) abort_value("formula", "a formula", formula)
  if (length(formula) != 3) refuse_mixed_formula("has no response")
  read <- read_formula(formula, data, subset)
  if (length(grouping_names(formula)) == 0) refuse_mixed_formula("has no term such as `(x | unit)`")
  if (length(read$columns) != 1) {
    refuse_mixed_formula(
      "has several responses", "For those, give the same formula to `fit_gaussian()`, ",
      "`fit_copula()` or `fit_network()`."
    )
  }
  responses <- fitted_responses(read$columns, "data", coding)
  seen <- !is.na(responses$y[, 1])
  if (!any(seen)) abort_input("The response ", quote_names(colnames(responses$y)), " has no value.")
  read$kept <- read$kept[seen]
  covariates <- learn_predictor(read, read$kept)
  responses$y <- responses$y[seen, , drop = FALSE]
  as_single_response(c(responses, list(
    x = covariates$x, formula = covariates$recipe, terms = covariates$terms,
    measures = read$measures, source = source_rows(read, NULL)
  )))
}

as_single_response <- function(rows, names = rownames(rows$y)) {
  rows$y <- rows$y %||% matrix(NA_real_, nrow(rows$x))
  rownames(rows$y) <- names
  replace(rows, c("shared", "cells"), list(TRUE, stats::setNames(seq_len(nrow(rows$x)), names)))
}

has_single_response <- function(fit) {
  identical(ncol(fit$data$y), 1L)
}

refuse_mixed_formula <- function(fault, ...) {
  abort_input(
    "The formula ", fault, ". `fit_mixed()` takes one response and at least one term of random ",
    "effects, as in `y ~ x + (1 + x | unit)`.", if (...length() > 0) " ", ...
  )
}

# A factor. In `a:b`, each combination is a level.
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

# Where the likelihood integrates the effects of one grouping factor out, its points are that
# factor's levels, and scored rows have those as their `unit`.
single_rows <- function(fit, newdata, response, labels) {
  rows <- wide_rows(fit, newdata, response, labels)
  newdata <- as_new_frame(with_exact_ids(newdata, grouping_names(fit$data$formula$whole)))
  if (response && !is.null(fit$data[["unit"]])) {
    term <- fit$data$terms[[1]]
    require_columns(names(newdata), all.vars(term$factor))
    env <- environment(fit$data$formula$whole)
    rows$unit <- unit_labels(term$factor, newdata, env, nrow(newdata), "newdata")
    if (anyNA(rows$unit)) abort_missing_unit(term$factor)
  }
  as_single_response(rows, rownames(newdata))
}

# The grouping factors of `a/b` are `b:a` and `a`, as in lme4.
grouping_factors <- function(expr) {
  if (rlang::is_call(expr, "(")) {
    return(grouping_factors(expr[[2]]))
  }
  if (rlang::is_call(expr, c("+", "*"))) {
    abort_input(
      "The grouping factor ", quote_names(deparse1(expr)),
      " is not one. For crossed factors, give ",
      "each a term of its own, as in `(1 | a) + (1 | b)`."
    )
  }
  if (!rlang::is_call(expr, "/")) {
    return(list(expr))
  }
  outer <- grouping_factors(expr[[2]])
  inner <- lapply(grouping_factors(expr[[3]]), function(own) {
    str2lang(paste0(deparse1(own), ":", deparse1(outer[[1]])))
  })
  c(inner, outer)
}

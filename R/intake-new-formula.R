# New rows for a fit that came from a formula. Every response and covariate comes from `newdata`,
# and none from where the formula was written.

wide_rows <- function(fit, newdata, response, labels) {
  recipe <- fit$data$formula
  newdata <- check_newdata(fit, newdata, response)
  y <- if (response) matched_responses(new_left(recipe, newdata), fit$variables, fit$data$coding)
  group <- unit_groups(labels, seq_along(labels))
  rows <- list(y = y, x = new_design(recipe, newdata), shared = FALSE, group = group)
  rows$terms <- new_terms(fit, newdata)
  rows
}

check_newdata <- function(fit, newdata, response) {
  recipe <- fit$data$formula
  designs <- lapply(c(list(recipe), unname(term_recipes(fit$data))), `[[`, "terms")
  newdata <- with_exact_ids(newdata, grouping_names(recipe$whole %||% recipe$formula))
  newdata <- with_left_table(as_new_frame(newdata), recipe$formula[[2]], fit$variables)
  needed <- c(unlist(lapply(designs, all.vars)), if (response) all.vars(recipe$formula[[2]]))
  if (length(recipe$columns) > 0) needed <- intersect(needed, recipe$columns)
  require_columns(names(newdata), needed)
  measures <- fit$data$measures
  newdata <- in_fitted_units(newdata, measures[intersect(names(measures), needed)])
  newdata <- formula_data(newdata, recipe$whole %||% recipe$formula)
  left <- if (response) fitted_left(recipe)
  expressions <- function(which) do.call(c, lapply(designs, term_exprs, which))
  check_row_by_row(
    c(left, expressions("predvars")),
    c(names(left), vapply(expressions("variables"), deparse1, character(1))),
    newdata, environment(recipe$formula)
  )
  newdata
}

as_new_frame <- function(newdata) {
  if (is.matrix(newdata)) newdata <- as.data.frame(newdata)
  if (rlang::is_bare_list(newdata) && rlang::is_named(newdata)) {
    rows <- unique(vapply(newdata, NROW, numeric(1)))
    if (length(rows) > 1) abort_input("The variables of `newdata` differ in length.")
    newdata <- structure(newdata, class = "data.frame", row.names = seq_len(rows))
  }
  if (!is.data.frame(newdata)) abort_value("newdata", "a data frame", newdata)
  if (nrow(newdata) == 0) abort_input("`newdata` has no rows.")
  as.data.frame(newdata)
}

# In `Y ~ x`, new data may have the columns of `Y` in place of `Y` itself.
with_left_table <- function(newdata, left, variables) {
  name <- setdiff(all.vars(left), names(newdata))
  has_columns <- variables$named && all(variables$names %in% names(newdata))
  if (is_left_table(left) && length(name) == 1 && has_columns) {
    newdata[[name]] <- newdata[variables$names]
  }
  newdata
}

is_left_table <- function(left) {
  is.symbol(left) || rlang::is_call(left, "scale", n = 1) && is.symbol(left[[2]])
}

# A fit of format 1 kept no constants of its left side.
fitted_left <- function(recipe) {
  recipe$left %||% left_parts(recipe$formula)
}

new_left <- function(recipe, newdata) {
  left_columns(fitted_left(recipe), newdata, environment(recipe$formula), "newdata")
}

new_design <- function(recipe, newdata, kept = seq_len(nrow(newdata))) {
  frame <- covariate_frame(
    recipe$terms, newdata, nrow(newdata), kept, "newdata",
    xlev = recipe$levels
  )
  classes <- attr(recipe$terms, "dataClasses")
  # A matrix of one column, as scale() leaves, is that column.
  single <- Filter(function(column) is.numeric(column) && NCOL(column) == 1, frame)
  agrees <- classes %in% c("numeric", "nmatrix.1") & names(classes) %in% names(single)
  checked <- classes != "other" & !agrees
  evaluating("newdata", stats::.checkMFClasses(classes[checked], frame))
  x <- formula_design(recipe$terms, frame, recipe$contrasts, "newdata")
  x <- in_fitted_order(x, recipe$coefficients)
  if (is.null(recipe$used)) x else x[, recipe$used, drop = FALSE]
}

# The columns of a matrix among the covariates are matched by name too.
in_fitted_order <- function(x, terms) {
  if (setequal(colnames(x), terms) && !anyDuplicated(terms)) x[, terms, drop = FALSE] else x
}

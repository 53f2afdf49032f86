# Formulas with a matrix on the left, such as cbind(a, b, c) ~ x.

intake_formula <- function(formula, data) {
  if (length(formula) != 3) {
    abort_input("The formula `y` needs the variables on its left, as in `cbind(a, b) ~ x`.")
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data)) abort_value("data", "a data frame", data)
  y <- formula_response(formula, data, "data")
  terms <- evaluating("data", stats::delete.response(stats::terms(formula, data = data)))
  if (!is.null(attr(terms, "offset"))) {
    abort_input("The formula `y` has an offset. Subtract it from the left side instead.")
  }
  frame <- covariate_frame(terms, data, nrow(y), "data", drop.unused.levels = TRUE)
  terms <- attr(frame, "terms")
  x <- formula_design(terms, frame, NULL, "data")
  if (nrow(x) != nrow(y)) {
    abort_input("The formula's left side has ", nrow(y), " rows, but its right has ", nrow(x), ".")
  }
  recipe <- list(
    formula = formula, terms = terms, levels = stats::.getXlevels(terms, frame),
    contrasts = attr(x, "contrasts"), columns = intersect(all.vars(formula), names(data))
  )
  list(y = y, x = x, formula = recipe)
}

evaluating <- function(arg, expr) {
  tryCatch(expr, error = function(error) {
    abort_input("The formula cannot be evaluated in `", arg, "`: ", conditionMessage(error))
  })
}

# cbind() would turn a factor or a date into numbers, so its arguments are checked one by one.
formula_response <- function(formula, data, arg) {
  left <- formula[[2]]
  evaluate <- function(expr) evaluating(arg, eval(expr, data, environment(formula)))
  if (!rlang::is_call(left, "cbind")) {
    y <- evaluate(left)
    return(numeric_table(if (is.null(dim(y))) data.frame(y) else y, arg))
  }
  expressions <- as.list(left)[-1]
  labels <- rlang::names2(expressions)
  labels[!nzchar(labels)] <- vapply(expressions[!nzchar(labels)], deparse1, character(1))
  columns <- stats::setNames(lapply(expressions, evaluate), labels)
  for (j in seq_along(columns)) check_numeric_column(columns[[j]], labels[j], arg)
  if (length(unique(vapply(columns, NROW, integer(1)))) > 1) {
    abort_input("The variables on the left of the formula differ in length.")
  }
  numeric_table(do.call(cbind, columns), arg)
}

covariate_frame <- function(terms, data, rows, arg, ...) {
  if (length(all.vars(terms)) == 0) data <- data.frame(row.names = seq_len(rows))
  frame <- evaluating(arg, stats::model.frame(terms, data, na.action = stats::na.pass, ...))
  incomplete <- names(frame)[vapply(frame, anyNA, logical(1))]
  if (length(incomplete) > 0) {
    abort_input(
      "The covariate ", quote_names(incomplete), " of `", arg,
      "` has missing values. Drop those rows, or fill them in."
    )
  }
  frame
}

formula_design <- function(terms, frame, contrasts, arg) {
  check_finite_columns(evaluating(arg, stats::model.matrix(terms, frame, contrasts)), arg)
}

formula_rows <- function(recipe, newdata, response) {
  if (is.matrix(newdata)) newdata <- as.data.frame(newdata)
  if (!is.data.frame(newdata)) abort_value("newdata", "a data frame", newdata)
  needed <- c(all.vars(recipe$terms), if (response) all.vars(recipe$formula[[2]]))
  require_columns(names(newdata), if (length(recipe$columns) > 0) {
    intersect(needed, recipe$columns)
  } else {
    needed
  })
  frame <- covariate_frame(recipe$terms, newdata, nrow(newdata), "newdata", xlev = recipe$levels)
  evaluating("newdata", stats::.checkMFClasses(attr(recipe$terms, "dataClasses"), frame))
  list(
    y = if (response) formula_response(recipe$formula, newdata, "newdata"),
    x = formula_design(recipe$terms, frame, recipe$contrasts, "newdata")
  )
}

# Formulas. With a matrix on the left, as in cbind(a, b, c) ~ x, each variable has its own
# coefficients; intake_long.R has the other kind.

intake_wide <- function(formula, data, coding) {
  data <- formula_data(formula, data)
  responses <- formula_responses(formula, data, "data", coding)
  covariates <- learn_design(formula, data, nrow(responses$y))
  c(responses, list(x = covariates$x, shared = FALSE, formula = covariates$recipe))
}

formula_data <- function(formula, data) {
  if (length(formula) != 3) {
    abort_input("The formula `y` needs the variables on its left, as in `cbind(a, b) ~ x`.")
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data)) abort_value("data", "a data frame", data)
  data
}

evaluating <- function(arg, expr) {
  tryCatch(expr, error = function(error) {
    abort_input("The formula cannot be evaluated in `", arg, "`: ", conditionMessage(error))
  })
}

# cbind() would turn a factor or a date into numbers, so its arguments are read one by one.
formula_responses <- function(formula, data, arg, coding) {
  left <- formula[[2]]
  parts <- if (rlang::is_call(left, "cbind")) as.list(left)[-1] else list(left)
  labels <- rlang::names2(parts)
  labels[!nzchar(labels)] <- vapply(parts[!nzchar(labels)], deparse1, character(1))
  values <- lapply(parts, function(part) evaluating(arg, eval(part, data, environment(formula))))
  columns <- if (length(values) == 1 && !is.null(dim(values[[1]]))) {
    table_columns(values[[1]], arg)
  } else {
    split_columns(stats::setNames(values, labels), arg)
  }
  read_responses(columns, arg, coding)
}

# The design of the rows `kept`, out of `rows`, and the recipe that makes it from new data.
learn_design <- function(formula, data, rows, kept = seq_len(rows)) {
  terms <- evaluating("data", stats::delete.response(stats::terms(formula, data = data)))
  if (!is.null(attr(terms, "offset"))) {
    abort_input("The formula `y` has an offset. Subtract it from the left side instead.")
  }
  frame <- covariate_frame(terms, data, rows, kept, "data")
  terms <- attr(frame, "terms")
  for (name in names(frame)[vapply(frame, is.factor, logical(1))]) {
    if (!all(levels(frame[[name]]) %in% frame[[name]])) frame[[name]] <- droplevels(frame[[name]])
  }
  x <- formula_design(terms, frame, NULL, "data")
  list(x = x, recipe = list(
    formula = formula, terms = terms, levels = stats::.getXlevels(terms, frame),
    contrasts = attr(x, "contrasts"), columns = intersect(all.vars(formula), names(data))
  ))
}

covariate_frame <- function(terms, data, rows, kept, arg, ...) {
  if (length(all.vars(terms)) == 0) data <- data.frame(row.names = seq_len(rows))
  frame <- evaluating(arg, stats::model.frame(terms, data, na.action = stats::na.pass, ...))
  if (nrow(frame) != rows) {
    abort_input("The formula's left side has ", rows, " rows, but its right has ", nrow(frame), ".")
  }
  frame <- frame[kept, , drop = FALSE]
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
  check_not_infinite(evaluating(arg, stats::model.matrix(terms, frame, contrasts)), arg)
}

check_newdata <- function(recipe, newdata, response) {
  if (is.matrix(newdata)) newdata <- as.data.frame(newdata)
  if (!is.data.frame(newdata)) abort_value("newdata", "a data frame", newdata)
  needed <- c(all.vars(recipe$terms), if (response) all.vars(recipe$formula[[2]]))
  if (length(recipe$columns) > 0) needed <- intersect(needed, recipe$columns)
  require_columns(names(newdata), needed)
  newdata
}

new_design <- function(recipe, newdata, kept = seq_len(nrow(newdata))) {
  frame <- covariate_frame(
    recipe$terms, newdata, nrow(newdata), kept, "newdata",
    xlev = recipe$levels
  )
  evaluating("newdata", stats::.checkMFClasses(attr(recipe$terms, "dataClasses"), frame))
  formula_design(recipe$terms, frame, recipe$contrasts, "newdata")
}

wide_rows <- function(data, newdata, response) {
  recipe <- data$formula
  newdata <- check_newdata(recipe, newdata, response)
  list(
    y = if (response) formula_responses(recipe$formula, newdata, "newdata", data$coding)$y,
    x = new_design(recipe, newdata), shared = FALSE
  )
}

# The one path by which data reach a model. It ends in a list of
# - y: a numeric matrix with a row per unit and NA where missing; or `scatter` and `n` in its place;
# - x: the design that every variable is regressed on or, if `shared`, each variable's own rows,
#   one variable's under another's;
# - formula: what is needed to build both again from new data, if they came from a formula;
# - coding: the labels of the levels of any column that has them, which `y` counts from zero;
# - levels, ranked: the number of levels of each probit outcome, and whether each margin is of
#   ranks;
# - cells: for long data, the cell of `y` that each row went to, and `unseen`, those of the rows
#   without a response.

intake <- function(y, data = NULL, id = NULL, time = NULL, coding = NULL) {
  long <- !is.null(id) || !is.null(time)
  if (inherits(y, "formula")) {
    return(if (long) intake_long(y, data, id, time, coding) else intake_wide(y, data, coding))
  }
  if (long || !is.null(data)) {
    abort_input("`data`, `id` and `time` are used only when `y` is a formula.")
  }
  if (inherits(y, "corbayes_scatter")) {
    return(list(scatter = y$scatter, n = y$n, x = matrix(0, 0, 0), shared = FALSE))
  }
  responses <- read_responses(table_columns(y, "y"), "y", coding)
  c(responses, list(x = intercept_design(nrow(y)), shared = FALSE))
}

refuse_scatter <- function(y, model) {
  if (inherits(y, "corbayes_scatter")) {
    abort_input(model, " needs the rows themselves. Give `scatter_stats()` to `fit_gaussian()`.")
  }
}

intercept_design <- function(rows) {
  matrix(1, rows, 1, dimnames = list(NULL, "(Intercept)"))
}

# A table as a list of plain columns, with distinct names or none, and any row names alongside.
table_columns <- function(x, arg) {
  if (!is.data.frame(x) && !is.matrix(x)) {
    abort_value(arg, "a matrix or data frame with one column per variable", x)
  }
  if (nrow(x) == 0) abort_input("`", arg, "` has no rows.")
  if (is.data.frame(x)) {
    return(structure(split_columns(x, arg), rows = if (.row_names_info(x) > 0) rownames(x)))
  }
  plain <- matrix(as.vector(x), nrow(x))
  columns <- lapply(seq_len(ncol(x)), function(j) plain[, j])
  structure(columns, names = distinct_names(colnames(x), arg), rows = rownames(x))
}

# Spreads out any matrices among named columns.
split_columns <- function(columns, arg) {
  parts <- Map(function(column, name) {
    if (is.null(dim(column))) {
      return(stats::setNames(list(column), name))
    }
    inner <- table_columns(column, arg)
    if (length(inner) == 1) names(inner) <- name
    stats::setNames(inner, names(inner) %||% paste0(name, seq_along(inner)))
  }, columns, rlang::names2(columns))
  columns <- unlist(unname(parts), recursive = FALSE)
  stats::setNames(as.list(columns), distinct_names(names(columns), arg))
}

# `coding` is NULL for numbers; otherwise it is a function that learns one, or a fit's own.
read_responses <- function(columns, arg, coding = NULL) {
  if (length(columns) == 0) abort_input("`", arg, "` has no columns.")
  labels <- new_variables(length(columns), names(columns))$names
  if (length(unique(lengths(columns))) > 1) abort_input("The variables differ in length.")
  if (is.function(coding)) coding <- coding(columns, labels, arg)
  values <- lapply(seq_along(columns), function(j) {
    if (is.null(coding[[j]])) {
      numeric_column(columns[[j]], labels[j], arg)
    } else {
      coded_column(columns[[j]], coding[[j]], labels[j], arg)
    }
  })
  y <- matrix(unlist(values), ncol = length(columns))
  dimnames(y) <- list(attr(columns, "rows"), names(columns))
  list(y = check_not_infinite(y, arg), coding = coding)
}

numeric_column <- function(column, name, arg) {
  if (is.numeric(column) || is.logical(column)) {
    return(as.double(column))
  }
  as_text <- (is.character(column) || is.factor(column)) &&
    all(grepl("^\\s*[-+]?[0-9]+([.,][0-9]*)?\\s*$", stats::na.omit(column)))
  cure <- if (as_text) {
    "It looks like numbers read as text: convert it, or read the file with the right `dec`."
  } else {
    "Drop it, or convert it."
  }
  abort_column(name, arg, "is of class ", class(column)[1], ", not numeric. ", cure)
}

abort_column <- function(names, arg, ...) {
  abort_input("Column ", quote_names(names), " of `", arg, "` ", ...)
}

distinct_names <- function(names, arg) {
  blank <- is.na(names) | !nzchar(names)
  if (all(blank)) {
    return(NULL)
  }
  names[blank] <- paste0("V", which(blank))
  if (anyDuplicated(names)) {
    abort_input(
      "`", arg, "` has more than one column named ", quote_names(unique(names[duplicated(names)])),
      ". Give each its own name."
    )
  }
  names
}

check_not_infinite <- function(x, arg) {
  bad <- which(is.infinite(x) | is.nan(x), arr.ind = TRUE)
  if (nrow(bad) > 0) {
    abort_column(
      new_variables(ncol(x), colnames(x))$names[bad[1, 2]], arg,
      "has an infinite or NaN value in row ", bad[1, 1], ". Mend it, or mark it missing with NA."
    )
  }
  x
}

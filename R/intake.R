# The one path by which data reach a model. It ends in a list of
# - y: a numeric matrix with a row per unit and NA where missing; or `scatter` and `n` in its place;
# - x: the design that every variable is regressed on or, if `shared`, each variable's own rows,
#   one variable's under another's;
# - formula: what is needed to build both again from new data, if they came from a formula;
# - coding: the labels of the levels of any column that has them, which `y` counts from zero;
# - levels, ranked: the number of levels of each probit outcome, and whether each margin is of
#   ranks;
# - cells: for long data, the cell of `y` that each row went to, and `unseen`, those of the rows
#   without a response;
# - value_labels, measures: what labelled columns call their values, and the units of others.

intake <- function(y, data = NULL, id = NULL, time = NULL, coding = NULL,
                   subset = rlang::quo(NULL)) {
  long <- !is.null(id) || !is.null(time)
  if (inherits(y, "formula")) {
    if (long) {
      return(intake_long(y, data, id, time, coding, subset))
    }
    return(intake_wide(y, data, coding, subset))
  }
  if (long || !is.null(data)) {
    abort_input("`data`, `id` and `time` are used only when `y` is a formula.")
  }
  if (inherits(y, "corbayes_scatter")) {
    if (!rlang::quo_is_null(subset)) abort_input("`subset` needs rows, and `y` has only a scatter.")
    return(list(scatter = y$scatter, n = y$n, x = matrix(0, 0, 0), shared = FALSE))
  }
  columns <- check_columns(table_columns(y, "y"), "y")
  kept <- subset_rows(subset, if (!is.null(names(columns))) columns, nrow(y), rownames(y))
  c(fitted_responses(take_columns(columns, kept), "y", coding), list(
    x = intercept_design(length(kept)), shared = FALSE,
    measures = if (is.data.frame(y)) column_measures(y)
  ))
}

# The numbers of the rows that the quosure `subset` picks, as in lm().
subset_rows <- function(subset, data, rows, names) {
  index <- tryCatch(rlang::eval_tidy(subset, data), error = function(error) {
    abort_input("`subset` cannot be evaluated: ", conditionMessage(error))
  })
  if (is.null(index)) {
    return(seq_len(rows))
  }
  kept <- if (is.logical(index) && length(index) %in% c(1, rows)) {
    which(rep_len(index, rows))
  } else if (is.character(index)) {
    match(index, names)
  } else if (is_numbers(index, length(index)) && (all(index >= 0) || all(index <= 0))) {
    seq_len(rows)[index]
  }
  if (is.null(kept) || anyNA(kept)) {
    wanted <- paste("a condition on the", rows, "rows, or their numbers or names")
    abort_value("subset", wanted, index)
  }
  if (length(kept) == 0) abort_input("`subset` leaves no rows.")
  kept
}

take_columns <- function(columns, kept) {
  structure(lapply(columns, take_rows, kept), rows = attr(columns, "rows")[kept])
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
  plain <- matrix(as.vector(plain_column(x)), nrow(x))
  columns <- lapply(seq_len(ncol(x)), function(j) plain[, j])
  structure(columns, names = distinct_names(colnames(x), arg), rows = rownames(x))
}

# Spreads out any matrices among named columns.
split_columns <- function(columns, arg) {
  parts <- Map(function(column, name) {
    if (is.null(dim(column))) {
      return(stats::setNames(list(plain_column(column)), name))
    }
    inner <- table_columns(column, arg)
    if (length(inner) == 1) names(inner) <- name
    stats::setNames(inner, names(inner) %||% paste0(name, seq_along(inner)))
  }, columns, rlang::names2(columns))
  columns <- unlist(unname(parts), recursive = FALSE)
  stats::setNames(as.list(columns), distinct_names(names(columns), arg))
}

check_columns <- function(columns, arg) {
  if (length(columns) == 0) abort_input("`", arg, "` has no columns.")
  if (length(unique(lengths(columns))) > 1) abort_input("The variables differ in length.")
  if (length(columns[[1]]) == 0) abort_input("`", arg, "` has no rows.")
  columns
}

# `learn_coding` is NULL for numbers, and otherwise a function that finds the columns' levels.
fitted_responses <- function(columns, arg, learn_coding = NULL) {
  check_not_covariance(columns, arg)
  names <- new_variables(length(columns), names(columns))$names
  coding <- if (!is.null(learn_coding)) learn_coding(columns, names, arg)
  y <- read_responses(columns, arg, coding)
  if (is.null(learn_coding)) warn_if_zero_runs(y, arg)
  list(y = y, coding = coding, value_labels = unname(lapply(columns, value_labels)))
}

read_responses <- function(columns, arg, coding = NULL) {
  labels <- new_variables(length(columns), names(columns))$names
  values <- lapply(seq_along(columns), function(j) {
    if (is.null(coding[[j]])) {
      numeric_column(columns[[j]], labels[j], arg)
    } else {
      coded_column(columns[[j]], coding[[j]], labels[j], arg)
    }
  })
  y <- matrix(unlist(values), ncol = length(columns))
  dimnames(y) <- list(attr(columns, "rows"), names(columns))
  check_not_infinite(y, arg)
}

numeric_column <- function(column, name, arg) {
  if (is.numeric(column) || is.logical(column)) {
    return(as.double(column))
  }
  as_text <- (is.character(column) || is.factor(column)) &&
    all(grepl("^\\s*[-+]?[0-9]+([.,][0-9]*)?\\s*$", stats::na.omit(column)))
  cure <- if (as_text) {
    "It looks like numbers read as text: convert it, or read the file with the right `dec`."
  } else if (is.ordered(column)) {
    "Ordinal outcomes need `fit_probit()` or `fit_copula(margins = \"rank\")`."
  } else if (is.character(column) || is.factor(column)) {
    paste(
      "Drop it, unless it is an ordinal outcome for `fit_probit()` or a rank margin.",
      how_to_order(name, levels(factor(column)))
    )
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

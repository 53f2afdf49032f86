# Formulas. With a matrix on the left, as in cbind(a, b, c) ~ x, each variable has its own
# coefficients; intake-long.R has the other kind.

intake_wide <- function(formula, data, coding, subset, by) {
  read <- read_formula(formula, with_exact_ids(data, by_name(by)), subset)
  responses <- fitted_responses(read$columns, "data", coding)
  by <- read_by(by, read$data, read$rows)
  groups <- fitted_groups(by, read$kept)
  covariates <- learn_predictor(read, read$kept)
  responses_only <- setdiff(all.vars(formula[[2]]), all.vars(covariates$recipe$terms))
  c(responses, groups, list(
    x = covariates$x, shared = FALSE, formula = covariates$recipe, measures = read$measures,
    source = source_rows(read, by, responses_only)
  ), covariates[intersect("terms", names(covariates))])
}

# The kept rows of each column, in `data` or not, but for those to `omit`. An analysis of the
# completed data may use any of them.
source_rows <- function(read, by, omit = character()) {
  columns <- variable_columns(read)
  columns <- columns[!names(columns) %in% omit]
  list(frame = take_frame(columns, read$kept), by = by$labels[read$kept])
}

# The columns of `data`, and the formula's other variables that have a value for each row.
variable_columns <- function(read) {
  outside <- setdiff(read$variables, names(read$data))
  columns <- c(as.list(read$data), mget(outside, environment(read$formula), inherits = TRUE))
  Filter(
    function(column) is.atomic(column) && length(dim(column)) < 3 && NROW(column) == read$rows,
    columns[!duplicated(names(columns)) & nzchar(names(columns))]
  )
}

# A data frame of some rows of `columns`, which keep their value labels.
take_frame <- function(columns, rows) {
  structure(
    lapply(columns, take_rows, rows), class = "data.frame", row.names = .set_row_names(length(rows))
  )
}

# A list of the `formula` and `data`, fit to evaluate; the number of `rows`, those `kept` by
# `subset`, and their response `columns`; and the `variables` that have a value for each row.
read_formula <- function(formula, data, subset) {
  check_formula(formula)
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data)) abort_value("data", "a data frame", data)
  refuse_unsplit_table(data, "data")
  data <- with_exact_ids(data, grouping_names(formula))
  expanded <- evaluating("data", stats::terms(plain_formula(formula), data = data))
  given <- lapply(rlang::set_names(all.vars(expanded)), function(name) {
    data[[name]] %||% get0(name, environment(formula))
  })
  outside <- given[setdiff(names(given), names(data))]
  classed <- Filter(function(value) is.atomic(value) && is.object(value), outside)
  if (length(classed) > 0) {
    environment(formula) <- list2env(formula_data(classed, formula), parent = environment(formula))
  }
  data <- formula_data(data, formula)
  refuse_idle_lags(formula, evaluator(data, environment(formula)))
  columns <- left_columns(left_parts(formula), data, environment(formula), "data")
  rows <- length(columns[[1]])
  by_row <- Filter(function(value) !is.function(value) && has_rows(value, rows), given)
  warn_if_misaligned(c(
    by_row[intersect(names(by_row), names(outside))], if (is.data.frame(data)) list(data = data)
  ))
  kept <- subset_rows(subset, data, rows, rownames(data) %||% attr(columns, "rows"))
  list(
    formula = formula, data = data, rows = rows, kept = kept, columns = take_columns(columns, kept),
    variables = names(by_row), measures = column_measures(by_row)
  )
}

check_formula <- function(formula) {
  if (length(formula) != 3) {
    abort_input("The formula `y` needs the variables on its left, as in `cbind(a, b) ~ x`.")
  }
  bar <- find_bar(plain_formula(formula), environment(formula))
  if (!is.null(bar)) {
    abort_input(
      "The formula has a misplaced ", quote_names(deparse1(bar)), ". A term of random effects is ",
      "added in brackets, as in `y ~ x + (1 + x | unit)`. For an unstructured matrix over visits, ",
      "drop it and name the columns `id` and `time`. For a logical \"or\", write `I(a | b)`."
    )
  }
}

grouping_names <- function(formula) {
  bars <- Filter(is_bar_term, split_summands(rlang::f_rhs(formula))$special)
  unlist(lapply(bars, function(term) all.vars(term[[2]][[3]])))
}

# stats::lag() changes only the time stamps of a series, which a formula ignores.
refuse_idle_lags <- function(expr, value_of) {
  if (!is.call(expr)) {
    return(invisible())
  }
  is_lag <- rlang::is_call(expr, c("lag", "lead", "Lag", "L"), ns = c("", "stats", "plm"))
  if (is_lag && length(expr) > 1 && !identical(as.list(expr)[3][[1]], 0)) {
    lagged <- value_of(expr)
    if (length(unique(lagged)) > 1 && same_values(lagged, value_of(expr[[2]]))) {
      abort_input(
        "The formula's ", quote_names(deparse1(expr)), " moves nothing: it has the same value in ",
        "each row as ", quote_names(deparse1(expr[[2]])), ". Make the lag a column of `data`, as ",
        "with `c(NA, head(x, -1))` within each unit, and drop the rows that have none."
      )
    }
  }
  for (part in Filter(is.call, as.list(expr)[-1])) refuse_idle_lags(part, value_of)
}

# A bar among the terms, or in a function of another package's formulas such as `us(visit | id)`.
find_bar <- function(expr, env) {
  if (rlang::is_call(expr, c("|", "||"))) {
    return(expr)
  }
  if (!is.call(expr) || !is.symbol(expr[[1]])) {
    return(NULL)
  }
  head <- as.character(expr[[1]])
  operators <- c("~", "+", "-", "*", "/", ":", "^", "(", "%in%", "diag")
  if (head %in% operators || !exists(head, env, mode = "function")) {
    unlist(lapply(as.list(expr)[-1], find_bar, env))[[1]]
  }
}

# Columns keep their class only for the functions that read it.
formula_data <- function(data, formula) {
  readers <- c("as_factor", "to_factor", "as_label", "set_units", "drop_units")
  reads_classes <- any(readers %in% all.names(formula))
  if (is.data.frame(data)) data <- as.data.frame(data)
  for (k in which(vapply(data, function(x) is.atomic(x) && !is.null(attributes(x)), logical(1)))) {
    kept <- inherits(data[[k]], "difftime") || (reads_classes && !inherits(data[[k]], "integer64"))
    data[[k]] <- if (kept) with_declared_missing(data[[k]]) else plain_column(data[[k]])
  }
  data
}

evaluating <- function(arg, expr) {
  tryCatch(expr, error = function(error) {
    abort_input("The formula cannot be evaluated in `", arg, "`: ", conditionMessage(error))
  })
}

# cbind() would turn a factor or a date into numbers, so its arguments are read one by one.
left_parts <- function(formula) {
  left <- formula[[2]]
  parts <- if (rlang::is_call(left, "cbind")) as.list(left)[-1] else list(left)
  labels <- rlang::names2(parts)
  labels[!nzchar(labels)] <- vapply(parts[!nzchar(labels)], deparse1, character(1))
  stats::setNames(parts, labels)
}

left_columns <- function(parts, data, env, arg) {
  values <- lapply(parts, function(part) {
    value <- evaluating(arg, eval(part, data, env))
    # Arithmetic carries along value labels that no longer apply.
    if (is.call(part) && !is.object(value) || inherits(value, "AsIs")) attr(value, "labels") <- NULL
    value
  })
  columns <- if (length(values) == 1 && !is.null(dim(values[[1]]))) {
    table_columns(values[[1]], arg)
  } else {
    split_columns(values, arg)
  }
  check_columns(columns, arg)
}

# The design `x` of the terms `right` in the rows `kept`, and the `recipe` that makes it and the
# responses from new data.
learn_design <- function(read, kept, right) {
  formula <- with_right_side(read$formula, right)
  terms <- stats::delete.response(stats::terms(formula, data = read$data))
  if (!is.null(attr(terms, "offset"))) {
    abort_input("An offset must be a term of its own, as in `y ~ x + offset(log(exposure))`.")
  }
  frame <- covariate_frame(terms, read$data, read$rows, kept, "data")
  warn_if_numbers_as_levels(frame)
  warn_if_missing_codes(numeric_covariates(frame, read$data, kept), "data", covariate = TRUE)
  terms <- attr(frame, "terms")
  for (name in names(frame)[vapply(frame, is.factor, logical(1))]) {
    if (!all(levels(frame[[name]]) %in% frame[[name]])) frame[[name]] <- droplevels(frame[[name]])
  }
  x <- formula_design(terms, frame, NULL, "data")
  value_of <- evaluator(read$data, environment(formula))
  attr(terms, "predvars")[-1] <- Map(
    with_constants, term_exprs(terms, "variables"), c(value_of), read$rows, term_exprs(terms)
  )
  formula <- with_used_variables(formula, read$data)
  environment(terms) <- environment(formula)
  list(x = x, recipe = list(
    formula = formula, left = lapply(left_parts(formula), with_constants, value_of, read$rows),
    terms = terms, levels = stats::.getXlevels(terms, frame), contrasts = attr(x, "contrasts"),
    columns = read$variables, coefficients = colnames(x)
  ))
}

# The rows `kept` of the columns of `data` that enter the model `frame` as numbers.
numeric_covariates <- function(frame, data, kept) {
  used <- term_exprs(attr(frame, "terms"), "variables")[vapply(frame, is.numeric, NA)]
  columns <- as.list(data)[intersect(unlist(lapply(used, all.vars)), names(data))]
  lapply(Filter(function(column) is.numeric(column) && NCOL(column) == 1, columns), take_rows, kept)
}

term_exprs <- function(terms, which = "predvars") {
  as.list(attr(terms, which))[-1]
}

# `xlev` has the levels that a fit gave its factors, or is NULL while they are being learnt.
covariate_frame <- function(terms, data, rows, kept, arg, xlev = NULL) {
  if (length(all.vars(terms)) == 0) data <- data.frame(row.names = seq_len(rows))
  frame <- evaluating(arg, stats::model.frame(terms, data, na.action = stats::na.pass, xlev = xlev))
  if (nrow(frame) != rows) {
    abort_input("The formula's left side has ", rows, " rows, but its right has ", nrow(frame), ".")
  }
  for (k in seq_along(frame)) frame[[k]] <- plain_column(frame[[k]])
  classes <- vapply(frame, stats::.MFclass, character(1))
  attr(frame, "terms") <- structure(attr(frame, "terms"), dataClasses = classes)
  frame <- frame[kept, , drop = FALSE]
  if (is.null(xlev)) frame[] <- Map(clean_labels, frame, names(frame))
  incomplete <- names(frame)[vapply(frame, anyNA, logical(1))]
  if (length(incomplete) > 0) {
    abort_input(
      "The covariate ", quote_names(incomplete), " of `", arg,
      "` has missing values or blank text, which cannot be modelled there. Drop those rows, or ",
      "fill them in."
    )
  }
  frame
}

formula_design <- function(terms, frame, contrasts, arg) {
  check_not_infinite(evaluating(arg, stats::model.matrix(terms, frame, contrasts)), arg)
}

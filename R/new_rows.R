# New data in the form that a fit's model reads: a list of `x`, the design; `y`, the responses less
# any offset, if `response` is set; and `offset`, which is added to predictions.
new_rows <- function(fit, newdata, response, ...) {
  UseMethod("new_rows")
}

#' @export
new_rows.corbayes_fit <- function(fit, newdata, response, ...) {
  check_no_dots(...)
  data <- fit$data
  if (is.null(newdata) && !response) {
    return(list(x = if (is.null(data$y)) matrix(0, 1, 0) else data$x, offset = 0))
  }
  if (!is.null(data$formula)) {
    return(c(formula_rows(data$formula, newdata, response), offset = 0))
  }
  if (is.numeric(newdata) && is.null(dim(newdata))) newdata <- t(newdata)
  y <- if (response) new_responses(newdata, fit$variables)
  x <- intercept_design(NROW(newdata))[, colnames(data$x), drop = FALSE]
  rownames(x) <- rownames(y)
  list(y = y, x = x, offset = 0)
}

# Columns are matched by name, and others ignored; without names they are taken in order.
new_responses <- function(newdata, variables) {
  if (is.numeric(newdata) && is.null(dim(newdata))) newdata <- t(newdata)
  if (variables$named && !is.null(colnames(newdata))) {
    require_columns(colnames(newdata), variables$names)
    wanted <- colnames(newdata) %in% variables$names
    newdata <- if (is.matrix(newdata)) {
      newdata[, wanted, drop = FALSE]
    } else {
      as.data.frame(newdata)[wanted]
    }
  }
  y <- numeric_table(newdata, "newdata")
  y[, variable_order(colnames(y), ncol(y), variables, "newdata"), drop = FALSE]
}

require_columns <- function(present, needed) {
  absent <- setdiff(needed, present)
  if (length(absent) > 0) abort_input("`newdata` has no column ", quote_names(absent), ".")
}

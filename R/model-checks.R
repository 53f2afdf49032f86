# Data from which a regression cannot be estimated.

# Returns the variables, with their standard deviations as their spread, or one if `leveled`.
check_responses <- function(y, leveled, arg, least = 2, advice = NULL) {
  if (ncol(y) < least) {
    abort_input("`", arg, "` must have at least two variables, not ", ncol(y), ".", advice)
  }
  variables <- new_variables(ncol(y), colnames(y))
  refuse <- function(bad, ...) if (any(bad)) abort_column(variables$names[bad], arg, ...)
  refuse(colSums(!is.na(y)) == 0, "has no observed value. Drop it.")
  if (nrow(y) < 2) abort_input("`", arg, "` must have at least two rows, not ", nrow(y), ".")
  width <- apply(y, 2, function(column) diff(range(column, na.rm = TRUE)))
  width[leveled] <- 1
  refuse(width == 0, "is constant. Drop it.")
  refuse(width < 1e-100 | width > 1e100, "is on too large or small a scale to square. Rescale it.")
  variables$spread <- replace(unname(apply(y, 2, stats::sd, na.rm = TRUE)), leveled, 1)
  variables
}

response_variables <- function(spec, y) {
  check_responses(
    y, margins_have(spec, "has_levels"), spec$arg, if (spec$data$shared) 1 else 2,
    if (!is.null(spec$data[["terms"]])) " For one response with random effects, use `fit_mixed()`."
  )
}

# Refuses aliased terms, and returns the weights of the indicator columns that add up to one: an
# intercept, or a factor's levels in its place. They are all zero if there is no such set.
check_design <- function(x, variable = NULL) {
  intercept <- (colnames(x) %||% character()) == "(Intercept)"
  decomposition <- qr(if (any(intercept)) sweep(x, 2, colMeans(x) * !intercept) else x)
  if (decomposition$rank < ncol(x)) {
    aliased <- colnames(x)[decomposition$pivot[seq(decomposition$rank + 1, ncol(x))]]
    where <- if (!is.null(variable)) paste(" in the rows that have", quote_names(variable))
    abort_input(
      "The term ", quote_names(aliased), " is zero or a linear combination of the other terms",
      where, ", so its coefficients cannot be told apart. Drop it."
    )
  }
  if (any(intercept) || ncol(x) == 0) {
    return(intercept * 1)
  }
  ones <- unname(round(qr.coef(decomposition, rep(1, nrow(x)))))
  ones * all(x %*% ones == 1)
}

# Of the continuous variables, apart from any that are constant in the complete rows alone.
check_residuals <- function(regression, terms, spec) {
  if (has_single_response(spec)) {
    return(invisible())
  }
  complete <- stats::complete.cases(regression$residuals)
  rows <- regression$y[complete, , drop = FALSE]
  checked <- margins_have(spec, "is_continuous") &
    vapply(seq_len(ncol(rows)), function(j) any(rows[-1, j] != rows[, j][1]), NA)
  if (any(checked)) {
    check_not_collinear(
      crossprod(regression$residuals[complete, checked, drop = FALSE]), nrow(rows) - terms,
      some_variables(regression$variables, checked), spec$arg
    )
  }
}

# Exact linear relations have infinite likelihood. With no more degrees of freedom than variables
# some may hold by centring alone, and only duplicated pairs are refused.
check_not_collinear <- function(scatter, freedom, variables, arg) {
  tolerance <- 1e-10
  explained <- diag(scatter) < tolerance^2 * freedom * variables$spread^2
  if (any(explained)) {
    abort_input(
      "Column ", quote_names(variables$names[explained]), " of `", arg,
      "` is an exact function of the covariates. Drop it."
    )
  }
  if (freedom < 3) {
    return(invisible())
  }
  cor <- stats::cov2cor(scatter)
  involved <- which(rowSums(1 - cor^2 < tolerance) > 1)
  if (length(involved) == 0 && freedom > variables$p) {
    spectrum <- eigen(cor, symmetric = TRUE)
    null_space <- spectrum$vectors[, spectrum$values < tolerance, drop = FALSE]
    involved <- which(rowSums(null_space^2) > 1e-8)
  }
  if (length(involved) > 0) {
    abort_input(
      "Columns ", quote_names(variables$names[involved]), " of `", arg,
      "` are collinear: one is a linear combination of the rest. Drop one of them."
    )
  }
}

# Brings a regression to the form that the core samples: an orthogonal design under which the
# coefficients' prior is still independent. The user's coefficients are
# `rotation %*% coefficients + shift`, with one column if they are shared and else one per variable.
prepare_regression <- function(data, autoscale, arg) {
  if (is.null(data$y)) {
    return(scatter_regression(data))
  }
  discrete <- !is.null(data$levels)
  data <- drop_empty_rows(data)
  y <- data$y
  variables <- check_responses(y, discrete, arg)
  responses <- if (data$shared) matrix(y) else y
  seen <- !is.na(responses)
  used <- data$x[rowSums(seen) > 0, , drop = FALSE]
  ones <- check_design(used)
  for (j in which(colSums(seen) < nrow(used))) {
    check_design(data$x[seen[, j], , drop = FALSE], variables$names[j])
  }

  variables$freedom <- nrow(y) - if (data$shared) min(1, ncol(used)) else ncol(used)
  centre <- colMeans(responses, na.rm = TRUE) * (autoscale && !discrete && any(ones != 0))
  responses <- sweep(responses, 2, centre)
  rotation <- if (autoscale) standardiser(used, ones) else diag(ncol(used))
  if (ncol(used) > 0) rotation <- rotation %*% svd(used %*% rotation, nu = 0)$v
  x <- data$x %*% rotation
  if (data$shared) x <- fill_absent_rows(x, nrow(y))
  regression <- list(
    variables = variables, n = nrow(y), y = array(responses, dim(y)), x = x, shared = data$shared,
    levels = data$levels, uncentred = y, rotation = rotation, shift = outer(ones, centre),
    coef_unit = if (discrete) rep(1, ncol(seen)) else root_mean_square(responses, any(centre != 0))
  )
  if (discrete) {
    return(c(regression, list(least_squares = 0 * regression$shift)))
  }
  c(regression, least_squares(regression, responses, data$ranked %||% FALSE, arg))
}

# A unit with nothing observed says nothing. Long data have none.
drop_empty_rows <- function(data) {
  kept <- rowSums(!is.na(data$y)) > 0
  if (!all(kept) && any(kept)) {
    data$y <- data$y[kept, , drop = FALSE]
    data$x <- data$x[kept, , drop = FALSE]
  }
  data
}

# The cell of an absent row is missing, so the posterior is the same whatever its covariates. The
# chain mixes best if they are near those it would have had: here, its unit's plus its time's.
fill_absent_rows <- function(x, units) {
  for (term in seq_len(ncol(x))) {
    table <- matrix(x[, term], units)
    by_time <- colMeans(table, na.rm = TRUE)
    guess <- outer(rowMeans(sweep(table, 2, by_time), na.rm = TRUE), by_time, "+")
    x[is.na(table), term] <- guess[is.na(table)]
  }
  x
}

# For complete data with a design for all, `design_squares` and `scatter` make this sufficient.
least_squares <- function(regression, responses, ranked, arg) {
  x <- regression$x
  complete <- !anyNA(responses) && !regression$shared
  estimate <- if (complete) {
    crossprod(x, responses) / colSums(x^2)
  } else {
    matrix(apply(responses, 2, function(y) {
      stats::lm.fit(x[!is.na(y), , drop = FALSE], y[!is.na(y)], tol = 1e-14)$coefficients
    }), ncol(x), ncol(responses))
  }
  residuals <- array(responses - x %*% estimate, dim(regression$y))
  whole <- residuals[stats::complete.cases(residuals), , drop = FALSE]
  scatter <- crossprod(whole)
  # A column may be constant in the complete rows alone, and the values of a rank margin are
  # arbitrary.
  rows <- regression$y[stats::complete.cases(residuals), , drop = FALSE]
  checked <- !ranked & vapply(seq_len(ncol(rows)), function(j) any(rows[-1, j] != rows[, j][1]), NA)
  if (any(checked)) {
    check_not_collinear(
      scatter[checked, checked, drop = FALSE], nrow(whole) - ncol(x),
      some_variables(regression$variables, checked), arg
    )
  }
  list(
    least_squares = estimate, residuals = residuals, design_squares = colSums(x^2),
    scatter = if (complete) scatter
  )
}

scatter_regression <- function(data) {
  p <- ncol(data$scatter)
  if (p < 2) abort_input("`S` must be for at least two variables.")
  variables <- new_variables(p, colnames(data$scatter), sqrt(unname(diag(data$scatter)) / data$n))
  variables$freedom <- data$n
  check_not_collinear(data$scatter, data$n, variables, "S")
  none <- matrix(0, 0, p)
  list(
    variables = variables, n = data$n, design_squares = numeric(), least_squares = none,
    scatter = data$scatter, rotation = diag(0), shift = none, coef_unit = variables$spread
  )
}

# The matrix that standardises the columns of `x`. Those that make up the intercept, the weights
# `ones`, are left alone; the rest are centred only if there are such columns.
standardiser <- function(x, ones) {
  centre <- colMeans(x) * any(ones != 0) * (ones == 0)
  spread <- ifelse(ones != 0, 1, root_mean_square(sweep(x, 2, centre), any(ones != 0)))
  sweep(diag(ncol(x)) - outer(ones, centre), 2, spread, "/")
}

# Takes draws of the core's coefficients, a row per draw, to the user's.
restore_coefficients <- function(draws, regression) {
  terms <- nrow(regression$rotation)
  restored <- regression$rotation %*% matrix(t(draws), terms) + as.vector(regression$shift)
  t(matrix(restored, ncol = nrow(draws)))
}

initial_coefficients <- function(coef, regression) {
  shift <- regression$shift
  if (!is_numbers(coef, length(shift)) || !all(is.finite(coef))) {
    abort_value("init$coef", paste(length(shift), "finite numbers, laid out as by `coef()`"), coef)
  }
  solve(regression$rotation, as.vector(coef) - shift, tol = 0)
}

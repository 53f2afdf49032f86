# Brings a regression to the form that the core samples: an orthogonal design under which the
# coefficients' prior is still independent with one variance. The user's coefficients are
# `rotation %*% coefficients + shift`.
prepare_regression <- function(data, autoscale, arg) {
  if (is.null(data$y)) {
    return(scatter_regression(data))
  }
  y <- data$y
  x <- data$x
  intercept <- (colnames(x) %||% character()) == "(Intercept)"
  check_responses(y, arg)
  check_design(x, intercept)

  centre <- colMeans(y) * any(intercept)
  centred <- sweep(y, 2, centre)
  spread <- root_mean_square(centred, any(intercept))
  shift <- outer(intercept * autoscale, centre)
  if (autoscale) y <- centred
  rotation <- if (autoscale) standardiser(x, intercept) else diag(ncol(x))
  if (ncol(x) > 0) rotation <- rotation %*% svd(x %*% rotation, nu = 0)$v

  design <- x %*% rotation
  design_squares <- colSums(design^2)
  least_squares <- crossprod(design, y) / design_squares
  residuals <- y - design %*% least_squares
  variables <- new_variables(ncol(y), colnames(y), unname(spread))
  scatter <- crossprod(residuals)
  check_not_collinear(scatter, nrow(y) - ncol(x), variables, arg)
  list(
    variables = variables, n = nrow(y), y = y, design = design, design_squares = design_squares,
    least_squares = least_squares, residuals = residuals, scatter = scatter,
    rotation = rotation, shift = shift
  )
}

scatter_regression <- function(data) {
  p <- ncol(data$scatter)
  if (p < 2) abort_input("`S` must be for at least two variables.")
  variables <- new_variables(p, colnames(data$scatter), sqrt(unname(diag(data$scatter)) / data$n))
  check_not_collinear(data$scatter, data$n, variables, "S")
  none <- matrix(0, 0, p)
  list(
    variables = variables, n = data$n, design_squares = numeric(), least_squares = none,
    scatter = data$scatter, rotation = diag(0), shift = none
  )
}

root_mean_square <- function(x, centred) {
  sqrt(colSums(x^2) / (nrow(x) - centred))
}

# The matrix that standardises the columns of `x`, centring them only if there is an intercept.
standardiser <- function(x, intercept) {
  centre <- colMeans(x) * any(intercept) * !intercept
  spread <- ifelse(intercept, 1, root_mean_square(sweep(x, 2, centre), any(intercept)))
  sweep(diag(ncol(x)) - outer(intercept, centre), 2, spread, "/")
}

check_responses <- function(y, arg) {
  if (ncol(y) < 2) abort_input("`", arg, "` must have at least two variables, not ", ncol(y), ".")
  if (nrow(y) < 2) abort_input("`", arg, "` must have at least two rows, not ", nrow(y), ".")
  names <- new_variables(ncol(y), colnames(y))$names
  width <- apply(y, 2, function(column) diff(range(column)))
  if (any(width == 0)) {
    abort_input("Column ", quote_names(names[width == 0]), " of `", arg, "` is constant. Drop it.")
  }
  extreme <- width < 1e-100 | width > 1e100
  if (any(extreme)) {
    abort_input(
      "Column ", quote_names(names[extreme]), " of `", arg,
      "` is on too large or small a scale to square. Rescale it."
    )
  }
}

check_design <- function(x, intercept) {
  if (any(intercept)) x <- sweep(x, 2, colMeans(x) * !intercept)
  decomposition <- qr(x)
  if (decomposition$rank < ncol(x)) {
    aliased <- colnames(x)[decomposition$pivot[seq(decomposition$rank + 1, ncol(x))]]
    abort_input(
      "The term ", quote_names(aliased), " is zero or a linear combination of the other terms, ",
      "so its coefficients cannot be told apart. Drop it."
    )
  }
}

# Exact linear relations have infinite likelihood. With fewer degrees of freedom than variables
# some always hold, and only duplicated pairs are refused.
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
  if (length(involved) == 0 && freedom >= variables$p) {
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

# Takes draws of the core's coefficients, a row per draw, to the user's.
restore_coefficients <- function(draws, regression) {
  terms <- nrow(regression$rotation)
  restored <- regression$rotation %*% matrix(t(draws), terms) + as.vector(regression$shift)
  t(matrix(restored, ncol = nrow(draws)))
}

initial_coefficients <- function(coef, regression) {
  shift <- regression$shift
  if (!is_numbers(coef, length(shift)) || !all(is.finite(coef)) || length(shift) == 0) {
    abort_value("init$coef", paste(length(shift), "finite numbers, laid out as by `coef()`"), coef)
  }
  solve(regression$rotation, as.vector(coef) - shift, tol = 0)
}

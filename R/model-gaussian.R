# Normal rows about a regression mean.

gaussian_model <- function(spec, model, regression, hyperparameters) {
  model <- with_scales(model, spec, regression$variables)
  if (isTRUE(regression$shared) && !anyNA(regression$y)) regression <- compress_rows(regression)
  build <- if (is.null(regression$scatter)) cpp_gaussian_row_model else cpp_gaussian_model
  model$handle <- build(model$handle, regression, hyperparameters$coef_precision)
  model
}

# Complete rows with shared coefficients matter only through the cross-products of the responses and
# each variable's design (Wong, Carter and Kohn 2003, Appendix 3). The triangular factor of those
# columns has the same cross-products, in a number of rows that does not grow with n.
compress_rows <- function(regression) {
  p <- ncol(regression$y)
  columns <- cbind(regression$y, matrix(regression$x, regression$n))
  norms <- pmax(sqrt(colSums(columns^2)), 1e-300)
  decomposition <- qr(sweep(columns, 2, norms, "/"), LAPACK = TRUE)
  root <- qr.R(decomposition)
  root <- root[abs(diag(root)) > 1e-13, order(decomposition$pivot), drop = FALSE]
  root <- sweep(root, 2, norms, "*")
  regression$y <- root[, seq_len(p), drop = FALSE]
  regression$x <- matrix(root[, -seq_len(p)], nrow(root) * p)
  regression
}

# Normal rows about a regression mean.

gaussian_model <- function(spec, model, groups) {
  if (!anyNA(spec$data$y) && !isTRUE(spec$data$shared)) model$warmup <- model$burn_in
  if (length(groups) == 1 && !is.null(groups[[1]]$scatter)) {
    return(replace(model, "handle", list(cpp_gaussian_model(model$handle, groups[[1]]))))
  }
  groups <- lapply(groups, function(rows) if (anyNA(rows$y)) rows else compress_rows(rows))
  model$handle <- cpp_gaussian_row_model(model$handle, groups, has_common_mean(spec))
  model
}

# Complete rows matter only through the cross-products of the responses and each variable's design
# (Wong, Carter and Kohn 2003, Appendix 3). The triangular factor of those columns has the same
# cross-products, in a number of rows that does not grow with n.
compress_rows <- function(regression) {
  p <- ncol(regression$y)
  columns <- cbind(regression$y, matrix(regression$x, regression$n))
  norms <- pmax(sqrt(colSums(columns^2)), 1e-300)
  decomposition <- qr(sweep(columns, 2, norms, "/"), LAPACK = TRUE)
  root <- qr.R(decomposition)
  root <- root[abs(diag(root)) > 1e-13, order(decomposition$pivot), drop = FALSE]
  root <- sweep(root, 2, norms, "*")
  regression$y <- root[, seq_len(p), drop = FALSE]
  regression$x <- matrix(root[, -seq_len(p)], nrow(root) * if (regression$shared) p else 1)
  regression
}

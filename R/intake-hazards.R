# Tables that can be fitted, but are seldom what the user meant.

how_to_fit_covariance <- paste(
  "fit it with `fit_network(S, n = n)`, or with",
  "`fit_gaussian(scatter_stats((n - 1) * S, n - 1))`."
)

# `columns` come from table_columns().
check_not_covariance <- function(columns, arg) {
  p <- length(columns)
  x <- symmetric_table(columns)
  if (is.null(x)) {
    return(invisible())
  }
  rows <- attr(columns, "rows")
  labelled <- !is.null(rows) && identical(make.names(rows), make.names(names(columns)))
  cure <- paste("If it is such a matrix `S`, from `n` rows,", how_to_fit_covariance)
  if (all(abs(diag(x) - 1) < 1e-6, abs(x) < 1 + 1e-6) && (labelled || any(x != round(x)))) {
    abort_input("`", arg, "` is a correlation matrix, not rows of data. ", cure)
  }
  if (min(eigen(stats::cov2cor(x), TRUE, only.values = TRUE)$values) < -0.05) {
    return(invisible())
  }
  if (labelled) {
    abort_input(
      "`", arg, "` looks like a covariance matrix, not rows of data. ", cure,
      " If it is data, drop its row names."
    )
  }
  warn_input("data", "`", arg, "` is taken as ", p, " rows, but could be a covariance. ", cure)
}

# The columns as a matrix, if that is symmetric with a positive diagonal.
symmetric_table <- function(columns) {
  p <- length(columns)
  if (p < 2 || any(lengths(columns) != p) || !all(vapply(columns, is.numeric, logical(1)))) {
    return(NULL)
  }
  x <- mirrored(matrix(unlist(columns), p))
  if (all(is.finite(x)) && all(diag(x) > 0) && isSymmetric(x, tol = 1e-6)) x
}

# Papers print only one triangle of a symmetric matrix.
mirrored <- function(x) {
  for (blank in list(upper.tri(x), lower.tri(x))) {
    if (all(is.na(x[blank]))) x[blank] <- t(x)[blank]
  }
  x
}

# `tables` is a named list of vectors and tables whose rows are paired by position.
warn_if_misaligned <- function(tables) {
  labels <- Filter(length, lapply(tables, function(x) {
    if (is.null(dim(x))) names(x) else rownames(x)
  }))
  first <- unlist(labels[1], use.names = FALSE)
  for (name in names(labels)[-1]) {
    own <- labels[[name]]
    # Rows that are merely numbered match others only if those have just the same numbers.
    numbered <- identical(first, as.character(seq_along(first))) ||
      identical(own, as.character(seq_along(own)))
    comparable <- length(own) == length(first) && (!numbered || setequal(own, first))
    row <- if (comparable) which(own != first & own %in% first)[1] else NA
    if (!is.na(row)) {
      return(warn_input(
        "order", quote_names(names(labels)[1]), " and ", quote_names(name), " have row names in ",
        "different orders, and are paired by position: row ", row, " is ", quote_names(first[row]),
        " in one and ", quote_names(own[row]), " in the other. Put them in the same order."
      ))
    }
  }
}

least_zero_run <- 10L

# In a variable that is otherwise continuous and takes both signs, as returns do.
warn_if_zero_runs <- function(y, arg) {
  names <- new_variables(ncol(y), colnames(y))$names
  for (j in which(colSums(y == 0, na.rm = TRUE) >= least_zero_run)) {
    seen <- which(!is.na(y[, j]))
    values <- y[seen, j]
    runs <- rle(values == 0)
    longest <- which.max(runs$lengths * runs$values)
    count <- runs$lengths[longest]
    elsewhere <- (sum(values == 0) - count) / (length(values) - count)
    continuous <- min(values) < 0 && max(values) > 0 && length(unique(values)) > 20
    if (continuous && count >= least_zero_run && length(values) * elsewhere^count < 0.001) {
      last <- sum(runs$lengths[seq_len(longest)])
      return(warn_input(
        "zeros", "Column ", quote_names(names[j]), " of `", arg, "` is exactly zero in ", count,
        " rows running, from ", seen[last - count + 1], " to ", seen[last], ", which shrinks its ",
        "correlations. If those values are unknown, as before a listing, use NA."
      ))
    }
  }
}

# For the printed fit.
format_unpaired <- function(y, names) {
  if (!anyNA(y)) {
    return(NULL)
  }
  apart <- which(crossprod(!is.na(y)) == 0 & upper.tri(diag(ncol(y))), arr.ind = TRUE)
  if (nrow(apart) > 0) {
    pairs <- paste(names[apart[, 1]], "and", names[apart[, 2]])
    format_note(
      "Never observed together: ", paste(utils::head(pairs, 3), collapse = "; "),
      if (length(pairs) > 3) paste0("; and ", length(pairs) - 3, " more"),
      ". Such a link rests on the prior and the other columns."
    )
  }
}

# Variables that others determine: a total beside its items, a rounded mean, a copy with gaps. Given
# the others they have no variance left, so partial correlations near -1 and 1 swamp all the rest.
# The search is on the rows in which the variables are seen together, whatever their margins.

# The share of a variance that may be left by the rounding of floating-point numbers.
exact_share <- 1e-9
# With fewer residual degrees of freedom, whole numbers have such relations by chance.
least_relation_freedom <- 20L

# `y` has the variables' values, and `x` any design that they all share.
check_not_determined <- function(y, x, continuous, arg, advice = "Drop one of them.") {
  names <- new_variables(ncol(y), colnames(y))$names
  found <- find_linear_relation(y, cbind(rep(1, nrow(y)), x))
  if (isTRUE(found$exact) && all(continuous[found$columns])) {
    abort_input(
      "Columns ", quote_names(names[found$columns]), " of `", arg, "` are collinear: one is a ",
      "linear combination of the rest",
      if (anyNA(y[, found$columns])) ", in the rows that have them all", ". ", advice
    )
  }
  kind <- if (!is.null(found)) {
    paste0("one is a sum or mean of the rest", if (!found$exact) ", to within its rounding")
  }
  if (is.null(found)) {
    found <- find_ordered_pair(y, continuous)
    kind <- "the order of one gives the other"
  }
  if (!is.null(found)) {
    warn_input(
      "separation", "Columns ", quote_names(names[found$columns], 12L), " of `", arg,
      "` determine each other: ", kind, ". Only the prior keeps their partial correlations from ",
      "-1 or 1, and they distort the others. ", advice
    )
  }
}

# A list of the `columns` in a relation and whether it is `exact`, or NULL if none is found.
find_linear_relation <- function(y, x) {
  seen <- !is.na(y)
  enough <- function(rows, columns) sum(rows) - columns - ncol(x) >= least_relation_freedom
  search <- function(rows, columns) {
    found <- linear_relation(y[rows, columns, drop = FALSE], x[rows, , drop = FALSE])
    if (!is.null(found)) replace(found, "columns", list(sort(columns[found$columns])))
  }
  complete <- rowSums(!seen) == 0
  if (enough(complete, ncol(y))) {
    return(search(complete, seq_len(ncol(y))))
  }
  if (!enough(rowSums(seen) > 1, 2)) {
    return(NULL)
  }
  # Too few rows have every variable. So each is tried with its closest correlates, as many as
  # leave enough rows.
  cor <- pairwise_cor(y)
  may_be_related <- relation_screen(y, x, cor)
  for (j in seq_len(ncol(y))) {
    rows <- seen[, j]
    columns <- j
    closest <- utils::head(setdiff(order(-abs(cor[, j]), na.last = NA), j), 30)
    if (!may_be_related(c(j, closest))) next
    for (k in closest) {
      if (enough(rows & seen[, k], length(columns) + 1)) {
        rows <- rows & seen[, k]
        columns <- c(columns, k)
      }
    }
    found <- if (length(columns) > 1) search(rows, columns)
    if (!is.null(found)) {
      return(found)
    }
  }
}

# A function that says whether linear_relation() could find one among some columns. Complete rows
# that are not coarsely rounded have none if each column keeps 1% of its variance.
relation_screen <- function(y, x, cor) {
  if (anyNA(cor) || anyNA(y) || qr(x)$rank > 1 || is_coarsely_rounded(y)) {
    return(function(columns) TRUE)
  }
  function(columns) {
    ridged <- cor[columns, columns] + diag(exact_share / 1000, length(columns))
    max(diag(chol2inv(chol(ridged)))) > 100
  }
}

# Whether some column of complete rows has a decimal step above 1% of its standard deviation.
is_coarsely_rounded <- function(y) {
  steps <- 10^ceiling(log10(0.01 * root_mean_square(sweep(y, 2, colMeans(y)), TRUE)))
  multiples <- sweep(y, 2, steps, "/")
  any(colSums(abs(multiples - round(multiples)) > 1e-4) == 0)
}

pairwise_cor <- function(y) {
  suppressWarnings(stats::cor(y, use = if (anyNA(y)) "pairwise.complete.obs" else "everything"))
}

# The same of complete rows. Each variable is regressed on the others, through the inverse of their
# correlation matrix. Rounding to a step h adds h^2 / 12 to a variance.
linear_relation <- function(y, x) {
  design <- qr(x)
  residuals <- qr.resid(design, y)
  sd <- sqrt(colMeans(residuals^2))
  varying <- which(sd > 1e-8 * sqrt(colMeans(y^2)) & is.finite(sd))
  if (length(varying) < 2) {
    return(NULL)
  }
  scores <- sweep(residuals[, varying], 2, sd[varying], "/")
  precision <- invert(crossprod(scores) / nrow(y) + diag(exact_share / 1000, length(varying)))
  unexplained <- 1 / diag(precision)
  if (any(unexplained < exact_share)) {
    return(list(columns = varying[unexplained < 1000 * exact_share], exact = TRUE))
  }
  freedom <- nrow(y) - design$rank - length(varying) + 1
  for (j in intersect(order(unexplained), which(unexplained < 0.25))) {
    slopes <- precision[, j] * unexplained[j]
    squared_pcor <- slopes^2 * unexplained / unexplained[j]
    involved <- freedom * squared_pcor > 16 * (1 - squared_pcor)
    # In a smooth curve or surface, every column is close to the mean of its neighbours.
    is_smooth <- sum(unexplained[!involved] < 0.01) > max(sum(!involved) / 2, 5)
    if (sum(involved) < 2 || is_smooth) next
    steps <- apply(y[, varying[involved]], 2, rounding_step) / sd[varying[involved]]
    from_rounding <- sum((slopes[involved] * steps)^2) / 12
    is_rounded <- unexplained[j] * nrow(y) / freedom < min(0.01, 1.4 * from_rounding)
    is_rating <- freedom >= 50 && sum(involved) > 2 &&
      is_rounded_rating(y[, varying[j]], scores %*% slopes * sd[varying[j]])
    if (is_rounded || is_rating) {
      return(list(columns = varying[involved], exact = FALSE))
    }
  }
}

# A mean of ratings that is rounded to a rating is never much over half a step from its fit.
is_rounded_rating <- function(values, residuals) {
  length(unique(values)) >= 4 && max(abs(residuals)) < 0.65 * rounding_step(values)
}

# The last decimal place that the `values` use, or zero if they are not rounded.
rounding_step <- function(values) {
  values <- utils::head(values, 200)
  for (step in 10^-(0:6)) {
    if (all(abs(values / step - round(values / step)) < 1e-4) && any(abs(values) >= step)) {
      return(step)
    }
  }
  0
}

# A discrete variable whose levels are intervals of another, as a diagnosis is of its score, or one
# that has the same order as another. Their latent correlation has no bound in the data.
find_ordered_pair <- function(y, continuous) {
  if (all(continuous)) {
    return(NULL)
  }
  y[] <- apply(y, 2, rank, "keep")
  cor <- pairwise_cor(y)
  pairs <- which(abs(cor) > 0.3 & !continuous & row(cor) != col(cor), arr.ind = TRUE)
  for (k in seq_len(nrow(pairs))) {
    both <- stats::na.omit(y[, pairs[k, ]])
    coarse <- both[, 1]
    fine <- sign(cor[pairs[k, , drop = FALSE]]) * both[, 2]
    twins <- !any(continuous[pairs[k, ]]) && nrow(both) >= 10 &&
      abs(cor[pairs[k, , drop = FALSE]]) > 1 - 1e-10
    if (twins || is_coarsening(coarse, fine, ncol(y))) {
      return(list(columns = sort(pairs[k, ])))
    }
  }
}

# Whether each level of `coarse` is above the one before in `fine`, and there are so many ways to
# arrange the levels that none of the pairs of `p` variables would be so by chance.
is_coarsening <- function(coarse, fine, p) {
  # Times and doses are set by design: their rows come in order, or their many levels are far apart.
  by_design <- (!is.unsorted(coarse) && !is_monotone(fine)) ||
    (length(unique(coarse)) > 4 && length(unique(fine)) > length(fine) / 2)
  if (by_design || is.unsorted(coarse[order(fine, -coarse)])) {
    return(FALSE)
  }
  arrangements <- lfactorial(length(coarse)) - sum(lfactorial(table(coarse)))
  arrangements > log(1e8 * p^2)
}

# Restricted maximum likelihood for a linear model with an unstructured covariance matrix in each
# group, by Fisher scoring (Jennrich and Schluchter 1986). The data enter through the cross-products
# of each pattern of visits, so a step's cost is free of the number of patients.

most_scoring_steps <- 300
# Of the log likelihood that a further step would gain.
scoring_tolerance <- 1e-11

# `x` has each variable's rows under another's. Returns the estimates from all the units, and then
# without each in turn: the `coefficients` in columns, and for each group an array of `covariances`.
leave_one_out_reml <- function(y, x, groups) {
  seen <- !is.na(y)
  decomposition <- qr(x[seen, , drop = FALSE])
  used <- decomposition$pivot[seq_len(decomposition$rank)]
  start <- replace(numeric(ncol(x)), used, qr.coef(decomposition, y[seen])[used])
  # The fit is to the residuals of least squares in units of their size, on an orthonormal design.
  y <- y - drop(x %*% start)
  sd <- sqrt(colMeans(y^2, na.rm = TRUE))
  x <- x / rep(sd, each = nrow(y))
  rotation <- matrix(0, ncol(x), length(used))
  rotation[used, ] <- solve(qr.R(qr(x[seen, used, drop = FALSE], tol = 0)), tol = 0)
  table <- array(cbind(x %*% rotation, c(y) / rep(sd, each = nrow(y))), c(dim(y), length(used) + 1))

  keys <- paste(groups, apply(seen * 1, 1, paste, collapse = ""))
  keys[rowSums(seen) == 0] <- NA
  pattern_of <- function(units) {
    visit_pattern(table, units, which(seen[units[1], ]), groups[units[1]])
  }
  patterns <- lapply(split(seq_along(keys), keys), pattern_of)
  whole <- fit_reml(patterns, rep(list(diag(ncol(y))), max(groups)))
  fits <- c(list(whole), lapply(seq_along(keys), function(unit) {
    key <- keys[unit]
    if (is.na(key)) {
      return(whole)
    }
    patterns[[key]]$products <- patterns[[key]]$products - pattern_of(unit)$products
    patterns[[key]]$count <- patterns[[key]]$count - 1
    fit_reml(patterns, whole$covariances, whole$inverses)
  }))
  list(
    coefficients = start + rotation %*% do.call(cbind, lapply(fits, `[[`, "coefficients")),
    covariances = lapply(seq_len(max(groups)), function(g) {
      entries <- vapply(fits, function(fit) c(fit$covariances[[g]] * tcrossprod(sd)), c(diag(sd)))
      array(t(entries), c(length(fits), ncol(y), ncol(y)))
    })
  )
}

# `table` is an array of units by variables by terms, with the response as the last term. The
# `products` have a row for each two terms, and a column for each two of the `variables`.
visit_pattern <- function(table, units, variables, group) {
  shape <- c(length(variables), dim(table)[3])
  products <- crossprod(matrix(table[units, variables, ], length(units)))
  list(
    variables = variables, group = group, count = length(units),
    products = matrix(aperm(array(products, c(shape, shape)), c(2, 4, 1, 3)), shape[2]^2)
  )
}

# Starts from the list of each group's `covariances`. Any `inverses` of the information from a fit
# to nearly the same data serve for every step.
fit_reml <- function(patterns, covariances, inverses = NULL) {
  at <- reml_point(patterns, covariances)
  for (step in seq_len(most_scoring_steps)) {
    own <- if (step <= 20) inverses
    own <- own %||% information_inverses(patterns, at)
    gradients <- reml_gradients(patterns, at)
    changes <- Map(own, gradients, f = function(inverse, gradient) {
      change <- array(inverse %*% c(gradient), dim(gradient))
      (change + t(change)) / 2
    })
    if (sum(unlist(changes) * unlist(gradients)) < scoring_tolerance) {
      return(c(at[c("coefficients", "covariances")], list(inverses = own)))
    }
    for (halving in 0:30) {
      moved <- Map(function(old, change) old + change / 2^halving, at$covariances, changes)
      proposed <- tryCatch(reml_point(patterns, moved), error = function(error) NULL)
      if (isTRUE(proposed$log_likelihood >= at$log_likelihood - scoring_tolerance)) break
    }
    if (is.null(proposed)) break
    at <- proposed
  }
  abort_numerical(
    "The jackknife's model has no maximum of its restricted likelihood, as with too few patients ",
    "at some visit. Use `method = \"rubin\"`."
  )
}

# The generalised least squares at these `covariances`. It fails unless they are positive definite.
reml_point <- function(patterns, covariances) {
  for (covariance in covariances) chol(covariance)
  weighted <- 0
  log_det <- 0
  precisions <- vector("list", length(patterns))
  for (k in seq_along(patterns)) {
    own <- patterns[[k]]
    root <- chol.default(covariances[[own$group]][own$variables, own$variables, drop = FALSE])
    precisions[[k]] <- chol2inv(root)
    weighted <- weighted + own$products %*% c(precisions[[k]])
    log_det <- log_det + 2 * own$count * sum(log(root[seq(1, length(root), nrow(root) + 1)]))
  }
  weighted <- matrix(weighted, sqrt(length(weighted)))
  last <- nrow(weighted)
  # The ridge serves a term that only the unit left out had.
  root <- chol.default(weighted[-last, -last, drop = FALSE] + diag(1e-9, last - 1))
  variance <- chol2inv(root)
  coefficients <- drop(variance %*% weighted[-last, last])
  squares <- weighted[last, last] - sum(coefficients * weighted[-last, last])
  list(
    covariances = covariances, precisions = precisions, coefficients = coefficients,
    variance = variance, log_likelihood = -(log_det + 2 * sum(log(diag(root))) + squares) / 2
  )
}

# With K a pattern's precision, its part is (K R K - n K) / 2. R sums the outer products of its
# residuals, and the covariances of its fitted values.
reml_gradients <- function(patterns, at) {
  weights <- tcrossprod(c(-at$coefficients, 1))
  terms <- seq_along(at$coefficients)
  weights[terms, terms] <- weights[terms, terms] + at$variance
  gradients <- lapply(at$covariances, `*`, 0)
  for (k in seq_along(patterns)) {
    own <- patterns[[k]]
    precision <- at$precisions[[k]]
    scatter <- matrix(c(weights) %*% own$products, nrow(precision))
    cells <- own$variables
    gradients[[own$group]][cells, cells] <- gradients[[own$group]][cells, cells] +
      (precision %*% scatter %*% precision - own$count * precision) / 2
  }
  gradients
}

# For each group. A pattern adds n / 2 times the Kronecker square of its precision. The ridge serves
# two visits that no patient has together.
information_inverses <- function(patterns, at) {
  p <- nrow(at$covariances[[1]])
  totals <- rep(list(diag(1e-8, p^2)), length(at$covariances))
  for (k in seq_along(patterns)) {
    own <- patterns[[k]]
    cells <- c(outer(own$variables, (own$variables - 1) * p, "+"))
    totals[[own$group]][cells, cells] <- totals[[own$group]][cells, cells] +
      own$count / 2 * kronecker(at$precisions[[k]], at$precisions[[k]])
  }
  lapply(totals, solve, tol = 0)
}

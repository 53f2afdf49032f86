# Brings a regression to the form that the core samples: an orthogonal design under which the
# coefficients' prior is still independent. The user's coefficients are
# `rotation %*% coefficients + shift`, with one column if they are shared and else one for each
# variable that has them. Its `scales` are all that the priors take from the data: the `basis` of
# the coefficients and the `spread` of each variable. Those that `spec` has stored are used as they
# are.
prepare_regression <- function(spec) {
  stored <- spec$scales$whole
  if (is.null(spec$data$y)) {
    return(with_spread(scatter_regression(spec$data), stored$spread))
  }
  data <- drop_empty_rows(spec$data)
  y <- data$y
  variables <- response_variables(spec, y)
  responses <- if (data$shared) matrix(y) else y
  margins <- list(margins = spec$margins[seq_len(ncol(responses))])
  seen <- !is.na(responses)
  used <- data$x[rowSums(seen) > 0, , drop = FALSE]
  ones <- check_design(used)
  for (j in which(colSums(seen) < nrow(used))) {
    check_design(data$x[seen[, j], , drop = FALSE], variables$names[j])
  }

  variables$freedom <- nrow(y) - if (data$shared) min(1, ncol(used)) else ncol(used)
  regressed <- margins_have(margins, "has_predictor")
  known <- known_predictor(data, responses)
  outcomes <- data$formula[["outcomes"]]
  basis <- stored$basis %||% if (is.null(outcomes)) {
    coefficient_basis(responses - known, used, ones, spec$margin_prior, margins)
  } else {
    outcome <- variable_outcomes(data$formula)[col(y)]
    outcomes_basis(responses - known, data$x, outcome, outcomes, spec$margin_prior, spec$margins)
  }
  responses <- sweep(responses, 2, basis$centre)
  regression <- c(basis, list(
    variables = variables, n = nrow(y), y = array(responses, dim(y)), shared = data$shared,
    levels = data$levels, group = data$group, scales = list(basis = basis)
  ))
  regression$terms <- data[["terms"]]
  x <- data$x %*% regression$rotation
  regression$x <- if (data$shared) fill_absent_rows(x, nrow(y)) else x
  for (j in which(!margins_have(margins, "is_continuous"))) {
    responses[, j] <- margin_of(spec, j)$working(responses[, j])
  }
  responses <- responses - known
  regression <- c(regression, least_squares(regression, responses, regressed))
  check_residuals(regression, ncol(x), spec)
  regression <- with_term_residuals(regression, responses, spec)
  with_spread(regression, stored$spread %||% residual_spread(regression, spec))
}

# Other terms may explain much of what the fixed effects leave. The residuals of those alone remain
# as `fixed_residuals`, and their root mean square as each variable's `largest` scale.
with_term_residuals <- function(regression, responses, spec) {
  regression$fixed_residuals <- regression$residuals
  sizes <- sqrt(colMeans(regression$residuals^2, na.rm = TRUE))
  regression$variables$largest <- if (!is.null(regression[["terms"]])) {
    unname(ifelse(margins_have(spec, "is_continuous"), sizes, 1))
  }
  left <- list(y = responses, x = regression$x, lost = numeric(ncol(responses)))
  explaining <- Filter(function(term) !is.null(part_of(term)$residuals), regression[["terms"]])
  for (term in explaining) left <- part_of(term)$residuals(term, left)
  for (j in seq_len(ncol(responses) * (length(explaining) > 0))) {
    used <- !is.na(left$y[, j])
    residuals <- qr.resid(qr(left$x[used, , drop = FALSE]), left$y[used, j])
    freedom <- sum(used) - left$lost[j] - ncol(left$x)
    if (freedom < 5) next
    # They keep the pattern of the others, and have the mean square of an unbiased estimate.
    cells <- which(!is.na(responses[, j])) + (j - 1) * nrow(responses)
    variance <- sum(residuals^2) / freedom * (1 - ncol(left$x) / length(cells))
    inflation <- sqrt(variance / mean(residuals^2))
    regression$residuals[cells] <- inflation * rep_len(residuals, length(cells))
  }
  regression
}

with_spread <- function(regression, spread) {
  regression$variables$spread <- regression$scales$spread <- spread %||% regression$variables$spread
  regression
}

# The standard deviation of each continuous variable about least squares, with the coefficients
# counted against it in proportion to its `share` of the rows. A variable that leaves no residual to
# go by keeps its own standard deviation.
residual_spread <- function(regression, spec, share = 1) {
  own <- regression$variables$spread
  if (!scales_by_residuals(spec$margin_prior, uses_variance = !stores_covariance(spec))) {
    return(own)
  }
  counts <- colSums(!is.na(regression$residuals))
  if (regression$shared) share <- share * counts / sum(counts)
  freedom <- pmax(counts - share * ncol(regression$x), 1)
  spread <- unname(sqrt(colSums(regression$residuals^2, na.rm = TRUE) / freedom))
  ifelse(margins_have(spec, "is_continuous") & spread > 1e-10 * own, spread, own)
}

# The part of the regression `whole` that is for some `units`, whose data are in `spec`.
regression_rows <- function(whole, units, spec, spread = NULL) {
  regression <- unit_rows(whole, units)
  regression$residuals <- whole$residuals[units, , drop = FALSE]
  regression$scatter <- regression$scales <- regression$fixed_residuals <- NULL
  regression$n <- length(units)
  regression$variables <- response_variables(spec, spec$data$y)
  terms <- if (whole$shared) min(1, ncol(whole$x)) else qr(regression$x)$rank
  regression$variables$freedom <- regression$n - terms
  check_residuals(regression, terms, spec)
  with_spread(regression, spread %||% residual_spread(regression, spec, regression$n / whole$n))
}

# A unit with nothing observed says nothing. Long data have none.
drop_empty_rows <- function(data) {
  kept <- rowSums(!is.na(data$y)) > 0
  if (!all(kept) && any(kept)) {
    data$group <- data$group[kept]
    data$y <- data$y[kept, , drop = FALSE]
    data$x <- data$x[kept, , drop = FALSE]
    data$terms <- term_lines(data[["terms"]], which(kept))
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

# For complete data with an orthogonal design for all, `design_squares` and `scatter` make this
# sufficient.
least_squares <- function(regression, responses, regressed) {
  x <- regression$x
  is_orthogonal <- is.null(regression$informative[["coef_mixtures"]])
  complete <- !anyNA(responses) && !regression$shared && is_orthogonal
  estimate <- if (complete) {
    crossprod(x, responses) / colSums(x^2)
  } else {
    matrix(apply(responses, 2, function(y) {
      stats::lm.fit(x[!is.na(y), , drop = FALSE], y[!is.na(y)], tol = 1e-14)$coefficients
    }), ncol(x), ncol(responses))
  }
  residuals <- array(responses - x %*% estimate, dim(regression$y))
  list(
    least_squares = estimate[, regressed, drop = FALSE], residuals = residuals,
    design_squares = colSums(x^2), scatter = if (complete) crossprod(residuals)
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
    x = diag(0), scatter = data$scatter, rotation = diag(0), shift = none,
    coef_unit = variables$spread
  )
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

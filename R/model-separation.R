# Outcomes are separated if some direction of the coefficients fits none of them worse and some
# better. The likelihood then has no maximum, and a flat prior gives no posterior (Albert and
# Anderson 1984).

check_separation <- function(data, flat) {
  outcomes <- if (data$shared) matrix(data$y) else data$y
  names <- new_variables(ncol(data$y), colnames(data$y))$names
  findings <- unlist(lapply(seq_len(ncol(outcomes)), function(j) {
    seen <- !is.na(outcomes[, j])
    terms <- separating_terms(data$x[seen, , drop = FALSE], outcomes[seen, j], data$levels[j])
    subject <- if (data$shared) "the outcome" else quote_names(names[j])
    if (length(terms) > 0) paste(subject, "by", quote_names(terms))
  }))
  if (length(findings) == 0) {
    return(invisible())
  }
  finding <- paste0(
    "There is separation of ", paste(utils::head(findings, 3), collapse = "; "),
    ": some outcomes are predicted perfectly, so the data put no bound on those coefficients. "
  )
  if (flat) abort_input(finding, "Give `margin_prior()` a finite `coef_sd`, or drop the terms.")
  rlang::warn(
    paste0(finding, "Their size comes from the prior's `coef_sd`."),
    class = "corbayes_separation_warning"
  )
}

# With the rows of A the signed covariates, there is no separation exactly when A'w = 0 for some
# w >= 1 (Stiemke's lemma). Otherwise the shortest such A'w is a separating direction.
separating_terms <- function(x, outcome, levels = 2) {
  if (ncol(x) == 0) {
    return(character())
  }
  # Each boundary that an outcome has gives a row, with the free cutpoints after the coefficients.
  at <- function(boundary) cbind(x, -outer(boundary, seq_len(levels - 2) + 1, "=="))
  signed <- rbind(
    at(outcome)[outcome > 0, , drop = FALSE], -at(outcome + 1)[outcome < levels - 1, , drop = FALSE]
  )
  signed <- unique(signed)
  decomposition <- qr(signed, tol = 1e-14)
  basis <- qr.Q(decomposition)
  direction <- shortest_combination(basis)
  if (sqrt(sum(direction^2)) < 1e-6) {
    return(character())
  }
  effects <- abs(qr.coef(decomposition, basis %*% direction)) * sqrt(colSums(signed^2))
  effects[is.na(effects)] <- 0
  colnames(x)[effects[seq_len(ncol(x))] > 1e-6 * max(effects)]
}

# Minimises |A'(1 + v)| over v >= 0 by the active-set method of Lawson and Hanson (1974).
shortest_combination <- function(a) {
  total <- colSums(a)
  active <- integer()
  weights <- numeric()
  for (step in seq_len(50 * ncol(a))) {
    direction <- total + drop(crossprod(a[active, , drop = FALSE], weights))
    slopes <- replace(drop(a %*% direction), active, 0)
    if (min(slopes) > -1e-12) break
    active <- c(active, which.min(slopes))
    weights <- c(weights, 0)
    while (length(active) > 0) {
      free <- qr.coef(qr(t(a[active, , drop = FALSE]), tol = 1e-12), -total)
      free[is.na(free)] <- 0
      blocked <- which(free <= 0)
      if (length(blocked) == 0) break
      fractions <- weights[blocked] / (weights[blocked] - free[blocked] + 1e-300)
      dropped <- blocked[which.min(fractions)]
      weights <- (weights + min(fractions) * (free - weights))[-dropped]
      active <- active[-dropped]
    }
    weights <- free[seq_along(active)]
  }
  direction
}

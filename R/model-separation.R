# Outcomes are separated if some direction of the coefficients fits none of them worse and some
# better. The likelihood then has no maximum, and a flat prior gives no posterior (Albert and
# Anderson 1984).

check_separation <- function(spec) {
  if (!is.null(spec$by) && !has_common_mean(spec)) {
    units <- group_units(spec$data$group)
    return(for_each_group(spec, function(g) check_separation(group_spec(spec, g, units))))
  }
  data <- spec$data
  outcomes <- if (data$shared) matrix(data$y) else data$y
  names <- new_variables(ncol(data$y), colnames(data$y))$names
  separating <- lapply(seq_len(ncol(outcomes)), function(j) {
    seen <- !is.na(outcomes[, j])
    x <- data$x[seen, , drop = FALSE]
    signed <- margin_of(spec, j)$separation(x, outcomes[seen, j], data$levels[j])
    separating_terms(x, signed)
  })
  findings <- vapply(which(lengths(separating) > 0), function(j) {
    subject <- if (data$shared) "the outcome" else quote_names(names[j])
    paste(subject, "by", quote_names(separating[[j]]))
  }, character(1))
  if (length(findings) == 0) {
    return(invisible())
  }
  finding <- paste0(
    "There is separation of ", paste(utils::head(findings, 3), collapse = "; "),
    ": some outcomes are predicted perfectly, so the data put no bound on those coefficients. "
  )
  prior <- spec$margin_prior
  if (any(named_or(prior$named_sd, unlist(separating), prior$coef_sd) == Inf)) {
    abort_input(finding, "Give `margin_prior()` a finite `coef_sd`, or drop the terms.")
  }
  rlang::warn(
    paste0(finding, "Their size comes from the prior's `coef_sd`."),
    class = "corbayes_separation_warning"
  )
}

# With the rows of A the `signed` covariates, there is no separation exactly when A'w = 0 for some
# w >= 1 (Stiemke's lemma). Otherwise the shortest such A'w is a separating direction.
separating_terms <- function(x, signed) {
  if (ncol(x) == 0 || length(signed) == 0) {
    return(character())
  }
  signed <- unique(signed)
  decomposition <- qr(signed, tol = 1e-14)
  basis <- qr.Q(decomposition)
  direction <- -nnls::nnls(t(basis), -colSums(basis))$residuals
  if (sqrt(sum(direction^2)) < 1e-6) {
    return(character())
  }
  effects <- abs(qr.coef(decomposition, basis %*% direction)) * sqrt(colSums(signed^2))
  effects[is.na(effects)] <- 0
  colnames(x)[effects[seq_len(ncol(x))] > 1e-6 * max(effects)]
}

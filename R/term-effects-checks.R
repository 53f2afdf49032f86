# Group effects that the data cannot tell from the rest of the model.

# Long data give the `unit` of each of the `labels`.
check_grouping <- function(labels, factor, unit) {
  name <- quote_names(deparse1(factor))
  if (nlevels(labels) < 2) abort_input("The grouping factor ", name, " has only one level.")
  if (!is.null(unit) && any(labels != labels[match(unit, unit)])) {
    abort_input(
      "The grouping factor ", name, " changes within a unit of `id`. Use a factor in which the ",
      "units are nested, such as their site; or `fit_mixed()` with a term for the units too."
    )
  }
  if (!is.null(unit) && nlevels(labels) == length(unique(unit))) {
    abort_input(
      "Each level of ", name, " is one unit of `id`, whose matrix over `time` already allows for ",
      "its effects. Drop the term; or drop `id` and `time`, and use `fit_mixed()`."
    )
  }
}

# A count has no errors of its own scale, so it may have an effect for each row.
check_effects <- function(spec, term, whole) {
  present <- !is.na(term$by_line$level)
  z <- term$by_line$z[present, , drop = FALSE]
  check_design(z)
  has_errors <- any(margins_have(spec, "link") != "log")
  if (has_errors && effects_hide_errors(z, term$by_line$level[present])) {
    abort_input(
      "Each level of ", quote_names(term$name), " has too few rows for its effects to be told ",
      "from the errors. For an unstructured covariance over visits, use `fit_gaussian()` with ",
      "`id` and `time`."
    )
  }
  if (!all(whole$variables$largest > 1e-10 * whole$variables$spread)) {
    abort_input("The response is constant, or an exact function of the fixed effects.")
  }
  if (is.null(spec$scales)) warn_if_far_from_zero(z)
}

# Whether some matrix A has Z A Z' = I in every unit, and so can stand in for the errors' variance.
effects_hide_errors <- function(z, level) {
  z <- sweep(z, 2, sqrt(colMeans(z^2)), "/")
  rows <- split(seq_along(level), level)
  if (max(lengths(rows)) > ncol(z)) {
    return(FALSE)
  }
  rows <- utils::head(rows[order(-lengths(rows))], 200)
  products <- do.call(rbind, lapply(rows, function(own) {
    kronecker(z[own, , drop = FALSE], z[own, , drop = FALSE])
  }))
  identities <- unlist(lapply(lengths(rows), diag))
  max(abs(qr.resid(qr(products), identities))) < 1e-8
}

# The intercepts are then far outside the data, and a slope that varies needs a correlation near -1,
# which the prior all but rules out.
warn_if_far_from_zero <- function(z) {
  spread <- apply(z, 2, stats::sd)
  far <- spread > 0 & abs(colMeans(z)) > 10 * spread
  if (any(far) && any(spread == 0)) {
    warn_input(
      "data", "The random slope ", quote_names(colnames(z)[far]), " is for a covariate far ",
      "from zero, so the prior will shrink it strongly. Centre the covariate."
    )
  }
}

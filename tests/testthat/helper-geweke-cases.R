# The models as cases for geweke_chain(). Beyond what test_joint_chain() takes, a case may have the
# names of statistics that are `constant`, statistics `across(parts)` its groups, and the `steps` of
# a long test. The priors are those that src/geweke/laws.h states.
geweke_margins <- margin_prior(0.5, c(4, 3), c(3, 12), autoscale = FALSE, overdispersion = 0.5)

# A regression of `n` rows on two terms, which the variables share or not, or on one term beside
# rank margins. The cells in `missing` are never observed. `levels` has the counts of probit levels.
# Several `n` are the sizes of groups, which have `common` coefficients or their own.
regression_case <- function(prior, margins, class = "gaussian", shared = FALSE, missing = integer(),
                            levels = 2, n = 4, share = "nothing", common = FALSE) {
  p <- length(margins)
  groups <- lapply(n, geweke_regression, margins, shared, levels)
  spec <- new_spec(
    class, "", NULL, prior,
    margins = margins, margin_prior = geweke_margins,
    data = list(formula = if (common) y ~ x, group = seq_along(n), shared = shared),
    by = if (length(n) > 1) list(levels = seq_along(n), share = share)
  )
  prepared <- group_priors(spec, groups)
  groups <- with_priors(spec, groups)
  is_latent <- class == "network" || all(margins == "level")
  kind <- if (is_latent) "latent" else if (class == "student") "student" else "copula"
  list(
    laws = Map(rows = groups, group = seq_along(n), function(rows, group) {
      list(
        kind = kind, margins = margins, levels = rows$levels, x = rows$x, shared = shared,
        missing = missing[missing <= rows$n * p], group = group,
        prefix = group_fields("", groups)[group]
      )
    }),
    model = regression_builder(spec, prepared, groups, class, missing),
    order = p, encoding = prepared$encoding,
    first = list(
      coef = numeric(length(groups[[1]]$shift)), df = rep(9, p), cutpoint = 1:20 / 4,
      dispersion = rep(0.3, p), inverse_sd = rep(1, p)
    ),
    # An update of the probit model has a dozen cycles.
    steps = if (all(margins == "level")) 8000,
    across = function(parts) scale_ratio_statistics(parts, share)
  )
}

geweke_regression <- function(n, margins, shared, levels) {
  p <- length(margins)
  x <- cbind(1, if (shared) sin(seq_len(n * p)) else seq(-1.5, 1.5, length.out = n))
  if (any(margins == "rank")) x <- x[, seq_len(any(margins != "rank")), drop = FALSE]
  zero <- matrix(0, ncol(x), if (shared) 1 else sum(margins != "rank"))
  list(
    variables = c(new_variables(p), freedom = Inf), n = n, x = x, shared = shared, shift = zero,
    least_squares = zero, coef_unit = rep(1, ncol(zero)), design_squares = colSums(x^2),
    residuals = matrix(1, n, p),
    levels = rep_len(levels, p) * (margins %in% c("level", "binary", "ordinal"))
  )
}

# A function from tables to the core's model. The package chooses the binding and its arguments for
# the first tables, and later ones go straight to that binding.
regression_builder <- function(spec, prepared, groups, class, missing) {
  binding <- arguments <- NULL
  is_summarised <- class == "gaussian" && length(missing) == 0 && all(spec$margins == "normal")
  function(tables) {
    if (is.null(binding)) {
      bindings <- grep("^cpp_.*_model$", ls(asNamespace("corbayes")), value = TRUE)
      with_tables <- Map(with_table, groups, tables, is_summarised)
      calls <- recorded_calls(bindings, add_sampler(spec, prepared, with_tables))
      binding <<- get(names(calls))
      arguments <<- calls[[1]][[1]]
    }
    rows <- arguments[[2]]
    arguments[[2]] <- if (is_summarised) {
      with_table(rows, tables[[1]], TRUE)
    } else {
      for (g in seq_along(rows)) rows[[g]]$y <- tables[[g]]
      rows
    }
    do.call(binding, arguments)
  }
}

with_table <- function(regression, y, is_summarised) {
  regression$y <- y
  if (is_summarised) {
    regression$least_squares <- crossprod(regression$x, y) / regression$design_squares
    regression$scatter <- crossprod(y - regression$x %*% regression$least_squares)
  }
  regression
}

# Two groups' variances are independent IG(4, 3), or have the ratios of such. Where a covariance
# prior gives each group its own, they are at least exchangeable. Discrete variables have none.
scale_ratio_statistics <- function(parts, share) {
  log_variances <- lapply(parts, function(draws) log(draws$variance * (draws$sd %||% 1)^2))
  ratios <- log_variances[[1]] - log_variances[[length(parts)]]
  ratios <- ratios[, colSums(abs(ratios) > 1e-9) > 0, drop = FALSE]
  if (ncol(ratios) > 0) {
    is_inverse_gamma <- !is.null(parts[[1]]$sd) || share != "nothing"
    cbind(
      ratio = rowMeans(ratios),
      ratio_square = if (is_inverse_gamma) rowMeans(ratios^2) - 2 * trigamma(4)
    )
  }
}

# The mixed model with `q` effects, and units of these `sizes`.
mixed_case <- function(prior, q, sizes = c(1, 2, 5) * q / 2) {
  unit <- rep(seq_along(sizes), sizes)
  rows <- list(
    x = cbind(1, sin(seq_along(unit))), z = cbind(1, cos(outer(seq_along(unit), 2:q))), unit = unit,
    units = length(sizes), coef_precision = c(4, 4), coef_mean = c(0.3, 0.3)
  )
  # Through the namespace, where a test may have put a faulty sampler.
  prepared <- asNamespace("corbayes")$prepare_prior(prior, c(new_variables(q), freedom = Inf))
  spec <- list(prior = prior, margins = rep("normal", q), sd_prior = c(5, 0.8))
  if (uses_induced_update(spec)) prepared$handle <- cpp_with_induced_correlation(prepared$handle)
  on_covariance <- stores_covariance(spec)
  list(
    laws = list(c(kind = "mixed", rows)),
    model = function(tables) {
      rows$y <- as.vector(tables[[1]])
      cpp_mixed_model(prepared$handle, rows, on_covariance, 5, rep(0.8, q + 1))
    },
    order = q, encoding = prepared$encoding, first = list(coef = c(0, 0), sigma = 1)
  )
}

# The volatility model, whose design is in `...`. `fixed` has any priors that are single values.
volatility_case <- function(prior, p, days, missing = integer(), ..., fixed = list()) {
  given <- list(
    phi_sd = 0.7, tau = c(6, 2), df = c(3, 12), persistence = c(3, 2), reaction = c(2, 6),
    switching = c(3, 2)
  )
  spec <- list(
    prior = prior, variables = new_variables(p, spread = rep(2, p)), design = list(...),
    margin_prior = geweke_margins,
    volatility_prior = do.call(volatility_prior, modifyList(given, fixed))
  )
  # The spreads are for the GARCH margins. A prior that follows the data's units must not see them,
  # as the known moments are in units of one.
  prepared <- volatility_matrix_prior(replace(spec, "variables", list(new_variables(p))))
  made <- recorded_calls("cpp_volatility_model", volatility_model(spec, prepared, diag(1, days, p)))
  parts <- made[[1]][[1]]$parts
  list(
    laws = list(
      list(kind = "volatility", days = days, units = garch_units(spec), missing = missing)
    ),
    model = function(tables) cpp_volatility_model(prepared$handle, tables[[1]], parts),
    order = p, encoding = prepared$encoding, first = list(),
    constant = outer(c("", "asset_"), outer(names(fixed), c("", "_square"), paste0), paste0)
  )
}

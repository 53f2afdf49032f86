# The models as cases for geweke_chain(). Beyond what test_joint_chain() takes, a case may have the
# names of statistics that are `constant`, statistics `across(parts)` its matrices, the numbers of
# the matrices whose prior is `tested`, and the `steps` of a long test. The priors are those that
# src/geweke/laws.h states.
geweke_margins <- margin_prior(0.5, c(4, 3), c(3, 12), autoscale = FALSE, overdispersion = 0.5)

# A regression of `n` rows on two terms, which the variables share or not, or on one term beside
# rank margins. The cells in `missing` are never observed. `levels` has the counts of probit levels.
# Several `n` are the sizes of groups, which have `common` coefficients or their own.
regression_case <- function(prior, margins, class = "gaussian", shared = FALSE, missing = integer(),
                            levels = 2, n = 4, share = "nothing", common = FALSE, x_scale = 1) {
  p <- length(margins)
  groups <- lapply(n, geweke_regression, margins, shared, levels, x_scale)
  spec <- new_spec(
    class, "", NULL, prior,
    margins = margins, margin_prior = geweke_margins,
    data = list(formula = if (common) y ~ x, group = seq_along(n), shared = shared),
    by = if (length(n) > 1) list(levels = seq_along(n), share = share),
    row_scale = if (class == "student") "t", latent_units = class == "network"
  )
  prepared <- group_priors(spec, groups)
  list(
    laws = Map(rows = groups, group = seq_along(n), function(rows, group) {
      regression_law(spec, rows, missing, group, group_fields("", groups)[group])
    }),
    model = model_builder(spec, with_parts(spec, prepared, groups, groups[[1]]), missing),
    orders = rep(p, length(n)), encodings = rep(list(prepared$encoding), length(n)),
    first = first_draw(length(groups[[1]]$shift), p),
    # An update of the probit model has a dozen cycles.
    steps = if (all(margins == "level")) 8000,
    across = function(parts) if (length(n) > 1) scale_ratio_statistics(parts, share)
  )
}

first_draw <- function(coefficients, p) {
  list(
    coef = numeric(coefficients), df = rep(9, p), cutpoint = 1:20 / 4, dispersion = rep(0.3, p),
    inverse_sd = rep(1, p)
  )
}

regression_law <- function(spec, rows, missing, group, prefix) {
  is_latent <- isTRUE(spec$latent_units) || common_observation(spec) == "level"
  list(
    kind = if (is_latent) "latent" else if (is.null(spec$row_scale)) "copula" else "student",
    margins = unname(spec$margins), levels = rows$levels %||% numeric(length(spec$margins)),
    x = rows$x, shared = rows$shared, missing = missing[missing <= length(rows$y)], group = group,
    prefix = prefix, offset = diag(0), imputed_cells = integer(), effects = list(),
    series = list(order = 0, earlier = integer(), unit = integer())
  )
}

geweke_regression <- function(n, margins, shared, levels, x_scale = 1) {
  p <- length(margins)
  x <- x_scale * cbind(1, if (shared) sin(seq_len(n * p)) else seq(-1.5, 1.5, length.out = n))
  if (any(margins == "rank")) x <- x[, seq_len(any(margins != "rank")), drop = FALSE]
  zero <- matrix(0, ncol(x), if (shared) 1 else sum(margins != "rank"))
  list(
    variables = c(new_variables(p), freedom = Inf), n = n, x = x, shared = shared, shift = zero,
    least_squares = zero, coef_unit = rep(1, ncol(zero)), design_squares = colSums(x^2),
    y = matrix(0, n, p), residuals = matrix(1, n, p),
    levels = rep_len(levels, p) * (margins %in% c("level", "binary", "ordinal"))
  )
}

# A function from tables to the core's model. The package chooses the parts as it evaluates `build`,
# and only the tables are replaced. `changed` are fields that replace those of each group's rows.
model_builder <- function(spec, build, missing = integer(), changed = list()) {
  calls <- recorded_calls(c("core_tables", "cpp_model"), build)
  groups <- lapply(calls$core_tables[[1]]$groups, modifyList, changed)
  parts <- calls$cpp_model[[1]]
  is_summarised <- is_plain_normal(spec) && length(missing) == 0
  function(tables) {
    for (g in seq_along(groups)) groups[[g]]$y <- tables[[g]]
    if (is_summarised) groups <- core_tables(spec, lapply(groups, with_least_squares))
    cpp_model(groups, parts$common, parts$terms, parts$scale)
  }
}

with_least_squares <- function(rows) {
  if (!rows$shared) {
    rows$least_squares <- crossprod(rows$x, rows$y) / rows$design_squares
    rows$scatter <- crossprod(rows$y - rows$x %*% rows$least_squares)
  }
  rows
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

# The model that the call `fit` would sample, with its formula's terms. The responses of its data
# are replaced, and its priors are put in units of one.
formula_case <- function(fit, missing = integer(), coef_mean = 0) {
  local_replaced("sample_fit", function(spec, settings) spec)
  local_replaced("half_t_prior", function(spec, largest) {
    list(
      shape = 5 / 2, rate = rep(5 / 2 * 0.8^2, length(largest)), half_t_scale = 0.8 + 0 * largest
    )
  })
  variables_of <- asNamespace("corbayes")$effect_variables
  local_replaced("effect_variables", function(...) {
    p <- variables_of(...)$p
    c(new_variables(p), list(largest = rep(1, p), freedom = Inf))
  })
  spec <- suppressMessages(fit)
  spec$margin_prior <- geweke_margins
  build <- recorded_calls("cpp_group_effects", model <- build_model(spec))
  groups <- model$regressions
  count <- length(groups[[1]]$shift)
  matrices <- part_models(model)
  laws <- lapply(seq_along(groups), function(g) {
    rows <- groups[[g]]
    law <- regression_law(spec, rows, missing, g, group_fields("", groups)[g])
    if (!is.null(rows$terms$.offset)) {
      law$offset <- offset_table(rows$terms$.offset, rows, ncol(rows$y))
    }
    if (!is.null(rows$terms$.covariates)) law$imputed_cells <- imputed_cells(rows, ".covariates")
    law$effects <- lapply(seq_along(build$cpp_group_effects), function(k) {
      made <- build$cpp_group_effects[[k]]
      c(made[[2]][[g]], list(
        level_count = made[[3]]$level_count, part = length(groups) + k,
        field = paste0(made[[3]]$stem, "effects")
      ))
    })
    law
  })
  priors <- list(coef_precision = rep(4, count), coef_mean = rep(coef_mean, count))
  p <- ncol(groups[[1]]$y)
  list(
    laws = laws, model = model_builder(spec, build_model(spec), missing, priors),
    orders = c(rep(p, length(groups)), vapply(model$terms, function(term) term$scales$p, 0)),
    encodings = lapply(matrices, `[[`, "encoding"),
    first = first_draw(count, p), tested = seq_along(matrices)[-seq_along(groups)]
  )
}

# As formula_case(), for a call of fit_temporal() whose rows are in order and without gaps.
temporal_case <- function(fit, missing = integer()) {
  local_replaced("lag_units", function(spec, variables) rep(1, variables$p))
  term <- recorded_calls("cpp_lags", case <- formula_case(fit, missing))$cpp_lags[[1]]$term
  case$laws[[1]][c("kind", "series")] <- list("copula", term[c("order", "earlier", "unit")])
  case$tested <- seq_along(case$orders)
  case$across <- function(parts) {
    # Beside discrete variables, the priors are for errors over their standard deviations.
    sd <- if (any(case$laws[[1]]$margins != "normal")) parts[[1]][["sd"]]
    lag_statistics(parts[[1]], sd %||% matrix(1, nrow(parts[[1]]$lag), case$orders[1]))
  }
  case
}

# Of the priors of R/term-lags.R. Half of the coefficients are zero, and the rest are t variates.
lag_statistics <- function(draws, sd) {
  p <- ncol(sd)
  cells <- function(values) (seq_len(ncol(values)) - 1) %% p^2
  standard <- function(values) values * sd[, cells(values) %/% p + 1] / sd[, cells(values) %% p + 1]
  of_slab <- function(values) {
    is_own <- cells(values) %% (p + 1) == 0
    uniform <- pt(sweep(standard(values), 2, ifelse(is_own, 0.3, 0.1), "/"), 4) - 0.5
    by_class <- function(x) cbind(own = rowMeans(x[, is_own]), cross = rowMeans(x[, !is_own]))
    cbind(
      by_class((values != 0) - 0.5), by_class(uniform),
      by_class((values != 0) * (uniform^2 - 1 / 12)),
      together = (values[, 1] != 0) * (values[, p^2] != 0) - 1 / 3
    )
  }
  early <- draws$early_cov[, cells(draws$early_cov) %% (p + 1) == 0] / as.vector(sd^2)
  values <- cbind(of_slab(draws$lag), early = rowMeans(1 / early) - 10 / 8)
  if (!is.null(draws[["early_lag"]])) values <- cbind(values, of_slab(draws$early_lag))
  if (!is.null(draws[["lag_sd"]])) {
    each <- rep(seq_len(ncol(draws$lag)), each = ncol(draws$unit_lag) / ncol(draws$lag))
    scores <- (draws$unit_lag - draws$lag[, each]) / draws$lag_sd[, each]
    values <- cbind(
      values, spread = rowMeans(standard(draws$lag_sd)^2) / 0.15^2 - 1,
      person = rowMeans(scores), person_square = rowMeans(scores^2) - 1
    )
  }
  values
}

# The linear mixed model with `q` effects, and units of these `sizes`. Its law has more statistics.
mixed_case <- function(prior, q, sizes = c(1, 2, 5) * q / 2) {
  unit <- rep(seq_along(sizes), sizes)
  x <- sin(seq_along(unit))
  z <- cos(outer(seq_along(unit), 2:q))
  y <- sqrt(seq_along(unit))
  case <- formula_case(fit_mixed(y ~ x + (z | unit), prior), coef_mean = 0.3)
  law <- case$laws[[1]]
  case$laws <- list(list(kind = "mixed", x = law$x, z = law$effects[[1]]$z, unit = unit))
  case
}

# The volatility model, whose design is in `...`. `fixed` has any priors that are single values.
# `spans` has the days in some returns, named by their cells. Their earlier days must be `missing`.
volatility_case <- function(prior, p, days, missing = integer(), ..., fixed = list(),
                            spans = NULL) {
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
  lengths <- replace(matrix(1, days, p), as.integer(names(spans)), spans)
  rows <- list(y = replace(diag(1, days, p), missing, NA), spans = if (!is.null(spans)) lengths)
  made <- recorded_calls("cpp_model", volatility_model(spec, prepared, rows))
  scale <- made$cpp_model[[1]]$scale
  regimes <- volatility_design(spec)$regimes
  list(
    laws = list(
      list(kind = "volatility", units = garch_units(spec), lengths = replace(lengths, missing, 0))
    ),
    model = function(tables) cpp_model(list(return_table(tables[[1]])), FALSE, list(), scale),
    orders = rep(p, regimes), encodings = rep(list(prepared$encoding), regimes), first = list(),
    # Regimes are numbered by their variances, so only their sum has the prior's moments.
    is_summed = TRUE,
    constant = outer(c("", "asset_"), outer(names(fixed), c("", "_square"), paste0), paste0)
  )
}

# Builds the core's model from the parts that a specification lists: the margins, the terms of its
# data, the scale of its rows, and the priors.

#' @export
build_model.corbayes_fit <- function(spec) {
  whole <- prepare_regression(spec)
  groups <- group_regressions(spec, whole)
  model <- with_parts(spec, group_priors(spec, groups), groups, whole)
  model$width <- sum(model$width, length(whole$shift))
  model$scales$whole <- whole$scales
  if (!is.null(spec$by)) model$scales$groups <- lapply(groups, `[[`, "scales")
  c(model, whole[c("variables", "n")])
}

# Makes a model of a prepared prior, given the regression of each of the `groups` and of the
# `whole`.
with_parts <- function(spec, model, groups, whole) {
  groups <- lapply(groups, with_core_priors, spec)
  parts <- lapply(spec$data[["terms"]], part_of)
  sampled <- groups
  for (name in names(parts)) sampled <- lapply(sampled, parts[[name]]$core_rows, name)
  terms <- lapply(own_names(parts), function(name) {
    parts[[name]]$prepare(spec, name, sampled, whole)
  })
  scale <- row_scale_of(spec)$prepare(spec, model$handle)
  tables <- core_tables(spec, lapply(sampled, on_latent_scale, spec))
  model$handle <- cpp_model(
    tables, has_common_mean(spec), unname(lapply(terms, `[[`, "handle")), scale$handle
  )
  for (part in c(list(scale), terms, list(response_starts(spec, groups)))) {
    model$init[names(part$init)] <- part$init
  }
  if (length(spec$effects_prior) > 0) {
    model$scales$terms <- Filter(length, lapply(terms, `[[`, "scales"))
  }
  is_summarised <- is_plain_normal(spec) && !anyNA(spec$data$y) && !isTRUE(spec$data$shared)
  c(model, list(
    warmup = if (is_summarised) model$burn_in, regressions = groups, group_count = length(groups),
    terms = Filter(function(term) isTRUE(term$has_matrix), terms),
    term_width = sum(unlist(lapply(terms, `[[`, "width"))),
    restore = function(draws, group) restore_margins(draws, spec, groups[[group]])
  ))
}

# What divides the errors of whole rows. `prepare` gives the core's ScaleFactory as its `handle`,
# with any `init`. `has_df` says whether the rows are multivariate t, with the draws "df" of their
# own, and `is_series` whether a row depends on those before it. `with_new_rows` brings a
# specification up to date once its rows have changed.
new_row_scale <- function(prepare, has_df = FALSE, is_series = FALSE, with_new_rows = identity) {
  mget(names(formals(new_row_scale)))
}

row_scales <- list(
  none = new_row_scale(function(spec, prior) list(handle = cpp_unit_scale(prior))),
  t = new_row_scale(has_df = TRUE, function(spec, prior) {
    limits <- spec$margin_prior$df
    check_start <- function(value) {
      if (!is_numbers(value) || value < limits[1] || value > limits[2]) {
        abort_value("init$df", "one number within the limits of its prior", value)
      }
      value
    }
    list(handle = cpp_t_scale(prior, limits[1], limits[2]), init = list(df = check_start))
  }),
  # R/model-volatility.R prepares this one.
  volatility = new_row_scale(
    NULL,
    has_df = TRUE, is_series = TRUE, with_new_rows = function(spec) with_return_variables(spec)
  )
)

row_scale_of <- function(spec) {
  row_scales[[spec$row_scale %||% "none"]]
}

# Normal rows with fixed effects alone, which matter only through their cross-products.
is_plain_normal <- function(spec) {
  matrix_has_scales(spec) && is.null(spec$row_scale) && is.null(spec$data[["terms"]])
}

# Gives a regression its coefficients' prior and its margins.
with_core_priors <- function(rows, spec) {
  c(rows, core_coefficient_prior(rows, spec$margin_prior), list(
    margins = core_margins(spec, rows$levels, rows$variables$spread, rows$residuals),
    regressed = margins_have(spec, "has_predictor")
  ))
}

# The tables that the core samples. Plain normal rows that are complete are replaced by fewer with
# the same cross-products, so that no update's cost grows with their number.
core_tables <- function(spec, groups) {
  if (!is_plain_normal(spec)) {
    return(groups)
  }
  if (length(groups) == 1 && !is.null(groups[[1]]$scatter)) {
    return(list(summary_rows(groups[[1]])))
  }
  lapply(groups, function(rows) if (anyNA(rows$y)) rows else compress_rows(rows))
}

# The design is orthogonal, so each term needs one row, beside the scatter about least squares.
summary_rows <- function(regression) {
  roots <- sqrt(regression$design_squares)
  replace(regression, c("x", "y", "shared", "residual_scatter"), list(
    diag(roots, length(roots)), roots * regression$least_squares, FALSE, regression$scatter
  ))
}

# The triangular factor of the responses and each variable's design has their cross-products (Wong,
# Carter and Kohn 2003, Appendix 3).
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

# The initial values that the coefficients and the margins take, as `init`.
response_starts <- function(spec, groups) {
  init <- list()
  if (length(groups[[1]]$shift) > 0 && !isTRUE(spec$latent_units)) {
    owners <- if (has_common_mean(spec)) groups[1] else groups
    init$coef <- function(coef) {
      values <- lapply(owners, initial_coefficients, coef = coef)
      stats::setNames(values, group_fields("coef", owners))
    }
  }
  scaled <- margins_have(spec, "is_continuous")
  if (any(scaled) && has_margin_scales(spec) && !has_single_response(spec)) {
    variables <- some_variables(groups[[1]]$variables, scaled)
    init$sd <- function(sd) check_sd(sd, variables, "init$sd")
    init$df <- function(df) initial_df(df, variables, groups[[1]]$margins[scaled])
  }
  list(init = init)
}

initial_df <- function(df, variables, margins) {
  check_positive(df, "init$df", lengths = c(1L, variables$p), infinite = TRUE)
  values <- align_vector(df, variables, "init$df")
  limit <- function(name) vapply(margins, function(margin) margin$settings[[name]], numeric(1))
  least <- limit("least_df")
  most <- limit("most_df")
  if (any(least < most & (values <= least | values >= most))) {
    abort_value("init$df", "strictly between the limits of its prior", df)
  }
  values
}

# Takes the core's draws to the user's units, with a column or a block for every variable.
restore_margins <- function(draws, spec, regression) {
  draws <- from_latent_scale(draws, spec, regression)
  if (!is.null(draws$coef)) {
    draws$coef <- restore_coefficients(draws$coef, regression)
    regressed <- margins_have(spec, "has_predictor")
    if (!all(regressed)) draws$coef <- widened(draws$coef, regressed, 0)
  }
  if (common_observation(spec) == "") draws <- with_every_variable(draws, spec)
  if (has_single_response(spec)) {
    scale <- if (margin_of(spec, 1)$is_continuous) list(sigma = draws$sd)
    draws <- c(draws[names(draws) != "sd"], scale)
  }
  draws
}

# A variable that lacks a parameter has a scale of one, or else an infinite value.
with_every_variable <- function(draws, spec) {
  none <- matrix(0, nrow(draws[[1]]), 0)
  if (has_margin_scales(spec)) {
    draws$sd <- draws[["sd"]] %||% widened(none, logical(length(spec$margins)), 1)
  }
  terms <- lapply(find_margins(spec$margins), function(margin) {
    if (!margin$numbered) names(margin$terms(NULL))
  })
  for (family in setdiff(unlist(terms), c("sd", if (!has_margin_scales(spec)) "df"))) {
    owns <- vapply(terms, is.element, logical(1), el = family) & !is.null(draws[[family]])
    draws[[family]] <- widened(draws[[family]] %||% none, owns, Inf)
  }
  draws
}

widened <- function(values, present, filler) {
  result <- matrix(filler, nrow(values), length(present))
  result[, present] <- values
  result
}

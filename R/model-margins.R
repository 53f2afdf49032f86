# The models that are regression margins joined by a matrix prior.

# `data` comes from intake(), and `arg` is what the user calls the responses.
margins_spec <- function(class, label, call, data, prior, margins, margin_prior, sd = NULL,
                         arg = "y", share = "nothing") {
  table <- data$y %||% data$scatter
  spec <- new_spec(
    class, label, call, prior,
    data = data,
    margins = align_vector(margins, new_variables(ncol(table), colnames(table)), "margins"),
    margin_prior = check_margin_prior(margin_prior), fixed_sd = sd, arg = arg
  )
  spec$by <- grouping_spec(data, share)
  continuous <- margins_have(spec, "is_continuous")
  if (!all(continuous)) spec <- with_discrete_margins(spec)
  if (!is.null(data$y)) {
    if (arg != "returns") warn_if_zeros(data$y[, continuous, drop = FALSE], table_name(data, arg))
    check_not_determined(
      decoded(spec, data$y), if (!data$shared) data$x, continuous, table_name(data, arg),
      if (data$shared) "Drop the rows of a visit that repeats others." else "Drop one of them."
    )
  }
  spec
}

# The argument that has the columns of the responses.
table_name <- function(data, arg) {
  if (is.null(data$formula)) arg else "data"
}

with_discrete_margins <- function(spec) {
  data <- spec$data
  regressed <- margins_have(spec, "has_predictor")
  if (!all(regressed) &&
    (!all(colnames(data$x) == "(Intercept)") || (data$shared && any(regressed)))) {
    abort_input(
      "Rank margins take no covariates and no shared coefficients. Put the covariates among the ",
      "variables, or use a margin that has parameters, such as \"ordinal\"."
    )
  }
  if (data$shared && length(unique(margins_have(spec, "link"))) > 1) {
    abort_input("Long data have one outcome, so their `margins` must be of one kind at all times.")
  }
  check_margin_values(spec, data$y, spec$arg)
  leveled <- margins_have(spec, "has_levels")
  if (any(leveled)) spec$data$levels <- leveled * rep_len(lengths(data$coding), ncol(data$y))
  if (!any(regressed)) spec$data$x <- data$x[, 0, drop = FALSE]
  require_proper_prior(spec$prior, "A model with discrete or rank margins")
  check_responses(data$y, leveled, spec$arg)
  check_separation(spec)
  spec
}

#' @export
build_model.corbayes_fit <- function(spec) {
  whole <- prepare_regression(spec)
  groups <- group_regressions(spec, whole)
  model <- margins_model(spec, group_priors(spec, groups), groups)
  model$width <- sum(model$width, length(whole$shift))
  model$scales <- list(whole = whole$scales)
  if (!is.null(spec$by)) model$scales$groups <- lapply(groups, `[[`, "scales")
  c(model, whole[c("variables", "n")])
}

# Adds the model to a prepared prior, given each group's regression.
margins_model <- function(spec, model, groups) {
  groups <- with_priors(spec, groups)
  if (length(groups[[1]]$shift) > 0) {
    owners <- if (has_common_mean(spec)) groups[1] else groups
    model$init$coef <- function(coef) {
      values <- lapply(owners, initial_coefficients, coef = coef)
      stats::setNames(values, group_fields("coef", owners))
    }
  }
  model$restore <- function(draws, group) restore_margins(draws, spec, groups[[group]])
  model$regressions <- groups
  add_sampler(spec, model, groups)
}

# Gives each regression its coefficients' prior and, for a copula, its margins.
with_priors <- function(spec, groups) {
  lapply(groups, function(rows) {
    rows <- c(rows, core_coefficient_prior(rows, spec$margin_prior))
    if (common_revelation(spec) == "") {
      rows$margins <- core_margins(spec, rows$levels, rows$variables$spread, rows$residuals)
    }
    rows
  })
}

# Gives `model` the core's ModelFactory as its handle, and any initial values that this takes.
add_sampler <- function(spec, model, groups) {
  UseMethod("add_sampler")
}

#' @export
add_sampler.corbayes_fit <- function(spec, model, groups) {
  add <- switch(common_revelation(spec),
    value = gaussian_model,
    level = probit_model,
    rank = latent_column_model,
    copula_model
  )
  add(spec, model, groups)
}

# Takes the core's draws to the user's units, with a column or a block for every variable.
restore_margins <- function(draws, spec, regression) {
  if (!is.null(draws$coef)) {
    draws$coef <- restore_coefficients(draws$coef, regression)
    regressed <- margins_have(spec, "has_predictor")
    if (!all(regressed)) draws$coef <- widened(draws$coef, regressed, 0)
  }
  if (common_revelation(spec) != "") {
    return(draws)
  }
  terms <- lapply(find_margins(spec$margins), function(margin) {
    if (!margin$numbered) names(margin$terms(NULL))
  })
  for (family in intersect(unlist(terms), names(draws))) {
    owns <- vapply(terms, is.element, logical(1), el = family)
    if (ncol(draws[[family]]) < length(owns)) draws[[family]] <- widened(draws[[family]], owns, Inf)
  }
  draws
}

widened <- function(values, present, filler) {
  result <- matrix(filler, nrow(values), length(present))
  result[, present] <- values
  result
}

# The models that are regression margins joined by a matrix prior.

# `data` comes from intake(), and `arg` is what the user calls the responses.
margins_spec <- function(class, label, call, data, prior, margins, margin_prior, sd = NULL,
                         arg = "y", share = "nothing", ...) {
  table <- data$y %||% data$scatter
  outcomes <- data$formula[["outcomes"]]
  if (!is.null(outcomes)) {
    margins <- align_vector(margins, new_variables(length(outcomes), outcomes), "margins")
    margins <- margins[variable_outcomes(data$formula)]
  }
  spec <- new_spec(
    class, label, call, prior,
    data = data,
    margins = align_vector(margins, new_variables(ncol(table), colnames(table)), "margins"),
    margin_prior = check_margin_prior(margin_prior), fixed_sd = sd, arg = arg, ...
  )
  spec$by <- grouping_spec(data, share)
  if (identical(spec$by$share, "edges")) spec <- with_joint_networks(spec)
  continuous <- margins_have(spec, "is_continuous")
  if (!all(continuous)) spec <- with_discrete_margins(spec)
  if (NCOL(data$y) > 1) {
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
  has_covariates <- !all(colnames(data$x) == "(Intercept)") || !is.null(data[["terms"]])
  if (!all(regressed) && (has_covariates || (data$shared && any(regressed)))) {
    abort_input(
      "Rank margins take no covariates and no shared coefficients. Put the covariates among the ",
      "variables, or use a margin that has parameters, such as \"ordinal\"."
    )
  }
  if (data$shared && length(unique(margins_have(spec, "link"))) > 1) {
    abort_input(
      "The `margins` of long data must be of one kind, at all times and for every outcome. To mix ",
      "kinds, make each outcome at each time a column, and put those on the left of the formula."
    )
  }
  if (outcome_count(data$formula) > 1 && any(lengths(data$coding) > 2)) {
    abort_input(
      "Several outcomes in long data cannot be ordinal, as they would share their cutpoints. Make ",
      "each outcome at each time a column, and put those on the left of the formula."
    )
  }
  check_margin_values(spec, data$y, spec$arg)
  leveled <- margins_have(spec, "has_levels")
  if (any(leveled)) spec$data$levels <- leveled * rep_len(lengths(data$coding), ncol(data$y))
  if (!any(regressed)) spec$data$x <- data$x[, 0, drop = FALSE]
  require_proper_prior(spec$prior, "A model with discrete or rank margins")
  response_variables(spec, data$y)
  check_separation(spec)
  spec
}

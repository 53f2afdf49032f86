# Margins of which only the order is used.

# Factors keep their levels, and other columns have no coding.
learn_rank_coding <- function(columns, labels, arg) {
  unname(Map(function(column, label) {
    if (!is.factor(column)) {
      return(NULL)
    }
    if (!is.ordered(column) && nlevels(droplevels(column)) > 2) abort_unordered(column, label, arg)
    check_level_order(column, label, arg)
    levels(column)
  }, columns, labels))
}

check_rank_spec <- function(spec) {
  data <- spec$data
  ranked <- spec$margins == "rank"
  coded <- rep_len(lengths(data$coding) > 0, length(ranked))
  if (any(coded & !ranked)) {
    abort_column(
      colnames(data$y)[coded & !ranked], "y", "is a factor, so its margin must be \"rank\"."
    )
  }
  if (!all(colnames(data$x) == "(Intercept)") || (data$shared && !all(ranked))) {
    abort_input(
      "Rank margins take no covariates and no shared coefficients. Put the covariates among the ",
      "variables, or use `fit_probit()` for ordinal outcomes."
    )
  }
  spec$data$ranked <- ranked
  if (nrow(data$y) > 1) warn_if_twins(apply(data$y[, ranked, drop = FALSE], 2, rank, "keep"))
  if (all(ranked)) spec$data$x <- data$x[, 0, drop = FALSE]
  spec
}

rank_model <- function(spec, model, regression) {
  ranked <- spec$margins == "rank"
  levels <- apply(regression$uncentred[, ranked, drop = FALSE], 2, function(y) {
    match(y, sort(unique(y))) - 1
  })
  if (all(ranked)) {
    model$handle <- cpp_rank_model(model$handle, spec$prior$on == "covariance", levels)
    return(model)
  }
  own <- regression_columns(regression, !ranked)
  hyperparameters <- prepare_margin_prior(spec$margin_prior, own, spec$margins[!ranked])
  model <- copula_model(
    spec, with_coefficients(model, own), own, hyperparameters, levels, which(ranked)
  )
  restore_own <- model$restore
  model$restore <- function(draws) {
    if (!is.null(draws$coef)) {
      draws$coef <- restore_own(draws)$coef %*% diag(length(ranked))[!ranked, , drop = FALSE]
    }
    draws
  }
  model
}

regression_columns <- function(regression, kept) {
  for (part in c("y", "least_squares", "residuals", "shift")) {
    regression[[part]] <- regression[[part]][, kept, drop = FALSE]
  }
  regression$coef_unit <- regression$coef_unit[kept]
  regression$variables <- some_variables(regression$variables, kept)
  regression
}

# The observed values at the quantiles of normal `scores`.
rank_values <- function(observed, scores) {
  observed <- sort(observed)
  observed[pmax(1, ceiling(stats::pnorm(scores) * length(observed)))]
}

require_density <- function(fit, use) {
  if (any(fit$margins == "rank")) {
    abort_undefined(
      "`", use, "()` needs a density, and a rank margin has none. ",
      "Compare such fits with `energy_score()`."
    )
  }
}

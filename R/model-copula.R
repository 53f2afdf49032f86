# Margins joined by a Gaussian copula.

# `levels` has any further variables, with rank margins, and `ranked` their places among all.
copula_model <- function(spec, model, regression, hyperparameters, levels = diag(0),
                         ranked = integer()) {
  model$handle <- cpp_copula_model(
    model$handle, regression, hyperparameters, starting_scales(regression, hyperparameters), levels,
    ranked - 1L
  )
  model$init$sd <- function(sd) check_sd(sd, regression$variables, "init$sd")
  model$init$df <- function(df) initial_df(df, regression$variables, hyperparameters)
  model
}

# From the median absolute residual under a t margin, which outliers do not inflate.
starting_scales <- function(regression, hyperparameters) {
  n <- regression$n
  robust <- apply(regression$residuals, 2, stats::mad, center = 0, na.rm = TRUE)
  plain <- root_mean_square(regression$residuals, centred = FALSE)
  squares <- n * ifelse(is.finite(hyperparameters$most_df), robust, plain)^2
  variance <- hyperparameters$variance
  sqrt((squares + 2 * variance$rate) / (n + 2 * variance$shape))
}

initial_df <- function(df, variables, hyperparameters) {
  check_positive(df, "init$df", lengths = c(1L, variables$p), infinite = TRUE)
  values <- align_vector(df, variables, "init$df")
  least <- hyperparameters$least_df
  most <- hyperparameters$most_df
  if (any(least < most & (values <= least | values >= most))) {
    abort_value("init$df", "strictly between the limits of its prior", df)
  }
  values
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

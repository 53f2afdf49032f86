#' Priors on the parameters of margins
#'
#' The priors of what is not in the correlation matrix: each variable's coefficients, variance,
#' degrees of freedom and dispersion.
#'
#' Each coefficient has a normal prior. To make one informative, name it as [coef()] does, as in
#' `margin_prior(coef_mean = c(treatment = -2), coef_sd = c(treatment = 0.5))`. Named values are in
#' the units of the data, whatever `autoscale` is. The other coefficients have the one value without
#' a name, or else the default.
#'
#' Where each variable has its own coefficients, a name stands for that term of every variable. The
#' terms that are not named then all take the scale of the variable that varies most. A mean other
#' than zero for binary or ordinal outcomes needs a prior on the correlation matrix.
#'
#' @section Borrowing from earlier trials:
#' `coef_mixture` gives a coefficient a mixture of normals. A robust one (Schmidli et al. 2014) has
#' a component for the earlier trials and a vague one, which takes over if the new data disagree.
#' The printed fit has the components' posterior weights, and its [summary()][summary.corbayes_fit]
#' has them as `mixture_weights`. Choose a formula in which one coefficient is what the earlier
#' trials measured: `0 + visit + visit:arm` has each visit's mean under the first arm, and each
#' visit's effect. The prior reaches a trial's result through
#' `treatment_effect(method = "posterior")`.
#'
#' @section The defaults:
#' The default priors are scaled to the data so that they say little, however much the covariates
#' explain and wherever their origins lie.
#'
#' * A variance is inverse gamma, with the shape 0.1 and the scale \eqn{0.1 s^2}, where \eqn{s^2} is
#'   the residual variance from least squares. With an intercept alone, that is the sample variance.
#'   The default scale of a prior on the covariance comes from \eqn{s^2} too.
#' * The slopes have a g-prior (Zellner 1986),
#'   \eqn{\beta \sim N(0, c^2 S^{-1})}{beta ~ N(0, c^2 S^-1)}, where \eqn{S} is the covariates'
#'   sample covariance matrix. So \eqn{c} is the prior standard deviation of a slope once the
#'   covariates are rotated to be uncorrelated, with variances of one. It is 10 times the standard
#'   deviation of a continuous response, 10 on the probit scale, and 1 on a count's log scale.
#' * The intercept, at the covariates' means, is normal. For a continuous response it has the
#'   response's mean and 10 times its standard deviation. On the probit or log scale it has mean
#'   zero and the standard deviation 10.
#'
#' A fit stores the scales that it found, and its printed form says where a prior still outweighs
#' the data.
#'
#' @param coef_sd `NULL` for the default; or positive numbers, the standard deviations of the
#'   coefficients' priors. `Inf` is flat. A value without a name replaces the g-prior by independent
#'   priors on the coefficients of the standardised covariates. It is also the cutpoints' prior
#'   standard deviation, which is otherwise 10.
#' @param coef_mean Numbers: the means of the coefficients' priors.
#' @param variance Two positive numbers: the shape and scale of the inverse-gamma prior on each
#'   variance (each squared scale, for t margins). With normal margins, a covariance prior has its
#'   own and ignores this. Values other than the default are for the standardised response.
#' @param df Two positive numbers: the limits of the uniform prior on the degrees of freedom of each
#'   t margin. One number fixes them.
#' @param autoscale `TRUE`, `FALSE` or `"marginal"`. If `TRUE`, the priors are scaled as below, so
#'   that results do not depend on units. The data are centred if the model has an intercept, or all
#'   the levels of a factor in its place; otherwise root mean squares stand for standard deviations.
#'   `FALSE` takes the priors in the units of the data, as Gaskins (2019) does. `"marginal"` scales
#'   each response and covariate by its own standard deviation, which gives the results of corbayes
#'   0.2. With a strong covariate it inflates the variances.
#' @param overdispersion A positive number: the mean of the exponential prior on the square root of
#'   a negative binomial margin's dispersion. A small one holds the margin near the Poisson.
#' @param coef_mixture `NULL`, or a list of mixtures that is named by their coefficients. Each is a
#'   data frame with the columns `weight`, `mean` and `sd`, in the units of the data or on the scale
#'   of the link; or a normal mixture of the package RBesT.
#' @return A list, for the `margin_prior` argument of a model.
#' @references Gaskins, J. (2019). Hyper Markov laws for correlation matrices. *Statistica Sinica*
#'   29, 165-184.
#'
#'   Schmidli, H., Gsteiger, S., Roychoudhury, S., O'Hagan, A., Spiegelhalter, D. and
#'   Neuenschwander, B. (2014). Robust meta-analytic-predictive priors in clinical trials with
#'   historical control information. *Biometrics* 70, 1023-1032.
#'
#'   Zellner, A. (1986). On assessing prior distributions and Bayesian regression analysis with
#'   g-prior distributions. In *Bayesian Inference and Decision Techniques*, 233-243. North-Holland.
#' @examples
#' fit <- fit_copula(trees, margin_prior = margin_prior(df = 4), seed = 1)
#' coef(fit)
#'
#' sceptical <- margin_prior(coef_mean = c(wt = 0), coef_sd = c(wt = 0.5))
#' coef(fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, margin_prior = sceptical, seed = 1))
#' @export
margin_prior <- function(coef_sd = NULL, variance = c(0.1, 0.1), df = c(2, 30), autoscale = TRUE,
                         overdispersion = 1, coef_mean = 0, coef_mixture = NULL) {
  sds <- by_coefficient(coef_sd %||% 10, "coef_sd", 10, function(x, arg) {
    check_positive(x, arg, infinite = TRUE)
  })
  means <- by_coefficient(coef_mean, "coef_mean", 0, check_number)
  df <- check_positive(df, "df", lengths = 1:2)
  if (is.unsorted(df)) abort_value("df", "a lower limit and then an upper limit", df)
  if (!rlang::is_bool(autoscale) && !identical(autoscale, "marginal")) {
    abort_value("autoscale", "TRUE, FALSE or \"marginal\"", autoscale)
  }
  prior <- structure(
    list(
      coef_sd = sds$rest,
      variance = check_positive(variance, "variance", lengths = 2L),
      df = range(df),
      autoscale = !isFALSE(autoscale)
    ),
    class = "corbayes_margin_prior"
  )
  if (check_positive(overdispersion, "overdispersion") != 1) prior$overdispersion <- overdispersion
  if (means$rest != 0) prior$coef_mean <- means$rest
  prior$named_sd <- sds$named
  prior$named_mean <- means$named
  if (!is.null(coef_mixture)) {
    twice <- intersect(named_coefficients(prior), names(coef_mixture))
    prior$mixtures <- check_mixtures(coef_mixture)
    if (length(twice) > 0) {
      abort_input(quote_names(twice), " has both a mixture and a `coef_mean` or `coef_sd`.")
    }
  }
  if (prior$autoscale && "" %in% rlang::names2(coef_sd)) prior$given_sd <- TRUE
  if (identical(autoscale, "marginal")) with_marginal_scales(prior) else prior
}

with_marginal_scales <- function(prior) {
  prior$given_sd <- NULL
  if (isTRUE(prior$autoscale)) prior$marginal <- TRUE
  prior
}

# Whether the priors of variances are scaled by the residuals, and not by the responses. A
# `variance` that the user gave is about the standardised response, unless the model has no use for
# it.
scales_by_residuals <- function(prior, uses_variance = FALSE) {
  is.null(prior$marginal) && (!uses_variance || identical(prior$variance, margin_prior()$variance))
}

# Whether the coefficients without names have the default g-prior.
has_g_prior <- function(prior) {
  prior$autoscale && is.null(prior$marginal) && is.null(prior$given_sd) && is.null(prior$coef_mean)
}

# The `named` values of `x`, if any, and the one for the `rest`.
by_coefficient <- function(x, arg, default, check) {
  names <- rlang::names2(x)
  if (!any(nzchar(names))) {
    return(list(rest = check(x, arg)))
  }
  if (anyDuplicated(names)) {
    abort_input("`", arg, "` may name each coefficient once, and have one value without a name.")
  }
  values <- vapply(x, check, numeric(1), arg)
  list(rest = c(unname(values[names == ""]), default)[1], named = values[nzchar(names)])
}

named_coefficients <- function(prior) {
  c(normal_coefficients(prior), names(prior[["mixtures"]]))
}

normal_coefficients <- function(prior) {
  union(names(prior$named_mean), names(prior$named_sd))
}

# For each of `terms`, its value among `named`, or else that of `rest`.
named_or <- function(named, terms, rest) {
  ifelse(terms %in% names(named), named[terms], rest)
}

check_margin_prior <- function(prior) {
  check_class(
    prior %||% margin_prior(), "corbayes_margin_prior", "margin_prior",
    "NULL or the result of `margin_prior()`"
  )
}

variance_prior <- function(prior, variables) {
  list(shape = prior$variance[1], rate = prior$variance[2] * variables$spread^(2 * prior$autoscale))
}

#' @export
print.corbayes_margin_prior <- function(x, ...) {
  named <- as.character(normal_coefficients(x))
  normal <- function(mean, sd) call_label("normal", mean, paste("sd =", sd))
  cat(
    "Margin priors, in ", if (x$autoscale) "standardised units" else "the data's units", "\n",
    "  coefficients:       ", normal(x$coef_mean %||% 0, x$coef_sd), "\n",
    sprintf("    %s, in the data's units: %s\n", named, as.character(Map(
      normal, named_or(x$named_mean, named, "as above"), named_or(x$named_sd, named, "as above")
    ))),
    sprintf("    %s: %s\n", names(x$mixtures), vapply(x$mixtures, format_mixture, "")),
    "  variances:          ", call_label("inverse gamma", x$variance[1], x$variance[2]), "\n",
    "  degrees of freedom: ", call_label("uniform", x$df[1], x$df[2]), "\n",
    sprintf("  root dispersion:    exponential(mean = %g)\n", x$overdispersion),
    if (!is.null(x$marginal)) "  scales:             each variable's own standard deviation\n",
    sep = ""
  )
  invisible(x)
}

#' Priors on the parameters of margins
#'
#' Each coefficient has a normal prior. To make one informative, name it as [coef()] does, as in
#' `margin_prior(coef_mean = c(treatment = -2), coef_sd = c(treatment = 0.5))`. Named values are in
#' the units of the data, whatever `autoscale` is. The other coefficients have the one value
#' without a name, or else the default.
#'
#' Where each variable has its own coefficients, a name stands for that term of every variable. The
#' terms that are not named then all take the scale of the variable that varies most. A mean other
#' than zero for binary or ordinal outcomes needs a prior on the correlation matrix.
#'
#' @param coef_sd Positive numbers: the standard deviations of the coefficients' priors. `Inf` is
#'   flat. The one without a name also serves the cutpoints.
#' @param coef_mean Numbers: the means of the coefficients' priors.
#' @param variance Two positive numbers: the shape and scale of the inverse-gamma prior on each
#'   variance (each squared scale, for t margins). With normal margins, a covariance prior has its
#'   own and ignores this.
#' @param df Two positive numbers: the limits of the uniform prior on the degrees of freedom of each
#'   t margin. One number fixes them.
#' @param autoscale `TRUE` or `FALSE`. If `TRUE`, the priors hold for standardised responses and
#'   covariates, so that results do not depend on units. The data are centred too if the model has
#'   an intercept, or all the levels of a factor in its place; otherwise the coefficients' prior is
#'   scaled by root mean squares. Levels and counts are not rescaled. `FALSE` takes the priors in
#'   the units of the data, as Gaskins (2019) does.
#' @param overdispersion A positive number: the mean of the exponential prior on the square root of
#'   a negative binomial margin's dispersion. A small one holds the margin near the Poisson.
#' @return A list, for the `margin_prior` argument of a model.
#' @inherit prior_hciw references
#' @examples
#' fit <- fit_copula(trees, margin_prior = margin_prior(df = 4), seed = 1)
#' coef(fit)
#'
#' sceptical <- margin_prior(coef_mean = c(wt = 0), coef_sd = c(wt = 0.5))
#' coef(fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, margin_prior = sceptical, seed = 1))
#' @export
margin_prior <- function(coef_sd = 10, variance = c(0.1, 0.1), df = c(2, 30), autoscale = TRUE,
                         overdispersion = 1, coef_mean = 0) {
  sds <- by_coefficient(coef_sd, "coef_sd", 10, function(x, arg) {
    check_positive(x, arg, infinite = TRUE)
  })
  means <- by_coefficient(coef_mean, "coef_mean", 0, check_number)
  df <- check_positive(df, "df", lengths = 1:2)
  if (is.unsorted(df)) abort_value("df", "a lower limit and then an upper limit", df)
  prior <- structure(
    list(
      coef_sd = sds$rest,
      variance = check_positive(variance, "variance", lengths = 2L),
      df = range(df),
      autoscale = check_flag(autoscale, "autoscale")
    ),
    class = "corbayes_margin_prior"
  )
  if (check_positive(overdispersion, "overdispersion") != 1) prior$overdispersion <- overdispersion
  if (means$rest != 0) prior$coef_mean <- means$rest
  prior$named_sd <- sds$named
  prior$named_mean <- means$named
  prior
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
  named <- as.character(named_coefficients(x))
  normal <- function(mean, sd) call_label("normal", mean, paste("sd =", sd))
  cat(
    "Margin priors, in ", if (x$autoscale) "standardised units" else "the data's units", "\n",
    "  coefficients:       ", normal(x$coef_mean %||% 0, x$coef_sd), "\n",
    sprintf("    %s, in the data's units: %s\n", named, as.character(Map(
      normal, named_or(x$named_mean, named, "as above"), named_or(x$named_sd, named, "as above")
    ))),
    "  variances:          ", call_label("inverse gamma", x$variance[1], x$variance[2]), "\n",
    "  degrees of freedom: ", call_label("uniform", x$df[1], x$df[2]), "\n",
    sprintf("  root dispersion:    exponential(mean = %g)\n", x$overdispersion),
    sep = ""
  )
  invisible(x)
}

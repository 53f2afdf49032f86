#' Priors on the parameters of margins
#'
#' @param coef_sd A positive number: the standard deviation of the zero-mean normal prior on each
#'   coefficient. `Inf` is flat.
#' @param variance Two positive numbers: the shape and scale of the inverse-gamma prior on each
#'   variance (each squared scale, for t margins). A covariance prior has its own and ignores this.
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
#' @export
margin_prior <- function(coef_sd = 10, variance = c(0.1, 0.1), df = c(2, 30), autoscale = TRUE,
                         overdispersion = 1) {
  df <- check_positive(df, "df", lengths = 1:2)
  if (is.unsorted(df)) abort_value("df", "a lower limit and then an upper limit", df)
  prior <- structure(
    list(
      coef_sd = check_positive(coef_sd, "coef_sd", infinite = TRUE),
      variance = check_positive(variance, "variance", lengths = 2L),
      df = range(df),
      autoscale = check_flag(autoscale, "autoscale")
    ),
    class = "corbayes_margin_prior"
  )
  if (check_positive(overdispersion, "overdispersion") != 1) prior$overdispersion <- overdispersion
  prior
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
  cat(
    "Margin priors, in ", if (x$autoscale) "standardised units" else "the data's units", "\n",
    "  coefficients:       ", call_label("normal", 0, paste("sd =", x$coef_sd)), "\n",
    "  variances:          ", call_label("inverse gamma", x$variance[1], x$variance[2]), "\n",
    "  degrees of freedom: ", call_label("uniform", x$df[1], x$df[2]), "\n",
    sprintf("  root dispersion:    exponential(mean = %g)\n", x$overdispersion),
    sep = ""
  )
  invisible(x)
}

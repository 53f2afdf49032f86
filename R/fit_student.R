#' Fit a multivariate t model
#'
#' Rows are independent and multivariate t about a regression mean, with one number of degrees of
#' freedom. A row's variables are extreme together, which they need not be in [fit_copula()]. The
#' prior is on the scale matrix, and the covariance is `df / (df - 2)` times that.
#'
#' @inheritParams fit_gaussian
#' @inherit fit_gaussian return
#' @references Lange, K. L., Little, R. J. A. and Taylor, J. M. G. (1989). Robust statistical
#'   modeling using the t distribution. *Journal of the American Statistical Association* 84,
#'   881-896.
#' @family models
#' @examples
#' summary(fit_student(100 * diff(log(EuStockMarkets[1:300, ])), seed = 1))
#' @export
fit_student <- function(y, prior = prior_hciw(), data = NULL, id = NULL, time = NULL,
                        margin_prior = NULL, ..., subset = NULL) {
  begin_fit(...names())
  check_prior(prior)
  refuse_scatter(y, "The t model")
  data <- intake(y, data, id, time, subset = rlang::enquo(subset))
  spec <- margins_spec(
    "student", "Multivariate t model", match.call(), data, prior, "normal", margin_prior
  )
  sample_fit(spec, chain_settings(...))
}

student_model <- function(spec, model, regression, hyperparameters) {
  model <- with_scales(model, spec, regression$variables)
  df <- spec$margin_prior$df
  model$handle <- cpp_student_model(
    model$handle, regression, hyperparameters$coef_precision, df[1], df[2]
  )
  model$init$df <- function(value) {
    if (!is_numbers(value) || value < df[1] || value > df[2]) {
      abort_value("init$df", "one number within the limits of its prior", value)
    }
    value
  }
  model
}

#' @export
log_densities.corbayes_student <- function(fit, parameters, rows, pointwise = FALSE, ...) {
  lapply(with_core_errors(cpp_student_log_densities(parameters, rows, pointwise)), as.vector)
}

#' @export
error_scales.corbayes_student <- function(fit, chosen, rows, seed) {
  df <- rep(fit$draws$df[chosen], unit_count(rows))
  sqrt(df / cpp_chi_squares(df, seed))
}

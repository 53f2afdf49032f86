#' Deviance information criterion
#'
#' The deviance is minus twice the log likelihood of the observed data. It is evaluated at the
#' posterior means of the coefficients, any stored random effects, the scales, the degrees of
#' freedom and the correlation matrix. Where a covariance prior governs the scales too, the mean
#' covariance matrix takes the place of the scales and correlations. Missing values and latent
#' variables are integrated out.
#'
#' DIC assumes that the data pin the parameters down, and otherwise it can pick the wrong model
#' (Plummer 2008). So `dic()` gives a warning of class `corbayes_dic_warning` if `p_d`, the
#' effective number of parameters, is well below zero, or if it is above both the number of rows and
#' a twentieth of the number of observed values. Then use [kfold()][kfold.corbayes_fit] or
#' `compare_fits(K = 10)`.
#'
#' @inheritSection log_score Discrete outcomes
#' @param fit A [fit][corbayes_fit].
#' @param estimator A string: the [estimate of the matrix][cor_matrix] at which the deviance is
#'   evaluated. Gaskins, Daniels and Marcus (2014) use `"stein"`.
#' @return A list of `deviance`, at the posterior means; `p_d`, the mean deviance less that; `dic`,
#'   which is `deviance + 2 * p_d` and is smaller for better models; and `se`, the Monte Carlo
#'   standard error that `dic` has from the mean deviance and from any numerical integration.
#' @references Spiegelhalter, D. J., Best, N. G., Carlin, B. P. and van der Linde, A. (2002).
#'   Bayesian measures of model complexity and fit. *Journal of the Royal Statistical Society B* 64,
#'   583-639.
#'
#'   Plummer, M. (2008). Penalized loss functions for Bayesian model comparison. *Biostatistics* 9,
#'   523-539.
#'
#'   Gaskins, J. T., Daniels, M. J. and Marcus, B. H. (2014). Sparsity inducing prior distributions
#'   for correlation matrices of longitudinal data. *Journal of Computational and Graphical
#'   Statistics* 23, 966-984.
#'
#'   Genz, A. (1992). Numerical computation of multivariate normal probabilities. *Journal of
#'   Computational and Graphical Statistics* 1, 141-149.
#' @examples
#' unlist(dic(fit_gaussian(swiss, prior_hciw(), seed = 1)))
#' unlist(dic(fit_gaussian(swiss, prior_independent(), seed = 1)))
#' @export
dic <- function(fit, estimator = c("mean", "stein")) {
  fit <- require_likelihood(fit, "dic")
  criterion <- deviance_criterion(fit, check_choice(estimator, c("mean", "stein"), "estimator"))
  warn_if_dic_unreliable(fit, criterion)
  criterion
}

deviance_criterion <- function(fit, estimator = "mean") {
  deviances <- function(parameters, effort) {
    -2 * row_densities(fit, fit$data, parameters, effort = effort)$by_draw
  }
  drawn <- matrix(deviances(parameter_draws, 1), ncol = fit$settings$chains)
  # Repeats at the estimate differ only where the likelihood is integrated numerically.
  repeats <- deviances(function(own) parameter_estimates(own, estimator, copies = 10L), 40)
  deviance <- mean(repeats)
  p_d <- mean(drawn) - deviance
  drawn_se <- if (all(drawn == drawn[1])) 0 else suppressWarnings(posterior::mcse_mean(drawn))
  se <- sqrt(4 * drawn_se^2 + stats::var(repeats) / length(repeats))
  list(deviance = deviance, p_d = p_d, dic = deviance + 2 * p_d, se = se)
}

warn_if_dic_unreliable <- function(fit, criterion) {
  values <- if (is.null(fit$data$y)) fit$n * fit$variables$p else sum(!is.na(fit$data$y))
  cause <- if (criterion$p_d < -1 - 2 * sum(criterion$se, na.rm = TRUE)) {
    sprintf("its effective number of parameters is negative, %.1f", criterion$p_d)
  } else if (criterion$p_d > max(fit$n, values / 20)) {
    sprintf("the fit has %.0f effective parameters for %s rows", criterion$p_d, format(fit$n))
  }
  if (!is.null(cause)) {
    warn_input(
      "dic", "DIC is unreliable under ", fit$prior$label, ": ", cause, ". Compare the fits by ",
      "cross-validation, with `loo::kfold()` or `compare_fits(K = 10)`."
    )
  }
}

require_likelihood <- function(fit, use) {
  fit <- check_fit_has_data(fit, use)
  require_density(fit, use)
  if (is_dynamic(fit)) {
    abort_undefined(
      "`", use, "()` needs a likelihood with the volatility path integrated out, and days that ",
      "are independent. Compare volatility models with `rolling_forecast()`."
    )
  }
  fit
}

#' Fit a Gaussian copula with t or normal margins
#'
#' Each variable has its own location, scale and, for a t margin, degrees of freedom. Their normal
#' scores are jointly normal with a correlation matrix that has the given prior.
#'
#' The normal score of a t variate, `qnorm(pt(x, df))`, comes from a series that is within 1e-8 of
#' the exact value, evaluated with the processor's vector instructions. Set the environment variable
#' `CORBAYES_KERNELS` to `"portable"` to do without them.
#'
#' @inheritParams fit_gaussian
#' @param prior A prior on the correlation matrix, such as [prior_hciw()] or [prior_lkj()].
#' @param margins A character vector of `"t"` and `"normal"`: one value, or one per variable.
#' @inherit fit_gaussian return
#' @inherit prior_hciw references
#' @family models
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets[1:300, ]))
#' fit <- fit_copula(returns, seed = 1)
#' summary(fit)
#' @export
fit_copula <- function(y, prior = prior_hciw(), margins = "t", data = NULL, id = NULL, time = NULL,
                       margin_prior = NULL, ...) {
  require_correlation_prior(check_prior(prior), "The copula model")
  refuse_scatter(y, "The copula model")
  if (!is.character(margins) || length(margins) == 0 || !all(margins %in% c("t", "normal"))) {
    abort_value("margins", "\"t\" or \"normal\", once or for each variable", margins)
  }
  label <- paste("Gaussian copula with", paste(unique(margins), collapse = " and "), "margins")
  fit_margins(
    intake(y, data, id, time), prior, margins, NULL, margin_prior, chain_settings(...),
    class = "copula", label = label, call = match.call()
  )
}

copula_model <- function(model, regression, hyperparameters) {
  model$handle <- cpp_copula_model(
    model$handle, regression, hyperparameters, starting_scales(regression, hyperparameters)
  )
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

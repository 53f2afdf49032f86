# What the models share: regression margins joined by a matrix prior.
# `data` comes from intake(), and `arg` is what the user calls the responses.
fit_margins <- function(data, prior, margins, sd, margin_prior, settings, class, label, call,
                        arg = "y") {
  margin_prior <- check_margin_prior(margin_prior)
  regression <- prepare_regression(data, margin_prior$autoscale, arg)
  if (!is.null(data$coding)) check_separation(data, flat = margin_prior$coef_sd == Inf)
  variables <- regression$variables
  margins <- align_vector(margins, variables, "margins")
  model <- margins_model(regression, prior, margins, sd, margin_prior)
  model$restore <- function(draws) {
    if (!is.null(draws$coef)) draws$coef <- restore_coefficients(draws$coef, regression)
    draws
  }
  sample_model(
    c(model, class = class, label = label), prior, variables, settings,
    call = call, data = data, margins = margins, margin_prior = margin_prior, fixed_sd = sd,
    n = regression$n
  )
}

#' @export
refit.corbayes_fit <- function(fit, settings) {
  fit_margins(
    fit$data, fit$prior, fit$margins, fit$fixed_sd, fit$margin_prior, settings,
    class = sub("^corbayes_", "", class(fit)[1]), label = fit$label, call = fit$call
  )
}

# With normal margins alone the copula is the Gaussian model, which is the cheaper.
margins_model <- function(regression, prior, margins, sd, margin_prior) {
  variables <- regression$variables
  hyperparameters <- prepare_margin_prior(margin_prior, regression, margins)
  model <- prepare_prior(prior, variables)
  if (length(regression$shift) > 0) {
    model$init$coef <- function(coef) initial_coefficients(coef, regression)
  }
  if (prior$on == "correlation" && is.null(sd)) {
    model$init$sd <- function(sd) check_sd(sd, variables, "init$sd")
  }
  if (all(margins == "binary")) {
    probit_model(model, regression, hyperparameters)
  } else if (all(margins == "normal")) {
    gaussian_model(model, prior, regression, hyperparameters, sd)
  } else {
    copula_model(model, regression, hyperparameters)
  }
}

check_sd <- function(sd, variables, arg) {
  check_positive(sd, arg, lengths = c(1L, variables$p))
  align_vector(sd, variables, arg)
}

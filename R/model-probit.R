# Levels of latent normal rows.

probit_model <- function(spec, model, regression, hyperparameters) {
  model$handle <- cpp_probit_model(
    model$handle, spec$prior$on == "covariance", regression, hyperparameters$coef_precision,
    spec$margin_prior$coef_sd^-2
  )
  model
}

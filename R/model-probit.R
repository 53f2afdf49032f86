# Levels of latent normal rows.

probit_model <- function(spec, model, groups) {
  model$handle <- cpp_probit_model(
    model$handle, groups, has_common_mean(spec), spec$margin_prior$coef_sd^-2
  )
  model
}

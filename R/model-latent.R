# Margins that each reveal the level, the rank or the value of a latent normal variable.

# Outcomes with one set of cutpoints have a sampler that moves the correlations and the latent
# values together.
probit_model <- function(spec, model, groups) {
  levels <- unlist(lapply(groups, `[[`, "levels"))
  if (!groups[[1]]$shared && any(levels > 2)) {
    return(latent_column_model(spec, model, groups))
  }
  model$handle <- cpp_probit_model(
    model$handle, groups, has_common_mean(spec), levels[1], spec$margin_prior$coef_sd^-2
  )
  model
}

latent_column_model <- function(spec, model, groups) {
  groups <- lapply(groups, function(rows) {
    replace(rows, "levels", list(rows$levels %||% integer(rows$variables$p)))
  })
  model$handle <- cpp_latent_column_model(
    model$handle, groups, has_common_mean(spec), margins_have(spec, "reveals"),
    spec$margin_prior$coef_sd^-2
  )
  model
}

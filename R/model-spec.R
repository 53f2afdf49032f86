# A specification, and the core's model that is built from it.

# R/store-migrations.R describes the formats.
fit_format_version <- 3L

# What is to be fitted. A fit is its specification, with the draws added.
new_spec <- function(class, label, call, prior, ...) {
  structure(
    list(
      format_version = fit_format_version, label = label, call = slim_call(call, list(...)$data),
      prior = prior, ...
    ),
    class = c(paste0("corbayes_", class), "corbayes_fit")
  )
}

# Makes the core's model from a specification, alike in any process. Returns a list of
# - what prepare_prior() returns, for model and prior together;
# - variables, and n, the number of units;
# - scales: what the priors took from the data. Once `spec` has these, they are not found again;
# - regressions: for each group, any regression with the prior of its coefficients;
# - group_count: of the matrices of the errors, if there are several;
# - terms: the same for each term that has a matrix of its own;
# - warmup: the first warm-up of an automatic run, if a shorter one than usual will do;
# - restore: any function that takes the core's families of draws to the user's, given those and
#   the number of their group.
build_model <- function(spec) {
  UseMethod("build_model")
}

#' @export
build_model.corbayes_prior_draws <- function(spec) {
  model <- prepare_prior(spec$prior, spec$variables)
  model$handle <- cpp_prior_only_model(model$handle, spec$variables$p)
  c(model, list(variables = spec$variables))
}

# The prior of a model whose matrix has a single variable, and so no correlation.
prior_single <- function() {
  new_prior("single", "Half-t on the standard deviation", "correlation")
}

#' @export
format.corbayes_single <- function(x, ...) {
  x$label
}

#' @export
prepare_prior.corbayes_single <- function(prior, variables) {
  list(handle = cpp_single_variable())
}

# What the models share: regression margins joined by a matrix prior. A margin is "normal", "t",
# "rank" or "level", the last for probit outcomes.

# `data` comes from intake(), and `arg` is what the user calls the responses.
margins_spec <- function(class, label, call, data, prior, margins, margin_prior, sd = NULL,
                         arg = "y") {
  table <- data$y %||% data$scatter
  new_spec(
    class, label, call, prior,
    data = data,
    margins = align_vector(margins, new_variables(ncol(table), colnames(table)), "margins"),
    margin_prior = check_margin_prior(margin_prior), fixed_sd = sd, arg = arg
  )
}

#' @export
build_model.corbayes_fit <- function(spec) {
  regression <- prepare_regression(spec$data, spec$margin_prior$autoscale, spec$arg)
  model <- margins_model(spec, prepare_prior(spec$prior, regression$variables), regression)
  model$width <- sum(model$width, length(regression$shift))
  c(model, regression[c("variables", "n")])
}

# Adds the model to a prepared prior. With normal margins alone the copula is the Gaussian model,
# which is the cheaper.
margins_model <- function(spec, model, regression) {
  if (any(spec$margins == "rank")) {
    return(rank_model(spec, model, regression))
  }
  model <- with_coefficients(model, regression)
  hyperparameters <- prepare_margin_prior(spec$margin_prior, regression, spec$margins)
  add_model <- if (inherits(spec, "corbayes_student")) {
    student_model
  } else if (all(spec$margins == "normal")) {
    gaussian_model
  } else if (all(spec$margins == "level")) {
    probit_model
  } else {
    copula_model
  }
  add_model(spec, model, regression, hyperparameters)
}

with_coefficients <- function(model, regression) {
  if (length(regression$shift) > 0) {
    model$init$coef <- function(coef) initial_coefficients(coef, regression)
  }
  model$restore <- function(draws) {
    if (!is.null(draws$coef)) draws$coef <- restore_coefficients(draws$coef, regression)
    draws
  }
  model
}

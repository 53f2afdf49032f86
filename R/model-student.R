# Multivariate t rows about a regression mean.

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

# Multivariate t rows about a regression mean.

#' @export
add_sampler.corbayes_student <- function(spec, model, groups) {
  df <- spec$margin_prior$df
  model$handle <- cpp_student_model(model$handle, groups, has_common_mean(spec), df[1], df[2])
  model$init$df <- function(value) {
    if (!is_numbers(value) || value < df[1] || value > df[2]) {
      abort_value("init$df", "one number within the limits of its prior", value)
    }
    value
  }
  model
}

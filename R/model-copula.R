# Margins joined by a Gaussian copula.

copula_model <- function(spec, model, groups) {
  model$handle <- cpp_copula_model(model$handle, groups, has_common_mean(spec))
  scaled <- margins_have(spec, "is_continuous")
  if (any(scaled)) {
    variables <- some_variables(groups[[1]]$variables, scaled)
    model$init$sd <- function(sd) check_sd(sd, variables, "init$sd")
    model$init$df <- function(df) initial_df(df, variables, groups[[1]]$margins[scaled])
  }
  model
}

initial_df <- function(df, variables, margins) {
  check_positive(df, "init$df", lengths = c(1L, variables$p), infinite = TRUE)
  values <- align_vector(df, variables, "init$df")
  limit <- function(name) vapply(margins, function(margin) margin$settings[[name]], numeric(1))
  least <- limit("least_df")
  most <- limit("most_df")
  if (any(least < most & (values <= least | values >= most))) {
    abort_value("init$df", "strictly between the limits of its prior", df)
  }
  values
}

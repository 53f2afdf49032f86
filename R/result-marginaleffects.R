# The methods through which the marginaleffects package reads a fit. .onLoad() declares the class.

# It finds each estimate and its interval from the draws of the expected responses.
#' @exportS3Method marginaleffects::get_predict
get_predict.corbayes_fit <- function(model, newdata = NULL, # nolint: object_name_linter.
                                     type = "response", ...) {
  check_choice(type %||% "response", "response", "type")
  own <- c("ndraws", "resp", "seed", "effects", "re.form", "re_formula")
  newdata <- as.data.frame(newdata %||% get_data.corbayes_fit(model))
  # Its grids repeat a unit at one time, and the rows' means do not depend on their units.
  unused_id <- setdiff(model$data$formula$id, all.vars(stats::formula(model)))
  rows <- newdata[setdiff(names(newdata), unused_id)]
  require_one_outcome(model, "marginaleffects")
  draws <- rlang::exec(posterior_epred, model, rows, !!!list(...)[intersect(own, ...names())])
  responses <- if (length(dim(draws)) == 3) dimnames(draws)[[3]]
  draws <- t(matrix(draws, nrow(draws)))
  table <- data.frame(
    rowid = newdata$rowid %||% seq_len(nrow(newdata)),
    group = rep(responses %||% "main_marginaleffect", each = nrow(newdata)),
    estimate = rowMeans(draws)
  )
  structure(table, posterior_draws = draws)
}

#' @exportS3Method marginaleffects::get_vcov
get_vcov.corbayes_fit <- function(model, ...) { # nolint: object_name_linter.
  NULL
}

#' @exportS3Method marginaleffects::get_coef
get_coef.corbayes_fit <- function(model, ...) { # nolint: object_name_linter.
  colMeans(coefficient_draws(model, NULL, "get_coef"))
}

#' @exportS3Method insight::get_data
get_data.corbayes_fit <- function(x, ...) { # nolint: object_name_linter.
  source_of(check_fit_has_data(x, "get_data"), "marginaleffects")$frame
}

# Normal returns with a common stochastic volatility.

#' @rdname fit_volatility
#' @param phi_sd A positive number: `phi` is normal with mean zero and this standard deviation, cut
#'   to (-1, 1).
#' @param tau Two positive numbers: the shape and rate of the gamma prior on `tau`.
#' @export
volatility_prior <- function(phi_sd = 1, tau = c(3, 1)) {
  structure(
    list(phi_sd = check_positive(phi_sd, "phi_sd"), tau = check_positive(tau, "tau", lengths = 2L)),
    class = "corbayes_volatility_prior"
  )
}

check_volatility_prior <- function(prior) {
  check_class(
    prior %||% volatility_prior(), "corbayes_volatility_prior", "volatility_prior",
    "NULL or the result of `volatility_prior()`"
  )
}

#' @export
print.corbayes_volatility_prior <- function(x, ...) {
  cat(
    "Volatility priors\n",
    "  phi: ", call_label("normal", 0, paste("sd =", x$phi_sd)), ", cut to (-1, 1)\n",
    "  tau: ", call_label("gamma", x$tau[1], paste("rate =", x$tau[2])), "\n",
    sep = ""
  )
  invisible(x)
}

return_variables <- function(y) {
  variables <- check_responses(y, leveled = FALSE, "returns")
  whole <- y[stats::complete.cases(y), , drop = FALSE]
  check_not_collinear(crossprod(whole), nrow(whole), variables, "returns")
  c(variables, freedom = sum(rowSums(!is.na(y)) > 0))
}

#' @export
build_model.corbayes_volatility <- function(spec) {
  model <- volatility_model(spec, volatility_matrix_prior(spec), spec$data$y)
  if (spec$data$closed > 0) {
    model$notes <- c(model$notes, paste("Days of zero returns taken as missing:", spec$data$closed))
  }
  model$width <- sum(model$width, is_stochastic(spec) * nrow(spec$data$y))
  c(model, list(variables = spec$variables, n = nrow(spec$data$y)))
}

volatility_matrix_prior <- function(spec) {
  with_scales(prepare_prior(spec$prior, spec$variables), spec, spec$variables)
}

volatility_model <- function(spec, model, y, recorded_days = nrow(y)) {
  hyperparameters <- as.double(unlist(spec$volatility_prior))
  model$handle <- cpp_volatility_model(model$handle, y, hyperparameters, recorded_days)
  model
}

is_stochastic <- function(fit) {
  !is.null(fit$volatility_prior)
}

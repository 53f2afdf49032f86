#' The correlation patterns that analysis plans name
#'
#' * `prior_ar1()`: the correlation at each lag is `rho^lag`, with `rho` uniform on (-1, 1). With
#'   `spacing = "time"` it is `rho^abs(s - t)` for the times `s` and `t`. Then `rho` is positive,
#'   and the correlation across the shortest gap is uniform on (0, 1), whatever the unit of time.
#' * `prior_exchangeable()`, or compound symmetry: all pairs have one correlation, uniform on
#'   (-1 / (p - 1), 1) for `p` variables.
#' * `prior_toeplitz()`: each lag has its own correlation. The partial autocorrelations of the lags
#'   are independent and uniform on (-1, 1).
#'
#' Each variable keeps its own standard deviation, so these are the heterogeneous structures of an
#' MMRM. For an unstructured matrix, use [prior_lkj()] or [prior_inverse_wishart()].
#'
#' @param spacing A string: whether lags count the variables' `"index"`, or their `"time"`.
#' @param times For `spacing = "time"`, a numeric vector with each variable's time; or `NULL` to
#'   read the numbers or dates in their names, such as `"week 2"`.
#' @return A prior, for any model and for [sample_prior()].
#' @family priors
#' @examples
#' fit <- fit_gaussian(
#'   weight ~ treatment * factor(day), prior_ar1("time"),
#'   data = subset(cattle, day > 90), id = "animal", time = "day", seed = 1
#' )
#' round(cor_matrix(fit), 2)
#' compare_fits(
#'   ar1 = fit, exchangeable = update(fit, prior = prior_exchangeable()),
#'   toeplitz = update(fit, prior = prior_toeplitz())
#' )
#' @export
prior_ar1 <- function(spacing = c("index", "time"), times = NULL) {
  if (missing(spacing) && !is.null(times)) spacing <- "time"
  if (check_choice(spacing, c("index", "time"), "spacing") == "index") {
    if (!is.null(times)) abort_input("`times` is for `spacing = \"time\"`.")
    return(new_prior("ar1", "AR(1)", "correlation", max_lag = 1L))
  }
  if (!is.null(times) && (!is.numeric(times) || !all(is.finite(times)))) {
    abort_value("times", "NULL or finite numbers", times)
  }
  new_prior("timed_ar1", "AR(1) in time", "correlation", max_lag = 1L, times = times)
}

#' @rdname prior_ar1
#' @export
prior_exchangeable <- function() {
  new_prior("exchangeable", "Exchangeable", "correlation", max_lag = Inf)
}

#' @rdname prior_ar1
#' @export
prior_toeplitz <- function() {
  new_prior("toeplitz", "Toeplitz", "correlation", max_lag = Inf)
}

#' @export
prepare_prior.corbayes_ar1 <- function(prior, variables) {
  prepare_pac(prior, variables, function(bandwidth) cpp_ar1_prior())
}

#' @export
prepare_prior.corbayes_timed_ar1 <- function(prior, variables) {
  times <- if (is.null(prior$times)) {
    label_numbers(variables$names)
  } else {
    align_vector(prior$times, variables, "times")
  }
  if (anyNA(times) || anyDuplicated(times) || !is_monotone(times)) {
    abort_input(
      "AR(1) in time needs distinct times in order, and ",
      if (is.null(prior$times)) paste("the names", quote_names(variables$names)) else "`times`",
      " do not give them. Give `prior_ar1()` a rising number for each variable, as `times`."
    )
  }
  prepare_pac(prior, variables, function(bandwidth) cpp_timed_ar1_prior(abs(diff(times))), NULL)
}

#' @export
prepare_prior.corbayes_exchangeable <- function(prior, variables) {
  prepare_pac(prior, variables, function(bandwidth) cpp_exchangeable_prior(variables$p), NULL)
}

#' @export
prepare_prior.corbayes_toeplitz <- function(prior, variables) {
  prepare_pac(prior, variables, function(bandwidth) cpp_toeplitz_prior(variables$p))
}

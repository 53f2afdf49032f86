#' Priors on the dynamics of returns
#'
#' [fit_volatility()] has the equations in which these parameters appear. For `tau`, `df`,
#' `persistence` and `reaction`, two numbers give a prior, and one fixes the parameter. A model
#' ignores the parameters that it lacks.
#'
#' @param phi_sd A positive number: the autoregression `phi` of each log volatility is normal with
#'   mean zero and this standard deviation, cut to (-1, 1).
#' @param tau Positive numbers: the shape and rate of the gamma prior on `tau`, the precision of a
#'   log volatility's innovations. The default is that of Cheng and Lenkoski (2012), whose one path
#'   of volatility must be rough enough to account for heavy tails too. With t errors, or a path per
#'   asset, the default is instead `c(2.5, 0.025)`, which allows smooth paths.
#' @param phi `NULL`, or a number in (-1, 1) that fixes it.
#' @param df Numbers above 2: the limits of the uniform prior on the degrees of freedom of t errors.
#' @param persistence,reaction Positive numbers: the shapes of the beta priors on a GARCH margin's
#'   `alpha + beta`, and on `alpha / (alpha + beta)`. A fixed one is below 1.
#' @param switching Two positive numbers: the Dirichlet prior on each regime's transitions has the
#'   first as the weight of staying, and shares the second among the other regimes.
#' @return A list, for [fit_volatility()].
#' @inherit fit_volatility references
#' @examples
#' volatility_prior(phi = 0.98, tau = 50)
#' @export
volatility_prior <- function(phi_sd = 1, tau = c(3, 1), phi = NULL, df = c(2.1, 50),
                             persistence = c(10, 1.5), reaction = c(2, 15), switching = c(19, 1)) {
  if (!is.null(phi) && !(is_numbers(phi) && abs(phi) < 1)) {
    abort_value("phi", "NULL or a number strictly between -1 and 1", phi)
  }
  df <- check_positive(df, "df", 1:2)
  if (is.unsorted(df) || df[1] <= 2) abort_value("df", "above 2, the lower limit first", df)
  prior <- list(phi_sd = check_positive(phi_sd, "phi_sd"), tau = check_positive(tau, "tau", 1:2))
  prior[["phi"]] <- if (!is.null(phi)) as.double(phi)
  others <- list(
    df = df, persistence = check_beta_or_value(persistence, "persistence"),
    reaction = check_beta_or_value(reaction, "reaction"),
    switching = check_positive(switching, "switching", 2L)
  )
  structure(
    c(prior, others[!mapply(identical, others, volatility_defaults())]),
    class = "corbayes_volatility_prior", default_tau = if (missing(tau)) TRUE
  )
}

# The fields that a prior lacks at their defaults.
volatility_defaults <- function() {
  lapply(formals(volatility_prior)[c("df", "persistence", "reaction", "switching")], eval)
}

with_volatility_defaults <- function(prior) {
  utils::modifyList(volatility_defaults(), as.list(unclass(prior)))
}

check_beta_or_value <- function(x, arg) {
  if (length(x) == 1) check_probability(x, arg) else check_positive(x, arg, 1:2)
}

# With the default on `tau` that suits `smooth` paths, or the other kind.
check_volatility_prior <- function(prior, smooth) {
  prior <- check_class(
    prior %||% volatility_prior(), "corbayes_volatility_prior", "volatility_prior",
    "NULL or the result of `volatility_prior()`"
  )
  if (smooth && isTRUE(attr(prior, "default_tau"))) prior$tau <- c(2.5, 0.025)
  structure(prior, default_tau = NULL)
}

#' @export
print.corbayes_volatility_prior <- function(x, ...) {
  prior <- with_volatility_defaults(x)
  law <- function(values, name, second = values[2]) {
    if (length(values) == 1) paste("fixed at", values) else call_label(name, values[1], second)
  }
  phi <- paste0(call_label("normal", 0, paste("sd =", x$phi_sd)), ", cut to (-1, 1)")
  # These are shown only where they are not the defaults.
  others <- c(
    df = paste("  degrees of freedom:", law(prior$df, "uniform")),
    persistence = paste("  GARCH persistence:", law(prior$persistence, "beta")),
    reaction = paste("  GARCH reaction:", law(prior$reaction, "beta")),
    switching = paste("  staying in a regime:", law(prior$switching, "beta"))
  )
  writeLines(c(
    "Volatility priors",
    paste("  phi:", if (is.null(x[["phi"]])) phi else law(x[["phi"]])),
    paste("  tau:", law(x$tau, "gamma", paste("rate =", x$tau[2]))),
    others[intersect(names(others), names(x))]
  ))
  invisible(x)
}

#' The portfolio of least variance
#'
#' Finds the weights, summing to one, with the least variance under [forecast_cov()]. Limits on the
#' weights need the package quadprog.
#'
#' @inheritParams forecast_cov
#' @param long_only `TRUE` to allow no negative weight, or `FALSE`.
#' @param target `NULL`, or a number: the mean return that the portfolio must have over the
#'   `horizon`, in the unit of the returns.
#' @param mean `NULL` for the predictive means, or a numeric vector with each asset's expected
#'   return over the `horizon`. A volatility model's means are all zero, so its `target` needs
#'   these.
#' @param max_weight A positive number: the most that any asset may have.
#' @param assets A character vector: the assets that may be held. `NULL` is all of them, less any
#'   that a volatility fit lacks on each of its last five days, which are taken as delisted.
#' @return A numeric vector, named by the fit's assets.
#' @family risk
#' @examples
#' fit <- fit_gaussian(tail(industries, 240)[4:11], seed = 1)
#' round(portfolio_weights(fit), 2)
#' if (requireNamespace("quadprog", quietly = TRUE)) {
#'   round(portfolio_weights(fit, long_only = TRUE, target = 0.9), 2)
#' }
#' @export
portfolio_weights <- function(fit, ..., long_only = FALSE, target = NULL, mean = NULL,
                              max_weight = Inf, assets = NULL, horizon = 1) {
  fit <- check_return_fit(fit, "portfolio_weights")
  least <- if (check_flag(long_only, "long_only")) 0 else -Inf
  most <- check_positive(max_weight, "max_weight", infinite = TRUE)
  held <- held_assets(fit, assets)
  if (length(held) * most < 1 - 1e-12) {
    abort_input("No weights of at most ", most, " on ", length(held), " assets sum to one.")
  }
  moments <- return_law(fit, ...)$moments(check_count(horizon, "horizon"))
  if (!is.null(mean)) moments$mean <- asset_values(mean, fit, "mean", rest = NA_real_)
  if (anyNA(moments$mean[held])) abort_input("`mean` needs a value for each asset to be held.")
  if (!is.null(target)) check_target(target, moments$mean[held], least, most)
  weights <- stats::setNames(numeric(fit$variables$p), fit$variables$names)
  replace(weights, held, least_variance(
    moments$cov[held, held, drop = FALSE], moments$mean[held], target, least, most
  ))
}

held_assets <- function(fit, assets) {
  if (!is.null(assets)) {
    if (!is.character(assets) || length(assets) == 0) abort_value("assets", "their names", assets)
    return(unique(asset_places(assets, fit, "assets")))
  }
  if (!row_scale_of(fit)$is_series) {
    return(seq_len(fit$variables$p))
  }
  seen <- !is.na(fit$data$y)
  which(colSums(seen[utils::tail(which(rowSums(seen) > 0), 5), , drop = FALSE]) > 0)
}

asset_places <- function(names, fit, arg) {
  places <- match(names, fit$variables$names)
  if (anyNA(places)) {
    abort_input(
      "`", arg, "` names ", quote_names(names[is.na(places)]), ", which the fit does not have. ",
      "Its assets are ", quote_names(fit$variables$names, 10L), "."
    )
  }
  places
}

# A number for each asset, by name or in order. Those that names leave out have `rest`.
asset_values <- function(values, fit, arg, rest) {
  values <- as_named_numbers(values, arg)
  if (!is.numeric(values) || !is.null(dim(values)) || !all(is.finite(values))) {
    abort_value(arg, "a vector of finite numbers", values)
  }
  p <- fit$variables$p
  places <- if (!is.null(names(values))) asset_places(names(values), fit, arg)
  if (anyDuplicated(places)) abort_input("`", arg, "` names an asset twice.")
  if (length(values) != p && is.null(places)) {
    abort_input("`", arg, "` has ", length(values), " values, and the fit has ", p, " assets.")
  }
  replace(rep(rest, p), places %||% seq_len(p), values)
}

# From a table or tapply()'s result, a list, one row or column of a table, or a column of names
# beside one of numbers.
as_named_numbers <- function(values, arg) {
  if (rlang::is_bare_list(values) && all(lengths(values) == 1)) values <- unlist(values)
  if (is.data.frame(values)) {
    values <- split_dates(values, arg)$table
    is_number <- vapply(values, is.numeric, NA)
    if (identical(sort(unname(is_number)), c(FALSE, TRUE))) {
      return(stats::setNames(values[[which(is_number)]], values[[which(!is_number)]]))
    }
    values <- as.matrix(values)
  }
  if (!is.array(values) || sum(dim(values) > 1) > 1) {
    return(values)
  }
  # A single number is named by its column, if that has a name.
  along <- if (length(values) > 1) which.max(dim(values)) else length(dim(values))
  names <- dimnames(values)[[along]] %||% if (length(values) == 1) rownames(values)
  stats::setNames(as.vector(unclass(values)), names)
}

# The highest mean has the most of the best assets, and the rest in the worst.
highest_mean <- function(means, least, most) {
  means <- sort(means, decreasing = TRUE)
  count <- length(means)
  if (least == -Inf && most == Inf) {
    return(if (means[1] > means[count]) Inf else means[1])
  }
  totals <- pmin(most * seq_len(count), if (least == 0) 1 else Inf)
  sum(means * diff(c(0, totals[-count], 1)))
}

check_target <- function(target, means, least, most) {
  check_number(target, "target")
  limits <- c(-highest_mean(-means, least, most), highest_mean(means, least, most))
  slack <- 1e-10 * max(abs(means))
  if (target >= limits[1] - slack && target <= limits[2] + slack) {
    return(invisible())
  }
  abort_input("The `target` of ", target, " cannot be reached. ", if (all(means == 0)) {
    "Every asset's mean is zero in this model, so give their expected returns as `mean`."
  } else {
    sprintf("These portfolios have means from %.4g to %.4g.", limits[1], limits[2])
  })
}

# The solver works in units of each asset's standard deviation. Its bounds are loosened by a
# rounding error, as it refuses a problem with only one feasible point.
least_variance <- function(cov, means, target, least, most) {
  count <- length(means)
  sd <- sqrt(diag(cov) / mean(diag(cov)))
  aims <- !is.null(target) && max(means) > min(means)
  constraints <- cbind(
    rep(1, count), if (aims) (means - target) / max(abs(means - target)),
    if (least > -Inf) diag(count), if (most < Inf) -diag(count)
  )
  bounds <- c(least, -most)[c(least > -Inf, most < Inf)]
  limits <- c(1, if (aims) 0, rep(bounds - 1e-9, each = count))
  if (length(bounds) > 0) require_package("quadprog", "`long_only` or `max_weight`")
  solution <- tryCatch(
    least_quadratic(stats::cov2cor(cov), constraints / sd, limits, 1 + aims),
    error = function(error) abort_numerical("No weights were found: ", conditionMessage(error))
  )
  weights <- pmin(pmax(solution / sd, least), most)
  weights[abs(weights) < 1e-8] <- 0
  weights / sum(weights)
}

# The x with the least x'A x, where C'x equals the first `equalities` of `limits`, and is at least
# the rest.
least_quadratic <- function(a, constraints, limits, equalities) {
  if (ncol(constraints) > equalities) {
    return(quadprog::solve.QP(a, numeric(nrow(a)), constraints, limits, equalities)$solution)
  }
  directions <- solve(a, constraints, tol = 0)
  drop(directions %*% solve(crossprod(constraints, directions), limits))
}

#' K-fold cross-validation
#'
#' Refits the model without each fold in turn, and gives the [log score][log_score] of that fold's
#' rows. Unlike [dic()] and [loo()][log_lik.corbayes_fit], it is reliable however many parameters
#' there are.
#'
#' What is held out and scored, a point, is a row, a whole unit of long data, or in some [mixed
#' models][fit_mixed] a whole level. The default folds are random, balanced within any groups, and
#' the same for all fits to the same rows. Each refit has the fit's settings, and takes any default
#' scales of its priors from its own rows.
#'
#' The days of [fit_risk()] and [fit_volatility()] are folded forward in time. They are cut into
#' `K + 1` periods, and each period after the first is [forecast day by day][rolling_forecast] from
#' a fit to the periods before it. The first has no score.
#'
#' The prompts of [fit_temporal()] are folded forward too: each person's are cut into `K + 1`
#' periods. A prompt is scored given the earlier answers of its series, so that fits with different
#' `lags` can be compared. The score is an **approximation**, from a particle filter under 128
#' draws. A count's marginal distribution is taken from the frequencies of its values in the fitted
#' rows.
#'
#' Under a [future plan][parallel_runs] the folds run on its workers, with the same results.
#' Otherwise they run in turn, each with its chains on all the threads.
#'
#' @param x A [fit][corbayes_fit].
#' @param K A whole number of folds, at least 2.
#' @param folds `NULL`, or a vector with each point's fold, in the order of [log_lik()]. For long
#'   data it may have one for each row. For a series the folds must not decrease in time, and the
#'   first is fitted but not scored.
#' @param ... [Settings of the chains][chain_settings], in place of those of the fit.
#' @return A list of class `kfold`, which [loo::loo_compare()] takes. Its `estimates` have
#'   `elpd_kfold`, the total log score, and `kfoldic`, minus twice that, with their standard errors.
#'   `p_kfold` is how far the score falls short of that of the fitted rows; it is `NA` for a series.
#'   `pointwise` has those for each point, with the Monte Carlo error of the score.
#' @inherit log_lik.corbayes_fit references
#' @seealso [compare_fits()], which takes `K`.
#' @examples
#' if (requireNamespace("loo", quietly = TRUE)) {
#'   sparse <- loo::kfold(fit_gaussian(swiss, prior_hiw(), seed = 1), K = 5)
#'   dense <- loo::kfold(fit_gaussian(swiss, prior_lkj(), seed = 1), K = 5)
#'   loo::loo_compare(list(sparse = sparse, dense = dense))
#' }
#' @exportS3Method loo::kfold
kfold.corbayes_fit <- function(x, K = 10, folds = NULL, ...) { # nolint: object_name_linter.
  fit <- check_foldable(x)
  forward <- is_in_time(fit)
  folds <- if (is.null(folds)) {
    default_folds(fit, check_count(K, "K", least = 2L), forward)
  } else {
    check_folds(folds, fit, forward)
  }
  scores <- held_out_scores(fit, folds, forward, ...)
  fitted <- if (!forward) row_densities(fit, fit$data)$by_row[scores$point]
  pointwise <- cbind(
    elpd_kfold = scores$log_density, mcse_elpd_kfold = scores$mcse,
    p_kfold = (fitted %||% NA) - scores$log_density, kfoldic = -2 * scores$log_density
  )
  rownames(pointwise) <- point_names(fit$data)[scores$point]
  totalled <- pointwise[, c("elpd_kfold", "p_kfold", "kfoldic"), drop = FALSE]
  estimates <- cbind(Estimate = colSums(totalled), SE = apply(totalled, 2, total_error))
  structure(
    list(estimates = estimates, pointwise = pointwise),
    class = c("kfold", "loo"), K = max(folds) - forward, folds = folds, yhash = response_hash(fit)
  )
}

total_error <- function(values) {
  sqrt(length(values) * stats::var(values))
}

check_foldable <- function(fit) {
  fit <- check_fit_has_data(fit, "kfold")
  if (!has_tied_rows(fit)) require_density(fit, "kfold")
  if (length(terms_of_kind(require_rows(fit, "kfold"), "covariates")) > 0) {
    abort_undefined(
      "`kfold()` cannot score rows whose covariates are missing. ",
      if (has_tied_rows(fit)) "Refit without those rows." else "Use `loo::loo()`."
    )
  }
  fit
}

# The numbers of the units that have something observed.
scored_points <- function(fit) {
  unit <- fit$data[["unit"]]
  if (is.null(unit)) unname(which(rowSums(!is.na(fit$data$y)) > 0)) else seq_len(nlevels(unit))
}

is_in_time <- function(fit) {
  row_scale_of(fit)$is_series || has_tied_rows(fit)
}

# The places among scored_points() of each series' points, in the order of time.
time_orders <- function(fit) {
  tied_rows(fit) %||% list(seq_along(scored_points(fit)))
}

# A number from one for each of scored_points(). Going `forward` takes one more fold, to start from.
default_folds <- function(fit, count, forward) {
  points <- scored_points(fit)
  if (count + forward > length(points)) {
    abort_value("K", paste("at most", length(points) - forward, "for these data"), count)
  }
  if (forward) {
    orders <- time_orders(fit)
    periods <- lapply(lengths(orders), function(n) c(1, ceiling(seq_len(n) / n * (count + 1))[-1]))
    return(as.integer(factor(unlist(periods)))[order(unlist(orders))])
  }
  shuffled <- with_r_seed(1, sample.int(length(points)))
  place <- order(order(fit$data$group[points] %||% integer(length(points)), shuffled))
  (place - 1L) %% count + 1L
}

check_folds <- function(folds, fit, forward) {
  points <- scored_points(fit)
  if (is.atomic(folds) && length(folds) != length(points)) {
    folds <- folds_of_rows(folds, fit)[points]
  }
  if (!is.atomic(folds) || length(folds) != length(points) || anyNA(folds)) {
    abort_input("`folds` must have a fold for each of the ", length(points), " rows or units.")
  }
  folds <- as.integer(factor(folds))
  if (max(folds) < 2) abort_input("`folds` must have at least two folds.")
  if (forward && any(vapply(time_orders(fit), function(own) is.unsorted(folds[own]), NA))) {
    abort_input("`folds` must not fall, as a series is cross-validated forward in time.")
  }
  folds
}

# Each unit's fold, if `folds` has one for each of the user's rows.
folds_of_rows <- function(folds, fit) {
  data <- fit$data
  units <- if (!is.null(data[["unit"]])) {
    as.integer(data$unit)
  } else if (data$shared && !is.null(data$source)) {
    match_labels(data$source$frame[[data$formula$id]], rownames(data$y))
  } else {
    seq_len(nrow(data$y))
  }
  if (length(folds) != length(units)) {
    return(NULL)
  }
  own <- folds[match(seq_len(max(units, na.rm = TRUE)), units)]
  if (any(folds != own[units], na.rm = TRUE)) {
    abort_input("`folds` splits a unit. Give all the rows of a unit the same fold.")
  }
  own
}

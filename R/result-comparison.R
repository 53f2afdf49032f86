#' Compare fits side by side
#'
#' @param ... [Fits][corbayes_fit] to the same data, or one list of them. Their names label the
#'   rows.
#' @param newdata `NULL`, or new rows to [score][log_score].
#' @param market,risk_free For CAPM fits with `newdata`, the numeric vectors of the new periods.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @param by For fits to [rows in groups][corbayes_groups], `NULL` or a vector of the groups of
#'   `newdata`.
#' @param K `NULL`, or a whole number of folds, to compare the fits by
#'   [cross-validation][kfold.corbayes_fit]. All have the same folds.
#' @return A data frame with a row per fit: its `model` and `prior`; `edges`, the posterior mean
#'   number of edges or non-zero partial autocorrelations; the four parts of [dic()]; and with
#'   `newdata`, the total `log_score` and the mean `energy_score`. What a model does not define is
#'   `NA`.
#'
#'   With `K`, it also has `cv_score`, the total log score of the held-out rows, with its standard
#'   error `cv_se`; and `cv_difference` from the best fit, with the standard error
#'   `cv_difference_se` of that paired difference. The best fit comes first.
#' @inherit dic references
#' @examples
#' past <- swiss[1:40, ]
#' compare_fits(
#'   sparse = fit_gaussian(past, prior_hciw(), seed = 1),
#'   dense = fit_gaussian(past, prior_lkj(), seed = 1),
#'   newdata = swiss[41:47, ], seed = 1
#' )
#' @export
compare_fits <- function(..., newdata = NULL, market = NULL, risk_free = NULL, seed = NULL,
                         by = NULL, K = NULL) { # nolint: object_name_linter.
  fits <- list(...)
  if (length(fits) == 1 && rlang::is_bare_list(fits[[1]])) {
    fits <- fits[[1]]
    labels <- ifelse(nzchar(rlang::names2(fits)), rlang::names2(fits), seq_along(fits))
  } else {
    given <- vapply(as.list(substitute(list(...)))[-1], rlang::as_label, character(1))
    labels <- ifelse(nzchar(rlang::names2(fits)), rlang::names2(fits), given)
  }
  if (length(fits) == 0) abort_input("Give the fits to compare.")
  fits <- lapply(fits, check_fit_has_data, "compare_fits")
  responses <- lapply(fits, response_hash)
  comparable <- length(unique(responses)) == 1
  if (!comparable) {
    rlang::warn(
      "The fits have different data, so their DICs cannot be compared.",
      class = "corbayes_data_warning"
    )
  }
  seed <- check_seed(seed)
  periods <- Filter(Negate(is.null), list(market = market, risk_free = risk_free))
  rows <- lapply(unname(fits), function(fit) {
    main <- chosen_matrix(fit)
    given <- c(periods, if (!is.null(fit$data$group)) list(by = by))
    score <- function(use, ...) rlang::exec(use, fit, newdata, !!!given, ...)
    data.frame(c(
      list(model = fit$label, prior = main$prior$label, edges = mean(edge_counts(main))),
      if_defined(
        suppressWarnings(dic(fit), if (!is.null(K)) "corbayes_dic_warning" else character()),
        list(deviance = NA_real_, p_d = NA_real_, dic = NA_real_, se = NA_real_)
      ),
      if (!is.null(newdata)) {
        list(
          log_score = if_defined(sum(score(log_score)), NA_real_),
          energy_score = if_defined(mean(score(energy_score, seed = seed)), NA_real_)
        )
      }
    ))
  })
  table <- data.frame(do.call(rbind, rows), row.names = make.unique(as.character(labels)))
  if (is.null(K)) table else with_cross_validation(table, fits, K, comparable)
}

# Adds the columns of cross-validation to the `table` of `fits`, and puts the best fit first.
with_cross_validation <- function(table, fits, count, comparable) {
  count <- check_count(count, "K", least = 2L)
  folded <- lapply(fits, function(fit) if_defined(check_foldable(fit), NULL))
  defined <- !vapply(folded, is.null, NA)
  # Series are folded in time, and so then is any fit that is compared with one.
  forward <- any(vapply(folded[defined], is_in_time, NA))
  leading <- Find(is_in_time, folded[defined]) %||% Find(length, folded)
  shared <- if (any(defined) && comparable) default_folds(leading, count, forward)
  scores <- lapply(folded[defined], function(fit) {
    held_out_scores(fit, shared %||% default_folds(fit, count, forward), forward)$log_density
  })
  total <- function(values) c(sum(values), total_error(values))
  table[c("cv_score", "cv_se", "cv_difference", "cv_difference_se")] <- NA_real_
  best <- unlist(scores[which.max(vapply(scores, sum, numeric(1)))])
  table[defined, c("cv_score", "cv_se")] <- t(vapply(scores, total, numeric(2)))
  if (comparable) {
    table[defined, c("cv_difference", "cv_difference_se")] <-
      t(vapply(scores, function(own) total(own - best), numeric(2)))
  }
  table[order(-table$cv_score), ]
}

if_defined <- function(expr, otherwise) {
  tryCatch(expr, corbayes_undefined_error = function(error) otherwise)
}

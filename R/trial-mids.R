#' Imputations as an object of the mice package
#'
#' Lets `with()` and `mice::pool()` run and pool any other analysis.
#'
#' The data have the shape of the fit's, with all their columns and syntactic names. Long data have
#' a row for every patient and time, sorted by patient. In the rows that were absent, a column is
#' filled as [imputations()] fills covariates, and is otherwise `NA`. A column outside the model is
#' carried over only if all the patient's rows, or all the visit's, have it. Levels have their own
#' labels. Outcomes are on the scale of the formula's left side: `log(y)` becomes the column
#' `log.y.`.
#'
#' @inheritParams imputations
#' @return An object of class `mids`.
#' @family trials
#' @examples
#' fit <- fit_gaussian(
#'   change ~ visit * (baseline + therapy), prior_lkj(),
#'   data = antidepressant, id = "patient", time = "visit", seed = 1
#' )
#' if (requireNamespace("mice", quietly = TRUE)) {
#'   completed <- as_mids(fit, 20, strategy = "CR", arm = "therapy", reference = "placebo")
#'   analyses <- with(completed, lm(change ~ therapy * sex + baseline, subset = visit == "week 6"))
#'   summary(mice::pool(analyses))
#' }
#' @export
as_mids <- function(fit, ndraws = 100, ..., seed = NULL, strategy = NULL, arm = NULL,
                    reference = NULL, delta = 0, baseline = NULL) {
  check_no_dots(..., known = names(formals(as_mids)))
  require_package("mice", "`as_mids()`")
  fit <- check_fit(fit)
  ndraws <- check_count(ndraws, "ndraws")
  design <- require_known_visits(trial_design(fit, arm, reference, "as_mids"))
  plan <- strategy_plan(fit, design, strategy, baseline)
  completed <- completed_tables(fit, design, plan, delta, ndraws, seed)
  long <- design$rows$shared
  outcomes <- if (long) design$outcomes else fit$variables$names
  lines <- order(design$unit)
  frame <- Filter(function(column) is.null(dim(column)), design$frame[lines, , drop = FALSE])
  values <- t(matrix(completed, ndraws))
  imputed <- list()
  for (k in seq_along(outcomes)) {
    cells <- if (long) frame_cells(design)[lines, k] else (k - 1) * length(lines) + lines
    missed <- is.na(plan$y)[cells]
    like <- frame[[outcomes[k]]]
    frame[[outcomes[k]]] <- as_outcome(replace(values[cells, 1], missed, NA), fit, k, like)
    imputed[[outcomes[k]]] <- lapply(seq_len(ndraws), function(draw) {
      as_outcome(values[cells[missed], draw], fit, k, like)
    })
  }
  new_mids(`rownames<-`(frame, NULL), imputed, ndraws)
}

# mice sets the object up, with no iteration, and its imputations are then replaced.
new_mids <- function(frame, imputed, ndraws) {
  places <- match(names(imputed), names(frame))
  names(frame) <- make.names(names(frame), unique = TRUE)
  where <- is.na(frame)
  where[, -places] <- FALSE
  mids <- with_r_seed(1, mice::mice(
    frame, ndraws, method = ifelse(colSums(where) > 0, "sample", ""), where = where, maxit = 0,
    remove.collinear = FALSE, remove.constant = FALSE, allow.na = TRUE, printFlag = FALSE
  ))
  for (k in which(colSums(where)[places] > 0)) mids$imp[[names(frame)[places[k]]]][] <- imputed[[k]]
  mids
}

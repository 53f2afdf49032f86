#' Fill in what is missing, at random or by reference to another arm
#'
#' Completes the fitted table with posterior draws of its missing values, given all that was
#' observed. It gets them by continuing the chains, and leaves the fit as it was.
#'
#' @section Strategies:
#' A strategy says what happens after a patient's [event][corbayes_events], or else after their last
#' observed visit (Carpenter, Roger and Kenward
#' 2013). Gaps before that visit are missing at random under every strategy in this table, and take
#' no `delta`.
#'
#' | `strategy` | The mean after the last visit | Earlier residuals are from the mean of |
#' | --- | --- | --- |
#' | `"MAR"`, missing at random | the own arm's | the own arm |
#' | `"JR"`, jump to reference | the reference arm's | the own arm |
#' | `"CR"`, copy reference | the reference arm's | the reference arm |
#' | `"CIR"`, copy increments in reference | changes as the reference arm's does | the own arm |
#' | `"LMCF"`, last mean carried forward | stays as at the last visit | the own arm |
#'
#' Later visits are drawn given the residuals of the earlier ones. `"hypothetical"`, `"BOCF"` and
#' `"NRI"` are the [other strategies][corbayes_events] of an estimand.
#'
#' Under JR, CR and CIR, later visits depend on earlier ones as in the reference arm, which matters
#' if `by` gave each arm its own matrix. Patients in the reference arm are then missing at random;
#' LMCF applies to them too. A patient with no visit has the reference arm's mean under CIR, and the
#' first visit's under LMCF. A covariate that is the same for the whole reference arm at each time,
#' such as a dose, takes that value in the reference arm's mean.
#'
#' For binary and ordinal outcomes, means and `delta` are on the latent normal scale; for counts, on
#' the log scale. t and count margins have no CR, and rank margins only MAR.
#'
#' @section Visits without a row:
#' In long data these are imputed too. A covariate is carried over to them if it is constant for
#' each patient, for each time, or for each arm and time. Any other is an error, unless the visit
#' has a row with its value and an `NA` response. An exposure that only the offset uses is the
#' visit's median. Random effects are those of the patient's site.
#'
#' Without `events`, a call with none of `strategy`, `arm` and `delta` completes just the fitted
#' table. It leaves out the patients with no response at all, and a visit with an unknown covariate
#' stays `NA`, with a warning.
#'
#' @param fit A [fit][corbayes_fit] to rows of data. Its variables are the visits, in order.
#' @param ndraws A whole number of completed tables.
#' @param seed A whole number, or `NULL` to continue the fit's own random streams.
#' @param ... Must be empty.
#' @param strategy `NULL` for the fit's [events][corbayes_events], or `"MAR"` if it has none. Or a
#'   string from the table, for all patients. Or a data frame with the fit's `id` column and
#'   `strategy`, in which patients without a row are MAR; if it has the fit's `time` column too,
#'   visits before that time are MAR. Or a character vector named by patient, or by reason. In wide
#'   data, patients go by any column that tells them apart, or else by row name.
#' @param arm A string that names the column of the fit's data with each patient's arm.
#' @param reference One value of that column: the reference arm. Or a vector of those named by arm,
#'   for each arm's own reference; an arm that it leaves out is a reference itself.
#' @param baseline For `"BOCF"`: a string that names the column with the outcome's baseline value,
#'   or a number, such as 0 for a change from baseline. Several outcomes may each have their own.
#' @param delta A number, added to the values imputed after the last visit outside the reference
#'   arm. Or a data frame with the column `delta` and any of the columns of arms, times and
#'   patients, named as in the data or as `arm`, `time`, `id` and `outcome`. Or a vector named by
#'   arm or by time, or such a matrix of arms by times. A shift at one visit does not carry on to
#'   the next.
#' @return An array of draws by units by variables. Levels are given by the numbers that
#'   [predict()][predict.corbayes_probit] uses.
#' @references Carpenter, J. R., Roger, J. H. and Kenward, M. G. (2013). Analysis of longitudinal
#'   trials with protocol deviation: a framework for relevant, accessible assumptions, and inference
#'   via multiple imputation. *Journal of Biopharmaceutical Statistics* 23, 1352-1371.
#' @family trials
#' @examples
#' fit <- fit_copula(airquality[1:4], margins = "rank", seed = 1)
#' head(apply(imputations(fit, 200), 2:3, median))
#'
#' trial <- fit_gaussian(
#'   change ~ visit * (baseline + therapy), prior_lkj(),
#'   data = antidepressant, id = "patient", time = "visit", seed = 1
#' )
#' jumped <- imputations(trial, strategy = "JR", arm = "therapy", reference = "placebo")
#' colMeans(jumped[, "1513", ])
#' @export
imputations <- function(fit, ndraws = 100, seed = NULL, ..., strategy = NULL, arm = NULL,
                        reference = NULL, delta = 0, baseline = NULL) {
  check_no_dots(..., known = names(formals(imputations)))
  fit <- check_fit_has_variables(fit, "imputations")
  require_independent_rows(fit, "imputations")
  is_plain <- missing(delta) && is.null(fit$data[["events"]]) &&
    is.null(c(strategy, check_arm(arm), reference))
  if (is_plain) {
    return(imputed_at_random(fit, fitted_rows(fit), ndraws, seed))
  }
  design <- require_known_visits(trial_design(fit, arm, reference, "imputations"))
  completed_tables(fit, design, strategy_plan(fit, design, strategy, baseline), delta, ndraws, seed)
}

imputed_at_random <- function(fit, rows, ndraws, seed) {
  ndraws <- check_ndraws(ndraws, length(rows$y))
  values <- if (anyNA(rows$y)) {
    draws_at_random(fit, rows, ndraws, seed)$values
  } else {
    rep(decoded(fit, rows$y), each = ndraws)
  }
  as_completed_tables(values, fit, rows)
}

as_completed_tables <- function(values, fit, rows) {
  shape <- c(length(values) / length(rows$y), dim(rows$y))
  with_offset(array(values, shape, list(NULL, unit_names(rows), fit$variables$names)), rows)
}

completed_tables <- function(fit, design, plan, delta, ndraws, seed) {
  ndraws <- check_ndraws(ndraws, length(design$rows$y))
  require_responses(plan, has_binary_outcomes(fit), "or `treatment_effect()` with `success`")
  shifts <- delta_shifts(fit, design, delta)
  impute <- imputers(fit, design, list(plan), ndraws, seed, any(shifts != 0))[[1]]
  values <- unlist(lapply(seq_len(ncol(shifts)), impute, shifts = shifts))
  as_completed_tables(replace(values, rep(plan$failed, each = ndraws), 0), fit, design$rows)
}

# The fitted units alone, with a design wherever one is known. Without the user's rows, that is
# where they had a row with its covariates.
fitted_rows <- function(fit) {
  rows <- require_rows(fit, "imputations")
  if (rows$shared) rows$x[rows$unseen$cells, ] <- rows$unseen$x
  if (rows$shared && !is.null(rows$source) && is.null(rows[["terms"]])) {
    fitted <- which(!is.na(match_labels(rows$source$frame[[rows$formula$id]], rownames(rows$y))))
    fit$data$source$frame <- take_frame(rows$source$frame, fitted)
    fit$data$source$by <- rows$source$by[fitted]
    warn <- function(message) warn_input("unknown_visit", message, " Such visits stay NA.")
    tryCatch(
      {
        design <- trial_design(fit, NULL, NULL, "imputations")
        if (length(design$unknown) > 0) warn(describe_unknown(design))
        rows <- design$rows
      },
      corbayes_input_error = function(error) warn(conditionMessage(error))
    )
  }
  rows
}

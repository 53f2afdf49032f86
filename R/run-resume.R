#' Long runs: continue, recover and checkpoint
#'
#' `resume()` continues a fit's chains, also after [saveRDS()] and in another R process. The result
#' has the draws of one uninterrupted run. With `effort`, any fit goes on as an [automatic
#' run][chain_settings] does: it thins the draws that it has, and drops them if it must go back to
#' warm-up.
#'
#' `last_fit()` returns the latest fit of this R process. After Ctrl-C, an error in a chain or the
#' loss of a worker, that has the draws so far: as many of each chain as the slowest had, leaving
#' out chains that had few or none. If the latest call made no draws, it returns the fit before,
#' with a warning of class `corbayes_earlier_fit_warning`.
#'
#' A fit or checkpoint goes on under the prior that it began with, even if a later version has other
#' defaults. A message of class `corbayes_earlier_defaults` and the printed fit then say so.
#'
#' @section Checkpoints:
#' With `checkpoint = path`, a `fit_*()` call saves its chains every 60 seconds, or as many as the
#' option `corbayes.checkpoint_seconds` says, and when it ends or is interrupted. The file is
#' replaced in one step, so it is whole whenever the process dies. Repeat the call to carry on from
#' it; a call without a seed takes the checkpoint's. A checkpoint of other data, priors or settings
#' is refused and left alone, but `effort` may change. Delete the file to start afresh.
#'
#' `resume()` takes a `checkpoint` too. It may be the fit's own, and the file then keeps both runs,
#' so that a script that fits and then resumes can be run again from the top.
#'
#' @section Failures:
#' If the arithmetic of one chain breaks down, the fit drops that chain, keeps the others, and gives
#' a warning of class `corbayes_chain_warning` with the chain and the cause. Any other failure,
#' or that of every chain, is an error. A fit or checkpoint that lacks part of its saved state is
#' refused, with the name of the field.
#'
#' @param fit A [fit][corbayes_fit].
#' @param draws A whole number: the further draws to keep from each chain. `NULL` finishes an
#'   interrupted fit, and doubles any other.
#' @param effort `NULL`, or a positive number: run until the [checks][convergence] pass, for at most
#'   this many times the cap on an automatic run, beyond what the fit has had.
#' @inheritParams chain_settings
#' @return A [fit][corbayes_fit].
#' @seealso [parallel_runs] for many machines, and [chain_settings()] for limits on memory.
#' @examples
#' path <- tempfile(fileext = ".rds")
#' fit <- fit_gaussian(trees, draws = 500, seed = 1, checkpoint = path)
#' resume(fit, 500)
#' last_fit()
#' unlink(path)
#' @export
resume <- function(fit, draws = NULL, ..., threads = NULL, progress = interactive(),
                   effort = NULL, checkpoint = NULL) {
  expect_fit()
  check_no_dots(..., known = c("draws", "threads", "progress", "effort", "checkpoint"))
  fit <- check_continuable(fit)
  if (!is.null(draws) && !is.null(effort)) {
    abort_input("Give `draws` for a run of a fixed length, or `effort` for an automatic one.")
  }
  goal <- if (!is.null(effort)) {
    list(effort = check_positive(effort, "effort"), credit = work_done(fit))
  } else if (is.null(draws)) {
    fit$settings$goal
  }
  settings <- continued_settings(
    fit, draws, goal, threads = threads, progress = progress, checkpoint = checkpoint
  )
  settings$continues <- vapply(fit$states, `[[`, numeric(1), "iteration")
  spec <- without_draws(fit)
  spec$filters <- NULL
  runs <- read_checkpoint(settings$checkpoint)
  if (is.null(runs)) {
    resume_chains(spec, split_chains(fit), settings)
  } else {
    resume_checkpoint(runs, spec, settings, split_chains(fit))
  }
}

continued_settings <- function(fit, draws, goal, ...) {
  old <- fit$settings
  had <- min(fit$kept, old$planned)
  total <- if (!is.null(goal)) {
    max(old$planned, if (is.null(fit[["term_parts"]])) 1000 else least_judged_draws / old$chains)
  } else if (!is.null(draws)) {
    had + check_count(draws, "draws")
  } else if (had < old$planned) {
    old$planned
  } else {
    2 * had
  }
  settings <- chain_settings(
    ...,
    chains = old$chains, warmup = old$warmup, draws = total, thin = old$thin, seed = old$seed
  )
  settings$goal <- goal
  settings$automatic <- isTRUE(old$automatic) || !is.null(goal)
  replace(settings, "stride", old$stride)
}

# The fit in the current format, if its chains can go on. The core checks their samplers' fields.
check_continuable <- function(fit) {
  fit <- check_fit(fit)
  require_parts(fit, c("states", "settings", "kept"), "The fit")
  lapply(parts_of(fit), require_parts, c("draws", "matrices", "sums"), "The fit")
  require_parts(
    fit$settings, c("chains", "warmup", "draws", "thin", "stride", "seed", "planned"), "The fit"
  )
  lapply(fit$states, check_state)
  fit
}

check_state <- function(state) {
  if (isTRUE(state$iteration > 0) && identical(state$stream, "")) state$stream <- NULL
  require_parts(state, c("fields", "stream", "iteration", "number"), "A chain's saved state")
  if (!is.null(state$failure)) {
    abort_input(state$failure, " Its draws can be read, but the fit cannot be continued.")
  }
}

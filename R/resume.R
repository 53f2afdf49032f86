#' Long runs: continue, recover and checkpoint
#'
#' `resume()` continues a fit's chains, also after [saveRDS()] and in another R process. The result
#' has the draws of one uninterrupted run.
#'
#' `last_fit()` returns the latest fit of this R process. After Ctrl-C, that has the draws so far,
#' as many of each chain as the slowest had.
#'
#' @section Checkpoints:
#' With `checkpoint = path`, a `fit_*()` call saves its chains every 60 seconds, or as many as the
#' option `corbayes.checkpoint_seconds` says, and when it ends or is interrupted. The file is
#' replaced in one step, so it is whole whenever the process dies. Repeat the call to carry on from
#' it; a call without a seed takes the checkpoint's. A checkpoint of other data, priors or settings
#' is refused and left alone. Delete the file to start afresh.
#'
#' @section Failures:
#' If the arithmetic of one chain breaks down, the fit drops that chain, keeps the others, and gives
#' a warning of class `corbayes_chain_warning` with the chain and the cause.
#'
#' @param fit A [fit][corbayes_fit].
#' @param draws A whole number: the further draws to keep from each chain. `NULL` finishes an
#'   interrupted fit, and doubles any other.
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
resume <- function(fit, draws = NULL, ..., threads = getOption("mc.cores", 2),
                   progress = interactive()) {
  check_no_dots(..., known = c("draws", "threads", "progress"))
  settings <- continued_settings(check_fit(fit), draws, threads = threads, progress = progress)
  spec <- without_draws(fit)
  model <- build_model(spec)
  check_memory(model, spec, settings)
  continue_fit(spec, model, split_chains(fit), settings)
}

continued_settings <- function(fit, draws, ...) {
  old <- fit$settings
  had <- min(fit$kept, old$planned)
  if (!is.null(draws)) draws <- check_count(draws, "draws")
  more <- draws %||% (if (had < old$planned) old$planned - had else had)
  settings <- chain_settings(
    ...,
    chains = old$chains, warmup = old$warmup, draws = had + more, thin = old$thin, seed = old$seed
  )
  replace(settings, "stride", old$stride)
}

#' @rdname resume
#' @export
last_fit <- function() {
  if (is.null(process$last)) abort_input("No fit has been run in this R process.")
  process$last()
}

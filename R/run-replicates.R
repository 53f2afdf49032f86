#' Run on many cores or machines
#'
#' `run_replicates()` calls `job` for each replicate of a simulation study, with repeatable seeds.
#' Chains run on threads unless you have set a plan of the future package. Then each chain of a fit,
#' each block of a [rolling_forecast()] and each replicate of `run_replicates()` is a future, and
#' uses one thread. The draws are the same either way, on processors of the same kind. Every worker
#' needs corbayes installed. It is given the package's options and the `contrasts` option, and for
#' `run_replicates()` the global variables and packages that `job` uses.
#'
#' Chains report in rounds, so Ctrl-C or the loss of a worker costs one round, and [last_fit()] has
#' the rest. A round takes half a second at first, and then a tenth of the run so far, up to a
#' minute. It is longer where sending it is slow, but ends when a [checkpoint][resume] is due.
#'
#' @section Slurm:
#' ```r
#' future::plan(
#'   future.batchtools::batchtools_slurm,
#'   template = "slurm.tmpl", resources = list(ncpus = 1, walltime = 7200, memory = 4000)
#' )
#' options(corbayes.checkpoint_seconds = 3600)
#' fit <- fit_capm(returns, market, chains = 16, draws = 1e5, checkpoint = "capm.rds")
#' ```
#' The template is your cluster's; the batchtools package has examples, and its fields decide the
#' names in `resources`. Each round of each chain is one job, so make the period between
#' checkpoints long, and shorter than the wall time.
#'
#' @param n A whole number of replicates.
#' @param job A function of the replicate's number. R's generator is seeded afresh for each call, so
#'   simulated data and fits without a seed repeat. The caller's stream is left as it was.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @return A list of the results of `job`.
#' @examples
#' losses <- run_replicates(4, seed = 1, function(i) {
#'   y <- matrix(rnorm(150), 50)
#'   stein_loss(cor_matrix(fit_gaussian(y), "stein"), diag(3))
#' })
#' mean(unlist(losses))
#' @aliases parallel_runs
#' @export
run_replicates <- function(n, job, seed = NULL) {
  n <- check_count(n, "n")
  if (!is.function(job)) abort_value("job", "a function of the replicate's number", job)
  seeds <- with_r_seed(check_seed(seed), sample.int(.Machine$integer.max, n))
  if (!has_workers()) {
    return(lapply(seq_len(n), run_replicate, job, seeds))
  }
  expect_fit()
  on_workers(seq_len(n), run_replicate, list(job, seeds, threads = 1L), function_needs(job))
}

run_replicate <- function(number, job, seeds, threads = getOption("mc.cores")) {
  old <- options(mc.cores = threads)
  on.exit(options(old))
  with_r_seed(seeds[number], job(number))
}

# Runs that end early: what stopped them, and which of their chains make a fit.

# The value of `expr`; or "interrupt", or the error, if one ends it.
stoppable <- function(expr) {
  tryCatch(allowInterrupts(expr), interrupt = function(condition) "interrupt", error = identity)
}

has_failed <- function(chains) {
  vapply(chains, function(chain) nzchar(chain$error), logical(1))
}

# An accident of one chain's arithmetic leaves the others to go on. Any other failure ends the run.
is_fatal <- function(chains) {
  failed <- chains[has_failed(chains)]
  length(failed) == length(chains) || !all(vapply(failed, `[[`, logical(1), "numerical"))
}

describe_failures <- function(chains) {
  vapply(chains[has_failed(chains)], function(chain) {
    iteration <- format(chain$state$iteration + 1, scientific = FALSE)
    paste0("Chain ", chain$state$number, " failed at iteration ", iteration, ": ", chain$error, ".")
  }, character(1))
}

# The working chains, if each has draws. Otherwise those that give the most draws when all are cut
# to one length. A chain that failed did so in the middle of an update, and cannot go on.
usable_chains <- function(chains) {
  counts <- vapply(chains, stored_count, integer(1))
  working <- !has_failed(chains)
  if (!is_fatal(chains)) {
    if (all(counts[working] > 0)) {
      return(chains[working])
    }
    if (any(counts[working] > 0)) counts[!working] <- 0L
  }
  least <- counts[which.max(counts * rank(-counts, ties.method = "max"))]
  lapply(chains[counts >= least], function(chain) {
    if (nzchar(chain$error)) chain$state$failure <- describe_failures(list(chain))
    chain
  })
}

# Raises whatever stopped the chains. `kept` says whether last_fit() has their draws.
raise_if_stopped <- function(chains, kept = FALSE) {
  stopped <- attr(chains, "stopped")
  recovery <- if (kept) "\n`last_fit()` has the draws so far."
  if (identical(stopped, "interrupt")) rlang::interrupt()
  if (identical(stopped, "memory")) abort_memory_reached()
  if (inherits(stopped, "FutureError")) {
    rlang::abort(
      paste0("A worker was lost. Set the future plan again.", recovery),
      class = c("corbayes_worker_error", "corbayes_error"), parent = stopped, call = NULL
    )
  }
  if (inherits(stopped, "error")) stop(stopped)
  if (is_fatal(chains)) abort_numerical(paste(describe_failures(chains), collapse = "\n"), recovery)
}

warn_if_chains_failed <- function(chains) {
  failures <- describe_failures(chains)
  if (length(failures) > 0) {
    rlang::warn(c(failures, i = "The fit has the other chains."), class = "corbayes_chain_warning")
  }
}

# For the short runs behind other results, which have no use for part of their draws.
require_whole <- function(chains) {
  raise_if_stopped(chains)
  if (any(has_failed(chains))) abort_numerical(describe_failures(chains)[1])
  chains
}

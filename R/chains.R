# Runs the chains of the core's ModelFactory `model` from `states` to the end of `settings`. The
# core works for a slice of time and returns, so progress and interrupts stay on R's thread.
run_chains <- function(model, states, settings, slice_seconds = 0.1) {
  end <- settings$iterations
  keep_after <- settings$keep_after %||% settings$warmup
  chains <- with_core_errors(
    cpp_start_chains(model, states, settings$warmup, keep_after, settings$thin, end, settings$seed)
  )
  on.exit(cpp_release_chains(chains))
  threads <- if (in_forked_child()) 1L else settings$threads
  total <- length(states) * as.double(end)
  if (settings$progress) cli::cli_progress_bar("Sampling", total = total)
  repeat {
    status <- cpp_advance_chains(chains, threads, slice_seconds)
    failed <- which(nzchar(status$error))[1]
    if (!is.na(failed)) {
      abort_numerical(
        "Chain ", failed, " failed at iteration ", status$iteration[failed] + 1, ": ",
        status$error[failed], "."
      )
    }
    if (settings$progress) cli::cli_progress_update(set = sum(status$iteration))
    if (all(status$iteration >= end)) break
  }
  cpp_collect_chains(chains)
}

# Joins the chains' draws, chain after chain: for each family a matrix with a row per draw.
join_families <- function(chains, draws) {
  families <- Filter(length, chains[[1]]$families)
  lapply(rlang::set_names(names(families)), function(family) {
    values <- unlist(lapply(chains, function(chain) chain$families[[family]]))
    matrix(values, nrow = draws * length(chains), byrow = TRUE)
  })
}

# For each family that the core sums over the draws, a column of means per chain.
join_sums <- function(chains, draws) {
  lapply(rlang::set_names(names(chains[[1]]$sums) %||% character()), function(family) {
    do.call(cbind, lapply(chains, function(chain) chain$sums[[family]])) / draws
  })
}

join_matrices <- function(chains, p, encoding) {
  part <- function(name) unlist(lapply(chains, `[[`, name))
  list(
    encoding = encoding %||% "precision", order = p,
    size = part("size"), index = part("index"), value = part("value")
  )
}

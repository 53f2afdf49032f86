# One round of the core's chains. The core works for a slice of time and returns, so progress and
# interrupts stay on R's thread.

# Runs the ModelFactory `handle` from `states` to the end of `settings`, or for about `seconds`.
# `watch(status)` is called between slices, and may return a reason to stop. The chains come back
# with any such reason, or what stoppable() caught, as their attribute "stopped".
run_chains <- function(handle, states, settings, seconds = Inf, watch = function(status) NULL,
                       slice_seconds = 0.1) {
  chains <- with_core_errors(cpp_start_chains(handle, states, chain_plan(settings)))
  on.exit(cpp_release_chains(chains))
  threads <- usable_threads(settings$threads)
  deadline <- now() + seconds
  stopped <- stoppable({
    repeat {
      status <- cpp_advance_chains(chains, threads, slice_seconds)
      reason <- watch(status)
      if (status$finished || status$fatal || !is.null(reason) || now() >= deadline) break
    }
    reason
  })
  results <- Map(function(chain, start) {
    chain$state$number <- start$number
    chain_of_parts(chain$parts, chain[-1])
  }, cpp_collect_chains(chains), states)
  structure(results, stopped = stopped)
}

chain_plan <- function(settings) {
  c(settings, list(
    keep_after = settings$warmup, encodings = list("precision"), with_errors = FALSE
  ))
}

# As run_chains(), for the result of build_model(). Each family of draws becomes a matrix with a row
# per draw, in the user's units.
run_model <- function(model, states, settings, ...) {
  models <- part_models(model)
  settings <- with_encodings(settings, model)
  states <- lapply(states, in_present_layout, model, chain_plan(settings))
  chains <- run_chains(model$handle, states, settings, ...)
  chains[] <- lapply(chains, map_parts, function(part, number) {
    families <- lapply(Filter(length, part$families), matrix, length(part$size), byrow = TRUE)
    restore <- models[[number]]$restore
    part$families <- families
    if (!is.null(restore) && length(families) > 0) part$families <- restore(families, number)
    # A single variable's determinant and running means would only repeat its scale.
    if (part$order == 1) {
      part$families$log_det <- NULL
      part$sums <- list()
    }
    part
  })
  chains
}

with_encodings <- function(settings, model) {
  settings$encodings <- lapply(part_models(model), function(own) own$encoding %||% "precision")
  settings
}

# The cost of an update of a chain that starts from `state`.
starting_cost <- function(model, state, settings) {
  plan <- chain_plan(with_encodings(settings, model))
  chains <- with_core_errors(cpp_start_chains(model$handle, list(state), plan))
  on.exit(cpp_release_chains(chains))
  cpp_chain_costs(chains)
}

# The formats of saved fits and checkpoints.
#
# Format 1 is that of version 0.1.0, and format 2 that of 0.2.0.
#
# Format 2 adds to each chain's state its counts of divergences, repeats and refused proposals, and
# what the searches over graphs have learnt. A state of format 1 has none, and has learnt nothing.
# Its fit was of a fixed length, and fit_diagnostics() screens its draws on demand.

format_2_counts <- c(
  "divergences", "warmup_repeats", "repeats",
  paste0("importance_", c("proposals", "unestimated", "starting_moves")),
  paste0("search_", c(
    "stage", "crosses", "tempers", "warmups", "last_warmup", "weighed", "valley", "mean_n",
    "mean_count", "noise"
  ))
)

# A sampler passes over the fields that are not its own.
migrate_state <- function(state, version) {
  if (version < 2 && !is.null(state$fields)) {
    state$fields[format_2_counts] <- list(0)
    # Its steps were tuned for the plain leapfrog, and the present one takes longer ones.
    steps <- intersect(c("cor_log_step", "cor_mean_log_step"), names(state$fields))
    state$fields[steps] <- lapply(state$fields[steps], `+`, log(1.5))
    graph <- state$fields[["graph"]]
    if (!is.null(graph)) {
      state$fields[c("search_mean_scatter", "long_path_excess")] <- list(0 * graph)
      state$fields$inclusion <- graph
    }
  }
  state
}

# In format 1, the sum of the edges under a zero group counted every pair. The draws stand in.
migrate_edge_sums <- function(chain, prior, p) {
  if (isTRUE(prior$zero_group) && !is.null(chain$sums$edge) && stored_count(chain) > 0) {
    matrices <- c(list(encoding = "precision", order = p), chain[c("size", "index", "value")])
    mean <- stored_mean(list(matrices = matrices, variables = list(p = p)), "edge")
    chain$sums$edge <- chain$kept * as.vector(mean)
  }
  chain
}

migrate_fit <- function(fit) {
  if (fit$format_version == fit_format_version) {
    return(fit)
  }
  if (isTRUE(fit$prior$zero_group) && !is.null(fit$sums$edge)) {
    chains <- lapply(split_chains(fit), migrate_edge_sums, fit$prior, fit$variables$p)
    fit$sums$edge[] <- unlist(lapply(chains, function(chain) chain$sums$edge))
  }
  if (!is.null(fit$states)) fit$states <- lapply(fit$states, migrate_state, fit$format_version)
  replace(fit, "format_version", fit_format_version)
}

migrate_checkpoint <- function(saved, spec) {
  if (saved$format_version == fit_format_version) {
    return(saved)
  }
  saved$chains <- lapply(saved$chains, function(chain) {
    chain$state <- migrate_state(chain$state, saved$format_version)
    migrate_edge_sums(chain, spec$prior, spec$variables$p)
  })
  replace(saved, "format_version", fit_format_version)
}

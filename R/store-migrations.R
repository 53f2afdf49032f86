# The formats of saved fits and checkpoints.
#
# Format 1 is that of version 0.1.0, format 2 that of 0.2.0, and format 3 that of 0.3.0.
#
# Format 2 adds to each chain's state its counts of divergences, repeats and refused proposals, and
# what the searches over graphs have learnt. A state of format 1 has none, and has learnt nothing.
# Its fit was of a fixed length, and fit_diagnostics() screens its draws on demand.
#
# A checkpoint of format 3 is matched on its whole specification, and may hold several runs.
#
# Format 3 adds the `scales` that the priors took from the data, and any `named_matrices`. The
# earlier formats found their scales as `margin_prior(autoscale = "marginal")` does, and migration
# gives them that prior. It also sets `began_in` to their format, so that they can say so.
#
# Format 3 has one model of parts. A specification names its `row_scale` and any `latent_units`, and
# a state has its `cost`, its `work`, the lengths that its graph searches chose, and the field's
# words for what those keep. The mixed model and the copula have new layouts, to which
# R/store-earlier-models.R converts them.

format_2_counts <- c(
  "divergences", "warmup_repeats", "repeats",
  paste0("importance_", c("proposals", "unestimated", "starting_moves")),
  paste0("search_", c(
    "stage", "is_multicanonical", "tempers", "warmups", "last_warmup", "weighed", "valley",
    "mean_n", "mean_count", "noise"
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
      state$fields[c("search_mean_scatter", "long_path_bias")] <- list(0 * graph)
      state$fields$inclusion <- graph
    }
  }
  if (!is.null(state$fields)) {
    for (old in names(format_3_words)) {
      names(state$fields) <- sub(old, format_3_words[[old]], names(state$fields), fixed = TRUE)
    }
    state$fields <- c(with_search_lengths(state$fields), cost = 0, work = 0)
    state$has_earlier_layout <- TRUE
  }
  state
}

# A search goes on with all its sweeps, and an estimate under way with the most steps that it could
# have had. Its tempering has no gap of scores. Each new field is named like the search's
# `search_stage`.
with_search_lengths <- function(fields) {
  lengths <- list(
    search_spared_sweeps = 0, survey_sweeps_per_count = 10, survey_is_refined = 0,
    multicanonical_steps_per_count = 40
  )
  by_count <- list(
    tempering_cold = "tempering_score_gap",
    survey_cold = paste0("survey_", c("cold_visits", "cold_scores", "hot_visits", "hot_scores"))
  )
  for (stem in sub("search_stage$", "", grep("search_stage$", names(fields), value = TRUE))) {
    fields[paste0(stem, names(lengths))] <- lengths
    for (weights in names(by_count)) {
      counts <- length(fields[[paste0(stem, weights)]])
      if (counts > 0) fields[paste0(stem, by_count[[weights]])] <- list(numeric(counts))
    }
  }
  fields
}

# Each replaces its name within the names of a state's fields.
format_3_words <- c(
  ladder_rungs = "tempering_replicas", ladder = "tempering", profile_ = "edge_count_",
  crossing_profiling = "multicanonical_estimating", crossing_ = "multicanonical_",
  search_crosses = "search_is_multicanonical", search_offers = "search_proposals",
  long_path_excess = "long_path_bias"
)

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
  if (fit$format_version < 2 && isTRUE(fit$prior$zero_group) && !is.null(fit$sums$edge)) {
    chains <- lapply(split_chains(fit), migrate_edge_sums, fit$prior, fit$variables$p)
    fit$sums$edge[] <- unlist(lapply(chains, function(chain) chain$sums$edge))
  }
  if (!is.null(fit$states)) fit$states <- lapply(fit$states, migrate_state, fit$format_version)
  fit <- with_named_parts(with_earlier_defaults(fit, fit$format_version))
  replace(fit, "format_version", fit_format_version)
}

# A fit or specification with the default priors of the earlier format `version`. A function whose
# default `prior` has changed gives its specification the `earlier_prior` too.
with_earlier_defaults <- function(spec, version) {
  if (is.null(spec$margin_prior)) {
    return(spec)
  }
  spec$margin_prior <- with_marginal_scales(spec$margin_prior)
  spec$prior <- spec$earlier_prior %||% spec$prior
  # A day counted as closed only if every return was zero.
  stale <- spec$data[["stale"]]
  if (!is.null(stale)) {
    spec$data$y[stale$cells] <- stale$values
    spec$data$closed <- spec$data$closed - length(unique(row(spec$data$y)[stale$cells]))
    spec$data$stale <- NULL
    spec <- with_return_variables(spec)
  }
  replace(spec, "began_in", version)
}

describe_earlier_defaults <- function(spec) {
  if (!is.null(spec$began_in)) {
    prior <- if (is.null(spec[["main_term"]])) spec$prior else spec$effects_prior[[spec$main_term]]
    paste0(
      "This run began under corbayes 0.", spec$began_in, ", and keeps the prior that it began ",
      "with: ", prior$label, ", with any default scales from the raw variables. For today's ",
      "defaults, fit it afresh."
    )
  }
}

# What a checkpoint says of its run, which is needed before its model can be built.
migrate_checkpoint_identity <- function(saved) {
  if (saved$format_version < 3) {
    saved$priors[2] <- list(with_marginal_scales(saved$priors[[2]]))
    saved$data[1:2] <- lapply(saved$data[1:2], unname)
    saved$began_in <- saved$format_version
  }
  saved
}

# Formats 1 and 2 knew a run by these parts of its specification alone. The names of rows are left
# out, as large numbers and dates may now be written otherwise.
earlier_identity <- function(identity, spec) {
  if (has_single_response(spec)) spec <- as_earlier_mixed_spec(spec)
  data <- spec$data
  list(
    model = c(list(class(spec), spec$margins, spec$fixed_sd), spec$by, spec$design),
    data = c(
      list(unname(data$y), unname(data$x), data$scatter, spec$n, spec$variables$names),
      if (!is.null(spec$by)) list(data$group, has_common_mean(spec))
    ),
    priors = list(spec$prior, spec$margin_prior, spec$volatility_prior),
    settings = identity$settings
  )
}

migrate_checkpoint <- function(saved, spec) {
  if (saved$format_version == fit_format_version) {
    return(saved)
  }
  saved$chains <- lapply(saved$chains, function(chain) {
    chain$state <- migrate_state(chain$state, saved$format_version)
    if (has_single_response(spec)) chain <- mixed_chain_in_parts(chain, spec$scales$terms[[1]]$p)
    if (saved$format_version < 2) migrate_edge_sums(chain, spec$prior, spec$variables$p) else chain
  })
  replace(saved, "format_version", fit_format_version)
}

# From a specification to a fit. A run has one stage, or more if its length is automatic. In each,
# chains run in rounds, on threads or on the workers of a future plan, with a checkpoint after each.

sample_fit <- function(spec, settings) {
  runs <- read_checkpoint(settings$checkpoint)
  began_in <- runs[[1]]$began_in
  if (!is.null(began_in)) spec <- with_earlier_defaults(spec, began_in)
  spec$earlier_prior <- NULL
  model <- build_model(spec)
  spec <- completed_spec(spec, model)
  settings <- with_affordable_draws(settings, sum(model$term_width))
  check_memory(model, spec, settings)
  if (!is.null(runs)) {
    return(resume_checkpoint(runs, spec, settings))
  }
  chains <- lapply(seq_len(settings$chains), function(number) {
    new_chain(initial_state(settings$init[[number]], model$init, number))
  })
  settings <- first_stage(settings, model$warmup)
  if (settings$automatic) {
    cost <- starting_cost(model, chains[[1]]$state, settings)
    settings <- with_affordable_warmup(settings, spec, cost)
  }
  continue_fit(spec, model, chains, settings)
}

# Goes on with this run's chains among the `runs` of a checkpoint, or else with `chains`.
resume_checkpoint <- function(runs, spec, settings, chains = NULL) {
  found <- matched_checkpoint(runs, spec, settings)
  if (length(found$others) > 0) settings$other_runs <- found$others
  saved <- found$saved
  if (is.null(saved)) {
    return(resume_chains(spec, chains, settings))
  }
  spec$scales <- saved$scales %||% spec$scales
  resume_chains(spec, saved$chains, checkpoint_stage(saved, settings))
}

# Goes on with chains that were saved, under the scales that `spec` has stored.
resume_chains <- function(spec, chains, settings) {
  model <- build_model(spec)
  spec$scales <- model$scales
  check_memory(model, spec, settings)
  earlier <- describe_earlier_defaults(spec)
  if (!is.null(earlier)) rlang::inform(earlier, class = "corbayes_earlier_defaults")
  continue_fit(spec, model, chains, settings)
}

completed_spec <- function(spec, model) {
  spec$variables <- model$variables
  spec$n <- spec$data$sample_size %||% model$n
  spec$scales <- model$scales
  spec$notes <- model_notes(model)
  if (length(model$terms) > 0) spec$term_notes <- lapply(model$terms, model_notes)
  spec
}

continue_fit <- function(spec, model, chains, settings) {
  started <- now()
  earlier <- sum(spec$seconds)
  runner <- if (has_workers()) worker_runner(portable(spec)) else thread_runner(model)
  fit <- NULL
  repeat {
    # An interrupt is taken only while chains run, or once last_fit() has their draws.
    suspendInterrupts({
      chains <- run_rounds(spec, runner, chains, settings)
      spec$seconds <- earlier + now() - started
      drawn <- vapply(chains, stored_count, integer(1)) > 0
      if (any(drawn) && (is.null(fit) || all(drawn | has_failed(chains)))) {
        remember_fit(deferred_fit(spec, model, chains, settings))
      }
    })
    raise_if_stopped(chains, kept = any(drawn) || !is.null(fit))
    fit <- process$last()
    remember_fit(deferred(fit))
    following <- next_stage(fit, settings)
    if (is.null(following)) break
    chains <- lapply(chains, carry_chain, settings, following, spec$variables$p)
    settings <- following
  }
  fit$settings$goal <- NULL
  fit$prior_dominance <- prior_dominance(fit, model)
  fit <- finished_fit(fit)
  remember_fit(deferred(fit))
  warn_if_chains_failed(chains)
  warn_if_unconverged(fit)
  fit
}

# Adds whatever a model estimates from its draws, once the chains have ended.
finished_fit <- function(fit) {
  UseMethod("finished_fit")
}

#' @export
finished_fit.corbayes_fit <- function(fit) {
  fit
}

# Returns the chains as run_chains() does.
run_rounds <- function(spec, runner, chains, settings) {
  bar <- if (settings$progress) {
    later <- !is.null(settings$goal) && settings$thin > 1
    cli::cli_progress_bar(
      if (later) paste("Sampling longer, with thin", settings$thin) else "Sampling",
      total = length(chains) * as.double(settings$iterations)
    )
  }
  stopped <- NULL
  written <- -Inf
  limit <- memory_limit()
  settings$limit <- work_limit(settings, spec)
  at_limit <- logical(length(chains))
  repeat {
    iterations <- vapply(chains, function(chain) chain$state$iteration, numeric(1))
    active <- iterations < settings$iterations & !has_failed(chains) & !at_limit
    ends <- !any(active) || !is.null(stopped)
    if (ends || now() - written >= 0.99 * round_limit(settings)) {
      write_checkpoint(spec, settings, chains)
      written <- now()
    }
    if (ends) break
    held <- sum(vapply(chains, chain_bytes, numeric(1)))
    watch <- function(status) {
      if (!is.null(bar)) {
        cli::cli_progress_update(set = sum(iterations[!active], status$iterations), id = bar)
      }
      if (held + status$bytes > limit && !status$finished) "memory"
    }
    round <- runner(lapply(chains[active], `[[`, "state"), settings, watch)
    stopped <- attr(round, "stopped")
    at_limit[active] <- vapply(round, function(chain) isTRUE(chain$is_at_limit), NA)
    chains[active] <- Map(extend_chain, chains[active], round)
    if (is_fatal(chains)) break
  }
  structure(chains, stopped = stopped)
}

deferred <- function(value) {
  force(value)
  function() value
}

deferred_fit <- function(spec, model, chains, settings) {
  force(list(spec, model, chains, settings))
  function() assemble_fit(spec, model, chains, settings)
}

# A runner takes chains from their `states` through one round, and returns as run_chains() does.
thread_runner <- function(model) {
  function(states, settings, watch) run_model(model, states, settings, round_limit(settings), watch)
}

round_limit <- function(settings) {
  if (is.null(settings$checkpoint)) Inf else checkpoint_interval()
}

assemble_fit <- function(spec, model, chains, settings) {
  spec$failures <- c(spec$failures, describe_failures(chains))
  chains <- usable_chains(chains)
  count <- min(vapply(chains, stored_count, integer(1)), settings$draws %/% settings$stride)
  spec$settings <- c(
    settings[c("warmup", "thin", "stride", "seed", "automatic")], planned = settings$draws
  )
  spec$settings$goal <- settings$goal
  fit <- with_draws(spec, chains, model, count)
  fit$diagnostics <- diagnose(fit, model, settings$threads)
  fit
}

# The cap on an automatic run. Each part of a model states the cost of its updates, in microseconds
# of one core, and a chain adds those up as its `work`. No decision reads the clock.

# The cap on each chain. Four chains on two cores take twice this.
cap_cost <- 60e6
# A stage is planned to end within the cap. Its chains are stopped if they pass it by this factor.
most_overrun <- 1.2
# With a shorter warm-up, the samplers would not have tuned themselves.
least_warmup <- 150L
# Fewer stored draws cannot show an effective size of 400 for every parameter.
least_judged_draws <- 1000

# A model that is known to be slow has a `cap_factor`, which serves only to pass the checks.
work_cap <- function(spec) {
  cap_cost * (spec[["cap_factor"]] %||% 1)
}

# A chain that has kept no draw in this format has no cost yet.
update_cost <- function(fit) {
  max(mean(state_field(fit, "cost")), 2)
}

update_cap <- function(fit) {
  work_cap(fit) / update_cost(fit)
}

work_done <- function(fit) {
  mean(state_field(fit, "work"))
}

least_chain_draws <- function(settings) {
  as.integer(min(settings$draws, ceiling(least_judged_draws / settings$chains) * settings$stride))
}

# The settings of a new automatic run, whose warm-up leaves most of the cap for its draws. `cost` is
# that of an update at the start.
with_affordable_warmup <- function(settings, spec, cost) {
  budget <- settings$effort * work_cap(spec)
  warmup <- min(settings$warmup, max(least_warmup, floor(budget / cost / 3)))
  least_work <- cost * (warmup + least_chain_draws(settings))
  if (least_work > budget) announce_long_run(least_work, settings)
  settings$goal$least_work <- least_work
  with_lengths(settings, warmup, settings$thin)
}

announce_long_run <- function(work, settings) {
  cores <- min(if (has_workers()) future::nbrOfWorkers() else settings$threads, settings$chains)
  minutes <- signif(round(work * settings$chains / cores / 60e6), 2)
  if (minutes < 1) {
    return(invisible())
  }
  rlang::inform(class = "corbayes_long_run", c(
    sprintf(
      "The shortest useful run of this model passes the cap: expect about %.0f %s on %.0f %s.",
      minutes, ngettext(minutes, "minute", "minutes"), cores, ngettext(cores, "core", "cores")
    ),
    i = "Ctrl-C stops it, and `checkpoint` lets a stopped run go on. See `?chain_settings`."
  ))
}

# As WorkLimit in src/chain/chain.h, or NULL for a run of a fixed length.
work_limit <- function(settings, spec) {
  goal <- settings$goal
  if (!is.null(goal)) {
    allowed <- max(goal$effort * work_cap(spec), goal$least_work)
    list(most = goal$credit + most_overrun * allowed, least_draws = least_chain_draws(settings))
  }
}

# The `effort` with which resume() would probably pass.
needed_effort <- function(fit, diagnostics) {
  times <- max(1.5 * run_shortfall(fit, diagnostics), if (divergences(fit) > 0) 4, 2)
  as.integer(min(ceiling(times * updates_done(fit) / update_cap(fit)), 20))
}

# Work on the workers of a future plan.

has_workers <- function() {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(FALSE)
  }
  rlang::check_installed("future.apply", "to run corbayes on a future plan.")
  TRUE
}

# Without the call and the formula, whose environment could be any size.
portable <- function(fit) {
  fit$call <- fit$data$source <- NULL
  if (!is.null(fit$data$formula)) fit$data$formula <- list()
  if (!is.null(fit$data[["terms"]])) fit$data$terms <- without_recipes(fit$data$terms)
  fit
}

# What a result depends on besides a function's arguments, and another process would lack.
process_options <- function() {
  all <- options()
  list(
    options = all[grepl("^corbayes[.]|^contrasts$", names(all))],
    variables = Sys.getenv("CORBAYES_KERNELS", NA, names = TRUE)
  )
}

run_task <- function(item, task, arguments, inherited) {
  withr::local_options(inherited$options)
  withr::local_envvar(inherited$variables)
  rlang::exec(task, item, !!!arguments)
}

# Calls `task(item, ...)` on each item, for a `task` of this package. `needs` has the `globals` and
# `packages` of any function of the user's among the `arguments`.
on_workers <- function(items, task, arguments, needs = NULL, chunk_size = NULL) {
  future.apply::future_lapply(
    items, run_task, task, arguments, process_options(),
    future.seed = NULL, future.globals = needs$globals %||% FALSE,
    future.packages = needs$packages, future.chunk.size = chunk_size
  )
}

# The `needs` of a user's function: the variables and packages that it finds outside itself.
function_needs <- function(job) {
  needs <- future::getGlobalsAndPackages(job, environment(job) %||% baseenv())
  replace(needs, "packages", list(union("corbayes", needs$packages)))
}

# Ctrl-C in the middle of an exchange would leave the worker's connection out of step for every
# later call, so it waits until `expr` ends, unless it comes twice. suspendInterrupts() does not
# hold while R waits on a socket.
as_one_exchange <- function(expr) {
  interrupted <- FALSE
  value <- withCallingHandlers(expr, interrupt = function(condition) {
    if (!interrupted) {
      interrupted <<- TRUE
      tryInvokeRestart("resume")
    }
  })
  if (interrupted) rlang::interrupt()
  value
}

# Ctrl-C at a terminal reaches local workers too, and they must still reply. The call travels as
# bytes so that the worker loads the package inside the handler.
start_task <- function(item, task, arguments) {
  call <- list(run_task, list(item, task, arguments, process_options()))
  as_one_exchange(future::future(
    quote(tryCatch(do.call(do.call, unserialize(corbayes_call)), interrupt = identity)),
    substitute = FALSE, seed = NULL, globals = list(corbayes_call = serialize(call, NULL))
  ))
}

# The task's value or error, or NULL while it runs.
task_outcome <- function(future) {
  outcome <- as_one_exchange(
    tryCatch(if (future::resolved(future)) future::value(future), error = identity)
  )
  if (inherits(outcome, "interrupt")) rlang::interrupt()
  outcome
}

# As on_workers(), but hands each result to `receive(number, result, seconds)` as it arrives, so
# that an interrupt or a dead worker costs only the work in hand. The first error is raised once the
# other running tasks have reported.
stream_from_workers <- function(items, task, arguments, receive) {
  waiting <- seq_along(items)
  running <- list()
  failure <- NULL
  while (length(running) > 0 || (length(waiting) > 0 && is.null(failure))) {
    if (length(waiting) > 0 && is.null(failure) && length(running) < future::nbrOfWorkers()) {
      job <- list(number = waiting[1], since = now())
      job$future <- start_task(items[[job$number]], task, arguments)
      running <- c(running, list(job))
      waiting <- waiting[-1]
      next
    }
    outcomes <- lapply(running, function(job) task_outcome(job$future))
    done <- !vapply(outcomes, is.null, logical(1))
    for (k in which(done)) {
      if (inherits(outcomes[[k]], "error")) {
        failure <- failure %||% outcomes[[k]]
      } else {
        receive(running[[k]]$number, outcomes[[k]], now() - running[[k]]$since)
      }
    }
    if (!any(done)) Sys.sleep(min(0.005 + (now() - running[[1]]$since) / 100, 10))
    running <- running[!done]
  }
  if (!is.null(failure)) stop(failure)
}

# As thread_runner(). A round is short, since a stop loses it, but long beside the cost of sending
# it. That cost is the least seen, after a first round in which the workers load the package.
worker_runner <- function(spec) {
  started <- now()
  rounds <- 0
  overhead <- Inf
  function(states, settings, watch) {
    rounds <<- rounds + 1
    seconds <- max(0.5, min((now() - started) / 10, 60), if (rounds > 2) 10 * overhead)
    settings[c("threads", "other_runs")] <- list(1L, NULL)
    arguments <- list(spec, settings, min(seconds, round_limit(settings)))
    chains <- lapply(states, new_chain)
    stopped <- stoppable({
      stream_from_workers(states, run_on_worker, arguments, function(number, result, took) {
        chains[[number]] <<- result$chain
        overhead <<- min(overhead, took - result$seconds)
      })
      iterations <- vapply(chains, function(chain) chain$state$iteration, numeric(1))
      watch(list(
        iterations = sum(iterations), bytes = sum(vapply(chains, chain_bytes, numeric(1))),
        finished = all(iterations >= settings$iterations)
      ))
    })
    structure(chains, stopped = stopped)
  }
}

run_on_worker <- function(state, spec, settings, seconds) {
  model <- build_model(spec)
  started <- now()
  chain <- run_model(model, list(state), settings, seconds)[[1]]
  list(chain = chain, seconds = now() - started)
}

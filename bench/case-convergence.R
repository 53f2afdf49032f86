# Default fits of real data from two seeds, on two cores: how long they take, and how far apart they
# end. A fit that has a target is also made by release 2, turn about, and the ratio is of the
# processor times. A run of release 2 is stopped after 10 minutes, and the ratio is then a bound.
function(folder) {
  source("bench/default-fits.R", local = TRUE)
  `%||%` <- rlang::`%||%`
  most_seconds <- 600
  run <- function(fit, seed, most_seconds) {
    setTimeLimit(cpu = most_seconds)
    settings <- list(seed = seed, threads = 2)
    times <- system.time(made <- tryCatch(
      suppressMessages(suppressWarnings(do.call(fit$fitter, c(fit$arguments, settings)))),
      error = function(error) if (sum(proc.time()[1:2]) < most_seconds) stop(error),
      interrupt = function(interrupt) NULL
    ))
    setTimeLimit()
    found <- list(
      seconds = sum(times[c("user.self", "sys.self")]), elapsed = times[["elapsed"]],
      converged = !is.null(made) && is_converged(made)
    )
    if (!is.null(made)) found[c("probs", "cor")] <- list(inclusion_probs(made), cor_matrix(made))
    found
  }
  fits <- default_fits(folder)
  do.call(rbind, Map(names(fits), fits, f = function(name, fit) {
    runs <- lapply(1:2, function(seed) {
      old <- if (!is.na(fit$target)) {
        in_process(run, fit, seed, most_seconds, library = release_library(2))
      }
      list(old = old, new = in_process(run, fit, seed, Inf))
    })
    of <- function(side, field) sapply(runs, function(both) c(both[[side]][[field]] %||% NA))
    gap <- function(field) max(abs(of("new", field) %*% c(1, -1)))
    shown <- function(side, field) toString(signif(of(side, field), 3))
    probs <- runs[[1]]$new$probs
    row <- data.frame(
      case = name, elapsed = shown("new", "elapsed"), converged = sum(of("new", "converged")),
      edges = sum(probs[upper.tri(probs)]), edge_gap = gap("probs"), cor_gap = gap("cor"),
      seconds = shown("new", "seconds"), release_2 = shown("old", "seconds"),
      converged_2 = sum(of("old", "converged")),
      ratio = sum(of("old", "seconds")) / sum(of("new", "seconds")), target = fit$target
    )
    message(paste(format(row, digits = 3), collapse = " | "))
    row
  }))
}

# The latest fit of this R process, which outlives an error or an interrupt.

#' @rdname resume
#' @export
last_fit <- function() {
  if (is.null(process$last)) abort_input("No fit in this R process has made a draw.")
  fit <- process$last()
  if (process$outdated) {
    warn_input(
      "earlier_fit", "The latest call left no draws in this R process, so this is an earlier fit: ",
      quote_names(rlang::as_label(fit$call)), "."
    )
  }
  fit
}

# A function that makes a fit calls this first, so that last_fit() knows if it ends without draws.
# The call may have a fit, or last_fit(), among its arguments, so that is settled as it returns.
expect_fit <- function(frame = parent.frame()) {
  process$remembered <- FALSE
  withr::defer(envir = frame, {
    process$outdated <- !process$remembered
    process$remembered <- FALSE
  })
}

# `make` gives the fit. After an interrupt, nobody should wait for one that is not wanted.
remember_fit <- function(make) {
  process$last <- make
  process$outdated <- FALSE
  process$remembered <- TRUE
}

# For the fits behind other results, which are not the user's.
unremembered <- function(expr) {
  before <- mget(c("last", "outdated", "remembered"), process, ifnotfound = list(NULL))
  on.exit(list2env(before, process))
  expr
}

# What belongs to this R process: its clock, its threads and its generator.

process <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  process$id <- Sys.getpid()
  process$definite <- list()
  classes <- union(getOption("marginaleffects_model_classes"), "corbayes_fit")
  options(marginaleffects_model_classes = classes)
}

# A child that loads the package itself has its own id, but the parallel package knows of the fork.
in_forked_child <- function() {
  is_child <- if (isNamespaceLoaded("parallel")) get0("isChild", asNamespace("parallel"))
  !identical(process$id, Sys.getpid()) || (!is.null(is_child) && isTRUE(is_child()))
}

usable_threads <- function(threads) {
  if (in_forked_child()) 1L else min(threads, defaultNumThreads())
}

now <- function() {
  proc.time()[["elapsed"]]
}

with_r_seed <- function(seed, expr) {
  withr::with_seed(
    seed, expr,
    .rng_kind = "Mersenne-Twister", .rng_normal_kind = "Inversion", .rng_sample_kind = "Rejection"
  )
}

# What belongs to this R process: its clock, its threads and its generator.

process <- new.env(parent = emptyenv())

.onLoad <- function(libname, pkgname) {
  process$id <- Sys.getpid()
  process$definite <- list()
}

in_forked_child <- function() {
  !identical(process$id, Sys.getpid())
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

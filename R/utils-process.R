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

# RcppParallel keeps the user's limit in an environment variable.
default_threads <- function() {
  limit <- suppressWarnings(as.integer(Sys.getenv("RCPP_PARALLEL_NUM_THREADS")))
  is_checked <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  is_alone <- in_cluster_worker() && is.null(getOption("mc.cores"))
  limits <- c(if (isTRUE(limit >= 1)) limit, if (is_checked) 2, if (is_alone) 1)
  as.integer(min(available_cores(), limits))
}

# Asking starts a program, which takes as long as a small fit. Only the option is apt to change.
available_cores <- function() {
  if (is.null(process$cores)) {
    process$cores <- withr::with_options(list(mc.cores = NULL), parallelly::availableCores())
  }
  min(process$cores, max(1, getOption("mc.cores", Inf)))
}

# The parallel package starts each worker of a socket cluster with one of these functions.
in_cluster_worker <- function() {
  any(grepl("[.](work|slave)RSOCK", commandArgs()))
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

# Fits in processes of their own: under another build of the package, or for their peak memory.

# The value of work(...) in a fresh R, with corbayes attached from `library` if that is given.
in_process <- function(work, ..., library = NULL) {
  file <- tempfile(fileext = ".rds")
  on.exit(unlink(file))
  environment(work) <- globalenv()
  saveRDS(list(work = work, arguments = list(...), library = library), file, compress = FALSE)
  script <- paste(
    "job <- readRDS(commandArgs(TRUE)); library(corbayes, lib.loc = job$library);",
    "saveRDS(do.call(job$work, job$arguments), commandArgs(TRUE), compress = FALSE)"
  )
  status <- system2(file.path(R.home("bin"), "Rscript"), shQuote(c("-e", script, file)))
  if (status != 0) stop("A benchmark's process failed.", call. = FALSE)
  readRDS(file)
}

# For in_process(): the seconds of one short chain, and the peak megabytes above those at its start,
# where Linux reports them.
measure_short_fit <- function(fitter, arguments) {
  megabytes <- function(field) {
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    c(as.numeric(gsub("\\D", "", grep(field, status, value = TRUE))), NA)[1] / 1024
  }
  settings <- list(chains = 1, warmup = 100, draws = 400, threads = 1, seed = 1)
  before <- megabytes("VmRSS")
  times <- system.time(suppressMessages(suppressWarnings(do.call(fitter, c(arguments, settings)))))
  c(times[["elapsed"]], megabytes("VmHWM") - before)
}

# The library of a release, which is built from the repository's history on first use.
release_library <- function(number) {
  library <- file.path("build", paste0("release-", number))
  if (!dir.exists(file.path(library, "corbayes"))) {
    source <- tempfile()
    on.exit(unlink(paste0(source, c("", ".tar")), recursive = TRUE))
    system2("git", c("archive", "-o", paste0(source, ".tar"), c("ed2d3e4", "0c125ba")[number]))
    utils::untar(paste0(source, ".tar"), exdir = source)
    dir.create(library, showWarnings = FALSE, recursive = TRUE)
    utils::install.packages(source, library, repos = NULL, type = "source", quiet = TRUE)
  }
  library
}

# A row for each of the `fits` that the variable CORBAYES_BENCH_FITS matches. A fit has its
# `fitter`, `arguments` and `draws`; any `seeds` of its own; any `families` to which its effective
# size is kept; and any `score`, an expression in the fit `made` that is timed in the place of the
# fitting.
against_release_2 <- function(fits, seeds) {
  run <- function(fit, seed) {
    timed <- function(expr) sum(system.time(expr)[c("user.self", "sys.self")])
    settings <- list(
      chains = 1, warmup = min(300, fit$draws), draws = fit$draws, thin = 1, threads = 1,
      seed = seed
    )
    seconds <- timed(made <- suppressMessages(suppressWarnings(
      do.call(fit$fitter, c(fit$arguments, settings))
    )))
    if (!is.null(fit$score)) {
      return(list(seconds = timed(suppressWarnings(eval(fit$score)))))
    }
    draws <- posterior::as_draws_array(made, variable = fit$families)
    list(seconds = seconds, draws = unclass(draws))
  }
  fits <- fits[grep(Sys.getenv("CORBAYES_BENCH_FITS"), names(fits))]
  do.call(rbind, Map(names(fits), fits, f = function(name, fit) {
    runs <- expand.grid(old = c(TRUE, FALSE), seed = if (is.null(fit$seeds)) seeds else fit$seeds)
    found <- do.call(rbind, Map(runs$old, runs$seed, f = function(old, seed) {
      own <- in_process(run, fit, seed, library = if (old) release_library(2))
      ess <- if (is.null(own$draws)) 1 else min(bulk_ess(own$draws), na.rm = TRUE)
      data.frame(seconds = own$seconds, ess, rate = ess / own$seconds)
    }))
    ours <- found[!runs$old, ]
    theirs <- found[runs$old, ]
    row <- data.frame(
      case = name, lapply(ours, median), release_2 = lapply(theirs, median),
      ratio = median(ours$rate) / median(theirs$rate),
      least = min(ours$rate) / max(theirs$rate), most = max(ours$rate) / min(theirs$rate)
    )
    message(name, ": ", signif(row$ratio, 2))
    row
  }))
}

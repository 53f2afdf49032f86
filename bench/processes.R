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

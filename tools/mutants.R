# Plants the errors of tools/mutants.dcf, one at a time, in a copy of the source, and fails unless
# the tests named there catch each: Rscript tools/mutants.R [pattern of source files]

mutants <- as.data.frame(read.dcf("tools/mutants.dcf"))
mutants <- mutants[grepl(c(commandArgs(TRUE), "")[1], mutants$File), ]
work <- file.path(getwd(), "build", "mutants")
unlink(work, recursive = TRUE)
dir.create(file.path(work, "library"), recursive = TRUE)
stopifnot(file.copy(
  c("DESCRIPTION", "NAMESPACE", "R", "data", "inst", "src", "tests", "tools"), work,
  recursive = TRUE, copy.date = TRUE
))
setwd(work)
Sys.setenv(R_LIBS = paste0(file.path(work, "library"), ":", Sys.getenv("R_LIBS")))

# The exit status of a command, whose output goes to build/mutants/log.
run <- function(command, ...) {
  system2(command, shQuote(c(...)), stdout = "log", stderr = "log", timeout = 900)
}

install <- function(...) {
  if (run("R", "CMD", "INSTALL", "--library=library", ..., ".") != 0) {
    stop("The source does not build. See build/mutants/log.", call. = FALSE)
  }
}

passes <- function(mutant) {
  run("Rscript", "tools/test.R", paste0("^", mutant$Tests, "$"), mutant$Named) == 0
}

# Whether the tests fail with the error in place.
is_caught <- function(mutant) {
  path <- file.path("src", mutant$File)
  right <- readLines(path)
  if (sum(grepl(mutant$Right, right, fixed = TRUE)) != 1) {
    stop("`", mutant$Right, "` must be on exactly one line of ", path, call. = FALSE)
  }
  on.exit(writeLines(right, path))
  writeLines(sub(mutant$Right, mutant$Wrong, right, fixed = TRUE), path)
  install("--libs-only")
  !passes(mutant)
}

install()
for (k in which(!duplicated(mutants[c("Tests", "Named")]))) {
  if (!passes(mutants[k, ])) stop("The tests fail with nothing planted. See build/mutants/log.")
}
caught <- vapply(seq_len(nrow(mutants)), function(k) {
  mutant <- mutants[k, ]
  caught <- is_caught(mutant)
  cat(sprintf("%-7s %s: %s\n", if (caught) "caught" else "MISSED", mutant$File, mutant$Error))
  caught
}, logical(1))
cat(sum(caught), "of", length(caught), "planted errors were caught.\n")
quit(status = as.integer(!all(caught) || length(caught) == 0))

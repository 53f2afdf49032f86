# Plants the errors of tools/mutants.dcf, one at a time, in a copy of the source, and fails unless
# the tests named there catch each.
#   Rscript tools/mutants.R [pattern]   those whose file or error matches the pattern
#   Rscript tools/mutants.R few         a few that the last commit chooses, after the tests
# Either way it first checks that every error still applies. JOBS is the number of copies at work.

source("tools/commit-number.R")
mutants <- as.data.frame(read.dcf("tools/mutants.dcf"))
argument <- c(commandArgs(TRUE), "")[1]

# Some descriptions are made in loops, so the file is sourced, with its tests left unrun.
test_descriptions <- function(name) {
  found <- character()
  tests <- testthat::test_env("corbayes")
  tests$test_that <- function(desc, code) found <<- c(found, desc)
  withr::local_envvar(NOT_CRAN = "true")
  testthat::test_dir(
    "tests/testthat",
    filter = paste0("^", name, "$"), env = tests, package = "corbayes", load_package = "installed",
    reporter = "silent"
  )
  found
}

descriptions <- sapply(unique(mutants$Tests), test_descriptions, simplify = FALSE)
applies <- vapply(split(mutants, seq_len(nrow(mutants))), function(mutant) {
  path <- file.path("src", mutant$File)
  file.exists(path) && sum(grepl(mutant$Right, readLines(path), fixed = TRUE)) == 1 &&
    any(grepl(mutant$Named, descriptions[[mutant$Tests]]))
}, logical(1))
if (!all(applies)) {
  stop(
    "These errors no longer apply. `Right` must be on exactly one line, and `Named` must match a ",
    "test in `Tests`.\n",
    paste0(mutants$File[!applies], ": ", mutants$Error[!applies], collapse = "\n"),
    call. = FALSE
  )
}
cat("All", nrow(mutants), "planted errors apply to the source.\n")

# One is in a file that the commit changed, if there is such a one, and its hash picks the rest.
chosen_by_commit <- function(count) {
  set.seed(commit_number())
  changed <- file.path("src", mutants$File) %in% git("diff", "--name-only", "HEAD~1")
  # A header would rebuild most of the package.
  shuffled <- intersect(sample(nrow(mutants)), grep("[.]cpp$", mutants$File))
  utils::head(union(utils::head(shuffled[changed[shuffled]], 1), shuffled), count)
}

few <- argument == "few"
chosen <- if (few) chosen_by_commit(2) else grep(argument, paste(mutants$File, mutants$Error))

# The exit status of a command, whose output goes to the copy's file `log`.
run <- function(command, ...) {
  system2(command, shQuote(c(...)), stdout = "log", stderr = "log", timeout = 1200)
}

install <- function() {
  if (run("R", "CMD", "INSTALL", "--library=library", "--libs-only", "--no-test-load", ".") != 0) {
    stop("The source does not build. See ", file.path(getwd(), "log"), call. = FALSE)
  }
}

# A run of no tests at all is not a failure of one.
outcome <- function(mutant) {
  status <- run("Rscript", "tools/test.R", paste0("^", mutant$Tests, "$"), mutant$Named)
  ran <- !any(startsWith(readLines("log"), "0 passed, 0 "))
  if (status == 0) "passed" else if (ran) "failed" else "none"
}

is_caught <- function(mutant) {
  path <- file.path("src", mutant$File)
  right <- readLines(path)
  on.exit(writeLines(right, path))
  writeLines(sub(mutant$Right, mutant$Wrong, right, fixed = TRUE), path)
  install()
  caught <- outcome(mutant) == "failed"
  cat(sprintf("%-7s %s: %s\n", if (caught) "caught" else "MISSED", mutant$File, mutant$Error))
  caught
}

# Whether each of the errors `numbers` is caught, in a copy of the source and its objects.
try_in_copy <- function(numbers, folder) {
  unlink(folder, recursive = TRUE)
  dir.create(file.path(folder, "library"), recursive = TRUE)
  parts <- c("DESCRIPTION", "NAMESPACE", "R", "inst", "src", "tests", "tools")
  stopifnot(
    file.copy(parts, folder, recursive = TRUE, copy.date = TRUE),
    file.copy(system.file(package = "corbayes"), file.path(folder, "library"), recursive = TRUE)
  )
  withr::local_dir(folder)
  withr::local_envvar(
    R_LIBS = paste0(file.path(getwd(), "library"), ":", Sys.getenv("R_LIBS")),
    CCACHE_BASEDIR = getwd(), JOBS = "1", CORBAYES_TESTS = ""
  )
  own <- mutants[numbers, ]
  for (k in which(!few & !duplicated(own[c("Tests", "Named")]))) {
    if (outcome(own[k, ]) != "passed") {
      stop("With nothing planted, ", own$Tests[k], " does not pass: ", own$Named[k], call. = FALSE)
    }
  }
  vapply(seq_along(numbers), function(k) is_caught(own[k, ]), logical(1))
}

# Errors that have the same tests go to one copy, which runs those unplanted only once.
jobs <- as.integer(Sys.getenv("JOBS", "1"))
tests <- paste(mutants$Tests, mutants$Named)[chosen]
shares <- split(chosen, match(tests, unique(tests)) %% jobs)
results <- parallel::mcmapply(
  try_in_copy, shares, file.path("build", "mutants", names(shares)),
  SIMPLIFY = FALSE, mc.cores = jobs
)
for (result in results) if (inherits(result, "try-error")) stop(result)
caught <- unlist(results)
cat(sum(caught), "of", length(caught), "planted errors were caught.\n")
quit(status = as.integer(!all(caught) || length(caught) == 0))

# Runs the tests on the installed package: Rscript tools/test.R [pattern of files] [of descriptions]
# CORBAYES_TESTS may be "short" or "long", and JOBS is the number of files to run at once. With
# NOT_CRAN=false the tests take their quick form. A warning fails, and so does an unexpected skip.
# CORBAYES_SHARE=4 runs a quarter of the tests, which the last commit chooses. CORBAYES_TIMES may
# be the full path of a file, to which each test's seconds are added.

source("tools/commit-number.R")
Sys.setenv(NOT_CRAN = Sys.getenv("NOT_CRAN", "true"))
patterns <- c(commandArgs(TRUE), "", "")
kind <- Sys.getenv("CORBAYES_TESTS")
share <- as.integer(Sys.getenv("CORBAYES_SHARE", "1"))
commit <- if (share > 1) commit_number() else 0
times <- Sys.getenv("CORBAYES_TIMES")

is_wanted <- function(description) {
  own <- if (endsWith(description, "[long]")) "long" else "short"
  is_in_share <- (sum(utf8ToInt(description)) + commit) %% share == 0
  kind %in% c("", own) && grepl(patterns[2], description) && is_in_share
}

# Each returns the numbers that passed, failed and were skipped.
run_here <- function(names) {
  tests <- testthat::test_env("corbayes")
  tests$test_that <- function(desc, code) {
    if (!is_wanted(desc)) {
      return(invisible())
    }
    started <- Sys.time()
    eval.parent(bquote(testthat::test_that(.(desc), .(substitute(code)))))
    seconds <- difftime(Sys.time(), started, units = "secs")
    if (nzchar(times)) cat(sprintf("%6.1f %s\n", seconds, desc), file = times, append = TRUE)
  }
  shown <- testthat::SummaryReporter$new(max_reports = Inf, show_praise = FALSE)
  outcomes <- testthat::SilentReporter$new()
  testthat::test_dir(
    "tests/testthat",
    filter = paste0("^", names, "$", collapse = "|"), env = tests, package = "corbayes",
    load_package = "installed", stop_on_failure = FALSE,
    reporter = testthat::MultiReporter$new(list(shown, outcomes))
  )
  outcomes <- outcomes$expectations()
  kinds <- sub("expectation_", "", vapply(outcomes, function(outcome) class(outcome)[1], ""))
  skips <- vapply(outcomes[kinds == "skip"], conditionMessage, "")
  expected <- c(
    "Only on current releases",
    if (Sys.getenv("NOT_CRAN") != "true") "On CRAN",
    if (.Platform$OS.type == "windows") "On Windows"
  )
  unexpected <- skips[!sub("^Reason: ", "", skips) %in% expected]
  cat(sprintf("Unexpected skip. %s\n", unexpected), sep = "")
  failed <- sum(!kinds %in% c("success", "skip")) + length(unexpected)
  c(sum(kinds == "success"), failed, length(skips) - length(unexpected))
}

# In a process of its own, since a fork would have no threads.
run_apart <- function(name) {
  started <- Sys.time()
  arguments <- shQuote(c("tools/test.R", paste0("^", name, "$"), patterns[2]))
  lines <- suppressWarnings(system2("Rscript", arguments, stdout = TRUE, stderr = TRUE))
  last <- c(utils::tail(lines, 1), "")[1]
  found <- regmatches(last, regexec("^(\\d+) passed, (\\d+) failed, (\\d+) skipped$", last))[[1]]
  counts <- if (length(found) > 0) as.numeric(found[-1]) else c(0, 1, 0)
  seconds <- difftime(Sys.time(), started, units = "secs")
  writeLines(c(if (counts[2] > 0) lines, sprintf("%-22s %4.0f s  %s", name, seconds, last)))
  counts
}

files <- list.files("tests/testthat", "^test-.*[.]R$", full.names = TRUE)
if (kind == "long") files <- Filter(function(file) any(grepl("test_long", readLines(file))), files)
names <- grep(patterns[1], gsub("^test-|[.]R$", "", basename(files)), value = TRUE)
# The slowest files start first, so that none is left running alone.
names <- names[order(!grepl("geweke|pairs", names))]
jobs <- if (.Platform$OS.type == "unix") as.integer(Sys.getenv("JOBS", "1")) else 1L
counts <- if (length(names) == 0) {
  numeric(3)
} else if (jobs > 1 && length(names) > 1) {
  Reduce(`+`, parallel::mclapply(names, run_apart, mc.cores = jobs, mc.preschedule = FALSE))
} else {
  run_here(names)
}
cat(counts[1], "passed,", counts[2], "failed,", counts[3], "skipped\n")
quit(status = as.integer(counts[2] > 0 || counts[1] == 0))

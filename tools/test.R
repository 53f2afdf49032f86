# Runs the tests on the installed package: Rscript tools/test.R [pattern of files] [of descriptions]
# With NOT_CRAN=false they take their quick form. A warning fails, and so does an unexpected skip.

Sys.setenv(NOT_CRAN = Sys.getenv("NOT_CRAN", "true"))
only <- commandArgs(TRUE)
tests <- testthat::test_env("corbayes")
if (length(only) > 1) {
  tests$test_that <- function(desc, code) {
    if (grepl(only[2], desc)) eval.parent(bquote(testthat::test_that(.(desc), .(substitute(code)))))
  }
}
shown <- testthat::SummaryReporter$new(max_reports = Inf)
outcomes <- testthat::SilentReporter$new()
testthat::test_dir(
  "tests/testthat",
  filter = if (length(only) > 0) only[1], env = tests, package = "corbayes",
  load_package = "installed", stop_on_failure = FALSE,
  reporter = testthat::MultiReporter$new(list(shown, outcomes))
)

outcomes <- outcomes$expectations()
kinds <- sub("expectation_", "", vapply(outcomes, function(outcome) class(outcome)[1], ""))
skips <- vapply(outcomes[kinds == "skip"], conditionMessage, "")
expected <- c(
  if (Sys.getenv("NOT_CRAN") != "true") "On CRAN",
  if (.Platform$OS.type == "windows") "On Windows"
)
unexpected <- skips[!sub("^Reason: ", "", skips) %in% expected]
cat(sprintf("Unexpected skip. %s\n", unexpected), sep = "")
passed <- sum(kinds == "success")
failed <- sum(!kinds %in% c("success", "skip")) + length(unexpected)
cat(passed, "passed,", failed, "failed,", length(skips) - length(unexpected), "skipped\n")
quit(status = as.integer(failed > 0 || passed == 0))

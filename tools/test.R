# Runs the tests on the installed package: Rscript tools/test.R [pattern of file names]
# With NOT_CRAN=false they take their quick form.

Sys.setenv(NOT_CRAN = Sys.getenv("NOT_CRAN", "true"))
only <- commandArgs(TRUE)
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  filter = if (length(only) > 0) only, package = "corbayes", load_package = "installed",
  reporter = "summary", stop_on_failure = FALSE
))
failed <- sum(results$failed, results$error, results$warning)
cat(sum(results$passed), "passed,", failed, "failed,", sum(results$skipped), "skipped\n")
quit(status = as.integer(failed > 0))

# Style for all R code; R's code analysis, and the currency of generated files, for the source.

options(warn = 1)
files <- c(
  list.files(c("R", "tests", "tools", "bench", "data-raw", "inst"), "[.]R$", TRUE, TRUE, TRUE),
  list.files("vignettes/sources", "[.](R|Rmd)$", full.names = TRUE)
)
lints <- unlist(lapply(setdiff(files, "R/RcppExports.R"), lintr::lint), recursive = FALSE)
# lintr takes a method for a badly named function when its generic is in another file.
registered <- getNamespaceInfo(asNamespace("corbayes"), "S3methods")
methods <- paste(registered[, 1], registered[, 2], sep = ".")
lints <- Filter(function(lint) {
  lint$linter != "object_name_linter" || !sub(" .*", "", lint$line) %in% methods
}, lints)
for (found in lints) print(found)

usage <- character()
codetools::checkUsageEnv(
  asNamespace("corbayes"),
  report = function(message) usage <<- c(usage, message), suppressPartialMatchArgs = FALSE
)
cat(usage, sep = "")

# Regenerates the bindings and help pages in a copy, and compares.
copy <- file.path(tempfile(), "corbayes")
dir.create(file.path(copy, "src"), recursive = TRUE)
stopifnot(
  file.copy(c("DESCRIPTION", "NAMESPACE", "R", "man"), copy, recursive = TRUE),
  file.copy(list.files("src", "[.](cpp|h)$", full.names = TRUE), file.path(copy, "src"))
)
invisible(Rcpp::compileAttributes(copy))
if (packageVersion("roxygen2") == read.dcf("DESCRIPTION", "RoxygenNote")[1]) {
  suppressMessages(roxygen2::roxygenise(copy, load_code = "installed"))
}
pages <- union(list.files("man", "Rd$"), list.files(file.path(copy, "man"), "Rd$"))
generated <- c("NAMESPACE", "R/RcppExports.R", "src/RcppExports.cpp", file.path("man", pages))
same <- tools::md5sum(generated) == tools::md5sum(file.path(copy, generated))
stale <- generated[!same %in% TRUE]
if (length(stale) > 0) cat("Out of date; run `make docs`:", stale, "\n")

quit(status = as.integer(length(lints) + length(usage) + length(stale) > 0))

# Installs the committed package as a user would, outside the checkout and into empty libraries, and
# runs the README's first example on each install.
#   Rscript tools/install-test.R system|cran
# "system" tries a tarball and remotes::install_git() against the packages that R already has.
# "cran" tries the tarball against CRAN's current Rcpp, RcppEigen, RcppParallel and BH.

repository <- getwd()
readme <- readLines("README.md")
first <- match("```r", readme)
example <- readme[seq(first + 1, first + match("```", readme[-seq_len(first)]) - 1)]
if (identical(unname(getOption("repos")), "@CRAN@")) utils::chooseCRANmirror(ind = 1)
invisible(loadNamespace("remotes"))
setwd(tempdir())
writeLines(example, "example.R")
run <- function(command, ...) stopifnot(system2(command, c(...)) == 0)
run("git", "clone --quiet", shQuote(repository), "clone")
run("R", "CMD build clone")
tarball <- list.files(pattern = "^corbayes_.*gz$")

try_install <- function(name, install, prepare = function(library) NULL) {
  library <- file.path(getwd(), name)
  dir.create(library)
  Sys.setenv(R_LIBS = library)
  .libPaths(library)
  prepare(library)
  seconds <- system.time(install(library))[["elapsed"]]
  run("Rscript", "example.R")
  message("The ", name, " install took ", round(seconds), " s, and ran the example.")
}

from_tarball <- function(library) install.packages(tarball, library, repos = NULL, type = "source")
if (identical(commandArgs(TRUE), "cran")) {
  try_install("cran", from_tarball, function(library) {
    install.packages(c("Rcpp", "RcppEigen", "RcppParallel", "BH"), library)
    print(installed.packages(library)[, "Version"])
  })
} else {
  try_install("tarball", from_tarball)
  try_install("git", function(library) {
    remotes::install_git(paste0("file://", repository), lib = library, upgrade = "never")
  })
}

# Installs the committed package as a user would, outside the checkout and into empty libraries, and
# runs the README's examples on each install.
#   Rscript tools/install-test.R system|cran
# "system" tries a tarball and remotes::install_git() against the packages that R already has.
# "cran" tries the tarball against CRAN's current releases of the packages that it imports or links
# to. Those are kept in build/current.

repository <- getwd()
if (identical(unname(getOption("repos")), "@CRAN@")) utils::chooseCRANmirror(ind = 1)
invisible(loadNamespace("remotes"))
setwd(tempdir())
run <- function(command, ...) stopifnot(system2(command, c(...)) == 0)
run("git", "clone --quiet", shQuote(repository), "clone")
run("R", "CMD build clone")
tarball <- list.files(pattern = "^corbayes_.*gz$")

try_install <- function(name, install, dependencies = NULL) {
  library <- file.path(getwd(), name)
  dir.create(library)
  Sys.setenv(R_LIBS = paste(c(library, dependencies), collapse = .Platform$path.sep))
  .libPaths(c(library, dependencies))
  seconds <- system.time(install(library))[["elapsed"]]
  withr::with_dir("clone", run("Rscript", "tools/readme.R", shQuote(tempdir())))
  message("The ", name, " install took ", round(seconds), " s, and ran the examples.")
}

from_tarball <- function(library) install.packages(tarball, library, repos = NULL, type = "source")
if (identical(commandArgs(TRUE), "cran")) {
  current <- file.path(repository, "build", c("current", "cran"))
  print(installed.packages(current[1])[, "Version"])
  try_install("cran", from_tarball, current)
} else {
  try_install("tarball", from_tarball)
  try_install("git", function(library) {
    remotes::install_git(paste0("file://", repository), lib = library, upgrade = "never")
  })
}

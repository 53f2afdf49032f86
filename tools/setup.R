# Installs whatever a task lacks: Rscript tools/setup.R <one of the tasks below>
# Debian's builds come first, where R is Debian's and apt may be used. The rest comes from CRAN into
# build/cran, because newer builds in the system's library could break Debian's.

declared <- function(fields) {
  text <- read.dcf("DESCRIPTION", fields)
  trimws(unlist(strsplit(text[!is.na(text)], ",")))
}

package_name <- function(entry) sub("\\s*\\(.*", "", entry)

# Programs are named by their command, with the Debian package that holds them.
tasks <- list(
  build = list(
    packages = declared(c("Imports", "LinkingTo")),
    programs = c("g++" = "r-base-dev"), optional = c(ccache = "ccache")
  ),
  test = list(packages = declared("Suggests")),
  lint = list(
    packages = c("lintr", "roxygen2", "codetools"),
    programs = c("clang-format" = "clang-format", "clang-tidy" = "clang-tidy")
  ),
  check = list(
    packages = declared("Suggests"), programs = c(pandoc = "pandoc", qpdf = "qpdf"), boost = TRUE
  ),
  "install-test" = list(
    packages = c("remotes", "knitr", "rmarkdown"),
    programs = c(git = "git", pandoc = "pandoc", cmake = "cmake")
  ),
  site = list(packages = c("pkgdown", declared("Suggests")), programs = c(pandoc = "pandoc")),
  vignettes = list(programs = c(pngquant = "pngquant")),
  clang = list(programs = c("clang++" = "clang"), libraries = c("libc++-dev", "libc++abi-dev")),
  arm = list(
    programs = c("aarch64-linux-gnu-g++" = "g++-aarch64-linux-gnu", "qemu-aarch64" = "qemu-user")
  ),
  windows = list(programs = c("x86_64-w64-mingw32-g++-posix" = "g++-mingw-w64-x86-64-posix")),
  # mice and bayesplot use dplyr, and an older one fails with the vctrs that ggplot2 brings.
  current = list(
    newest = c(
      "ggplot2", "dplyr", "loo", "posterior", "coda", "future", "future.apply", "collapse"
    )
  ),
  imports = list(newest = setdiff(
    package_name(declared(c("Imports", "LinkingTo"))), c("grDevices", "stats", "utils")
  )),
  bench = list(packages = c(
    "jsonlite", "BDgraph", "bayesm", "dqrng (>= 0.4.0)", "bgms", "stochvol", "factorstochvol",
    "lme4", "glasso", "mvtnorm", "mlVAR", "qgraph", "vegan"
  ))
)

debian_name <- function(entry) sprintf("r-cran-%s", tolower(package_name(entry)))

lacking <- function(entries) {
  Filter(function(entry) {
    least <- if (grepl(">=", entry)) gsub(".*>=\\s*|\\)", "", entry) else "0.0"
    !nzchar(system.file(package = package_name(entry))) ||
      packageVersion(package_name(entry)) < least
  }, entries)
}

absent <- function(programs) programs[!nzchar(Sys.which(names(programs)))]

apt_command <- function() {
  if (!nzchar(Sys.which("apt-get")) || R.home() != "/usr/lib/R") {
    return(NULL)
  }
  command <- "env DEBIAN_FRONTEND=noninteractive apt-get -qq"
  if (Sys.info()[["effective_user"]] == "root") {
    command
  } else if (nzchar(Sys.which("sudo")) && system("sudo -n true", ignore.stderr = TRUE) == 0) {
    paste("sudo", command)
  }
}

install_from_debian <- function(wanted) {
  apt <- apt_command()
  if (is.null(apt) || length(wanted) == 0) {
    return(invisible())
  }
  system(paste(apt, "update"))
  offered <- intersect(wanted, system("apt-cache pkgnames", intern = TRUE))
  if (length(offered) > 0) {
    system(paste(apt, "install -y --no-install-recommends", paste(offered, collapse = " ")))
  }
}

choose_mirror <- function() {
  if (identical(unname(getOption("repos")), "@CRAN@")) utils::chooseCRANmirror(ind = 1)
}

# CRAN's current releases, which only `make test-current` and `make install-test` see.
install_newest <- function(packages, library = "build/current") {
  if (length(packages) == 0) {
    return(invisible())
  }
  choose_mirror()
  dir.create(library, showWarnings = FALSE)
  .libPaths(c(library, .libPaths()))
  update.packages(library, ask = FALSE, Ncpus = 2)
  wanted <- function() setdiff(packages, dir(library))
  if (length(wanted()) > 0) install.packages(wanted(), library, Ncpus = 2)
  if (length(wanted()) > 0) stop("Could not build ", toString(wanted()), call. = FALSE)
}

# Debian's BH package has no headers of its own, which draws a note from R CMD check. CRAN's is kept
# apart, since it can break packages that were built against Debian's.
install_boost <- function(library = "build/boost") {
  dir.create(library, showWarnings = FALSE)
  if (!nzchar(system.file("include", package = "BH", lib.loc = c(library, .libPaths())))) {
    choose_mirror()
    install.packages("BH", library)
  }
}

install_from_cran <- function(packages) {
  if (length(packages) == 0) {
    return(invisible())
  }
  choose_mirror()
  needed <- unlist(tools::package_dependencies(packages, available.packages(), recursive = TRUE))
  install_from_debian(debian_name(lacking(unique(needed))))
  install.packages(packages, lib = "build/cran", Ncpus = 2)
}

task <- tasks[[commandArgs(TRUE)[1]]]
dir.create("build/cran", showWarnings = FALSE, recursive = TRUE)
.libPaths(c("build/cran", .libPaths()))
install_from_debian(c(
  absent(c(task$programs, task$optional)), task$libraries,
  debian_name(lacking(task$packages))
))
install_from_cran(package_name(lacking(task$packages)))
install_newest(task$newest)
if (isTRUE(task$boost)) install_boost()

still <- c(lacking(task$packages), names(absent(task$programs)))
if (length(still) > 0) stop("Please install ", toString(still), call. = FALSE)

# Knits vignettes/sources/*.Rmd into the vignettes that ship, which then hold only results.
#   Rscript tools/precompute.R full|quick [folder of the papers' data] [names of sources]
# "quick" runs each source on short chains and throws the result away.

arguments <- commandArgs(TRUE)
quick <- arguments[1] == "quick"
folder <- c(arguments[-1], "")[1]
source("tools/paper-data.R")
source("vignettes/sources/helpers.R")
folder <- check_data_folder(folder)

sources <- list.files(normalizePath("vignettes/sources"), "[.]Rmd$", full.names = TRUE)
if (length(arguments) > 2) {
  sources <- file.path(normalizePath("vignettes/sources"), paste0(arguments[-(1:2)], ".Rmd"))
}
setwd(if (quick) tempdir() else "vignettes")

for (path in sources) {
  knitr::opts_knit$set(root.dir = getwd())
  knitr::opts_chunk$set(
    collapse = TRUE, comment = "#>", error = FALSE, dpi = 90, fig.width = 7, fig.height = 7,
    fig.path = paste0("figures/", sub("[.]Rmd$", "-", basename(path)))
  )
  options(width = 100, digits = 7, knitr.kable.NA = "")
  knitr::knit(path, basename(path), quiet = quick, envir = new.env())
  cat("Knitted", basename(path), if (quick) "on short chains", "\n")
}

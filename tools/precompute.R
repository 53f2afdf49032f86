# Knits vignettes/sources/_*.Rmd into the vignettes that ship, which then hold only results. The
# underscore keeps pkgdown from taking a source for an article.
#   Rscript tools/precompute.R full|quick [folder of the papers' data] [names of sources]
#
# The code that a reader sees runs in an environment of its own, so that it cannot come to depend on
# a hidden chunk. A paper's vignette runs no fit: it shows what `make replication` wrote.
# "quick" throws the result away. It has short chains, quick runs of the papers' scripts, and any
# chunk labelled "quick", which may shorten the visible code further.

source("tools/replication-results.R")
results <- normalizePath("build/replication", mustWork = FALSE)

arguments <- commandArgs(TRUE)
quick <- arguments[1] == "quick"
given <- c(arguments[-1], "")[1]
Sys.setenv(CORBAYES_DATA = if (nzchar(given)) normalizePath(given, mustWork = TRUE) else "")

paths <- list.files(normalizePath("vignettes/sources"), "[.]Rmd$", full.names = TRUE)
if (length(arguments) > 2) {
  paths <- file.path(normalizePath("vignettes/sources"), sprintf("_%s.Rmd", arguments[-(1:2)]))
}

shorten_chains <- function() {
  core <- asNamespace("corbayes")
  sample_fit <- core$sample_fit
  utils::assignInNamespace("sample_fit", ns = "corbayes", function(spec, settings) {
    settings[c("automatic", "draws", "stride")] <- list(FALSE, 20L, 1L)
    core$without_convergence_warning(sample_fit(spec, core$with_lengths(settings, 20L, 1L)))
  })
}

# Each figure is in the tarball twice, and a palette takes two thirds off its size.
reduce_colours <- function(pictures) {
  for (picture in shQuote(pictures)) {
    stopifnot(system2("pngquant", c("--force --nofs --strip --ext .png 64", picture)) == 0)
  }
}

knit_source <- function(path, quick) {
  name <- sub("^_", "", basename(path))
  visible <- new.env(parent = globalenv())
  figures <- paste0("figures/", sub("[.]Rmd$", "-", name))
  unlink(Sys.glob(paste0(figures, "*.png")))
  hidden <- list2env(list(quick = quick), parent = visible)
  hidden$replicated <- function(paper) {
    replication_results(paper, if (quick) quick_replication(paper) else results, figures)
  }
  knitr::render_markdown()
  knitr::knit_hooks$set(evaluate = function(code, envir, ...) {
    chunk <- knitr::opts_current$get()
    shown <- (chunk$echo && chunk$include) || chunk$label == "quick"
    evaluate::evaluate(code, if (shown) visible else hidden, ...)
  })
  knitr::opts_knit$set(root.dir = getwd())
  knitr::opts_chunk$set(
    collapse = TRUE, comment = "#>", error = FALSE, dpi = 90, fig.width = 7, fig.height = 7,
    fig.path = figures
  )
  options(width = 100, digits = 7, knitr.kable.NA = "")
  knitr::knit(text = readLines(path), output = name, quiet = TRUE, envir = hidden)
  if (!quick) reduce_colours(Sys.glob(paste0(figures, "*.png")))
  cat("Knitted", name, if (quick) "on short chains", "\n")
}

setwd(if (quick) tempdir() else "vignettes")
if (quick) shorten_chains()
# A vignette leaves nothing behind for the next.
for (path in paths) {
  before <- list(objects = c(ls(), "before"), packages = search())
  knit_source(path, quick)
  rm(list = setdiff(ls(), before$objects))
  for (name in setdiff(search(), before$packages)) detach(name, character.only = TRUE)
}

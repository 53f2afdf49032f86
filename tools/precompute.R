# Knits vignettes/sources/_*.Rmd into the vignettes that ship, which then hold only results. The
# underscore keeps pkgdown from taking a source for an article.
#   Rscript tools/precompute.R full|quick [folder of the papers' data] [names of sources]
#
# The code that a reader sees runs in an environment of its own, so that it cannot come to depend on
# a hidden chunk. "quick" throws the result away. It has short chains, two `replicates`, and any
# chunk labelled "quick", which may shorten the visible code further.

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

knit_source <- function(path, quick) {
  name <- sub("^_", "", basename(path))
  visible <- new.env(parent = globalenv())
  hidden <- list2env(list(quick = quick), parent = visible)
  knitr::render_markdown()
  knitr::knit_hooks$set(evaluate = function(code, envir, ...) {
    chunk <- knitr::opts_current$get()
    shown <- (chunk$echo && chunk$include) || chunk$label == "quick"
    evaluate::evaluate(code, if (shown) visible else hidden, ...)
  })
  knitr::opts_knit$set(root.dir = getwd())
  knitr::opts_chunk$set(
    collapse = TRUE, comment = "#>", error = FALSE, dpi = 90, fig.width = 7, fig.height = 7,
    fig.path = paste0("figures/", sub("[.]Rmd$", "-", name))
  )
  options(width = 100, digits = 7, knitr.kable.NA = "")
  text <- readLines(path)
  if (quick) text <- sub("^replicates <- [0-9]+$", "replicates <- 2", text)
  knitr::knit(text = text, output = name, quiet = TRUE, envir = hidden)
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

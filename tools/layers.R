# Fails unless calls in R/ and includes in src/ run in one direction: Rscript tools/layers.R

# A file may use its own layer and those before it.
r_layers <- c(
  "RcppExports", "corbayes", "utils", "intake", "margin", "prior", "model", "store", "run", "fit",
  "result", "term", "plot", "network", "temporal", "trial", "risk"
)
core_layers <- c("state", "math", "graph", "priors", "models", "chain", "geweke", ".")

definitions <- function(file) {
  assigned <- Filter(
    function(expr) is.call(expr) && identical(expr[[1]], as.name("<-")), parse(file)
  )
  stats::setNames(lapply(assigned, `[[`, 3), vapply(assigned, function(x) deparse(x[[2]]), ""))
}

r_faults <- function(files = list.files("R", "[.]R$", full.names = TRUE)) {
  layer <- match(sub("[-.].*", "", basename(files)), r_layers)
  defined <- lapply(files, definitions)
  home <- stats::setNames(rep(seq_along(files), lengths(defined)), unlist(lapply(defined, names)))
  upward <- lapply(seq_along(files), function(k) {
    used <- lapply(defined[[k]], function(value) {
      codetools::findGlobals(as.function(list(value)))
    })
    used <- intersect(unlist(used), names(home))
    later <- used[which(layer[home[used]] > layer[k])]
    sprintf("%s uses %s, of the later %s", files[k], later, files[home[later]])
  })
  c(sprintf("%s has the prefix of no layer", files[is.na(layer)]), unlist(upward))
}

core_faults <- function(files = list.files("src", "[.](cpp|h)$", recursive = TRUE)) {
  layer <- function(path) match(sub("/.*", "", dirname(path)), core_layers)
  upward <- lapply(files[!startsWith(files, "units/")], function(file) {
    lines <- grep("^#include \"", readLines(file.path("src", file)), value = TRUE)
    included <- intersect(sub(".*\"(.*)\".*", "\\1", lines), files)
    knows_prior <- startsWith(file, "models/") & grepl("^priors/.*/", included)
    later <- layer(included) > layer(file) | knows_prior
    sprintf("src/%s includes %s", file, included[later])
  })
  unlist(upward)
}

test_faults <- function(files = list.files("tests/testthat", "^test-")) {
  prefix <- sub("^test-([a-z]+).*", "\\1", files)
  sprintf("tests/testthat/%s has the prefix of no layer", files[!prefix %in% r_layers])
}

# Outside its own files, a margin is asked, and never compared with a name.
margin_faults <- function(files = list.files("R", "[.]R$", full.names = TRUE)) {
  unlist(lapply(files[!startsWith(basename(files), "margin-")], function(file) {
    lines <- grep("margins(\\[.*\\])? *(==|!=|%in%)|switch\\(\\S*margins", readLines(file))
    sprintf("%s:%d tests the name of a margin", file, lines)
  }))
}

faults <- c(r_faults(), core_faults(), test_faults(), margin_faults())
writeLines(faults)
quit(status = as.integer(length(faults) > 0))

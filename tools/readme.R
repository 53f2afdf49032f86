# Runs each R example of the README in a session of its own, and saves its last plot.
#   Rscript tools/readme.R <folder for the pictures>

folder <- commandArgs(TRUE)[1]
lines <- readLines("README.md")
for (first in which(lines == "```r")) {
  code <- lines[seq(first + 1, first + match("```", lines[-seq_len(first)]) - 1)]
  # The picture is the next one that the README names.
  picture <- grep("man/figures/", lines[-seq_len(first)], value = TRUE)[1]
  name <- sub('.*man/figures/([^"]+)".*', "\\1", picture)
  path <- deparse(file.path(folder, name))
  script <- tempfile(fileext = ".R")
  writeLines(con = script, c(
    "options(warn = 2)", "pdf(NULL)", code,
    sprintf("ggplot2::ggsave(%s, width = 5.2, height = 4.2, dpi = 100)", path)
  ))
  if (system2("Rscript", script) != 0) stop("The README's example for ", name, " failed.")
}

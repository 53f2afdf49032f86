# Runs each case beside its peer, on one core, and prints the ratios.
#   Rscript bench/run.R [folder of the papers' data] [names of cases]

library(corbayes)
source("tools/paper-data.R")
source("bench/measure.R")
source("bench/processes.R")
source("bench/stan.R")

options(width = 170)
arguments <- commandArgs(TRUE)
folder <- check_data_folder(c(arguments, "")[1])
cases <- gsub("^case-|[.]R$", "", list.files("bench", "^case-.*[.]R$"))
if (length(arguments) > 1) cases <- match.arg(arguments[-1], cases, several.ok = TRUE)

cat(R.version.string, "with corbayes", format(packageVersion("corbayes")), "\n")
if (is.null(folder)) cat("No data folder was named: these are the shipped stand-ins.\n")
for (case in cases) {
  cat("\nCase", case, "\n")
  run_case <- source(file.path("bench", paste0("case-", case, ".R")), local = new.env())$value
  seconds <- system.time(found <- run_case(folder))[["elapsed"]]
  print(found, digits = 3, row.names = FALSE)
  cat("The case took", round(seconds), "s.\n")
}

# What a paper's script wrote, in the forms that its vignette shows.

source(system.file("papers", "helpers.R", package = "corbayes"))

replication_script <- function(paper) {
  system.file("replication", paste0(paper, ".R"), package = "corbayes", mustWork = TRUE)
}

# The folder of a quick run of the script.
quick_replication <- function(paper) {
  folder <- tempfile()
  dir.create(folder)
  log <- file.path(folder, "log")
  arguments <- c(shQuote(replication_script(paper)), "--quick")
  status <- withr::with_dir(folder, system2("Rscript", arguments, stdout = log, stderr = log))
  if (status != 0) stop(paper, " failed:\n", paste(readLines(log), collapse = "\n"), call. = FALSE)
  folder
}

# The run's `agreement` and `command` as Markdown, and functions that give a `table` or a `figure`.
# A figure is copied to a path that starts with `figures`. The script's sections become chunks,
# which the vignette shows by their labels.
replication_results <- function(paper, folder, figures) {
  path <- function(item, extension) file.path(folder, paste0(paper, "-", item, ".", extension))
  read_table <- function(item) utils::read.csv(path(item, "csv"), check.names = FALSE)
  script <- replication_script(paper)
  run <- if (file.exists(path("run", "csv"))) read_table("run")
  if (!identical(run$script, unname(tools::md5sum(script)))) {
    stop("This script has no results yet. Run: make replication ONLY=", paper, call. = FALSE)
  }
  knitr::read_chunk(script)
  list(
    table = read_table, command = replication_command(paper, run),
    agreement = knitr::kable(
      read_table("agreement"),
      col.names = c("Item", "The paper", "Ours", "Data", "Verdict")
    ),
    figure = function(item, caption) {
      copy <- paste0(figures, item, ".png")
      dir.create(dirname(copy), showWarnings = FALSE)
      stopifnot(file.copy(path(item, "png"), copy))
      sprintf("![%s](%s)", caption, copy)
    }
  )
}

replication_command <- function(paper, run) {
  paste(
    sep = "\n",
    sprintf(
      "Every result here is from one run of this command, which took %s minutes on %s %s, with",
      number(ceiling(run$minutes)), run$cores, ngettext(run$cores, "core", "cores")
    ),
    sprintf("corbayes %s in R %s.", run$corbayes, run$r), "", "```sh",
    "scripts=$(Rscript -e 'cat(system.file(\"replication\", package = \"corbayes\"))')",
    sprintf('Rscript "$scripts/%s.R"%s', paper, if (run$papers_data) " --data=FOLDER" else ""),
    "```", "",
    "It writes the tables as CSV and the figures as PNG in the working folder, and continues if it",
    "is run again after an interruption. With `--quick` it has short chains, and takes under a",
    "minute. The code below is part of it. There `fit_in(run, f, ...)` calls `f(...)`, and",
    "`saved_step()` keeps a result in case the run is interrupted."
  )
}

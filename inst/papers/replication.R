# What the scripts in ../replication share: their options, their progress and their output.

source(system.file("papers", "helpers.R", package = "corbayes"), local = TRUE)
source(system.file("papers", "data.R", package = "corbayes"), local = TRUE)

# The settings of a run: its `name`, whether it is `quick`, the `folder` of the paper's data or
# NULL, the `script`'s checksum, and the folder that holds its `progress`. That is named after the
# script, the data and the package's code, so a run continues only its own work.
start_replication <- function(name, arguments = commandArgs(trailingOnly = TRUE)) {
  is_data <- grepl("^--data=.", arguments)
  unknown <- arguments[!is_data & arguments != "--quick"]
  if (length(unknown) > 0 || sum(is_data) > 1) {
    stop(
      "Cannot use ", toString(c(unknown, arguments[is_data][-1])), ". The usage is: Rscript ", name,
      ".R [--quick] [--data=FOLDER]",
      call. = FALSE
    )
  }
  run <- list(
    name = name, quick = "--quick" %in% arguments,
    folder = check_data_folder(c(sub("^--data=", "", arguments[is_data]), "")[1])
  )
  # Rscript writes each space of the script's path as "~+~".
  script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
  run$script <- c(unname(tools::md5sum(gsub("~+~", " ", script, fixed = TRUE))), NA)[1]
  tables <- if (!is.null(run$folder)) {
    list.files(run$folder, "[.](csv|zip)$", full.names = TRUE, ignore.case = TRUE)
  }
  installed <- system.file(c("R", "libs", "papers"), package = "corbayes")
  code <- list.files(installed, full.names = TRUE, recursive = TRUE)
  key <- rlang::hash(list(run$quick, run$script, unname(tools::md5sum(c(tables, code)))))
  run$progress <- paste0(name, "-progress-", substr(key, 1, 8))
  if (dir.exists(run$progress)) {
    message("Continuing from ", run$progress)
  } else if (!dir.create(run$progress, showWarnings = FALSE)) {
    stop("Cannot write in the folder ", getwd(), call. = FALSE)
  }
  options(warn = 1)
  run
}

# The `value` of one step, which is computed under a fixed seed unless an earlier run saved it.
saved_step <- function(run, label, value) {
  path <- file.path(run$progress, paste0(rlang::hash(label), ".rds"))
  if (file.exists(path)) {
    message("Already done: ", label)
    return(readRDS(path)$value)
  }
  message(format(Sys.time(), "%H:%M:%S "), label)
  # The warnings of a quick run would all say that its chains are short.
  shown <- if (run$quick) suppressWarnings else identity
  seconds <- system.time(withr::with_seed(1, shown(value)), gcFirst = FALSE)[["elapsed"]]
  saveRDS(list(value = value, seconds = seconds), paste0(path, ".partial"))
  file.rename(paste0(path, ".partial"), path)
  value
}

# As run_grid() for each cell and replicate, in at most 20 steps.
saved_simulation <- function(run, label, cells, replicates, job) {
  grid <- merge(cells, list(replicate = seq_len(replicates)))
  count <- if (run$quick) 1 else min(replicates, 20)
  batches <- split(grid, ceiling(grid$replicate * count / replicates))
  do.call(rbind, lapply(seq_len(count), function(batch) {
    step <- paste0(label, ", part ", batch, " of ", count)
    saved_step(run, step, run_grid(batches[[batch]], job, seed = batch))
  }))
}

# The result of `fitter`, whose chains are short in a quick run.
fit_in <- function(run, fitter, ...) {
  arguments <- list(...)
  if (run$quick) {
    arguments[c("chains", "warmup", "draws", "thin", "effort")] <- list(1, 90, 300, 1, 1)
  }
  quietly(do.call(fitter, arguments))
}

output_file <- function(run, item, extension) {
  path <- paste0(run$name, "-", item, ".", extension)
  message("Writing ", path)
  path
}

save_table <- function(run, item, table) {
  table[] <- lapply(table, function(x) if (is.double(x) && !is.object(x)) signif(x, 7) else x)
  utils::write.csv(table, output_file(run, item, "csv"), row.names = FALSE, na = "")
}

save_convergence <- function(run, fits) {
  converged <- vapply(fits, corbayes::is_converged, NA)
  save_table(run, "convergence", data.frame(fit = names(fits), converged))
}

# The sizes are in inches.
save_figure <- function(run, item, plot, width, height) {
  path <- output_file(run, item, "png")
  ggplot2::ggsave(path, plot, width = width, height = height, dpi = 90, bg = "white")
}

span <- function(x, digits = 2) paste(number(range(x), digits), collapse = " to ")

listed <- function(x, digits = 2) toString(number(x, digits))

# Whether a result of the paper holds is unknown on other data.
on_papers_data <- function(run, holds) if (is.null(run$folder)) NA else holds

# A row of the table of agreement. The verdict is `met` if the paper's result `holds` here, and
# otherwise "differs". A result that `holds` as NA cannot be judged on the data of this run.
agreement <- function(item, paper, ours, data, holds = TRUE, met = "agrees") {
  verdict <- if (is.na(holds)) "not judged" else if (holds) met else "differs"
  data.frame(item, paper, ours, data, verdict)
}

# Writes the rows of agreement and what this run was, and deletes its progress.
finish_replication <- function(run, ...) {
  rows <- rbind(...)
  if (run$quick) rows$verdict[rows$verdict != "not reproduced"] <- "not judged"
  save_table(run, "agreement", rows)
  steps <- list.files(run$progress, "[.]rds$", full.names = TRUE)
  save_table(run, "run", data.frame(
    corbayes = format(utils::packageVersion("corbayes")), r = format(getRversion()),
    script = run$script, quick = run$quick, papers_data = !is.null(run$folder),
    cores = parallelly::availableCores(),
    minutes = sum(vapply(steps, function(path) readRDS(path)$seconds, 0)) / 60
  ))
  unlink(run$progress, recursive = TRUE)
  message(paste0(format(rows$item), "  ", rows$verdict, collapse = "\n"))
}

# A checkpoint is an RDS file of a list: the format version, what identifies the run, its chains,
# the `scales` of its priors, the lengths of its current `stage` if they are automatic, and the
# format that it `began_in` if that had other defaults. A fit and its continuations by resume() may
# share a file, whose `others` are then such lists for all but the latest.

checkpoint_interval <- function() {
  check_positive(getOption("corbayes.checkpoint_seconds", 60), "corbayes.checkpoint_seconds")
}

check_checkpoint_path <- function(path) {
  if (is.null(path)) {
    return(NULL)
  }
  if (!rlang::is_string(path) || !nzchar(path) || dir.exists(path)) {
    abort_value("checkpoint", "NULL or the name of a file", path)
  }
  if (!dir.exists(dirname(path))) {
    abort_input(
      "`checkpoint` is in the folder ", quote_names(dirname(path)), ", which does not exist."
    )
  }
  path.expand(path)
}

# The parts are named as a refusal names them. An automatic run has the default lengths here, so its
# call also takes a checkpoint that release 1 wrote with them. A continuation has the iterations
# that it `continues` from.
run_identity <- function(spec, settings) {
  if (settings$automatic) settings[c("warmup", "thin")] <- list(1000L, 1L)
  priors <- grep("prior$", names(spec), value = TRUE)
  # The recipes of a formula hold environments, and the designs that they made are compared instead.
  data <- spec$data[setdiff(names(spec$data), c("formula", "source", "measures"))]
  data$terms <- without_recipes(data[["terms"]])
  run <- c("chains", "warmup", "draws", "thin", "stride", "init", "seed", "continues")
  list(
    model = c(list(class(spec)), spec[setdiff(names(spec), c(priors, "data", outcomes_of_run))]),
    data = c(data, list(has_common_mean(spec))), priors = unclass(spec)[priors],
    settings = settings[intersect(run, names(settings))]
  )
}

# The fields of a specification that say how it was called, or follow from the others.
outcomes_of_run <- c(
  "format_version", "began_in", "label", "call", "arg", "notes", "term_notes", "scales",
  "variables", "settings", "seconds", "failures", "cap_factor"
)

# Renaming within a folder is atomic.
write_checkpoint <- function(spec, settings, chains) {
  path <- settings$checkpoint
  if (is.null(path)) {
    return(invisible())
  }
  saved <- c(
    list(format_version = fit_format_version, chains = chains), run_identity(spec, settings)
  )
  if (settings$automatic) {
    saved$stage <- c(settings[c("warmup", "thin")], least_work = settings$goal$least_work)
  }
  saved$scales <- spec$scales
  saved$began_in <- spec$began_in
  saved$others <- settings$other_runs
  partial <- paste0(path, ".partial")
  on.exit(unlink(partial))
  failure <- rlang::catch_cnd(classes = c("warning", "error"), {
    saveRDS(structure(saved, class = "corbayes_checkpoint"), partial, compress = FALSE)
    file.rename(partial, path)
  })
  if (is.null(failure)) {
    return(invisible())
  }
  message <- paste0(
    "The checkpoint ", quote_names(path), " was not written: ", conditionMessage(failure)
  )
  # Before any work is done it is best to stop; afterwards, to go on.
  if (chains[[1]]$state$iteration == 0) abort_input(message)
  rlang::warn(message, class = "corbayes_checkpoint_warning")
}

refuse_checkpoint <- function(path, ...) {
  abort_input(
    "The file ", quote_names(path), " ", ..., ". Give another `checkpoint`, or delete it."
  )
}

# The runs in a file, the latest first.
read_checkpoint <- function(path) {
  if (is.null(path) || !file.exists(path)) {
    return(NULL)
  }
  saved <- tryCatch(readRDS(path), warning = function(w) NULL, error = function(e) NULL)
  if (!inherits(saved, "corbayes_checkpoint")) {
    refuse_checkpoint(path, "is not a checkpoint of corbayes")
  }
  if (saved$format_version > fit_format_version) {
    refuse_checkpoint(path, "is from a later version of corbayes")
  }
  runs <- c(list(replace(saved, "others", list(NULL))), saved$others)
  lapply(runs, migrate_checkpoint_identity)
}

# The names of the parts in which a `saved` run differs from this one.
run_differences <- function(saved, spec, settings) {
  if (!settings$seeded) settings$seed <- saved$settings$seed
  identity <- run_identity(spec, settings)
  if (saved$format_version < 3) identity <- earlier_identity(identity, spec)
  differs <- !mapply(identical, identity, saved[names(identity)])
  if (!settings$automatic && !is.null(saved$stage)) differs[["settings"]] <- TRUE
  names(which(differs))
}

# A list of the one of `runs` that is this run, in the current format, as `saved`, and the `others`.
# A continuation may join a file that has only other runs of the same model and seed.
matched_checkpoint <- function(runs, spec, settings) {
  differences <- lapply(runs, run_differences, spec, settings)
  own <- which(lengths(differences) == 0)[1]
  if (!is.na(own)) {
    return(list(saved = whole_checkpoint(runs[[own]], spec), others = runs[-own]))
  }
  related <- identical(differences[[1]], "settings") && runs[[1]]$settings$seed == settings$seed
  if (is.null(settings$continues) || !related) {
    refuse_checkpoint(
      settings$checkpoint, "is the checkpoint of a run that differs in its ",
      toString(differences[[1]])
    )
  }
  list(others = runs)
}

whole_checkpoint <- function(saved, spec) {
  require_parts(saved, "chains", "The checkpoint")
  for (chain in saved$chains) {
    require_parts(chain, c("state", "kept", "error"), "The checkpoint")
    lapply(parts_of(chain), require_parts, c("families", "size", "value", "sums"), "The checkpoint")
    check_state(chain$state)
  }
  migrate_checkpoint(saved, spec)
}

# The settings with which a call takes up its checkpoint. A run of a fixed length stays so.
checkpoint_stage <- function(saved, settings) {
  settings$seed <- saved$settings$seed
  if (is.null(saved$stage)) {
    return(replace(settings, "automatic", FALSE))
  }
  if (is.null(settings$continues)) settings <- first_stage(settings)
  if (!is.null(settings$goal)) settings$goal$least_work <- saved$stage$least_work
  with_lengths(settings, saved$stage$warmup, saved$stage$thin)
}

# A checkpoint is an RDS file of a list: the format version, what identifies the run, its chains,
# the `scales` of its priors, the lengths of its current `stage` if they are automatic, and the
# format that it `began_in` if that had other defaults.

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
# call also takes a checkpoint that release 1 wrote with them.
run_identity <- function(spec, settings) {
  if (settings$automatic) settings[c("warmup", "thin")] <- list(1000L, 1L)
  list(
    model = c(list(class(spec), spec$margins, spec$fixed_sd), spec$by, spec$design),
    data = c(
      list(spec$data$y, spec$data$x, spec$data$scatter, spec$n, spec$variables$names),
      if (!is.null(spec$by)) list(spec$data$group, has_common_mean(spec))
    ),
    priors = list(spec$prior, spec$margin_prior, spec$volatility_prior),
    settings = settings[c("chains", "warmup", "draws", "thin", "stride", "init", "seed")]
  )
}

# Renaming within a folder is atomic.
write_checkpoint <- function(spec, settings, chains) {
  path <- settings$checkpoint
  if (is.null(path)) {
    return(invisible())
  }
  saved <- c(
    list(format_version = fit_format_version, chains = chains), run_identity(spec, settings)
  )
  if (settings$automatic) saved$stage <- settings[c("warmup", "thin")]
  saved$scales <- spec$scales
  saved$began_in <- spec$began_in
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
  migrate_checkpoint_identity(saved)
}

# The checkpoint in the current format, if it is whole and is of this run.
matched_checkpoint <- function(saved, spec, settings) {
  if (!settings$seeded) settings$seed <- saved$settings$seed
  identity <- run_identity(spec, settings)
  differs <- !mapply(identical, identity, saved[names(identity)])
  if (!settings$automatic && !is.null(saved$stage)) differs[["settings"]] <- TRUE
  if (any(differs)) {
    refuse_checkpoint(
      settings$checkpoint, "is the checkpoint of a run that differs in its ",
      toString(names(which(differs)))
    )
  }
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
  with_lengths(first_stage(settings), saved$stage$warmup, saved$stage$thin)
}

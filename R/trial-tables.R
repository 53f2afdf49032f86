# The tables in which users set something by patient, arm or time.

# The `id`, `arm`, `time` and `outcome` of each row of `table` as numbers, for those that it has. A
# key's column is named as in the data, or by the key. The attribute "columns" has those names.
table_keys <- function(fit, design, table, arg) {
  recipe <- fit$data$formula
  ids <- design$ids
  # Wide data name their units in any column that has a different value for each.
  if (!design$rows$shared) {
    shared <- design$frame[intersect(names(design$frame), names(table))]
    recipe$id <- utils::head(names(Filter(Negate(anyDuplicated), shared)), 1)
    if (length(recipe$id) == 1) ids <- as_labels(shared[[recipe$id]])
  }
  columns <- Filter(length, lapply(list(
    id = c(recipe$id, "id", "unit"), arm = c(design$arm, "arm"), time = c(recipe$time, "time"),
    outcome = if (length(design$outcomes) > 1) "outcome"
  ), function(names) utils::head(intersect(names, names(table)), 1)))
  keys <- Map(function(key, column) {
    switch(key,
      id = known_places(table, column, ids, arg, "patient"),
      time = known_places(table, column, design$time_labels, arg, "time"),
      outcome = known_places(table, column, design$outcomes, arg, "outcome"),
      arm = if (!is.null(design$arms)) {
        given <- exact_values(table[[column]])
        arm_numbers(given, design$arms, design$arm_values, paste0("`", arg, "` names "))
      }
    )
  }, names(columns), columns)
  structure(keys, columns = unlist(columns))
}

# The shift of each unit's mean at each time, as a matrix.
delta_shifts <- function(fit, design, delta) {
  shifts <- array(0, dim(design$rows$y))
  if (is.matrix(delta) && !is.null(rownames(delta)) && !is.null(colnames(delta))) {
    delta <- stats::setNames(as.data.frame.table(delta), c("arm", "time", "delta"))
  }
  if (is.numeric(delta) && rlang::is_named(delta)) {
    key <- if (all(names(delta) %in% setdiff(design$time_labels, design$arms))) "time" else "arm"
    delta <- stats::setNames(data.frame(names(delta), unname(delta)), c(key, "delta"))
  }
  if (!is.data.frame(delta)) {
    if (!is_numbers(delta)) abort_value("delta", "one number, or a table by arm and time", delta)
    if (delta == 0) {
      return(shifts)
    }
    delta <- data.frame(delta = delta)
  }
  require_predictors(fit, "`delta`")
  keys <- delta_keys(fit, design, delta)
  places <- list(
    id = row(shifts), arm = as.integer(design$arms)[row(shifts)], time = design$visit[col(shifts)],
    outcome = design$outcome[col(shifts)]
  )
  label <- function(numbers, count) Reduce(paste, numbers[names(keys)], character(count))
  shifts[] <- delta$delta[match(label(places, length(shifts)), label(keys, nrow(delta)))]
  if (!any(c("id", "arm") %in% names(keys))) shifts[design$in_reference, ] <- 0
  shifts <- replace(shifts, is.na(shifts), 0)
  if ("id" %in% names(keys)) warn_if_gaps_shifted(design, shifts, timed = "time" %in% names(keys))
  shifts
}

# A shift applies after the last visit. One that names a patient's earlier gap, or a patient who has
# only gaps, was meant for those.
warn_if_gaps_shifted <- function(design, shifts, timed) {
  meant <- timed | design$last == ncol(shifts)
  ignored <- is.na(design$observed) & col(shifts) <= design$last & shifts != 0 & meant
  if (any(ignored)) {
    warn_input(
      "strategy", "`delta` is not applied to the patient ",
      quote_names(design$ids[rowSums(ignored) > 0]), " at a missed visit that comes before the ",
      "last one attended. Such gaps stay missing at random."
    )
  }
}

delta_keys <- function(fit, design, table) {
  if (!is.numeric(table[["delta"]]) || !all(is.finite(table$delta))) {
    abort_input("`delta` must be a finite number, or a table with those in its column `delta`.")
  }
  keys <- table_keys(fit, design, table, "delta")
  strange <- setdiff(names(table), c("delta", attr(keys, "columns")))
  if (length(strange) > 0) {
    abort_input(
      "`delta` has the column ", quote_names(strange), ". Beside `delta` it may have `arm`, ",
      "`time` and `id`, or the data's names for them."
    )
  }
  if ("arm" %in% names(keys) && is.null(design$arms)) abort_input("This `delta` needs `arm`.")
  if (!any(c("id", "arm") %in% names(keys)) && is.null(design$references)) {
    abort_input("`delta` shifts the arms outside the reference, so it needs `arm` and `reference`.")
  }
  if (anyDuplicated(Reduce(paste, keys, character(nrow(table))))) {
    abort_input("`delta` has more than one row for the same patients and time.")
  }
  keys
}

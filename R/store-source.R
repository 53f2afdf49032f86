# The user's own rows, which a fit from a formula keeps as intake() describes.

# A fit of format 1 kept none. `use` names what needs them.
source_of <- function(fit, use) {
  source <- fit$data$source %||% abort_undefined(
    use, " needs the columns of `data`, which a fit by corbayes 0.1 does not keep. Refit it with ",
    "`update(fit)`."
  )
  # A matrix of one column, as scale() leaves, is that column, unless the formula indexes it.
  if (!"[" %in% all.names(fit$data$formula$formula)) {
    single <- vapply(source$frame, function(column) is.array(column) && NCOL(column) == 1, NA)
    source$frame[single] <- lapply(source$frame[single], as.vector)
  }
  source
}

# For long data, the cell of each of those rows in a table of `units` by times.
source_cells <- function(fit, units) {
  long_cells(fit$data$source$frame, fit$data$formula, units)
}

source_responses <- function(fit) {
  fit$data$y[source_cells(fit, rownames(fit$data$y))]
}

# Those of the user's rows that are in the group `by`.
group_source <- function(source, by) {
  if (is.null(source$by)) {
    return(source)
  }
  own <- which(as.integer(source$by) == match_labels(by, levels(source$by)))
  list(frame = take_frame(source$frame, own), by = source$by[own])
}

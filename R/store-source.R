# The user's own rows, which a fit from a formula keeps as intake() describes.

# A fit of format 1 kept none. `use` names what needs them.
source_of <- function(fit, use) {
  fit$data$source %||% abort_undefined(
    use, " needs the columns of `data`, which a fit by corbayes 0.1 does not keep. Refit it with ",
    "`update(fit)`."
  )
}

# For long data, the cell of each of those rows in a table of `units` by times.
source_cells <- function(fit, units) {
  recipe <- fit$data$formula
  frame <- fit$data$source$frame
  match(as.character(frame[[recipe$id]]), units) +
    length(units) * (match(as.character(frame[[recipe$time]]), recipe$times) - 1)
}

source_responses <- function(fit) {
  fit$data$y[source_cells(fit, rownames(fit$data$y))]
}

# The margin for each type of variable in a network.

# An ordinal variable with many levels is left to its ranks, which need no cutpoints.
type_margins <- function(types, columns) {
  long <- lengths(lapply(columns, function(x) unique(x[!is.na(x)]))) > most_numeric_levels
  margins <- unname(replace(types, types == "continuous", "normal"))
  replace(margins, types == "count" | (types == "ordinal" & long), "adjusted_rank")
}

# A `coding` for intake(). What it learns has the attributes "types" and "margins".
type_learner <- function(given) {
  function(columns, labels, arg) {
    types <- column_types(columns, labels, given, arg)
    margins <- type_margins(types, columns)
    leveled <- margins_have(list(margins = margins), "has_levels")
    columns[leveled] <- lapply(columns[leveled], as_leveled)
    learn <- coding_learner(margins) %||% function(columns, ...) vector("list", length(columns))
    structure(learn(columns, labels, arg), types = types, margins = margins)
  }
}

# Text and fractions can be levels too. Text is sorted alike in every locale.
as_leveled <- function(column) {
  if (is.character(column) || (is.numeric(column) && !is_whole(column[!is.na(column)]))) {
    (if (is.numeric(column)) as.ordered else identity)(label_factor(column))
  } else if (is.factor(column) && !is.ordered(column)) {
    droplevels(column)
  } else {
    column
  }
}

# The levels of a fit's binary and ordinal outcomes, as results give them.

variable_coding <- function(fit, j) {
  fit$data$coding[[min(j, length(fit$data$coding))]]
}

# Two levels are failure and success, unless they have numbers of their own among ordinal outcomes.
is_success_coded <- function(fit, j) {
  declared <- declared_levels(variable_coding(fit, j))
  unnumbered <- length(declared) == 2 && anyNA(suppressWarnings(as.numeric(declared)))
  margin <- margin_of(fit, j)
  all_binary <- all(c(fit$data$levels, fit$data$most_levels) <= 2)
  margin$success || (margin$has_levels && (all_binary || unnumbered))
}

# The numbers that stand for variable j's levels; with `unseen`, for all its coded_levels().
level_values <- function(fit, j, unseen = FALSE) {
  coding <- variable_coding(fit, j)
  declared <- declared_levels(coding)
  numbers <- suppressWarnings(as.numeric(declared))
  if (anyNA(numbers) || is.unsorted(numbers)) numbers <- as.double(seq_along(declared))
  values <- if (is_success_coded(fit, j)) {
    nearest_seen(coding) - 1
  } else {
    numbers[match(coded_levels(coding), declared)]
  }
  if (unseen) values else values[seq_along(coding)]
}

# A table of responses, with those numbers in place of the codes.
decoded <- function(fit, y) {
  for (j in seq_len(ncol(y))) {
    if (!is.null(variable_coding(fit, j))) y[, j] <- level_values(fit, j, TRUE)[y[, j] + 1]
  }
  y
}

# The inverse of decoded().
encoded <- function(fit, y) {
  for (j in seq_len(ncol(y))) {
    if (!is.null(variable_coding(fit, j))) y[, j] <- match(y[, j], level_values(fit, j, TRUE)) - 1
  }
  y
}

# What variable j's levels are called, by their value labels where they have them.
level_names <- function(fit, j) {
  labels <- fit$data$value_labels[[min(j, length(fit$data$value_labels))]]
  levels <- as.vector(variable_coding(fit, j))
  if (!margin_of(fit, j)$has_density && is.null(levels)) levels <- as_labels(sort(labels))
  places <- match(levels, as_labels(labels))
  replace(levels, !is.na(places), names(labels)[places[!is.na(places)]])
}

# The values that variable j can show: those of its levels, or else those that it was seen to have.
support_of <- function(fit, j) {
  y <- fit$data$y[, j]
  if (margin_of(fit, j)$has_levels) {
    level_values(fit, j)
  } else if (is.null(variable_coding(fit, j))) {
    y
  } else {
    level_values(fit, j, TRUE)[y + 1]
  }
}

# Variable j's values with the labels of its levels, in the class of any column `like` it.
as_outcome <- function(values, fit, j, like) {
  coding <- variable_coding(fit, j)
  if (is.null(coding)) {
    return(values)
  }
  labels <- coded_levels(coding)[match(values, level_values(fit, j, TRUE))]
  declared <- declared_levels(coding)
  if (is.factor(like)) {
    factor(labels, levels(like), ordered = is.ordered(like))
  } else if (is.character(utils::type.convert(declared, as.is = TRUE))) {
    factor(labels, declared, ordered = length(declared) > 2)
  } else {
    utils::type.convert(declared, as.is = TRUE)[match(labels, declared)]
  }
}

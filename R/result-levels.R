# The levels of a fit's binary and ordinal outcomes, as results give them.

variable_coding <- function(fit, j) {
  fit$data$coding[[min(j, length(fit$data$coding))]]
}

# Two levels are failure and success, unless they have numbers of their own among ordinal outcomes.
is_success_coded <- function(fit, j) {
  declared <- declared_levels(variable_coding(fit, j))
  unnumbered <- length(declared) == 2 && anyNA(suppressWarnings(as.numeric(declared)))
  fit$margins[j] == "level" && (all(fit$data$levels == 2) || unnumbered)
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

# What variable j's levels are called, by their value labels where they have them.
level_names <- function(fit, j) {
  labels <- fit$data$value_labels[[min(j, length(fit$data$value_labels))]]
  levels <- as.vector(variable_coding(fit, j))
  if (fit$margins[j] == "rank" && is.null(levels)) levels <- as.character(sort(labels))
  named <- levels %in% labels
  replace(levels, named, names(labels)[match(levels[named], labels)])
}

# A declared level that the fit never saw shares the interval of the nearest that it did. Under a
# flat Dirichlet prior on their split, each has a share in proportion to its count plus one.
# Returns `rows` with the codes of those intervals, and the `log_share` of each unit's levels.
with_shared_intervals <- function(fit, rows) {
  rows$log_share <- 0
  for (j in seq_len(ncol(rows$y))) {
    coding <- variable_coding(fit, j)
    if (is.null(attr(coding, "declared"))) next
    nearest <- nearest_seen(coding)
    counts <- 1 + tabulate(1 + if (rows$shared) fit$data$y else fit$data$y[, j], length(nearest))
    shares <- (counts / stats::ave(counts, nearest, FUN = sum))[rows$y[, j] + 1]
    rows$log_share <- rows$log_share + ifelse(is.na(shares), 0, log(shares))
    rows$y[, j] <- nearest[rows$y[, j] + 1] - 1
  }
  rows
}

format_coding <- function(fit) {
  coded <- which(fit$margins %in% c("level", "rank"))
  told <- vapply(coded, describe_levels, character(1), fit = fit)
  owners <- split(fit$variables$names[coded], factor(told, setdiff(told, "")))
  lines <- if (length(owners) == 1 && length(owners[[1]]) == fit$variables$p) {
    paste0(names(owners), ".")
  } else {
    sprintf("%s in %s.", names(owners), vapply(owners, toString, character(1), width = 60))
  }
  unseen <- any(vapply(fit$data$coding, function(x) !is.null(attr(x, "declared")), logical(1)))
  c(lines, if (unseen) "Unused levels are scored approximately, as part of the nearest used one.")
}

describe_levels <- function(j, fit) {
  names <- level_names(fit, j)
  if (length(names) == 0) {
    ""
  } else if (is_success_coded(fit, j)) {
    paste("Success is", names[2])
  } else {
    alphabetical <- is_alphabetical(declared_levels(variable_coding(fit, j)))
    paste0(
      "Levels are", if (alphabetical) ", in alphabetical order,", " ",
      paste(names, collapse = " < ")
    )
  }
}

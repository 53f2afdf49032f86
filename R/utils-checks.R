# Checks of single arguments. Each returns the value in the type that the package stores.

is_numbers <- function(x, lengths = 1L) {
  is.numeric(x) && length(x) %in% lengths && !anyNA(x)
}

check_positive <- function(x, arg, lengths = 1L, infinite = FALSE) {
  if (!is_numbers(x, lengths) || any(x <= 0) || !(infinite || all(is.finite(x)))) {
    kind <- if (infinite) "positive number" else "positive, finite number"
    count <- paste(unique(lengths), collapse = " or ")
    abort_value(arg, if (count == "1") paste("a", kind) else paste0(count, " ", kind, "s"), x)
  }
  as.double(x)
}

check_number <- function(x, arg) {
  if (!is_numbers(x) || !is.finite(x)) abort_value(arg, "a finite number", x)
  as.double(x)
}

check_count <- function(x, arg, least = 1L) {
  if (!is_numbers(x) || x != round(x) || x < least || x > .Machine$integer.max) {
    abort_value(arg, paste("a whole number from", least, "to", .Machine$integer.max), x)
  }
  as.integer(x)
}

check_probability <- function(x, arg, closed = FALSE) {
  if (!is_numbers(x) || x < 0 || x > 1 || (!closed && x %in% 0:1)) {
    abort_value(arg, if (closed) "a number from 0 to 1" else "a number strictly between 0 and 1", x)
  }
  as.double(x)
}

check_flag <- function(x, arg) {
  if (!rlang::is_bool(x)) abort_value(arg, "TRUE or FALSE", x)
  x
}

# The whole vector of `choices`, as in a default argument, stands for the first.
check_choice <- function(x, choices, arg) {
  tryCatch(rlang::arg_match0(x, choices, arg), error = function(error) {
    if (rlang::is_string(x)) abort_input(conditionMessage(error))
    abort_value(arg, paste("one of", paste0("\"", choices, "\"", collapse = ", ")), x)
  })
}

check_class <- function(x, class, arg, requirement) {
  if (is.function(x)) {
    abort_input("`", arg, "` must be ", requirement, ", not a function. Add () to call it.")
  }
  if (!inherits(x, class)) abort_value(arg, requirement, x)
  x
}

# The classes of the Matrix package, and the result of its nearPD(), as a plain matrix.
as_base_matrix <- function(x) {
  if (inherits(x, "nearPD")) x <- x$mat
  if (isS4(x) && inherits(x, "Matrix")) as.matrix(x) else x
}

check_square <- function(x, arg) {
  x <- if (is.data.frame(x)) as.matrix(x) else as_base_matrix(x)
  if (!is.matrix(x) || !is.numeric(x) || nrow(x) != ncol(x) || nrow(x) == 0) {
    abort_value(arg, "a square numeric matrix", x)
  }
  x
}

check_symmetric <- function(x, arg) {
  x <- check_square(x, arg)
  if (!all(is.finite(x))) abort_input("`", arg, "` must have no missing or infinite entries.")
  size <- sqrt(abs(diag(x)))
  if (any(abs(x - t(x)) > 1e-8 * outer(size, size))) abort_input("`", arg, "` must be symmetric.")
  (x + t(x)) / 2
}

is_positive_definite <- function(x) {
  tryCatch(is.matrix(chol(x)), error = function(error) FALSE)
}

check_positive_definite <- function(x, arg) {
  x <- check_symmetric(x, arg)
  if (!is_positive_definite(x)) abort_input("`", arg, "` must be positive definite.")
  x
}

check_unit_diagonal <- function(x, arg) {
  if (any(abs(diag(x) - 1) > 1e-8)) {
    abort_input("`", arg, "` must be a correlation matrix, with ones on its diagonal.")
  }
  x
}

# `known` lists the arguments that a misspelling may have meant.
check_no_dots <- function(..., known = character()) {
  if (...length() == 0) {
    return(invisible())
  }
  name <- c(...names(), "")[1]
  if (name %in% c(NA, "")) abort_input("An extra argument has no name. Name it, or drop it.")
  abort_unknown_argument(name, known)
}

# `advice` says, by name, what to do in place of some arguments.
abort_unknown_argument <- function(name, known, advice = character()) {
  near <- known[utils::adist(name, known) <= 2]
  hint <- if (name %in% names(advice)) {
    paste0(" ", advice[[name]])
  } else if (length(near) > 0) {
    paste0(" Did you mean ", quote_names(near[1]), "?")
  }
  abort_input("There is no argument ", quote_names(name), ".", hint)
}

# `use` says what needs a package that is only suggested.
require_package <- function(package, use) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort_input(
      use, " needs the package ", package, ". Install it with `install.packages(\"", package,
      "\")`."
    )
  }
}

# A saved list that lacks a part would otherwise be read as if the part were empty.
require_parts <- function(x, parts, subject) {
  absent <- parts[vapply(parts, function(part) is.null(x[[part]]), logical(1))]
  if (length(absent) > 0) {
    abort_input(subject, " is damaged: its field ", quote_names(absent), " is missing.")
  }
}

# Draws a seed from R's generator if there is none, so that set.seed() governs it.
check_seed <- function(seed) {
  if (is.null(seed)) {
    return(sample.int(.Machine$integer.max, 1L))
  }
  check_count(seed, "seed", least = -.Machine$integer.max)
}

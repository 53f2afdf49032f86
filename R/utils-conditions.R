# Messages are pasted, never interpolated, so that text from users stays text.

abort_input <- function(...) {
  rlang::abort(paste0(...), class = c("corbayes_input_error", "corbayes_error"), call = NULL)
}

abort_numerical <- function(...) {
  rlang::abort(paste0(...), class = c("corbayes_numerical_error", "corbayes_error"), call = NULL)
}

warn_input <- function(kind, ...) {
  rlang::warn(paste0(...), class = paste0("corbayes_", kind, "_warning"))
}

# Gives a failure inside the C++ core the package's error class.
with_core_errors <- function(expr) {
  tryCatch(expr, `C++Error` = function(error) {
    if (inherits(error, "std::invalid_argument")) {
      abort_input(sub("^(.)", "\\U\\1", conditionMessage(error), perl = TRUE), ".")
    }
    abort_numerical("The computation failed: ", conditionMessage(error), ".")
  })
}

quote_names <- function(names, most = 5L) {
  shown <- paste0("`", utils::head(names, most), "`", collapse = ", ")
  if (length(names) > most) paste0(shown, " and ", length(names) - most, " more") else shown
}

# Lines of a printed fit.
format_note <- function(...) {
  strwrap(paste0(...), 100, initial = "Note:   ", prefix = "        ")
}

# How a rejected value is named in a message.
describe <- function(x) {
  if (is.null(x)) {
    "NULL"
  } else if (is.matrix(x)) {
    paste("a", nrow(x), "x", ncol(x), mode(x), "matrix")
  } else if (is.array(x) && !is.object(x)) {
    paste("a", paste(dim(x), collapse = " x "), "array")
  } else if (is.object(x) || !is.atomic(x)) {
    paste("an object of class", class(x)[1])
  } else if (length(x) %in% 1:4) {
    paste(deparse(unname(x), control = NULL), collapse = "")
  } else {
    paste("a", mode(x), "vector of length", length(x))
  }
}

abort_value <- function(arg, requirement, x) {
  abort_input("`", arg, "` must be ", requirement, ", not ", describe(x), ".")
}

# For a result that this model does not have.
abort_undefined <- function(...) {
  classes <- c("corbayes_undefined_error", "corbayes_input_error", "corbayes_error")
  rlang::abort(paste0(...), class = classes, call = NULL)
}

call_label <- function(name, ...) {
  paste0(name, "(", paste(lapply(list(...), format), collapse = ", "), ")")
}

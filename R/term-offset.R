# offset(x): a known part of the predictor, on the scale of the link. A matrix has a column for each
# response, and a vector serves them all.

learn_offset <- function(expr, read, kept) {
  value <- evaluator(read$data, environment(read$formula))(expr[[2]])
  if (length(expr) != 2 || !is.numeric(value) || !NCOL(value) %in% c(1, length(read$columns))) {
    abort_input(
      "The ", quote_names(deparse1(expr)), " must be a number for each row, or a matrix with a ",
      "column for each response."
    )
  }
  design <- learn_design(read, kept, call("+", 0, call("I", expr[[2]])))
  list(
    .offset = list(
      kind = "offset", recipe = design$recipe, by_line = list(value = design$x),
      label = deparse1(expr)
    )
  )
}

# A row for each unit and a column for each variable.
offset_table <- function(term, rows, p) {
  matrix(term$by_line$value, unit_count(rows), p)
}

register_term(
  "offset",
  recognises = function(expr) rlang::is_call(expr, "offset", ns = c("", "stats")),
  plain = function(expr) call("I", expr[[2]]),
  learn = learn_offset,
  for_new_rows = function(term, newdata, kept) {
    replace(term, "by_line", list(list(value = new_design(term$recipe, newdata, kept))))
  },
  stacked = function(by_line, outcomes) {
    list(value = cbind(rep_len(by_line$value, nrow(by_line$value) * length(outcomes))))
  },
  known = function(term) term$by_line$value,
  prepare = function(spec, name, groups, whole) {
    # An absent row of long data is a missing cell, whatever its offset.
    list(handle = cpp_offset(lapply(groups, function(rows) {
      table <- offset_table(rows$terms[[name]], rows, ncol(rows$y))
      replace(table, is.na(table), 0)
    })))
  },
  predictor = function(fit, rows, name, chosen, seed) {
    table <- offset_table(rows$terms[[name]], rows, fit$variables$p)
    function(j) table[, j]
  },
  describe = function(fit, name) paste("Offset:", fit$data$terms[[name]]$label)
)

# Predictive checks by the plots of bayesplot, which take the observed values as one vector.

# `cells` has a row for each value of `y`: its `point` of the log likelihood, and the `row` of the
# user's `frame` that it came from. `replicate(chosen)` gives the replicates of those values under
# the `chosen` draws, with a row for each.
bayesplot_check <- function(type, fit, y, cells, replicate, ndraws, ...) {
  require_package("bayesplot", "This `type`")
  offered <- sub("^ppc_", "", as.vector(bayesplot::available_ppc()))
  type <- check_choice(type, c("margins", "cor", offered), "type")
  plot <- getExportedValue("bayesplot", paste0("ppc_", type))
  arguments <- list(...)
  for (name in intersect(c("group", "x"), names(arguments))) {
    arguments[[name]] <- by_observed_value(arguments[[name]], name, fit, cells)
  }
  weighs <- startsWith(type, "loo_") && !any(c("lw", "psis_object", "pit") %in% names(arguments))
  ndraws <- ndraws %||% if (weighs) min(draw_count(fit), 1000) else check_draw_count(type)
  chosen <- spaced_draws(fit, ndraws, length(fit$data$y))
  if (weighs) arguments <- c(arguments, leave_one_out_weights(fit, chosen, cells$point, plot))
  rlang::exec(plot, unname(y), unname(replicate(chosen)), !!!arguments)
}

# `values` is the name of a column of the data, or has a value for each of its rows, or already one
# for each observed value.
by_observed_value <- function(values, arg, fit, cells) {
  frame <- fit$data$source$frame
  if (rlang::is_string(values) && nrow(cells) > 1) {
    column <- frame[[values]] %||% if (identical(values, fit$data$by_column)) fit$data$group
    if (is.null(column)) {
      abort_input("`", arg, "` names ", quote_names(values), ", and the data have no such column.")
    }
    values <- column
  }
  rows <- nrow(frame) %||% nrow(fit$data$y)
  if (length(values) == rows) {
    values[cells$row]
  } else if (length(values) == nrow(cells)) {
    values
  } else {
    abort_value(arg, paste("a column's name, or a value for each of the", rows, "rows"), values)
  }
}

# The Pareto-smoothed weights that leave out each value's whole point, as the `plot` takes them.
leave_one_out_weights <- function(fit, chosen, points, plot) {
  require_package("loo", "This `type`")
  log_likelihood <- log_lik(fit)[chosen, match(points, sort(unique(points))), drop = FALSE]
  smoothed <- loo::psis(-unname(log_likelihood), r_eff = rep(1, length(points)))
  if ("lw" %in% names(formals(plot))) {
    list(lw = stats::weights(smoothed))
  } else {
    list(psis_object = smoothed)
  }
}

# The observed cells of the `columns` of a fit's table. Long data have them in the order of their
# rows, and a wide table one variable's after another's.
observed_cells <- function(fit, columns) {
  y <- fit$data$y
  long <- fit$data$shared
  cells <- if (long) unname(fit$data$cells) else which(!is.na(y))
  cells <- cells[col(y)[cells] %in% columns & !is.na(y[cells])]
  rows <- if (!is.null(fit$data$formula$time) && !is.null(fit$data$source)) {
    visits <- (col(y)[cells] - 1) %/% outcome_count(fit$data$formula)
    match(row(y)[cells] + nrow(y) * visits, source_cells(fit, rownames(y)))
  } else if (long) {
    match(cells, fit$data$cells)
  } else {
    row(y)[cells]
  }
  data.frame(cell = cells, point = as.integer(fit$data[["unit"]] %||% row(y))[cells], row = rows)
}

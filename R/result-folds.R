# The refits of cross-validation.

# As predictive_densities(), for each held-out `point` in order. `folds` has a number for each of
# scored_points(). Going `forward`, a fold is scored by a fit to the earlier ones alone.
held_out_scores <- function(fit, folds, forward, ...) {
  points <- scored_points(fit)
  settings <- like_settings(fit, ...)
  if (!is.null(settings$checkpoint)) abort_input("Cross-validation takes no `checkpoint`.")
  splits <- lapply(seq(1 + forward, max(folds)), function(fold) {
    fitted <- if (forward) folds < fold else folds != fold
    list(fold = fold, fitted = points[fitted], held_out = points[folds == fold])
  })
  spec <- fit_specification(fit)
  scores <- if (has_workers()) {
    alone <- replace(settings, c("threads", "progress"), list(1L, FALSE))
    on_workers(splits, refit_and_score, list(portable(spec), alone), chunk_size = 1)
  } else {
    lapply(splits, refit_and_score, spec, settings)
  }
  unconverged <- sum(!vapply(scores, attr, NA, "converged"))
  if (unconverged > 0) {
    warn_input(
      "convergence", "The chains have not converged in ", unconverged, " of the ", length(scores),
      " folds. Give a larger `effort`, or more `draws`."
    )
  }
  scores <- do.call(rbind, scores)
  warn_if_scores_unreliable(
    scores$reliable, "A comparison leans towards the fit with fewer such rows."
  )
  scores[order(scores$point), ]
}

refit_and_score <- function(split, spec, settings) {
  name_fold <- function(error) {
    abort_input("Without the rows of fold ", split$fold, ": ", conditionMessage(error))
  }
  refit <- withCallingHandlers(
    unremembered(without_convergence_warning(sample_fit(on_units(spec, split$fitted), settings))),
    corbayes_input_error = name_fold
  )
  rows <- recoded(data_of_units(spec$data, split$held_out), spec$data$coding, refit$data$coding)
  structure(
    data.frame(point = split$held_out, score_fold(refit, rows)), converged = is_converged(refit)
  )
}

# The specification of a fit to some `units` alone, which finds its scales and its levels from
# those.
on_units <- function(spec, units) {
  spec$data <- data_of_units(spec$data, units)
  spec$scales <- NULL
  if (!spec$data$shared) spec$data <- with_own_levels(spec$data)
  row_scale_of(spec)$with_new_rows(spec)
}

data_of_units <- function(data, units) {
  data[c("source", "offset")] <- NULL
  if (is.null(data[["unit"]])) {
    data$dates <- data$dates[units]
    data$spans <- data[["spans"]][units, , drop = FALSE]
    return(grouped_unit_rows(data, units))
  }
  kept <- which(as.integer(data$unit) %in% units)
  rows <- unit_rows(data, kept)
  rows$unit <- droplevels(data$unit[kept])
  # The units are the levels of the one term, which keeps only those that have rows.
  rows$terms[[1]][c("labels", "count")] <- list(levels(rows$unit), nlevels(rows$unit))
  rows$terms[[1]]$by_line$level <- as.integer(rows$unit)
  rows
}

# The scores of held-out `rows`, as from predictive_densities().
score_fold <- function(fit, rows) {
  UseMethod("score_fold")
}

#' @export
score_fold.corbayes_fit <- function(fit, rows) {
  predictive_densities(fit, rows)
}

# A fit with group effects has a matrix for each term of them, beside that of its errors. Results on
# one are found from effects_fit(), which is like draws from a prior on that matrix.

effects_fit <- function(fit, name) {
  variables <- fit$scales$terms[[name]] %||% fit$term_parts[[name]]$variables
  own <- c(
    fit[intersect(c("format_version", "label", "settings", "kept", "seconds"), names(fit))],
    effects_spec(fit, name)[c("prior", "sd_prior")], fit$term_parts[[name]],
    list(
      variables = variables, n = length(fit$data$terms[[name]]$labels),
      notes = fit$term_notes[[name]]
    )
  )
  own$draws$effects <- NULL
  stem <- effects_stem(fit, name)
  own$states <- lapply(fit$states, function(state) {
    fields <- state$fields[startsWith(names(state$fields), stem)]
    replace(
      state, "fields", list(stats::setNames(fields, substring(names(fields), nchar(stem) + 1)))
    )
  })
  table <- fit$diagnostics$table
  if (!is.null(table)) {
    table <- table[table$of == name, !names(table) %in% c("of", "by")]
    table$variable <- substring(table$variable, nchar(draw_prefix(fit, name)) + 1)
    own$diagnostics$table <- table
  }
  structure(own, class = "corbayes_fit")
}

effects_fits <- function(fit) {
  lapply(own_names(fit[["term_parts"]]), effects_fit, fit = fit)
}

# The name of the matrix that the user's `of` means: a term's, or "residual".
matrix_name <- function(fit, of) {
  if (is.null(of)) {
    return(fit[["main_term"]] %||% "residual")
  }
  names <- c(names(fit[["term_parts"]]), fit[["residual_name"]] %||% "residual")
  if (identical(of, "residual") || identical(of, fit[["residual_name"]])) {
    return("residual")
  }
  if (identical(of, "temporal") && !is.null(fit$draws[["lag"]])) {
    abort_undefined(
      "The temporal network is directed, and this result needs a covariance matrix. See ",
      "`edge_table(fit, of = \"temporal\")`, or the draws of `lag`."
    )
  }
  effects_name(of, names, "of")
}

# The fit whose own matrix is the one that `of` names.
chosen_matrix <- function(fit, of = NULL) {
  fit <- check_fit(fit)
  name <- matrix_name(fit, of)
  if (name != "residual") {
    return(effects_fit(fit, name))
  }
  fit$main_term <- NULL
  fit
}

# The draws of the matrix that `of = NULL` means keep their plain names, and so do the model's own.
draw_prefix <- function(fit, name) {
  if (name %in% c(fit[["main_term"]], "residual")) "" else paste0(name, ":")
}

# The specification of `fit`, with another `prior` on the matrix that `of` names.
with_matrix_prior <- function(fit, of, prior) {
  spec <- fit_specification(fit)
  name <- matrix_name(fit, of)
  if (name == "residual") spec$prior <- prior else spec$effects_prior[[name]] <- prior
  spec
}

# The printed fit.

#' @export
format.corbayes_fit <- function(x, ...) {
  settings <- check_fit(x)$settings
  diagnostics <- fit_diagnostics(x)
  edges <- edge_counts(x)
  limits <- stats::quantile(edges, c(0.025, 0.975), type = 1)
  c(
    paste0(x$label, ": ", toString(format_sizes(x))),
    paste0("Prior:  ", format(x$prior)),
    sprintf("        %s", x$notes),
    sprintf(
      "Draws:  %d from each of %d %s (warm-up %d, thin %d, seed %d), in %.1f s",
      settings$draws, settings$chains, ngettext(settings$chains, "chain", "chains"),
      settings$warmup, settings$thin * settings$stride, settings$seed, x$seconds
    ),
    if (selects_edges(x$prior)) {
      sprintf(
        "%s %.1f of %d (95%% interval %d to %d)",
        if (searches_graph(x$prior)) "Edges: " else "Non-zero PACs:",
        mean(edges), choose(x$variables$p, 2), limits[1], limits[2]
      )
    },
    if (settings$stride > 1) {
      sprintf("        Matrix estimates are running means of %.0f draws.", sum(x$kept))
    },
    x$failures,
    format_group_counts(x),
    format_coding(x),
    format_alphabetical_times(x),
    format_unpaired(x$data$y, x$variables$names),
    format_unestimated(x),
    format_convergence(x, diagnostics),
    format_dense_mode_note(x, diagnostics$modes)
  )
}

format_alphabetical_times <- function(fit) {
  if (isTRUE(fit$data$shared) && is_alphabetical(fit$variables$names)) {
    format_note("The times are in alphabetical order: ", toString(fit$variables$names), ".")
  }
}

format_sizes <- function(fit) {
  missing <- sum(is.na(fit$data$y))
  c(
    paste(fit$variables$p, "variables"),
    if (!is.null(fit$data)) {
      paste(format(fit$n, scientific = FALSE), if (fit$data$shared) "units" else "rows")
    },
    if (!is.null(fit$data$dates)) paste(format(range(fit$data$dates)), collapse = " to "),
    if (missing > 0) paste(missing, "missing", ngettext(missing, "value", "values"))
  )
}

#' @rdname summary.corbayes_fit
#' @export
print.corbayes_fit <- function(x, ...) {
  writeLines(format(x))
  invisible(x)
}

format_unestimated <- function(fit) {
  refused <- sum(state_field(fit, "importance_unestimated"))
  if (refused > 0) {
    format_note(
      format(100 * refused / sum(state_field(fit, "importance_proposals")), digits = 2),
      "% of the proposals were refused, as importance sampling could not estimate their constant. ",
      "Unless they are few, use `normalizer = \"shadow\"`."
    )
  }
}

format_group_counts <- function(fit) {
  if (length(fit$prior$groups) > 1) {
    probs <- group_count_probs(fit)
    paste("Groups:", toString(sprintf("%s with probability %.2f", names(probs), probs)))
  }
}

# The printed fit.

#' @export
format.corbayes_fit <- function(x, ...) {
  x <- check_fit(x)
  main <- chosen_matrix(x)
  settings <- x$settings
  diagnostics <- fit_diagnostics(x)
  c(
    paste0(x$label, ": ", toString(format_sizes(x))),
    format_types(x$types),
    format_grouping(x),
    paste0("Prior:  ", format(main$prior)),
    sprintf("        %s", c(main$notes, format_coefficient_prior(x$margin_prior))),
    sprintf(
      "Draws:  %d from each of %d %s (warm-up %d, thin %d, seed %d), in %.1f s",
      settings$draws, settings$chains, ngettext(settings$chains, "chain", "chains"),
      settings$warmup, settings$thin * settings$stride, settings$seed, x$seconds
    ),
    if (selects_edges(main$prior)) format_by_group(main, format_edges),
    format_by_group(main, format_adaptive),
    format_terms(x),
    format_by_group(x, format_mixture_weights),
    format_events(x),
    if (settings$stride > 1) {
      sprintf("        Matrix estimates are running means of %.0f draws.", sum(x$kept))
    },
    x$failures,
    format_by_group(main, format_group_counts),
    format_by_group(main, format_blocks),
    format_stages(x),
    format_coding(x),
    format_alphabetical_times(x),
    format_by_group(x, function(own) format_unpaired(own$data$y, own$variables$names)),
    format_unestimated(main),
    unlist(lapply(c(describe_earlier_defaults(x), x$prior_dominance), format_note)),
    format_convergence(x, diagnostics),
    format_dense_mode_note(x, diagnostics$modes)
  )
}

format_terms <- function(fit) {
  terms <- fit$data[["terms"]]
  unlist(lapply(names(terms), function(name) part_of(terms[[name]])$describe(fit, name)))
}

# Of anything that finished_fit() added.
format_stages <- function(fit) {
  UseMethod("format_stages")
}

#' @export
format_stages.corbayes_fit <- function(fit) {
  NULL
}

# Of the coefficients whose prior the user gave.
format_coefficient_prior <- function(prior) {
  named <- as.character(normal_coefficients(prior))
  law <- function(mean, sd) sprintf("normal(%s, sd = %s)", mean, sd)
  c(
    sprintf("Coefficient %s: %s", named, law(
      named_or(prior$named_mean, named, "default"), named_or(prior$named_sd, named, "default")
    )),
    if (!is.null(prior$given_sd) || !is.null(prior$coef_mean)) {
      paste0(
        if (length(named) > 0) "Other coefficients: " else "Coefficients: ",
        law(prior$coef_mean %||% 0, prior$coef_sd), if (prior$autoscale) ", standardised"
      )
    }
  )
}

format_mixture_weights <- function(fit) {
  weights <- mixture_weights(fit)
  unlist(lapply(unique(weights$coefficient), function(name) {
    own <- weights[weights$coefficient == name, ]
    c(
      paste0("Mixture prior of ", own$coefficient[1], ", with its posterior weights:"),
      sprintf(
        "        %s: normal(%.4g, sd = %.4g), weight %.3f from %.3f",
        own$component, own$mean, own$sd, own$posterior, own$prior
      )
    )
  }))
}

format_events <- function(fit) {
  events <- fit$data[["events"]]
  if (!is.null(events)) {
    counts <- table(events$table$strategy)
    sprintf(
      "Events: %s; %d later %s left out of the fit",
      if (length(counts) > 0) toString(paste(counts, names(counts))) else "none",
      nrow(events$later), ngettext(nrow(events$later), "value is", "values are")
    )
  }
}

format_edges <- function(fit) {
  title <- if (searches_graph(fit$prior)) "Edges: " else "Non-zero PACs:"
  paste(title, format_count_draws(edge_counts(fit), choose(fit$variables$p, 2)))
}

format_count_draws <- function(counts, most) {
  limits <- stats::quantile(counts, c(0.025, 0.975), type = 1)
  sprintf("%.1f of %d (95%% interval %d to %d)", mean(counts), most, limits[1], limits[2])
}

format_grouping <- function(fit) {
  if (!is.null(fit$design$regimes)) {
    sprintf(
      "Regimes: %s of the days, from the calmest; `by` chooses one",
      toString(sprintf("%.0f%%", 100 * colMeans(day_regime_probs(fit))))
    )
  } else if (!is.null(fit$by)) {
    sizes <- sprintf("%s (%d)", fit$by$levels, tabulate(fit$data$group))
    shared <- switch(fit$by$share,
      nothing = "each with its own matrix",
      correlation = "with one correlation matrix",
      edges = "with a common network and each group's differences from it"
    )
    strwrap(toString(c(sizes, shared)), initial = "By:     ", prefix = "        ", width = 100)
  }
}

# The lines of each group, marked with its level unless all have the same.
format_by_group <- function(fit, lines_of) {
  lines <- lapply(group_fits(fit), lines_of)
  if (length(unique(lines)) == 1) {
    return(lines[[1]])
  }
  lines <- Filter(length, lines)
  unlist(use.names = FALSE, Map(function(own, level) {
    replace(own, length(own), sprintf("%s [%s]", own[length(own)], level))
  }, lines, names(lines)))
}

format_alphabetical_times <- function(fit) {
  if (!is.null(fit$data$formula$time) && is_alphabetical(fit$data$formula$times)) {
    format_note("The times are in alphabetical order: ", toString(fit$data$formula$times), ".")
  }
}

format_sizes <- function(fit) {
  UseMethod("format_sizes")
}

#' @export
format_sizes.corbayes_fit <- function(fit) {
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

format_coding <- function(fit) {
  coded <- which(!margins_have(fit, "is_continuous"))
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

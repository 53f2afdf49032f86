#' Print and summarise a fit
#'
#' `print()` names the model and the prior, and says whether the chains have converged. `summary()`
#' adds the margins' parameters and the strongest partial correlations.
#'
#' @param x,object A [fit][corbayes_fit], or for `print()` also its summary.
#' @param level A number between 0 and 1: the probability of the central credible intervals.
#' @inheritParams cor_matrix
#' @param digits A whole number of significant digits.
#' @param pairs A whole number: how many pairs of variables to print.
#' @param ... Must be empty for `summary()`; `print()` ignores them.
#' @return `print()` returns its argument invisibly. `summary()` returns a list of
#'   * `parameters`: a data frame of each coefficient, scale, degrees of freedom and
#'     hyperparameter, with its posterior mean, standard deviation and interval;
#'   * `pairs`: a data frame of each pair of variables, with its edge probability and the posterior
#'     means of its correlation and partial correlation, the strongest partial correlation first.
#'     Under a prior on partial autocorrelations, it has those in place of partial correlations.
#'     The columns `cor_lower`, `cor_upper`, `pcor_lower` and `pcor_upper` (or `pac_lower` and
#'     `pac_upper`) are the credible intervals, for the 5,000 strongest pairs;
#'   * `effect_pairs`: the same for each other term of [random effects][corbayes_effects];
#'   * `mixture_weights`: for a [`coef_mixture`][margin_prior], a data frame of each `coefficient`'s
#'     `component`s, with their `mean` and `sd` and their `prior` and `posterior` weights;
#'   * `diagnostics`: a data frame of R-hat and the bulk effective sample size of each
#'     quantity, of which [convergence()] has more;
#'   * `converged`: `TRUE` if the fit passed its checks;
#'   * `temporal`, `stationary`: for [fit_temporal()], the temporal [edges][edge_table], the
#'     strongest first, and the posterior probability that their autoregression is stationary. With
#'     `random = "lags"`, `unit_stationary` has that of each person's;
#'   * `volatilities`: for a model of volatility, the standard deviation of each asset's return on
#'     the next day. Its `sd` is only the scale of the errors, and is printed as `scale`.
#' @examples
#' fit <- fit_gaussian(swiss, seed = 1)
#' fit
#' summary(fit)
#' head(summary(fit, level = 0.9)$parameters)
#' @export
summary.corbayes_fit <- function(object, level = 0.95, ..., by = NULL, of = NULL) {
  check_no_dots(..., known = c("level", "by", "of"))
  level <- check_probability(level, "level")
  object <- check_fit(object)
  object$diagnostics[c("table", "modes")] <- fit_diagnostics(object)[c("table", "modes")]
  pairs_of <- function(fit) group_table(fit, function(own) pair_table(own, level))
  others <- if (is.null(of)) setdiff(names(object[["term_parts"]]), object[["main_term"]])
  summary <- list(
    header = format(object),
    parameters = source_table(
      object, function(source) parameter_table(source, level), by = by, of = of
    ),
    pairs = pairs_of(chosen_group(chosen_matrix(object, of), by)),
    diagnostics = brief_diagnostics(object),
    converged = is_converged(object)
  )
  if (length(others) > 0) summary$effect_pairs <- lapply(effects_fits(object)[others], pairs_of)
  if (!is.null(object$margin_prior[["mixtures"]])) {
    summary$mixture_weights <- bind_groups(
      lapply(differing_groups(object, by, coefficient_columns), mixture_weights)
    )
  }
  if (has_single_response(object)) {
    summary$titles <- c("Fixed effects and other parameters", "Margin")
  }
  structure(summary, class = "corbayes_summary")
}

#' @rdname summary.corbayes_fit
#' @export
print.corbayes_summary <- function(x, digits = 3, pairs = 10, ...) {
  pairs <- check_count(pairs, "pairs")
  digits <- check_count(digits, "digits")
  writeLines(x$header)
  of <- x$parameters$of %||% rep("residual", nrow(x$parameters))
  titles <- x$titles %||% c("Parameters common to the variables", "Margins")
  print_parameters(x$parameters[of == "residual", ], titles, x$term_labels, digits)
  for (name in setdiff(of, "residual")) {
    titles <- paste(c("Other parameters of", "Random effects of"), name)
    print_parameters(x$parameters[of == name, names(x$parameters) != "by"], titles, NULL, digits)
  }
  for (family in names(x$term_labels)) {
    label <- x$term_labels[[family]]
    writeLines(
      sprintf("%s (`%s` in the draws) is %s.", label[["shown"]], family, label[["meaning"]])
    )
  }
  if (!is.null(x$volatilities)) {
    cat("\nVolatility: the standard deviation of the next day's return, in its unit:\n")
    print(x$volatilities, digits = digits)
  }
  print_pairs(x$pairs, "", pairs, digits)
  for (name in names(x$effect_pairs)) {
    print_pairs(x$effect_pairs[[name]], paste(" of the effects of", name), pairs, digits)
  }
  invisible(x)
}

# The `titles` are of the parameters that no one variable has, and of the others.
print_parameters <- function(parameters, titles, term_labels, digits) {
  common <- is.na(parameters$variable)
  print_by_group(parameters[common, ], function(table, where) {
    cat("\n", titles[1], where, ":\n", sep = "")
    shown <- as.matrix(table[c("mean", "sd", "lower", "upper")])
    print(`rownames<-`(shown, table$term), digits = digits)
  })
  print_by_group(parameters[!common, ], function(table, where) {
    cat("\n", titles[2], where, ", as posterior mean (standard deviation):\n", sep = "")
    labelled <- table$family %in% names(term_labels)
    table$term[labelled] <- vapply(term_labels[table$family[labelled]], `[[`, "", "shown")
    print(margin_grid(table, digits), quote = FALSE, right = TRUE)
  })
}

print_pairs <- function(all, whose, pairs, digits) {
  print_by_group(all, function(table, where) {
    where <- paste0(whose, where)
    kind <- if (names(table)[5] == "pac") "autocorrelations" else "correlations"
    shown <- utils::head(table, pairs)
    cat(sprintf(
      "\nStrongest partial %s%s (%d of %d pairs):\n", kind, where, nrow(shown), nrow(table)
    ))
    shown[-(1:2)] <- round(shown[-(1:2)], digits)
    for (name in names(shown)[4:5]) {
      limits <- format(shown[intersect(paste0(name, c("_lower", "_upper")), names(shown))])
      if (length(limits) == 0) next
      shown[[name]] <- sprintf("%s [%s, %s]", format(shown[[name]]), limits[[1]], limits[[2]])
    }
    print(shown[1:5], row.names = FALSE)
  })
}

# Calls show(table, where) on each group's rows, or once if the groups have the same.
print_by_group <- function(table, show) {
  if (nrow(table) == 0) {
    return(invisible())
  }
  tables <- lapply(split(table[names(table) != "by"], table$by %||% ""), `rownames<-`, NULL)
  same <- vapply(tables, function(own) isTRUE(all.equal(own, tables[[1]], tolerance = 1e-12)), NA)
  if (all(same)) show(tables[[1]], "") else Map(show, tables, paste0(" in `", names(tables), "`"))
}

parameter_table <- function(source, level) {
  fit <- source$fit
  families <- setdiff(source$variable, c("cor", "n_edges", "log_det", "volatility"))
  do.call(rbind, lapply(families, function(family) {
    members <- family_members(fit, family)
    data.frame(
      name = paste0(source$prefix, names(members)), family = family,
      parameter_labels(fit, family, members),
      summarise_columns(family_draws(fit, family, members), level), row.names = NULL
    )
  }))
}

summarise_columns <- function(values, level) {
  data.frame(
    mean = colMeans(values, na.rm = TRUE), sd = apply(values, 2, stats::sd, na.rm = TRUE),
    central_limits(values, level), row.names = NULL
  )
}

# The variable that each member belongs to, if just one, and what it is called there.
parameter_labels <- function(fit, family, members) {
  own <- free_margin_terms(fit)
  if (family == "coef") {
    owners <- if (fit$data$shared) NA_character_ else fit$variables$names
    terms <- colnames(fit$data$x)
    data.frame(variable = rep(owners, each = length(terms)), term = terms)[members, ]
  } else if (family %in% own$family) {
    data.frame(own[c("variable", "term")])[own$family == family, ]
  } else if (family %in% lag_families) {
    edges <- lag_edges(fit)[members, ]
    names <- fit$variables$names
    data.frame(
      variable = names[edges$to], term = sprintf("%s%d:%s", family, edges$lag, names[edges$from])
    )
  } else if (family %in% c("sd", "within_sd", asset_families)) {
    data.frame(variable = fit$variables$names[members], term = family)
  } else {
    data.frame(variable = NA_character_, term = sub("^df.*", "df", names(members)))
  }
}

most_summarised_pairs <- 5000L

pair_table <- function(fit, level) {
  partial <- if (fit$matrices$encoding == "pac") "pac" else "pcor"
  means <- matrix_mean(fit, partial)
  pairs <- all_pairs(fit)
  pairs <- pairs[order(-abs(means[pairs$cell])), ]
  cells <- pairs$cell
  pairs <- data.frame(
    pairs[c("from", "to")],
    probability = inclusion_probs(fit)[cells], cor = cor_matrix(fit)[cells], row.names = NULL
  )
  pairs[[partial]] <- means[cells]
  strongest <- seq_len(min(length(cells), most_summarised_pairs))
  for (family in if (length(cells) > 0) c("cor", partial)) {
    limits <- pair_limits(fit, family, cells[strongest], level)
    pairs[strongest, paste0(family, c("_lower", "_upper"))] <- limits
  }
  pairs
}

# A row per variable and a column per term.
margin_grid <- function(parameters, digits) {
  rounded <- function(x, digits) vapply(signif(x, digits), format, character(1), digits = digits)
  variables <- unique(parameters$variable)
  keys <- paste(parameters$family, parameters$term)
  grid <- matrix(
    "", length(variables), length(unique(keys)),
    dimnames = list(variables, parameters$term[!duplicated(keys)])
  )
  cells <- cbind(match(parameters$variable, variables), match(keys, unique(keys)))
  grid[cells] <- paste0(rounded(parameters$mean, digits), " (", rounded(parameters$sd, 2), ")")
  grid
}

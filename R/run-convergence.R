#' Have the chains converged?
#'
#' Every fit screens all of its parameters. If it fails a check, it gives a warning of class
#' `corbayes_convergence_warning`, says so when printed, and gives the call that continues it.
#'
#' | Check | Limit |
#' | --- | --- |
#' | Bulk and tail effective sample sizes | at least 400 |
#' | Rank-normalised R-hat of `log_det`, `n_edges` and other single parameters | at most 1.01 |
#' | R-hat of the members of a family, such as `cor[1,2]` | see below |
#' | Monte Carlo standard error of each edge's probability | at most 0.02 |
#' | Failed chains, divergent transitions, chains in which a parameter never moves | none |
#' | [Modes of the graph][graph_priors] that were not visited, or whose weight is unknown | none |
#'
#' Among many R-hats some are large by chance. The limit for `N` of them, from `m` half chains, is
#' `1 + 0.01 * qchisq(1 - 0.01 / N, m - 1) / (m - 1)`: about 1.04 for 20, and 1.06 for 5,000.
#'
#' Edges, the indicators of each item's usual group, and quantities that have one value in over 90%
#' of the draws are judged as probabilities, by their Monte Carlo error alone. With more than 128
#' variables, the entries of the inverse stand in for the correlations, and edges with a probability
#' within 0.01 of 0 or 1 are left out.
#'
#' The checks see only the stored draws, so a fit that [keeps][chain_settings] fewer than about
#' 1,000 in all can seldom pass. No check can rule out a mode that no chain has found.
#'
#' @inheritParams cor_matrix
#' @return `convergence()` returns a data frame with a row for each quantity that varies:
#'   `variable`, as in the [draws][corbayes_draws]; `rhat`, `ess_bulk` and `ess_tail`, which are
#'   `NA` for a probability; and `mcse`, the Monte Carlo standard error of the mean.
#'   `is_converged()` returns `TRUE` if the fit passes every check, and otherwise `FALSE`.
#' @references Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Bürkner, P.-C. (2021).
#'   Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of
#'   MCMC. *Bayesian Analysis* 16, 667-718.
#' @examples
#' fit <- fit_gaussian(swiss, seed = 1)
#' is_converged(fit)
#' # The mice package has a function of the same name.
#' head(corbayes::convergence(fit))
#' @export
convergence <- function(fit, by = NULL, of = NULL) {
  table <- fit_diagnostics(fit)$table
  if (!is.null(by)) table <- table[table$by %in% check_level(fit, by), ]
  if (!is.null(of)) table <- table[(table$of %||% "residual") == matrix_name(check_fit(fit), of), ]
  table[intersect(c("variable", "rhat", "ess_bulk", "ess_tail", "mcse", "by", "of"), names(table))]
}

#' @rdname convergence
#' @export
is_converged <- function(fit) {
  length(convergence_problems(check_fit(fit))) == 0
}

headline_rhat_limit <- 1.01
least_effective_size <- 400
probability_error_limit <- 0.02

# With an effective size of 400, R-hat - 1 is near m / 800 times a chi-squared variate over its
# m - 1 degrees of freedom, which is the headline limit for the default m = 8 half chains.
rhat_limits <- function(table, chains) {
  member <- grepl("[", table$variable, fixed = TRUE)
  count <- max(1, sum(member & !is.na(table$rhat)))
  freedom <- 2 * chains - 1
  spread <- stats::qchisq(0.01 / count, freedom, lower.tail = FALSE) / freedom
  1 + (headline_rhat_limit - 1) * ifelse(member, spread, 1)
}

# For each check (a column) of each quantity, about how many times as long the run must be to pass.
shortfalls <- function(table, chains) {
  cbind(
    rhat = (table$rhat - 1) / (rhat_limits(table, chains) - 1),
    ess_bulk = least_effective_size / table$ess_bulk,
    ess_tail = least_effective_size / table$ess_tail,
    probability = (table$probability_error / probability_error_limit)^2
  )
}

divergences <- function(fit) {
  sum(state_field(fit, "divergences"))
}

# Sentences that say why the draws should not be trusted; none if all is well.
convergence_problems <- function(fit, diagnostics = fit_diagnostics(fit)) {
  table <- diagnostics$table
  if (has_too_few_draws(fit, table)) {
    return("There are too few draws to tell.")
  }
  failed <- length(fit$failures)
  divergent <- divergences(fit)
  c(
    if (failed > 0) paste(failed, ngettext(failed, "chain", "chains"), "failed."),
    sprintf("A chain is frozen: %s never moves.", utils::head(table$variable[table$frozen], 1)),
    if (divergent > 0) sprintf("%.0f of the transitions after warm-up diverged.", divergent),
    mode_problem(diagnostics$modes),
    precision_problems(fit, table)
  )
}

has_too_few_draws <- function(fit, table) {
  may_vary <- nrow(table) > 0 || !is.null(fit[["term_parts"]]) || selects_edges(fit$prior)
  fit$settings$draws < 10 || (draw_count(fit) < 100 && may_vary)
}

precision_problems <- function(fit, table) {
  short <- shortfalls(table, fit$settings$chains)
  worst <- function(check) if (any(short[, check] > 1, na.rm = TRUE)) which.max(short[, check])
  name <- function(row) {
    in_group <- !is.null(table$by) && !anyNA(table$by[row])
    where <- if (in_group) sprintf(" in the group `%s`", table$by[row]) else ""
    sprintf("%s%s", describe_variable(fit, table$variable[row], table$of[row]), where)
  }
  size <- function(kind) {
    row <- worst(paste0("ess_", kind))
    sprintf(
      "The %s effective size of %s is %.0f, below %g.",
      kind, name(row), floor(table[row, paste0("ess_", kind)]), least_effective_size
    )
  }
  rhat <- worst("rhat")
  error <- worst("probability")
  c(
    sprintf(
      "R-hat is %.3f for %s, above %.3f.",
      table$rhat[rhat], name(rhat), rhat_limits(table, fit$settings$chains)[rhat]
    ),
    size("bulk"), size("tail"),
    sprintf(
      "The probability for %s has a Monte Carlo error of %.3f, above %g.",
      name(error), table$probability_error[error], probability_error_limit
    )
  )
}

describe_variable <- function(fit, variable, of = NULL) {
  phrases <- c(edge = "the edge between %s and %s", same_block = "one block of %s and %s")
  family <- sub("\\[.*", "", variable)
  if (!isTRUE(family %in% names(phrases))) {
    return(variable)
  }
  ends <- chosen_matrix(fit, of)$variables$names[as.integer(strsplit(variable, "\\D+")[[1]][-1])]
  sprintf(phrases[[family]], ends[1], ends[2])
}

convergence_advice <- function(fit, diagnostics) {
  if (length(fit$failures) > 0) {
    "Fit again with another `seed`."
  } else if (fit$settings$stride > 1 && draw_count(fit) < least_judged_draws) {
    "The checks see only the stored draws: raise `keep`."
  } else if (identical(diagnostics$modes$missed, "dense") && has_surveyed(fit)) {
    "Rule the dense graphs out with `max_edges`, or weigh them with `edge_count_posterior()`."
  } else {
    sprintf("Continue the run with `resume(fit, effort = %d)`.", needed_effort(fit, diagnostics))
  }
}

warn_if_unconverged <- function(fit) {
  problems <- convergence_problems(fit)
  if (length(problems) > 0) {
    advice <- convergence_advice(fit, fit$diagnostics)
    rlang::warn(
      c("The chains have not converged.", rlang::set_names(problems, "*"), i = advice),
      class = "corbayes_convergence_warning"
    )
  }
}

without_convergence_warning <- function(expr) {
  withCallingHandlers(expr, corbayes_convergence_warning = function(warning) {
    invokeRestart("muffleWarning")
  })
}

format_convergence <- function(fit, diagnostics) {
  problems <- convergence_problems(fit, diagnostics)
  if (length(problems) > 0) {
    lines <- c(problems, convergence_advice(fit, diagnostics))
    return(c("The chains have NOT CONVERGED.", paste0("  ", lines)))
  }
  table <- diagnostics$table
  if (all(is.na(table$rhat))) {
    return(if (nrow(table) == 0) "Nothing varies from draw to draw." else "Checks: passed")
  }
  edges <- table$mcse[table$family == "edge"]
  c(
    sprintf(
      "Checks: converged. R-hat at most %.3f, effective size at least %.0f (bulk) and %.0f (tail)",
      max(table$rhat, na.rm = TRUE), min(table$ess_bulk, na.rm = TRUE),
      min(table$ess_tail, Inf, na.rm = TRUE)
    ),
    if (length(edges) > 0) sprintf("        Monte Carlo error at most %.3f on an edge", max(edges))
  )
}

# Convergence checks on a monitored set, so that their cost does not grow with p^2. The help page
# of chain_settings() states these limits.
rhat_limit <- 1.05
ess_limit <- 100
edge_gap_limit <- 0.2
monitored_per_family <- 6L
most_inverted <- 32L

evenly_spaced <- function(x, count) {
  x[unique(round(seq(1, length(x), length.out = min(count, length(x)))))]
}

monitored_draws <- function(fit, per_family = monitored_per_family) {
  families <- default_families(fit)
  # What is stored is read without the inversion that a correlation or a derived scale needs.
  if (fit$matrices$encoding == "pac") {
    families[families == "cor"] <- "pac"
  } else if (fit$variables$p > most_inverted) {
    families <- setdiff(
      replace(families, families == "cor", "pcor"), if (is.null(fit$draws$sd)) "sd"
    )
  }
  do.call(cbind, lapply(families, function(family) {
    members <- switch(family,
      pac = pac_members(fit),
      pcor = first_edges(fit),
      family_members(fit, family)
    )
    family_draws(fit, family, evenly_spaced(members, per_family))
  }))
}

# The edges of the first draw, where partial correlations are not simply zero.
first_edges <- function(fit) {
  p <- fit$variables$p
  cells <- which(upper.tri(diag(p), diag = TRUE))
  size <- fit$matrices$size[1]
  if (size < length(cells)) cells <- cells[fit$matrices$index[seq_len(size)] + 1L]
  name_cells("pcor", cells[(cells - 1L) %% (p + 1L) != 0L], p)
}

varying_columns <- function(values) {
  values[
    , apply(values, 2, function(column) !anyNA(column) && any(column != column[1])), drop = FALSE
  ]
}

diagnose <- function(fit, support) {
  values <- varying_columns(monitored_draws(fit))
  measure <- function(statistic) {
    # posterior warns when it caps the effective size of antithetic draws, which is no fault.
    suppressWarnings(vapply(seq_len(ncol(values)), function(j) {
      as.double(statistic(matrix(values[, j], ncol = fit$settings$chains)))
    }, numeric(1)))
  }
  monitored <- data.frame(
    variable = as.character(colnames(values)),
    rhat = measure(posterior::rhat), ess = measure(posterior::ess_bulk)
  )
  list(
    monitored = monitored, edge_gap = widest_edge_gap(fit),
    dense_gap = dense_weight_gap(fit, support)
  )
}

# The edge on whose probability the chains differ most, and by how much.
widest_edge_gap <- function(fit) {
  if (!selects_edges(fit$prior) || fit$settings$chains == 1) {
    return(NULL)
  }
  by_chain <- asplit(matrix_means(fit, "edge", by_chain = TRUE), 2)
  gaps <- do.call(pmax, by_chain) - do.call(pmin, by_chain)
  ends <- sort(arrayInd(which.max(gaps), rep(fit$variables$p, 2)))
  list(gap = max(gaps), between = fit$variables$names[ends])
}

# Sentences that say why the draws should not be trusted; none if all is well.
convergence_problems <- function(fit) {
  monitored <- fit$diagnostics$monitored
  edge <- fit$diagnostics$edge_gap
  if (draw_count(fit) < ess_limit || fit$settings$draws < 10) {
    return("There are too few draws to tell.")
  }
  worst_rhat <- monitored[which.max(monitored$rhat), ]
  worst_ess <- monitored[which.min(monitored$ess), ]
  c(
    if (isTRUE(worst_rhat$rhat > rhat_limit)) {
      sprintf("R-hat is %.2f for %s, above %g.", worst_rhat$rhat, worst_rhat$variable, rhat_limit)
    },
    if (isTRUE(worst_ess$ess < ess_limit)) {
      sprintf("The draws of %s are worth %.0f independent ones.", worst_ess$variable, worst_ess$ess)
    },
    if (isTRUE(edge$gap > edge_gap_limit)) {
      sprintf(
        "The chains differ by %.2f on the probability of the edge between %s and %s.",
        edge$gap, edge$between[1], edge$between[2]
      )
    }
  )
}

convergence_advice <- "Run longer chains, with a larger `warmup` and `thin` or `draws`."

warn_if_unconverged <- function(fit) {
  problems <- convergence_problems(fit)
  if (length(problems) > 0) {
    rlang::warn(
      c("The chains have not converged.", rlang::set_names(problems, "*"), i = convergence_advice),
      class = "corbayes_convergence_warning"
    )
  }
}

without_convergence_warning <- function(expr) {
  withCallingHandlers(expr, corbayes_convergence_warning = function(warning) {
    invokeRestart("muffleWarning")
  })
}

format_convergence <- function(fit) {
  problems <- convergence_problems(fit)
  monitored <- fit$diagnostics$monitored
  if (length(problems) > 0) {
    return(c("The chains have NOT CONVERGED.", paste0("  ", c(problems, convergence_advice))))
  }
  if (all(is.na(monitored$rhat))) {
    return("Nothing varies from draw to draw.")
  }
  gap <- fit$diagnostics$edge_gap$gap
  paste0(
    sprintf(
      "Checks: R-hat at most %.2f, effective size at least %.0f",
      max(monitored$rhat, na.rm = TRUE), min(monitored$ess, na.rm = TRUE)
    ),
    if (!is.null(gap)) sprintf(", chains within %.2f on every edge", gap)
  )
}

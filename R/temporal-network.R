# The temporal network of a fit, which is directed. It answers the generics of R/result-graph.R and
# of the files R/network-*.

#' @export
chosen_network.corbayes_temporal <- function(fit, of = NULL, unit = NULL) {
  fit <- check_fit(fit)
  if (!is.null(of)) check_choice(of, c(network_names(fit), "residual"), "of")
  person <- if (!is.null(unit)) person_numbers(fit, unit)
  if (length(person) > 1) abort_value("unit", "one person", unit)
  if (!is.null(person) && identical(of, "between")) {
    abort_input("The network between people is no one person's. Drop `unit`.")
  }
  if (identical(of, "temporal")) lag_network(fit, person) else chosen_matrix(fit, of)
}

network_names <- function(fit) {
  c("temporal", "contemporaneous", names(fit[["term_parts"]]))
}

# It has a row of `edges` for each coefficient; and with a row for each draw, their standardised
# `weights`, whether each `is_present` in the population, any `spreads` of them over the people, and
# the share of each variable that is `explained`.
lag_network <- function(fit, person = NULL) {
  term <- fit$data$terms$.lags
  edges <- lag_edges(fit)
  sd <- fit$draws$within_sd
  ratios <- sd[, edges$from, drop = FALSE] / sd[, edges$to, drop = FALSE]
  is_personal <- term$varies && !is.null(person)
  common <- fit$draws[["lag"]]
  own <- if (is_personal) person_lag_draws(fit, person, seq_len(nrow(sd)), 1L) else common
  edges[c("from", "to")] <- lapply(edges[c("from", "to")], function(j) fit$variables$names[j])
  structure(class = "corbayes_lag_network", list(
    variables = fit$variables, chains = fit$settings$chains, edges = edges, weights = own * ratios,
    is_present = (common != 0) * 1, is_personal = is_personal,
    spreads = if (term$varies) fit$draws$lag_sd * ratios,
    explained = pmax(1 - (all_scales(fit) / sd)^2, 0)
  ))
}

#' @export
edge_rows.corbayes_lag_network <- function(network, level, evidence, by) {
  require_no_groups(by)
  prior <- list(probability = rep(0.5, nrow(network$edges)), error = 0)
  table <- data.frame(
    network$edges,
    estimate = colMeans(network$weights), central_limits(network$weights, level),
    indicator_evidence(network$is_present, network$chains, prior, evidence),
    prob_positive = colMeans(network$weights > 0)
  )
  if (!is.null(network$spreads)) {
    table[c("sd", "sd_lower", "sd_upper")] <-
      data.frame(colMeans(network$spreads), central_limits(network$spreads, level))
  }
  table
}

#' @export
node_measures.corbayes_lag_network <- function(network) {
  others <- network$edges$from != network$edges$to
  total <- function(weights, end) weights %*% (lag_ends(network, end) & others)
  list(
    in_strength = total(abs(network$weights), "to"),
    out_strength = total(abs(network$weights), "from"),
    in_influence = total(network$weights, "to"), out_influence = total(network$weights, "from"),
    predictability = network$explained
  )
}

#' @export
bridge_measures.corbayes_lag_network <- function(network, labels) {
  crosses <- drop((lag_ends(network, "from") - lag_ends(network, "to")) %*% labels[1, ]) != 0
  sources <- lag_ends(network, "from") & crosses
  list(
    bridge_strength = abs(network$weights) %*% (sources | lag_ends(network, "to") & crosses),
    bridge_influence = network$weights %*% sources
  )
}

# A matrix of edges by nodes, which marks each edge's `end`.
lag_ends <- function(network, end) {
  outer(network$edges[[end]], network$variables$names, "==")
}

# A person's coefficients are never zero, so what counts is how sure their sign is.
#' @export
likely_edges.corbayes_lag_network <- function(network, threshold) {
  probability <- if (network$is_personal) {
    abs(colMeans(sign(network$weights)))
  } else {
    colMeans(network$is_present)
  }
  edges <- data.frame(network$edges, probability, estimate = colMeans(network$weights))
  `rownames<-`(edges[probability >= threshold & probability > 0, ], NULL)
}

#' @export
edge_weights.corbayes_lag_network <- function(network) {
  p <- network$variables$p
  sizes <- rowSums(array(abs(colMeans(network$weights)), c(p, p, max(network$edges$lag))), dims = 2)
  pmax(sizes, t(sizes))
}

#' @export
evidence_cells.corbayes_lag_network <- function(network, evidence) {
  table <- edge_rows(network, 0.95, evidence, NULL)
  if (max(table$lag) > 1) table$by <- factor(table$lag, labels = paste("Lag", unique(table$lag)))
  table
}

# All the networks of a fit have the one layout, whichever are shown.
#' @export
plotted_networks.corbayes_temporal <- function(fit, options) {
  require_no_groups(options$by)
  of <- options$of %||% "contemporaneous"
  shown <- lapply(rlang::set_names(of), function(name) {
    chosen_network(fit, name, if (name != "between" || length(of) == 1) options$unit)
  })
  names(shown) <- network_titles[of]
  list(shown = shown, all = lapply(network_names(fit), chosen_network, fit = fit))
}

network_titles <- c(
  temporal = "Temporal", contemporaneous = "Contemporaneous", residual = "Contemporaneous",
  between = "Between people"
)

#' @export
summary.corbayes_temporal <- function(object, level = 0.95, ..., of = NULL) {
  fit <- check_fit(object)
  summary <- summary.corbayes_fit(fit, level, ..., of = if (!identical(of, "temporal")) of)
  edges <- edge_table(fit, level, of = "temporal")
  summary$temporal <- `rownames<-`(edges[order(-abs(edges$estimate)), ], NULL)
  summary$stationary <- stationary_probability(fit)
  if (fit$data$terms$.lags$varies) {
    people <- levels(fit$data$terms$.lags$by_line$person)
    chosen <- evenly_spaced(seq_len(draw_count(fit)), 200)
    summary$unit_stationary <- stats::setNames(nm = people, vapply(seq_along(people), function(k) {
      stationary_share(person_lag_draws(fit, k, chosen, 1L), fit$variables$p)
    }, 0))
  }
  structure(summary, class = c("corbayes_temporal_summary", class(summary)))
}

#' @export
print.corbayes_temporal_summary <- function(x, digits = 3, pairs = 10, ...) {
  shown <- x
  shown$parameters <- x$parameters[!x$parameters$family %in% lag_families, ]
  print.corbayes_summary(shown, digits, pairs)
  edges <- utils::head(x$temporal, pairs)
  cat(sprintf("\nStrongest temporal edges (%d of %d):\n", nrow(edges), nrow(x$temporal)))
  columns <- intersect(c("estimate", "lower", "upper", "inclusion", "sd"), names(edges))
  print(data.frame(edges[c("from", "to", "lag")], round(edges[columns], digits)), row.names = FALSE)
  if (!is.null(x$unit_stationary)) {
    cat(sprintf(
      "\n%d of the %d people are stationary with a probability of at least 0.95.\n",
      sum(x$unit_stationary >= 0.95), length(x$unit_stationary)
    ))
  }
  invisible(x)
}

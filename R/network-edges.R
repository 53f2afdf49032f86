#' The evidence for and against each edge
#'
#' The Bayes factor of an edge is its posterior odds over its prior odds, averaged over all the
#' other edges. It tells evidence of absence from absence of evidence.
#'
#' @section Prior odds:
#' These are the odds of an edge under the whole prior, as a run without data would find them. They
#' differ from those that the graph prior alone states in three cases: under [prior_adaptive()]; if
#' only decomposable graphs are allowed; and for [graph_bernoulli()] under the approximate
#' normalising constant of [prior_gwishart()]. The odds that are used are exact where they have a
#' closed form, and otherwise an **approximation**: from stored simulations for that constant, or
#' from a simulation with a fixed seed, which takes up to a few seconds the first time. `mcse`
#' includes the error of a simulated chain, but not that of the stored simulations or of [counts of
#' decomposable graphs][graph_priors].
#'
#' The default [graph_beta_binomial()] learns the density of the graph, so a sparse network counts
#' against each of its edges, and a dense one for it. To judge every edge from fixed odds, use
#' [graph_bernoulli()].
#'
#' @section Bounds:
#' Under the approximate G-Wishart the probabilities are Rao-Blackwellised, as in
#' [inclusion_probs()]. A run of `N` draws cannot estimate the probability of an event that is much
#' rarer than `1 / N`. The Bayes factor is then given as a bound, and the column `bound` says which
#' side the true value is on. For the bound, the probability of the rare event, the edge's presence
#' or its absence, is taken as `3 / N`; or, for Rao-Blackwellised estimates, as its prior
#' probability over `N`.
#'
#' @section False discovery rate:
#' The expected share of false edges in a set is the mean of `1 - inclusion` over it. With `fdr`,
#' the edges are taken from the likeliest down for as long as that stays within `fdr` (Newton et al.
#' 2004), in each group apart. An edge that was never drawn is not taken. The rate is the whole
#' set's: beside many sure edges, the last ones taken may be unlikely.
#'
#' @param fit A [fit][corbayes_fit] with a prior on graphs, such as that of [fit_network()].
#' @param level A number between 0 and 1: the probability of the central credible intervals.
#' @param evidence A number of at least 1. An edge is present if its Bayes factor is at least this,
#'   and absent if it is at most the inverse.
#' @inheritParams cor_matrix
#' @param of `NULL`, or a string that names the network: a grouping factor of [random
#'   effects][corbayes_effects], or `"residual"`. For [fit_temporal()] it is `"contemporaneous"`,
#'   which is the default, `"temporal"` or `"between"`.
#' @param unit For [fit_temporal()], `NULL` or one person's `id`, for their own network. Only with
#'   `random = "lags"` does that differ from the population's, and only the temporal one.
#' @param fdr `NULL`, or a number between 0 and 1: the false discovery rate of the `selected` edges.
#' @return A data frame with a row for each pair of variables, in each group:
#'   * `from`, `to`: their names;
#'   * `pcor`, `lower`, `upper`: the posterior mean partial correlation and its credible interval,
#'     counting the graphs in which it is zero;
#'   * `inclusion`, `prior_inclusion`: the posterior and prior probabilities of the edge;
#'   * `bayes_factor`, `mcse`: the evidence for the edge, and its Monte Carlo standard error. They
#'     are `NA` where the prior fixes the edge, which then fixes the verdict;
#'   * `verdict`: `"present"`, `"absent"` or `"undecided"`;
#'   * `bound`: `">"` or `"<"` if `bayes_factor` is a bound, and otherwise `""`;
#'   * `selected`: with `fdr`, whether the edge is in the largest set that has that rate.
#'
#'   A temporal network has a row for each ordered pair and `lag`, with the self-loops. In the place
#'   of `pcor` it has `estimate`: the coefficient times the standard deviation within people of
#'   `from`, over that of `to`. `prob_positive` is the probability that it is above zero. With
#'   `random = "lags"`, `sd`, `sd_lower` and `sd_upper` give its spread over the people. For one
#'   `unit`, the estimate, its limits and `prob_positive` are the person's, on the same scale. The
#'   evidence is still that for the population's mean, as no person's coefficient is exactly zero.
#' @references Newton, M. A., Noueiry, A., Sarkar, D. and Ahlquist, P. (2004). Detecting
#'   differential gene expression with a semiparametric hierarchical mixture method.
#'   *Biostatistics* 5, 155-176.
#' @family network results
#' @examples
#' edges <- edge_table(fit_network(swiss, seed = 1), fdr = 0.05)
#' subset(edges, verdict == "present")
#' table(edges$verdict)
#' @export
edge_table <- function(fit, level = 0.95, evidence = 10, by = NULL, of = NULL, unit = NULL,
                       fdr = NULL) {
  network <- chosen_network(fit, of, unit)
  table <- edge_rows(network, check_probability(level, "level"), check_evidence(evidence), by)
  if (!is.null(fdr)) {
    groups <- table[["by"]] %||% integer(nrow(table))
    table$selected <- unsplit(f = groups, lapply(split(table, groups), function(own) {
      selected_at_fdr(own$inclusion, own[["pcor"]] %||% own$estimate, fdr)
    }))
  }
  table
}

edge_rows <- function(network, level, evidence, by) {
  UseMethod("edge_rows")
}

#' @export
edge_rows.corbayes_fit <- function(network, level, evidence, by) {
  require_graph(network, "edge_table")
  group_table(chosen_group(network, by), function(own) {
    pairs <- all_pairs(own)
    data.frame(
      pairs[c("from", "to")],
      pcor = pcor_matrix(own)[pairs$cell], pair_limits(own, "pcor", pairs$cell, level),
      edge_evidence(own, evidence)
    )
  })
}

require_graph <- function(fit, use) {
  if (is.null(check_fit(fit)$prior$graph)) {
    abort_undefined(
      "`", use, "()` needs a prior on graphs, and ", fit$prior$label, " is not one. Refit with ",
      "`fit_network()`, or under `prior_adaptive()` or `prior_hciw()`. For this fit's partial ",
      "correlations and their intervals, see `summary()`."
    )
  }
}

check_evidence <- function(evidence) {
  if (!is_numbers(evidence) || !is.finite(evidence) || evidence < 1) {
    abort_value("evidence", "a Bayes factor of at least 1, such as 10", evidence)
  }
  evidence
}

# The columns of edge_table() from `inclusion` on, for a fit without groups.
edge_evidence <- function(fit, evidence) {
  cells <- all_pairs(fit)$cell
  prior <- lapply(prior_inclusion(fit), `[`, cells)
  before <- prior$probability
  inclusion <- inclusion_probs(fit)[cells]
  draws <- if (is.null(fit$sums$edge)) draw_count(fit) else sum(fit$kept)
  # Frequencies are whole numbers of draws, or halves once they are made symmetric.
  counted <- is.null(fit$sums$edge) || all(fit$sums$edge %in% 0:max(fit$kept))
  unseen <- if (counted) min(3 / draws, 0.5) else cbind(before, 1 - before) / draws
  variance <- function(after) inclusion_variance(fit, cells, after)
  evidence_columns(inclusion, prior, unseen, variance, evidence)
}

# The Monte Carlo variance of the edges' probabilities. The stored indicators give it for their own
# mean. Running sums are more precise, and their variance between chains has few degrees of freedom,
# so it is shrunk to the indicators' times the ratio that holds over all the edges.
inclusion_variance <- function(fit, cells, inclusion) {
  table <- fit$diagnostics$table %||% fit_diagnostics(fit)$table
  found <- table$mcse[match(names(name_cells("edge", cells, fit$variables$p)), table$variable)]^2
  independent <- inclusion * (1 - inclusion) / draw_count(fit)
  chains <- fit$settings$chains
  if (is.null(fit$sums$edge) || chains == 1) {
    return(ifelse(is.na(found), independent, found))
  }
  mirror <- t(matrix(seq_len(fit$variables$p^2), fit$variables$p))[cells]
  sums <- fit$sums$edge[cells, , drop = FALSE] + fit$sums$edge[mirror, , drop = FALSE]
  means <- sweep(sums, 2, 2 * fit$kept, "/")
  between <- rowSums((means - rowMeans(means))^2) / (chains * (chains - 1))
  drawn <- !is.na(found) & inclusion > 0.01 & inclusion < 0.99
  ratio <- sum(between[drawn]) / sum(found[drawn])
  ifelse(drawn, ((chains - 1) * between + 4 * ratio * found) / (chains + 3), between)
}

#' @export
default_views.corbayes_network <- function(fit) {
  list(plot = "network", tidy = "pcor")
}

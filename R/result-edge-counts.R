#' Weigh sparse against dense graphs
#'
#' Estimates the posterior of the number of edges, across regions so improbable that ordinary chains
#' never cross them. Use it to see a fit's [two modes][graph_priors] and the valley between.
#'
#' The method is umbrella sampling. The model is refitted in overlapping windows of edge counts,
#' each with the graph prior tilted by a normal density in the count. The weighted histogram method
#' (Kumar et al. 1992) then undoes the tilts. The whole is done twice, from sparse starts and from
#' the densest graph allowed; the two estimates agree if the windows have mixed. It costs about one
#' short fit for every `2 * width` edges.
#'
#' @param fit A [fit][corbayes_fit] to data, with a prior that searches over graphs.
#' @param from A whole number: the least edge count of interest. `NULL` is the least that the fit
#'   drew.
#' @param width A positive number: the standard deviation of each tilt, in edges.
#' @param warmup,draws Whole numbers: the lengths of each window's chains.
#' @param ... Other [settings of the chains][chain_settings], but not `chains` or `init`.
#' @inheritParams cor_matrix
#' @return A data frame with a row for each count that was drawn: `n_edges`; `log_prob`, its log
#'   posterior probability among these counts; and the two separate estimates of that,
#'   `from_sparse` and `from_dense`.
#' @references Kumar, S., Rosenberg, J. M., Bouzida, D., Swendsen, R. H. and Kollman, P. A. (1992).
#'   The weighted histogram analysis method for free-energy calculations on biomolecules. *Journal
#'   of Computational Chemistry* 13, 1011-1021.
#' @examples
#' fit <- fit_gaussian(swiss, seed = 1)
#' edge_count_posterior(fit, width = 1.5, seed = 1)
#' @export
edge_count_posterior <- function(fit, from = NULL, width = 4, warmup = 200, draws = 500, ...,
                                 of = NULL) {
  fit <- check_fit_has_data(fit, "edge_count_posterior")
  own <- chosen_matrix(fit, of)
  if (!is.null(own$by)) abort_input("`fit` has rows in groups. Fit the group of interest alone.")
  if (!searches_graph(own$prior)) abort_input("`fit` has a prior with only one graph.")
  width <- check_positive(width, "width")
  support <- prepare_prior(own$prior, own$variables)$support
  most <- support$max_edges
  from <- min(check_count(from %||% min(edge_counts(own)), "from", least = 0L), most)
  centres <- seq(from, most, length.out = ceiling((most - from) / (2 * width)) + 1)
  counts <- seq_along(support$log_weight) - 1
  tilts <- -outer(counts, centres, "-")^2 / (2 * width^2)

  # Initial values are for the default matrix alone.
  is_default <- matrix_name(fit, of) == matrix_name(fit, NULL)
  dense <- if (support$allowed_is_supported && is_default) list(graph = support$allowed) else list()
  settings <- chain_settings(
    ...,
    warmup = warmup, draws = draws, chains = 2, init = list(list(), dense)
  )
  histograms <- vapply(seq_along(centres), function(window) {
    seeded <- replace(settings, "seed", bitwXor(settings$seed, window))
    drawn <- tilted_edge_counts(fit, of, support$log_weight + tilts[, window], seeded)
    apply(matrix(drawn + 1, ncol = 2), 2, tabulate, length(counts))
  }, matrix(0, length(counts), 2))

  estimate <- function(chains) {
    undo_tilts(apply(histograms[, chains, , drop = FALSE], c(1, 3), sum), tilts)
  }
  result <- data.frame(
    n_edges = counts, log_prob = estimate(1:2), from_sparse = estimate(1), from_dense = estimate(2)
  )
  data.frame(result[is.finite(result$log_prob), ], row.names = NULL)
}

tilted_edge_counts <- function(fit, of, log_weight, settings) {
  prior <- chosen_matrix(fit, of)$prior
  graph <- prior$graph
  prior$graph <- graph_edge_count(
    log_weight, graph$max_clique, graph$require, graph$forbid, graph$max_edges %||% Inf
  )
  prior$graph$edge_prob <- graph$edge_prob
  prior$graph$blocks <- graph[["blocks"]]
  spec <- with_matrix_prior(fit, of, prior)
  refit <- unremembered(without_convergence_warning(sample_fit(spec, settings)))
  edge_counts(chosen_matrix(refit, of))
}

# Maximum likelihood for the untilted law, from a histogram (a column) per window. That is the
# log-linear model in which each cell has its count's effect, its window's, and the tilt as offset.
# Newton's method finds the windows' effects, starting from the overlaps of neighbours.
undo_tilts <- function(histograms, tilts) {
  totals <- rowSums(histograms)
  sizes <- colSums(histograms)
  windows <- ncol(histograms)
  log_mixture <- function(effects) {
    apply(sweep(tilts, 2, log(sizes) + effects, "+"), 1, log_sum_exp)
  }
  effects <- numeric(windows)
  for (window in seq_len(windows - 1)) {
    shared <- pmin(histograms[, window], histograms[, window + 1])
    if (sum(shared) == 0) {
      abort_numerical("Two windows share no edge count. Raise `draws`, or alter `width`.")
    }
    gaps <- log(histograms[, window + 1] / histograms[, window]) + tilts[, window] -
      tilts[, window + 1]
    effects[window + 1] <- effects[window] + stats::weighted.mean(gaps, shared)
  }
  for (step in seq_len(if (windows > 1) 25 else 0)) {
    shares <- exp(sweep(tilts, 2, log(sizes) + effects, "+") - log_mixture(effects))
    expected <- colSums(totals * shares)
    curvature <- diag(expected) - crossprod(shares, totals * shares)
    change <- solve(curvature[-1, -1], (sizes - expected)[-1])
    effects[-1] <- effects[-1] + change / max(1, abs(change))
  }
  log_prob <- log(totals) - log_mixture(effects)
  log_prob - log_sum_exp(log_prob)
}

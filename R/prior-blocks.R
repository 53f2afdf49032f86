#' A block model on the edges
#'
#' A stochastic block model (Holland, Laskey and Leinhardt 1983) as the prior on graphs: each pair
#' of variables is joined independently, with a probability that depends on their blocks. It is for
#' the priors that search all graphs: [prior_adaptive()], [prior_gwishart()] and
#' [prior_covariance_selection()].
#'
#' @section Learned blocks:
#' Without `groups`, the blocks are communities, as in the planted partition model (Condon and Karp
#' 2001). A pair within a block is joined with the probability `within_prob`, which has a uniform
#' prior. A pair between blocks is joined with `between_prob`, which is `within_prob` times a
#' Beta(1, 2) variate. So a single block is [graph_beta_binomial()].
#'
#' Under [prior_adaptive()] the sizes of the edges count too: one between blocks is `between_ratio`
#' times a usual edge, and that ratio is Beta(3, 1). This finds communities even in a large study,
#' where nearly every pair is joined. Under the other priors only the presence of edges counts.
#'
#' The partition is that of a mixture of finite mixtures (Miller and Harrison 2018). There is one
#' component with probability 1/2. Otherwise the number beyond the first is geometric, with the mean
#' `sqrt(p)` for `p` variables. Their shares of the variables are Dirichlet with each parameter 4,
#' and the blocks are the components that have a variable.
#'
#' [coclustering()] gives the probability that two variables share a block, [group_probs()] each
#' variable's block, and [group_count_probs()] their number, with the evidence for more than one.
#'
#' @section Given blocks:
#' With `groups`, such as the disorder of each symptom, each pair of blocks has its own probability
#' of an edge, with a uniform prior, and so has each block with itself. The probability for the
#' blocks `a <= b` is the draw `block_prob[b * (b - 1) / 2 + a]`.
#'
#' @param groups `NULL` to learn the blocks; or a vector with a label for each variable, in order or
#'   by name; or a named list of the variables in each block.
#' @inheritParams graph_priors
#' @return A [graph prior][graph_priors].
#' @references Condon, A. and Karp, R. M. (2001). Algorithms for graph partitioning on the planted
#'   partition model. *Random Structures and Algorithms* 18, 116-140.
#'
#'   Holland, P. W., Laskey, K. B. and Leinhardt, S. (1983). Stochastic blockmodels: first steps.
#'   *Social Networks* 5, 109-137.
#'
#'   Miller, J. W. and Harrison, M. T. (2018). Mixture models with a prior on the number of
#'   components. *Journal of the American Statistical Association* 113, 340-356.
#' @examples
#' prior <- prior_adaptive(factors = 0, graph = graph_blocks())
#' fit <- fit_network(Harman23.cor$cov, prior, n = 305, seed = 1)
#' round(coclustering(fit), 2)
#' round(group_count_probs(fit), 2)
#' plot(fit)
#' @export
graph_blocks <- function(groups = NULL, max_clique = Inf, require = NULL, forbid = NULL,
                         max_edges = Inf) {
  is_labels <- is.atomic(groups) && is.null(dim(groups)) && length(groups) > 1
  if (!is.null(groups) && !is_labels && !rlang::is_bare_list(groups)) {
    abort_value(
      "groups", "NULL, a label for each variable, or a list of the variables in each block", groups
    )
  }
  label <- if (is.null(groups)) "block model, with learned blocks" else "block model, as given"
  blocks <- list(blocks = list(groups = groups))
  new_graph_prior("blocks", label, blocks, max_clique, require, forbid, max_edges)
}

has_blocks <- function(prior) {
  !is.null(prior$graph[["blocks"]])
}

learns_blocks <- function(prior) {
  has_blocks(prior) && is.null(prior$graph$blocks$groups)
}

# Each variable's block as a number, or no numbers if the blocks are learned.
given_blocks <- function(graph, variables) {
  groups <- graph$blocks$groups
  if (is.null(groups)) integer() else as.integer(whole_node_groups(groups, variables))
}

# Of the components' shares. src/graph/learned_blocks.cpp has the same value.
block_concentration <- 4

# The probability that some `count` of `p` variables are all in one learned block, before any
# restriction.
same_block_prior <- function(count, p) {
  k <- seq_len(50 * sqrt(p))
  prior <- c(1, stats::dgeom(k[-1] - 2, 1 / sqrt(p))) / 2
  log_rising <- function(start) lgamma(start + count) - lgamma(start)
  sum(prior * k * exp(log_rising(block_concentration) - log_rising(k * block_concentration)))
}

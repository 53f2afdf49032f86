#' The groups of a grouped prior, or the blocks of a network
#'
#' For a fit under [prior_grouped_variables()], the items are the variables; under
#' [prior_grouped_correlations()], they are the pairs, named as `"a:b"`.
#'
#' The groups' labels are arbitrary, and switch from draw to draw. So each draw is relabelled to
#' agree best with all the others, of all chains. Groups of variables are then numbered by their
#' first members, and groups of pairs by their rising means, unless the prior's `probs` tell them
#' apart. A zero group is the last. The draws of `mu`, `sigma2` and `group` are relabelled alike.
#'
#' Under [graph_blocks()] the items are the variables, and the groups are their blocks.
#' `group_probs()` then has a column for each block of one partition, and `"other"` for any further
#' blocks of a draw. It says which variables cluster if any do, and `group_count_probs()` says
#' whether they do. So `group_probs()` uses only the draws with several blocks, with a message if
#' their probability is below 0.9. Its partition is the one that agrees best with those draws by the
#' adjusted Rand index (Fritsch and Ickstadt 2009). If their probability is below 0.25, it uses all
#' the draws, and the partition is one block.
#'
#' @param fit A [fit][corbayes_fit] under a [grouped prior][prior_common], or except for
#'   `group_means()` under [graph_blocks()].
#' @inheritParams cor_matrix
#' @return
#' * `coclustering()`: a symmetric matrix of the probabilities that two items share a group.
#' * `group_probs()`: a matrix of items by groups, with the probabilities of membership.
#' * `group_means()`: the posterior mean of each class's mean correlation. For groups of variables
#'   it is a symmetric matrix of groups by groups, and for groups of pairs a vector.
#' * `group_count_probs()`: a named vector of the probability of each number of groups. For learned
#'   blocks, its attribute `"evidence"` is a data frame of one row, with the `probability` of more
#'   than one block, its `prior_probability`, and the `bayes_factor`, `mcse` and `bound` as in
#'   [edge_table()].
#' @references Fritsch, A. and Ickstadt, K. (2009). Improved criteria for clustering based on the
#'   posterior similarity matrix. *Bayesian Analysis* 4, 367-391.
#'
#'   Liechty, J. C., Liechty, M. W. and Müller, P. (2004). Bayesian correlation estimation.
#'   *Biometrika* 91, 1-14.
#' @examples
#' fit <- fit_gaussian(scatter_stats(73 * enron, 73), prior_grouped_variables(2), sd = 1, seed = 1)
#' round(coclustering(fit), 2)
#' round(group_probs(fit), 2)
#' round(group_means(fit), 2)
#' group_count_probs(fit)
#' plot(fit, "groups")
#' @export
coclustering <- function(fit, by = NULL, of = NULL) {
  fit <- clustered_group(chosen_matrix(fit, of), by)
  same_label_shares(if (has_blocks(fit$prior)) block_labels(fit) else group_labels(fit))
}

#' @rdname coclustering
#' @export
group_probs <- function(fit, by = NULL, of = NULL) {
  fit <- clustered_group(chosen_matrix(fit, of), by)
  if (has_blocks(fit$prior)) {
    return(block_probs(fit))
  }
  labels <- group_labels(fit)
  probs <- membership(labels, free_group_count(fit))
  if (fit$prior$zero_group) probs <- cbind(probs, colMeans(labels == 0))
  structure(probs, dimnames = list(colnames(labels), group_names(fit)))
}

#' @rdname coclustering
#' @export
group_means <- function(fit, by = NULL, of = NULL) {
  fit <- clustered_group(chosen_matrix(fit, of), by)
  if (has_blocks(fit$prior)) {
    abort_undefined("Blocks have no mean correlation. `summary()` has their edge probabilities.")
  }
  names <- group_names(fit)
  means <- colMeans(fit$draws$mu, na.rm = TRUE)
  if (!fit$prior$of_variables) {
    return(stats::setNames(c(means, if (fit$prior$zero_group) 0), names))
  }
  table <- matrix(0, length(names), length(names), dimnames = list(names, names))
  cells <- class_cells(fit$prior, free_group_count(fit))
  table[cells] <- table[cells[, 2:1, drop = FALSE]] <- means
  table
}

#' @rdname coclustering
#' @export
group_count_probs <- function(fit, by = NULL, of = NULL) {
  fit <- clustered_group(chosen_matrix(fit, of), by)
  if (has_blocks(fit$prior)) {
    evidence <- if (learns_blocks(fit$prior)) block_evidence(fit)
    return(structure(block_count_probs(fit), evidence = evidence))
  }
  counts <- fit$prior$groups
  vapply(
    rlang::set_names(counts), function(count) mean((fit$draws$n_groups %||% 1) == count), numeric(1)
  )
}

clustered_group <- function(fit, by) {
  if (!inherits(fit$prior, "corbayes_grouped") && !has_blocks(fit$prior)) {
    abort_input(
      "This fit has no groups. Use `prior_grouped_variables()` or `prior_grouped_correlations()`, ",
      "or for the communities of a network `prior_adaptive(factors = 0, graph = graph_blocks())`."
    )
  }
  agreed_group(fit, by, function(own) own$draws[["mu"]] %||% own$draws[["block"]])
}

free_group_count <- function(fit) {
  max(fit$prior$groups) - fit$prior$zero_group
}

group_names <- function(fit) {
  c(seq_len(free_group_count(fit)), if (fit$prior$zero_group) "zero")
}

group_labels <- function(fit) {
  items <- group_items(fit$prior, fit$variables)
  matrix(fit$draws$group %||% 1, draw_count(fit), length(items), dimnames = list(NULL, items))
}

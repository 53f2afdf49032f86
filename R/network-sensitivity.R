#' Find the verdicts that depend on the prior
#'
#' A Bayes factor depends on how large the prior expects an edge to be: a wide prior makes a small
#' partial correlation look like none. This refits the model under a narrower and a wider prior, and
#' so takes about twice as long as the fit did.
#'
#' Under [prior_adaptive()], the narrower prior fixes `edge_scale` at `s / sqrt(factor)`, and the
#' wider at `s * sqrt(factor)`. Here `s` is the fit's `edge_scale`, or its posterior median if it
#' was learned.
#'
#' Under the others, the narrower prior multiplies `delta` by `factor`, and the wider divides it,
#' which changes an edge's size about as much. A Wishart prior's `scale` moves with it, and under
#' [prior_hcw()] it is `delta - 1` that is scaled. The graph prior stays as it is; to vary that,
#' [update()] the fit.
#'
#' @param fit A [fit][corbayes_fit] to data under [prior_adaptive()], [prior_gwishart()],
#'   [prior_hiw()], [prior_hciw()] or [prior_hcw()], with a search over graphs.
#' @param factor A number above 1.
#' @param ... [Settings of the chains][chain_settings], in place of those of the fit.
#' @inheritParams edge_table
#' @inheritParams cor_matrix
#' @return A data frame with three rows for each pair of variables, in each group: `from`, `to`; the
#'   `prior`, which is `"narrower"`, `"fitted"` or `"wider"`; its `inclusion`, `bayes_factor`,
#'   `mcse`, `verdict` and `bound`, as in [edge_table()]; and `sensitive`, which is `TRUE` for a
#'   pair whose three verdicts are not all the same. Those pairs come first. Under
#'   [prior_adaptive()], `edge_scale` has each prior's size of a typical edge.
#' @family network results
#' @examples
#' sensitivity <- prior_sensitivity(fit_network(swiss, seed = 1))
#' subset(sensitivity, sensitive)
#' @export
prior_sensitivity <- function(fit, factor = 3, evidence = 10, ..., of = NULL) {
  fit <- check_fit_has_data(fit, "prior_sensitivity")
  own <- chosen_matrix(fit, of)
  require_graph(own, "prior_sensitivity")
  if (!searches_graph(own$prior)) abort_undefined("`fit` has a prior with only one graph.")
  if (check_positive(factor, "factor") <= 1) abort_value("factor", "above 1", factor)
  evidence <- check_evidence(evidence)
  settings <- like_settings(fit, ...)
  refit <- function(factor) {
    spec <- with_matrix_prior(fit, of, narrowed_prior(own$prior, factor, own))
    chosen_matrix(unremembered(sample_fit(spec, settings)), of)
  }
  fits <- list(narrower = refit(factor), fitted = own, wider = refit(1 / factor))
  bind_groups(do.call(Map, c(
    function(...) sensitivity_table(list(...), evidence), lapply(fits, group_fits)
  )))
}

sensitivity_table <- function(fits, evidence) {
  pairs <- all_pairs(fits[[1]])
  table <- do.call(rbind, lapply(names(fits), function(prior) {
    found <- edge_evidence(fits[[prior]], evidence)
    data.frame(pairs[c("from", "to")], prior, found[names(found) != "prior_inclusion"])
  }))
  verdicts <- matrix(table$verdict, nrow(pairs))
  table$sensitive <- rep(rowSums(verdicts != verdicts[, 1]) > 0, length(fits))
  sizes <- lapply(fits, function(own) own$prior$edge_scale %||% stats::median(own$draws$edge_scale))
  table$edge_scale <- rep(unlist(sizes, use.names = FALSE), each = nrow(pairs))
  `rownames<-`(table[order(!table$sensitive, row(verdicts)), ], NULL)
}

#' Find the verdicts that depend on the prior
#'
#' A Bayes factor depends on how large the prior expects an edge to be: a wide prior makes a small
#' partial correlation look like none. This refits the model under a narrower and a wider prior, and
#' so takes about twice as long as the fit did.
#'
#' The narrower prior multiplies `delta` by `factor`, and the wider divides it. A Wishart prior's
#' `scale` moves with it, and under [prior_hcw()] it is `delta - 1` that is scaled. The graph prior
#' stays as it is; to vary that, [update()] the fit.
#'
#' @param fit A [fit][corbayes_fit] to data under [prior_gwishart()], [prior_hiw()], [prior_hciw()]
#'   or [prior_hcw()], with a search over graphs.
#' @param factor A number above 1.
#' @param ... [Settings of the chains][chain_settings], in place of those of the fit.
#' @inheritParams edge_table
#' @return A data frame with three rows for each pair of variables, in each group: `from`, `to`; the
#'   `prior`, which is `"narrower"`, `"fitted"` or `"wider"`; its `inclusion`, `bayes_factor`,
#'   `mcse`, `verdict` and `bound`, as in [edge_table()]; and `sensitive`, which is `TRUE` for a
#'   pair whose three verdicts are not all the same. Those pairs come first.
#' @family network results
#' @examples
#' sensitivity <- prior_sensitivity(fit_network(swiss, seed = 1))
#' subset(sensitivity, sensitive)
#' @export
prior_sensitivity <- function(fit, factor = 3, evidence = 10, ...) {
  require_graph(check_fit_has_data(fit, "prior_sensitivity"), "prior_sensitivity")
  if (!searches_graph(fit$prior)) abort_undefined("`fit` has a prior with only one graph.")
  if (check_positive(factor, "factor") <= 1) abort_value("factor", "above 1", factor)
  evidence <- check_evidence(evidence)
  settings <- like_settings(fit, ...)
  refit <- function(factor) {
    spec <- without_draws(fit)
    spec[c("seconds", "failures")] <- NULL
    spec$prior <- narrowed_prior(fit$prior, factor, fit$variables)
    unremembered(sample_fit(spec, settings))
  }
  fits <- list(narrower = refit(factor), fitted = fit, wider = refit(1 / factor))
  bind_groups(do.call(Map, c(
    function(...) sensitivity_table(list(...), evidence), lapply(fits, group_fits)
  )))
}

like_settings <- function(fit, ...) {
  own <- fit$settings
  lengths <- if (!isTRUE(own$automatic) && !"effort" %in% ...names()) {
    list(warmup = own$warmup, draws = own$draws * own$stride, thin = own$thin, keep = own$draws)
  }
  do.call(chain_settings, utils::modifyList(c(own[c("chains", "seed")], lengths), list(...)))
}

sensitivity_table <- function(fits, evidence) {
  pairs <- all_pairs(fits[[1]])
  table <- do.call(rbind, lapply(names(fits), function(prior) {
    found <- edge_evidence(fits[[prior]], evidence)
    data.frame(pairs[c("from", "to")], prior, found[names(found) != "prior_inclusion"])
  }))
  verdicts <- matrix(table$verdict, nrow(pairs))
  table$sensitive <- rep(rowSums(verdicts != verdicts[, 1]) > 0, length(fits))
  `rownames<-`(table[order(!table$sensitive, row(verdicts)), ], NULL)
}

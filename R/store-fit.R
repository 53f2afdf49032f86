#' The fit object
#'
#' A fit is a plain list with a format version, so [saveRDS()] and [readRDS()] keep it whole. Read
#' it through the functions below; its parts are not a public interface.
#'
#' It holds the data, with every column of a formula's `data`; the draws; the diagnostics; and the
#' last state of each chain. Of each matrix draw it stores only the diagonal and the edges of the
#' inverse, or the non-zero partial autocorrelations, at 8 to 12 bytes an entry. Dense matrices are
#' derived on request.
#'
#' | To get | Use |
#' | --- | --- |
#' | an overview | [print()][summary.corbayes_fit], [summary()][summary.corbayes_fit] |
#' | estimates | [cor_matrix()], [cov_matrix()], [pac_matrix()], [coef()][coef.corbayes_fit] |
#' | a network's tables | [edge_table()], [node_table()], [edge_differences()] |
#' | a trial's effects | [treatment_effect()], [tipping_point()], [emmeans][corbayes_emmeans] |
#' | a portfolio | [forecast_cov()], [portfolio_weights()], [portfolio_risk()] |
#' | random effects | [unit_effects()], [ranef(), VarCorr()][corbayes_effects] |
#' | common factors | [factor_loadings()] |
#' | the graph | [inclusion_probs()], [as.igraph()][as.igraph.corbayes_fit] |
#' | draws | [as_draws_array()][corbayes_draws] |
#' | the fitted rows | [fitted(), residuals()][fitted.corbayes_fit] |
#' | forecasts | [predict()][predict.corbayes_fit], [rolling_forecast()] |
#' | new and missing data | [simulate()][simulate.corbayes_fit], [imputations()] |
#' | predictive checks | [posterior_predict()], [pp_check()] |
#' | groups | [group_probs()], [coclustering()] |
#' | comparisons | [compare_fits()], [log_score()], [kfold()][kfold.corbayes_fit], [dic()] |
#' | diagnostics, and more draws | [convergence()], [resume()] |
#' | other packages' formats | [tidy(), glance(), as.mcmc.list()][corbayes_methods] |
#' | pictures | [plot()][plot.corbayes_fit] |
#' @name corbayes_fit
NULL

without_draws <- function(fit) {
  fit[c("draws", "matrices", "named_matrices", "kept", "sums", "parts", "surplus")] <- NULL
  fit[c("term_parts", "states", "diagnostics", "prior_dominance")] <- NULL
  fit
}

# What was fitted, without anything of the run.
fit_specification <- function(fit) {
  spec <- without_draws(fit)
  spec[c("seconds", "failures", "filters")] <- NULL
  spec
}

check_fit <- function(fit) {
  check_class(fit, "corbayes_fit", "fit", "the result of a `fit_*()` function or `sample_prior()`")
  if (fit$format_version > fit_format_version) {
    abort_input("This fit was saved by a later version of corbayes. Update the package to read it.")
  }
  migrate_fit(fit)
}

# `use` names the function that needs data.
check_fit_has_data <- function(fit, use) {
  fit <- check_fit(fit)
  if (is.null(fit$data)) {
    abort_input("`", use, "()` needs a model fitted to data, and these are draws from a prior.")
  }
  fit
}

# For results that relate the variables of a row to each other.
check_fit_has_variables <- function(fit, use) {
  fit <- check_fit_has_data(fit, use)
  if (has_single_response(fit)) {
    abort_undefined(
      "`", use, "()` needs rows of several variables, and this fit has one response. See ",
      "`?fit_mixed` for the results that it has."
    )
  }
  fit
}

# For rows in groups, one group's after another's.
edge_counts <- function(fit) {
  if (!is.null(fit$by)) {
    return(unlist(lapply(group_fits(fit), edge_counts), use.names = FALSE))
  }
  size <- matrices_of(fit, "edge")$size
  # Only a grouped prior puts exact zeros among the stored entries.
  zeros <- if (has_zero_cors(fit$prior)) which(fit$matrices$value == 0)
  draws <- findInterval(zeros - 1, cumsum(as.double(size))) + 1
  size - tabulate(draws, length(size)) - fit$variables$p
}

draw_count <- function(fit) {
  length(parts_of(fit)[[1]]$matrices$size)
}

# A number from each chain's last state, or zero where its samplers have no such field. Where each
# group has one, it is their mean.
state_field <- function(fit, name) {
  vapply(fit$states, function(state) {
    mean(unlist(state$fields[sub("^\\d+:", "", names(state$fields)) == name]) %||% 0)
  }, numeric(1))
}

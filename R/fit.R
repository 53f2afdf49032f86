#' The fit object
#'
#' A fit is a plain list with a format version, so [saveRDS()] and [readRDS()] keep it whole. Read
#' it through the functions below; its parts are not a public interface.
#'
#' It holds the data, the draws, the diagnostics and the last state of each chain. Of each matrix
#' draw it stores only the diagonal and the edges of the inverse, or the non-zero partial
#' autocorrelations, at 8 to 12 bytes an entry. Dense matrices are derived on request.
#'
#' | To get | Use |
#' | --- | --- |
#' | an overview | [print()][summary.corbayes_fit], [summary()][summary.corbayes_fit] |
#' | estimates | [cor_matrix()], [cov_matrix()], [pac_matrix()], [coef()][coef.corbayes_fit] |
#' | the graph | [inclusion_probs()], [as.igraph()][as.igraph.corbayes_fit] |
#' | draws | [as_draws_array()][corbayes_draws] |
#' | the fitted rows | [fitted(), residuals()][fitted.corbayes_fit] |
#' | forecasts | [predict()][predict.corbayes_fit], [rolling_forecast()] |
#' | new and missing data | [simulate()][simulate.corbayes_fit], [imputations()] |
#' | groups | [group_probs()], [coclustering()] |
#' | comparisons | [compare_fits()], [dic()], [log_score()], [log_lik()] |
#' | diagnostics, and more draws | [convergence()], [resume()] |
#' | other packages' formats | [tidy(), glance(), as.mcmc.list()][corbayes_methods] |
#' | pictures | [plot()][plot.corbayes_fit] |
#' @name corbayes_fit
NULL

# What is to be fitted. A fit is its specification, with the draws added.
new_spec <- function(class, label, call, prior, ...) {
  structure(
    list(format_version = fit_format_version, label = label, call = call, prior = prior, ...),
    class = c(paste0("corbayes_", class), "corbayes_fit")
  )
}

# Makes the core's model from a specification, alike in any process. Returns a list of
# - what prepare_prior() returns, for model and prior together;
# - variables, and n, the number of units;
# - restore: any function that takes the core's families of draws to the user's.
build_model <- function(spec) {
  UseMethod("build_model")
}

without_draws <- function(fit) {
  fit[c("draws", "matrices", "kept", "sums", "states", "surplus", "diagnostics")] <- NULL
  fit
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
  if (is.null(check_fit(fit)$data)) {
    abort_input("`", use, "()` needs a model fitted to data, and these are draws from a prior.")
  }
  fit
}

# Whether the stored matrices have scales. In an expanded model they are correlations.
stores_covariance <- function(fit) {
  fit$prior$on == "covariance" && !any(fit$margins %in% c("level", "rank"))
}

edge_counts <- function(fit) {
  size <- fit$matrices$size
  # Only a zero group puts exact zeros among the stored entries.
  zeros <- if (isTRUE(fit$prior$zero_group)) which(fit$matrices$value == 0)
  draws <- findInterval(zeros - 1, cumsum(as.double(size))) + 1
  size - tabulate(draws, length(size)) - fit$variables$p
}

draw_count <- function(fit) {
  length(fit$matrices$size)
}

# A number from each chain's last state, or zero where its samplers have no such field.
state_field <- function(fit, name) {
  vapply(fit$states, function(state) state$fields[[name]] %||% 0, numeric(1))
}

#' Draw from a prior
#'
#' The draws come from a Markov chain, and so are dependent. Under a hyper Markov prior on a fixed
#' graph they are exact and independent.
#'
#' @param prior A prior, such as [prior_hciw()].
#' @param p A whole number of variables, at least 2, or a character vector of their names.
#' @param draws A whole number: the draws kept from each chain. Giving it fixes the run's length.
#' @param chains A whole number of chains.
#' @param ... Other [settings of the chains][chain_settings].
#' @return A [fit][corbayes_fit] without data, read with the same functions as any other.
#' @examples
#' prior <- sample_prior(prior_hciw(), p = 5, draws = 2000, seed = 1)
#' round(inclusion_probs(prior), 2)
#' @export
sample_prior <- function(prior, p, draws = 1000, chains = 1, ...) {
  begin_fit(...names())
  check_prior(prior)
  variables <- check_variables(p)
  spec <- new_spec("prior_draws", "Prior draws", match.call(), prior, variables = variables)
  settings <- if (missing(draws)) {
    chain_settings(..., chains = chains)
  } else {
    chain_settings(..., draws = draws, chains = chains)
  }
  sample_fit(spec, settings)
}

#' @export
build_model.corbayes_prior_draws <- function(spec) {
  model <- prepare_prior(spec$prior, spec$variables)
  model$handle <- cpp_prior_only_model(model$handle, spec$variables$p)
  c(model, list(variables = spec$variables))
}

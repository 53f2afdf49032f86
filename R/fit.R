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
#' | forecasts | [predict()][predict.corbayes_fit], [rolling_forecast()] |
#' | comparisons | [dic()], [log_score()], [energy_score()] |
#' | pictures | [plot()][plot.corbayes_fit] |
#' @name corbayes_fit
NULL

fit_format_version <- 1L

# Samples `model`, a list of
# - handle, init, support, encoding, notes: as from prepare_prior(), for model and prior together;
# - restore: any function that takes the core's families of draws to the user's;
# - class, label: what the model is called.
# The dots are kept in the fit.
sample_model <- function(model, prior, variables, settings, ...) {
  states <- lapply(settings$init, initial_state, model$init)
  started <- proc.time()[["elapsed"]]
  chains <- run_chains(model$handle, states, settings)
  fit <- structure(
    list(
      format_version = fit_format_version,
      label = model$label,
      prior = prior,
      variables = variables,
      settings = settings[c("chains", "warmup", "draws", "thin", "seed")],
      notes = model$notes,
      seconds = proc.time()[["elapsed"]] - started,
      ...
    ),
    class = c(paste0("corbayes_", model$class), "corbayes_fit")
  )
  fit <- with_draws(fit, chains, model)
  fit$diagnostics <- diagnose(fit, model$support)
  warn_if_unconverged(fit)
  fit
}

# Puts the result of run_chains() in a fit, in place of any draws that it had.
with_draws <- function(fit, chains, model) {
  count <- length(chains[[1]]$size)
  fit$settings$draws <- count
  fit$draws <- (model$restore %||% identity)(join_families(chains, count))
  fit$draws <- (model$relabel %||% identity)(fit$draws)
  fit$means <- join_sums(chains, count)
  fit$matrices <- join_matrices(chains, fit$variables$p, model$encoding)
  fit$states <- lapply(chains, `[[`, "state")
  fit
}

check_fit <- function(fit) {
  check_class(fit, "corbayes_fit", "fit", "the result of a `fit_*()` function or `sample_prior()`")
  if (fit$format_version > fit_format_version) {
    abort_input("This fit was saved by a later version of corbayes. Update the package to read it.")
  }
  fit
}

# `use` names the function that needs data.
check_fit_has_data <- function(fit, use) {
  if (is.null(check_fit(fit)$data)) {
    abort_input("`", use, "()` needs a model fitted to data, and these are draws from a prior.")
  }
  fit
}

# The same model and data, under the fit's prior as it now stands and with other settings.
refit <- function(fit, settings) {
  UseMethod("refit")
}

edge_counts <- function(fit) {
  fit$matrices$size - fit$variables$p
}

draw_count <- function(fit) {
  length(fit$matrices$size)
}

#' Draw from a prior
#'
#' The draws come from a Markov chain, and so are dependent. Under a hyper Markov prior on a fixed
#' graph they are exact and independent.
#'
#' @param prior A prior, such as [prior_hciw()].
#' @param p A whole number of variables, at least 2, or a character vector of their names.
#' @param draws A whole number: the draws kept from each chain.
#' @param chains A whole number of chains.
#' @param ... Other [settings of the chains][chain_settings].
#' @return A [fit][corbayes_fit] without data, read with the same functions as any other.
#' @examples
#' prior <- sample_prior(prior_hciw(), p = 5, draws = 2000, seed = 1)
#' round(inclusion_probs(prior), 2)
#' @export
sample_prior <- function(prior, p, draws = 1000, chains = 1, ...) {
  check_prior(prior)
  names <- if (is.character(p)) distinct_names(p, "p")
  variables <- new_variables(check_count(if (is.character(p)) length(p) else p, "p", 2L), names)
  model <- prepare_prior(prior, variables)
  model$handle <- cpp_prior_only_model(model$handle, variables$p)
  model <- c(model, list(class = "prior_draws", label = "Prior draws"))
  settings <- chain_settings(..., draws = draws, chains = chains)
  sample_model(model, prior, variables, settings, call = match.call())
}

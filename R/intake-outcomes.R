# Long data with several outcomes. The variables are then the outcomes at the first time, those at
# the second, and so on. Each outcome has coefficients of its own, in a block of the design.

outcome_count <- function(recipe) {
  max(1L, length(recipe[["outcomes"]]))
}

# For each variable, the number of its outcome.
variable_outcomes <- function(recipe) {
  rep(seq_len(outcome_count(recipe)), length(recipe$times))
}

long_variable_names <- function(recipe) {
  if (is.null(recipe[["outcomes"]])) {
    return(recipe$times)
  }
  as.vector(outer(recipe$outcomes, recipe$times, paste, sep = "_"))
}

# The `x` and `terms` of some `covariates`, with their lines repeated for each outcome in turn.
stacked_covariates <- function(covariates, outcomes) {
  if (is.null(outcomes)) {
    return(covariates)
  }
  terms <- lapply(covariates[["terms"]], function(term) {
    replace(term, "by_line", list(part_of(term)$stacked(term$by_line, outcomes)))
  })
  list(x = outcome_blocks(covariates$x, outcomes), terms = if (length(terms) > 0) terms)
}

outcome_blocks <- function(x, outcomes) {
  prefixed <- function(names) if (length(names) > 0) c(t(outer(outcomes, names, paste, sep = ":")))
  structure(kronecker(diag(length(outcomes)), x), dimnames = lapply(dimnames(x), prefixed))
}

require_one_outcome <- function(fit, use) {
  if (outcome_count(fit$data$formula) > 1) {
    abort_undefined(
      use, " takes long data with one outcome, and this fit has several. See `coef()`, ",
      "`arm_means()` and `imputations()`."
    )
  }
}

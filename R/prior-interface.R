# A prior is a list of its hyperparameters with a class of its own, and one method of
# prepare_prior(). `on` says whether it is a prior on a "correlation" or a "covariance" matrix.
new_prior <- function(class, label, on, ...) {
  structure(
    list(label = label, on = on, ...),
    class = c(paste0("corbayes_", class), "corbayes_prior")
  )
}

# Fits a prior to the variables. Returns a list of
# - handle: the core's PriorFactory;
# - induce: any function that takes that handle to one for the prior that it induces on the
#   correlations, if its sampler is no InducedUpdate;
# - init: for each initial value that the prior takes, a function that checks and converts it, to
#   the state's field of that name or to a list of fields;
# - encoding: what its sampler stores, if not the precision;
# - support: for a prior on graphs, the result of decomposable_support() or general_support();
# - bias: what an approximate sampler adds, on average, to the support's log weight of each size;
# - restricts_graphs: TRUE if the graphs' weights are not their prior, as its constants are
#   absorbed;
# - relabel: any function that makes the draws of all chains comparable;
# - burn_in: for a sampler that tunes nothing, the updates that it needs on a fixed scatter;
# - width: how many numbers it records in a draw besides the matrix, if many;
# - notes: lines for the printed fit, such as those that name an approximation.
prepare_prior <- function(prior, variables) {
  UseMethod("prepare_prior")
}

# The prior of `fit` with `factor` times the precision, or about, on an edge's partial correlation.
narrowed_prior <- function(prior, factor, fit) {
  UseMethod("narrowed_prior")
}

#' @export
narrowed_prior.corbayes_prior <- function(prior, factor, fit) {
  abort_undefined(
    prior$label, " has no parameter for the size of an edge. Refit with another prior, such as ",
    "`prior_gwishart()`, and compare the tables."
  )
}

# What a prior on the covariance is worth as data: the `squares` that it adds to the diagonal of the
# scatter, and the `rows` that it adds to their count.
prior_as_data <- function(prior, variables) {
  UseMethod("prior_as_data")
}

#' @export
prior_as_data.corbayes_prior <- function(prior, variables) {
  if (!is.null(prior$delta)) {
    list(squares = diag(wishart_scale(prior, variables)), rows = prior$delta)
  }
}

# Whether the prior of a correlation has the same width whatever the data say of the others.
has_fixed_width <- function(prior) {
  inherits(prior, paste0("corbayes_", c(
    "lkj", "hciw", "hcw", "pac_beta", "hiw", "inverse_wishart", "gwishart", "covariance_selection"
  )))
}

model_notes <- function(model) {
  c(model$support$notes, model$notes)
}

check_prior <- function(prior) {
  check_class(prior, "corbayes_prior", "prior", "a matrix prior such as `prior_hciw()`")
}

# `use` says what needs a correlation prior.
require_correlation_prior <- function(prior, use) {
  if (prior$on != "correlation") {
    abort_input(
      use, " needs a prior on the correlation matrix, and ", prior$label,
      " is a prior on the covariance. Use `", prior$counterpart, "` instead."
    )
  }
}

# `use` names a model whose likelihood does not vanish at singular matrices.
require_proper_prior <- function(prior, use) {
  if (isTRUE(prior$improper)) {
    abort_input(
      use, " has an improper posterior under the prior ", prior$label, ". Use `",
      prior$counterpart, "` instead."
    )
  }
}

check_initial_cor <- function(cor, variables) {
  cor <- check_unit_diagonal(check_positive_definite(cor, "init$cor"), "init$cor")
  align_matrix(cor, variables, "init$cor")
}

# Whether the set of non-zero entries varies from draw to draw.
selects_edges <- function(prior) {
  searches_graph(prior) || isTRUE(prior$selects)
}

searches_graph <- function(prior) {
  !is.null(prior$graph) && prior$graph$kind != "fixed"
}

#' @export
format.corbayes_prior <- function(x, ...) {
  graph <- if (!is.null(x$graph)) paste0("; graph ", x$graph$label)
  paste0(x$label, " on the ", x$on, " matrix", graph)
}

#' @export
print.corbayes_prior <- function(x, ...) {
  cat("Prior: ", format(x), "\n", sep = "")
  invisible(x)
}

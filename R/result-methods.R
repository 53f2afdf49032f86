#' Fits in other packages' formats
#'
#' `as.array()` and `as.matrix()` let the `mcmc_*()` plots of bayesplot take a fit as it is.
#'
#' @param x,object A [fit][corbayes_fit].
#' @inheritParams corbayes_draws
#' @param conf.level A number between 0 and 1: the probability of the central intervals.
#' @param ... Ignored.
#' @return
#' * `as.array()`: an array of draws by chains by parameters. `as.matrix()` stacks the chains.
#' * `as.mcmc.list()`: an `mcmc.list` of the coda package. Its diagnostics fail on parameters that
#'   never move, that some draws lack, or that repeat others, as correlations do under
#'   [prior_ar1()]. Those are left out, unless `variable` names them one by one.
#' * `tidy()`: a data frame with a row per parameter: its `term`, posterior mean `estimate`,
#'   standard deviation `std.error`, and credible interval from `conf.low` to `conf.high`; and its
#'   `label`, with the names of its term or variables. It has the correlations, and with `variable =
#'   "pcor"` or for a [fit_network()] the partial ones.
#' * `glance()`: a data frame of one row, with the model, its sizes and its diagnostics.
#' * `nobs()`: the number of rows, or of units of long data, with something observed.
#' @examples
#' fit <- fit_gaussian(trees, seed = 1)
#' generics::tidy(fit, c("cor", "pcor"))
#' generics::glance(fit)
#' nobs(fit)
#' @name corbayes_methods
NULL

#' @rdname corbayes_methods
#' @export
as.array.corbayes_fit <- function(x, variable = NULL, ..., by = NULL, of = NULL) {
  unclass(as_draws_array.corbayes_fit(x, variable, by = by, of = of))
}

#' @rdname corbayes_methods
#' @export
as.matrix.corbayes_fit <- function(x, variable = NULL, ..., by = NULL, of = NULL) {
  do.call(cbind, lapply(draw_sources(x, variable, by, of), source_draws))
}

#' @rdname corbayes_methods
#' @exportS3Method coda::as.mcmc.list
as.mcmc.list.corbayes_fit <- function(x, variable = NULL, ..., by = NULL, of = NULL) {
  draws <- as.matrix(x, variable, by = by, of = of)
  used <- is_informative(draws, x$settings$draws) | colnames(draws) %in% gsub(" ", "", variable)
  if (any(used)) draws <- draws[, used, drop = FALSE]
  thin <- x$settings$thin * x$settings$stride
  rows <- split(seq_len(nrow(draws)), rep(seq_len(x$settings$chains), each = x$settings$draws))
  coda::mcmc.list(lapply(unname(rows), function(own) {
    coda::mcmc(draws[own, , drop = FALSE], start = x$settings$warmup + thin, thin = thin)
  }))
}

# Judged on the later half of each chain, which is all that coda::gelman.diag() reads.
is_informative <- function(draws, per_chain) {
  later <- draws[rep_len(seq_len(per_chain) > per_chain / 2, nrow(draws)), , drop = FALSE]
  standard <- scale(later)
  moves <- attr(standard, "scaled:scale") > 1e-12 * abs(attr(standard, "scaled:center")) &
    !is.na(colSums(draws)) & !is.na(colSums(standard))
  # Only entries of the matrices can be functions of one another.
  derived <- which(
    moves & sub("^.*:", "", sub("\\[.*", "", colnames(draws))) %in% c(matrix_families, "log_det")
  )
  distinct <- if (length(derived) < nrow(later) / 2) {
    decomposition <- qr(standard[, derived, drop = FALSE], tol = 1e-4)
    decomposition$pivot[seq_len(decomposition$rank)]
  } else {
    which(!duplicated(t(round(standard[, derived, drop = FALSE], 6))))
  }
  # A zero that is found by inverting a matrix is zero only to rounding.
  is_correlation <- grepl("(^|:)(cor|pcor|pac)\\[", colnames(draws))
  rounding <- is_correlation & attr(standard, "scaled:scale") < 1e-12
  replace(moves & !rounding, setdiff(derived, derived[distinct]), FALSE)
}

#' @rdname corbayes_methods
#' @importFrom generics tidy
#' @export
tidy.corbayes_fit <- function(x, variable = NULL,
                              conf.level = 0.95, ..., # nolint: object_name_linter.
                              by = NULL, of = NULL) {
  level <- check_probability(conf.level, "conf.level")
  also <- if (is.null(variable)) default_views(x)$tidy
  table <- source_table(x, variable = variable, by = by, of = of, function(source) {
    source$variable <- c(source$variable, also)
    draws <- source_draws(source)
    names <- substring(colnames(draws), nchar(source$prefix) + 1)
    data.frame(
      term = colnames(draws),
      stats::setNames(
        summarise_columns(draws, level), c("estimate", "std.error", "conf.low", "conf.high")
      ),
      label = sprintf("%s%s", source$prefix, draw_labels(source$fit, names))
    )
  })
  # A later column never moves an earlier one.
  table[order(match(names(table), c("label", "of"), nomatch = 0))]
}

#' @rdname corbayes_methods
#' @importFrom generics glance
#' @export
glance.corbayes_fit <- function(x, ...) {
  x <- check_fit(x)
  main <- chosen_matrix(x)
  monitored <- stats::na.omit(brief_diagnostics(x)[c("rhat", "ess")])
  extreme <- function(use, values) if (length(values) > 0) use(values) else NA_real_
  data.frame(
    model = x$label, prior = main$prior$label, nobs = stats::nobs(x), variables = main$variables$p,
    chains = x$settings$chains, draws = draw_count(x), edges = mean(edge_counts(main)),
    max_rhat = extreme(max, monitored$rhat), min_ess = extreme(min, monitored$ess),
    converged = is_converged(x), seconds = x$seconds
  )
}

#' @rdname corbayes_methods
#' @importFrom stats nobs
#' @export
nobs.corbayes_fit <- function(object, ...) {
  y <- check_fit(object)$data$y
  if (is.null(y)) object[["n"]] %||% 0L else sum(rowSums(!is.na(y)) > 0)
}

# What a workflow's users look at first: the type of `plot`, and any further families of draws for
# `tidy`.
default_views <- function(fit) {
  UseMethod("default_views")
}

#' @export
default_views.corbayes_fit <- function(fit) {
  list(plot = "cor")
}

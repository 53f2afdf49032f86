#' A prior that learns how much structure there is
#'
#' The prior to use when you have none in mind. The variables are a few common factors plus
#' residuals, and the residuals follow a sparse graph. The number of factors, the graph and the size
#' of a typical edge are all learned from the data. It is the same prior on the correlations
#' whatever the margins and the units.
#'
#' @section The model:
#' The variables `y` and the factors `f` are jointly normal, and the factors are extra nodes of the
#' graphical model (Chandrasekaran, Parrilo and Willsky 2012). Given `f`, the precision of `y` is
#' zero off a graph, which need not be decomposable. On each edge, the partial correlation is
#'
#' \deqn{r \sim N(\pm m s, (1 - m^2) s^2),}{r ~ N(+-m s, (1 - m^2) s^2),}
#'
#' whose root mean square `s` is the `edge_scale`. If `s` is learned, its prior is Beta(7, 7). The
#' separation `m` is uniform from 0.86 to 0.99, which makes this a non-local prior (Johnson and
#' Rossell 2010): an edge is an effect of about the typical size, and not one too small to matter.
#' So that large edges are not shrunk to the others, this law is mixed with two wider ones. An edge
#' is `N(0, 0.5^2)` with a probability whose prior is Beta(1, 99). Failing that, it is
#' `N(+-2 s, s^2)` with a probability whose prior is Beta(1, 19).
#'
#' With `factors = 0`, the share of positive edges is learned too, under a uniform prior. So score
#' all the items of a scale in one direction. With factors, either sign is as likely, since many
#' edges of one sign would stand in for a factor.
#'
#' The partial correlations of a factor with the `p` variables have a law of the same form, without
#' the `N(0, 0.5^2)` component. Each factor has its own share of positive signs, its own `m`, which
#' is uniform from 0 to 0.98, and its own `s`, which is Beta(1, 2) times `1.5 / sqrt(p)`. A factor
#' that the data do not need shrinks away with its `s`. So to learn their number, the model has more
#' than are likely to be needed: 2 for 6 variables, 8 for 30, and 12 for 100.
#'
#' Each diagonal entry of the residuals' precision is gamma, with a shape of 0.1 and a rate of
#' 0.0001 times the variable's residual variance from least squares. That prior is nearly flat on
#' the log scale, and does not affect the prior of the correlations. In [fit_mixed()], `sd_prior`
#' takes its place.
#'
#' All of this together is restricted to positive definite matrices, as in Wang (2015), and the
#' posterior is then sampled with no approximation. The restriction counts against many large edges,
#' so the prior probability of an edge is below what `graph` alone would give. [edge_table()] gives
#' the resulting prior probability, and uses it for its Bayes factors.
#'
#' @section Defaults:
#' The number of factors and the size of an edge are both learned, and the graph has
#' [graph_beta_binomial()]. `vignette("choosing")` has the evidence for that.
#'
#' @section Reading a fit:
#' With factors, the edges and partial correlations are those of the residuals: in [edge_table()],
#' [pcor_matrix()], [inclusion_probs()] and the plots. [cor_matrix()], [cov_matrix()] and all
#' predictions are of the variables. [factor_loadings()] gives the factors. The draws have any
#' learned `edge_scale`, and `common_share`, the mean share of a variable's variance that the
#' factors explain.
#'
#' Factors and many small edges can explain the same correlations, and a chain passes slowly from
#' the one to the other. So a fit with factors takes far longer to converge than one without, though
#' its correlations and predictions settle early.
#'
#' @param factors `NULL` to learn the number of factors, or a whole number from zero. With none the
#'   edges are those of the variables themselves, which is the default of [fit_network()].
#' @param edge_scale `NULL` to learn the size of a typical edge, or a number between 0 and 1: that
#'   size, as a partial correlation.
#' @param graph A [prior on graphs][graph_priors].
#' @inherit prior_hiw return
#' @references Chandrasekaran, V., Parrilo, P. A. and Willsky, A. S. (2012). Latent variable
#'   graphical model selection via convex optimization. *The Annals of Statistics* 40, 1935-1967.
#'
#'   Johnson, V. E. and Rossell, D. (2010). On the use of non-local prior densities in Bayesian
#'   hypothesis tests. *Journal of the Royal Statistical Society B* 72, 143-170.
#'
#'   Wang, H. (2015). Scaling it up: stochastic search structure learning in graphical models.
#'   *Bayesian Analysis* 10, 351-377.
#' @family priors
#' @examples
#' fit <- fit_gaussian(attitude, prior_adaptive(), seed = 1)
#' fit
#' round(factor_loadings(fit), 2)
#' @export
prior_adaptive <- function(factors = NULL, edge_scale = NULL, graph = graph_beta_binomial()) {
  if (!is.null(factors)) factors <- check_count(factors, "factors", least = 0L)
  if (!is.null(edge_scale)) edge_scale <- check_probability(edge_scale, "edge_scale")
  label <- sprintf(
    "Adaptive(factors %s, edge scale %s)",
    if (is.null(factors)) "learned" else paste("=", factors),
    if (is.null(edge_scale)) "learned" else paste("=", format(edge_scale, digits = 3))
  )
  new_prior(
    "adaptive", label, "covariance",
    factors = factors, edge_scale = edge_scale, graph = check_graph_prior(graph),
    diagonal = c(shape = 0.1, rate = 1e-4), free_of_scale = TRUE, counterpart = "prior_hciw()"
  )
}

#' @export
prepare_prior.corbayes_adaptive <- function(prior, variables) {
  p <- variables$p
  support <- general_support(prior$graph, variables)
  factors <- factor_count(prior, p)
  diagonal <- prior_as_data(prior, variables)
  list(
    handle = cpp_adaptive_prior(
      diagonal$rows / 2, diagonal$squares / 2, support, edge_slab(prior), factors, factor_slab(p)
    ),
    support = support, restricts_graphs = TRUE,
    burn_in = if (factors == 0) min(max(200, 4 * p), 500),
    width = if (factors > 0) p * factors + choose(p, 2),
    init = list(graph = function(graph) check_initial_graph(graph, support, variables))
  )
}

#' @export
prior_as_data.corbayes_adaptive <- function(prior, variables) {
  rate <- prior$diagonal[["rate"]] * variables$spread^2
  list(squares = rep_len(2 * rate, variables$p), rows = 2 * prior$diagonal[["shape"]])
}

# To learn their number, the model has more factors than such data are likely to need.
factor_count <- function(prior, p) {
  if (isTRUE(prior$factors >= p)) {
    abort_value("factors", paste("fewer than the", p, "variables"), prior$factors)
  }
  prior$factors %||% as.integer(min(p %/% 4 + 1, ceiling(sqrt(p)) + 2))
}

# Both slabs are as src/priors/adaptive/slab.h takes them. Beside factors the edges have either sign
# alike, since many edges of one sign would stand in for a factor.
edge_slab <- function(prior) {
  slab <- list(
    most_scale = prior$edge_scale %||% 1, separations = c(0.86, 0.99),
    learns_signs = identical(prior$factors, 0L), has_outliers = TRUE
  )
  if (is.null(prior$edge_scale)) slab$scale_shapes <- c(7, 7)
  if (learns_blocks(prior)) slab$between_ratio_shape <- 3
  slab
}

# The squares of a factor's `p` partial correlations sum to about one if it is strong, and to less
# if it is weak. So their scale goes with 1 / sqrt(p).
factor_slab <- function(p) {
  list(
    most_scale = 1.5 / sqrt(p), scale_shapes = c(1, 2), separations = c(0, 0.98),
    learns_signs = TRUE, has_outliers = FALSE
  )
}

# A learned size is fixed, at a multiple of the posterior median that the fit found.
#' @export
narrowed_prior.corbayes_adaptive <- function(prior, factor, fit) {
  drawn <- unlist(lapply(fit$parts %||% list(fit), function(part) part$draws$edge_scale))
  size <- prior$edge_scale %||% stats::median(drawn)
  prior_adaptive(prior$factors, min(size / sqrt(factor), 0.99), prior$graph)
}

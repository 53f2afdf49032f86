#' Fit a network to variables of any type
#'
#' Fits a Gaussian graphical model, or for data that are not all continuous a Gaussian copula
#' graphical model, and averages over all graphs by MCMC. An edge says that two variables are
#' dependent given all the others. Every observed value is used, and `NA` is missing at random. Read
#' the fit with [edge_table()], [node_table()], [edge_differences()], [prior_sensitivity()] and
#' [plot()][plot.corbayes_fit]. [graph_blocks()] finds communities, `share = "edges"` compares
#' [groups][corbayes_groups], and [plan_network()] plans the next study.
#'
#' @section Model:
#' Row \eqn{i} has any covariates \eqn{x_i}, and the latent variables
#' \deqn{z_i \sim N(B' x_i, K^{-1}).}{z[i] ~ N(B' x[i], K^-1).}
#' Each observed variable is a function of its latent one, as the table of types below says (Dobra
#' and Lenkoski 2011). The precision \eqn{K_{jk}} is zero unless the graph has an edge between
#' \eqn{j} and \eqn{k}. The edge's weight is the partial correlation
#' \eqn{-K_{jk} / \sqrt{K_{jj} K_{kk}}}{-K[j, k] / sqrt(K[j, j] K[k, k])}.
#'
#' @section Defaults:
#' The prior is [prior_adaptive()] without factors, which learns the share of pairs that are joined,
#' the typical size of an edge, and the share of edges that are positive. The coefficients and
#' cutpoints have the weak priors of [margin_prior()].
#'
#' @section Types:
#' Each column's type is inferred, shown in a message, and printed with the fit.
#'
#' | Type | Inferred for | The observed value |
#' | --- | --- | --- |
#' | `"binary"` | two values of any class | says whether the latent variable is above zero |
#' | `"ordinal"` | an ordered factor, or a short scale | says between which cutpoints it lies |
#' | `"count"` | other whole numbers that start at 0 or 1, or are skewed | gives only its rank |
#' | `"continuous"` | the rest | is the normal variable itself |
#'
#' A short scale has whole numbers with a range of at most 10, or at most 7 values, unless they thin
#' out from zero as counts do. Counts, and ordinal variables with more than 20 values, enter by
#' their ranks (Hoff 2007), so give a skewed continuous variable the type `"ordinal"`. A fit with
#' ranks has no density, and so no [loo()][log_lik.corbayes_fit]. With covariates, its predictions
#' are an **approximation** that takes the latent variable to be normal over the fitted rows.
#'
#' Unless all the variables are continuous, correlations are those of the latent variables, and a
#' prior on a covariance matrix is replaced by the prior that it induces on those correlations.
#' Groups then have their own coefficients and cutpoints, even with a formula. Coefficients are on
#' the latent scale for a discrete variable. For a continuous one beside discrete ones, with the
#' coefficients \eqn{\beta} and the standard deviation \eqn{\sigma}, the normal prior of
#' [margin_prior()] is on \eqn{\beta / \sigma} and on \eqn{1 / \sigma}.
#'
#' @section Cost:
#' Complete, continuous rows are read once, and an iteration does not grow with their number `n`.
#' Otherwise its time grows as `n p^2` for `p` variables, and its memory as `n p`.
#' [chain_settings()] has the cost of the prior and the size of the draws.
#'
#' @param effects_prior For a formula with [random effects][corbayes_effects]: `NULL` for
#'   `prior_adaptive(factors = 0)`, or the prior on each grouping factor's network, as one prior or
#'   a list by name.
#' @inheritParams fit_gaussian
#' @param y The data, as one of
#'   * a matrix or data frame with a column for each node;
#'   * a formula that adjusts each node for covariates: `cbind(a, b, c) ~ age`, or `~ age` to take
#'     all the other columns of `data` as the nodes;
#'   * with `n`, a correlation or covariance matrix, of which one triangle may be `NA`.
#' @param prior A prior on the matrix. The [default][prior_adaptive] searches all graphs and learns
#'   the size of a typical edge, and is the same prior whatever the types. [prior_gwishart()] has a
#'   fixed size, and [prior_hciw()] and [prior_hiw()] search only the decomposable graphs.
#' @param types `NULL`, or a character vector of types to use in place of the inferred ones: one for
#'   all the variables, one for each, or some by name.
#' @param n `NULL`, or a whole number: the rows from which the matrix `y` was computed.
#' @inherit fit_gaussian return
#' @references Dobra, A. and Lenkoski, A. (2011). Copula Gaussian graphical models and their
#'   application to modeling functional disability data. *The Annals of Applied Statistics* 5,
#'   969-993.
#'
#'   Hoff, P. D. (2007). Extending the rank likelihood for semiparametric copula estimation. *The
#'   Annals of Applied Statistics* 1, 265-283.
#' @family models
#' @examples
#' fit <- fit_network(MASS::birthwt[c("age", "lwt", "smoke", "ptl", "ui", "bwt")], seed = 1)
#' fit
#' edge_table(fit)
#' plot(fit)
#'
#' edge_table(fit_network(ability.cov$cov, n = 112, seed = 1))
#' @export
fit_network <- function(y, prior = prior_adaptive(factors = 0), data = NULL, ..., types = NULL,
                        n = NULL, subset = NULL, by = NULL,
                        share = c("nothing", "correlation", "edges"), margin_prior = NULL,
                        effects_prior = NULL) {
  begin_fit(...names())
  call <- with_data_in_place(match.call())
  check_prior(prior)
  settings <- chain_settings(...)
  rows <- network_data(y, data, types, n, rlang::enquo(subset), rlang::enquo(by), share)
  spec <- network_spec(call, rows, prior, margin_prior, share)
  spec <- with_effects_priors(spec, effects_prior, default = prior_adaptive(factors = 0))
  if (is.null(call[["prior"]])) spec$earlier_prior <- prior_gwishart()
  inform_of_types(spec)
  sample_fit(spec, settings)
}

# `rows` were read with type_learner().
network_spec <- function(call, rows, prior, margin_prior, share = "nothing") {
  margins <- attr(rows$coding, "margins") %||% "normal"
  types <- attr(rows$coding, "types")
  rows["coding"] <- list(if (any(types != "continuous")) `attributes<-`(rows$coding, NULL))
  model <- if (all(types == "continuous")) {
    c("gaussian", "Gaussian graphical model")
  } else {
    leveled <- common_observation(list(margins = margins)) == "level"
    c(if (leveled) "probit" else "copula", "Gaussian copula graphical model")
  }
  spec <- margins_spec(
    c("network", model[1]), model[2], call, rows, prior, margins, margin_prior,
    share = share
  )
  spec$types <- types
  if (matrix_has_scales(spec)) spec else with_discrete_nodes(spec)
}

inform_of_types <- function(spec) {
  if (!is.null(spec$types)) {
    rlang::inform(paste(format_types(spec$types), collapse = "\n"), "corbayes_types")
  }
}

with_discrete_nodes <- function(spec) {
  if (is_informative_prior(spec$margin_prior)) {
    abort_input(
      "A network with discrete variables takes no `coef_mean` and no named `coef_sd`. Use ",
      "`fit_copula()` for informative priors."
    )
  }
  if (is.null(spec$data[["terms"]])) spec$latent_units <- TRUE
  spec
}

network_data <- function(y, data, types, n, subset, by, share) {
  if (!is.null(n) || inherits(y, "corbayes_scatter")) {
    selects <- !rlang::quo_is_null(subset) || !rlang::quo_is_null(by)
    if (selects || !is.null(data) || !all(types %in% "continuous")) {
      abort_input("`types`, `data`, `subset` and `by` need rows of data, and `y` is their summary.")
    }
    return(if (is.null(n)) intake(y) else intake_covariance(y, n))
  }
  if (!is.null(as_covariance(y))) {
    abort_input(
      "`y` is a correlation or covariance matrix, not rows of data. Give the number of rows that ",
      "it came from as `n`, as in `fit_network(y, n = 500)`."
    )
  }
  read <- function(y) intake(y, data, coding = type_learner(types), subset = subset, by = by)
  if (inherits(y, "formula")) adjusted_rows(with_nodes(y, data, by), read, share) else read(y)
}

# `read` takes a formula to its rows.
adjusted_rows <- function(y, read, share = "nothing") {
  rows <- read(y)
  if (attr(rows$formula$terms, "intercept") == 0) {
    abort_input("The formula `y` must keep its intercept, as each node has a mean of its own.")
  }
  is_continuous <- all(attr(rows$coding, "types") == "continuous")
  if (is.null(rows$group) || (is_continuous && check_share(share) != "edges")) {
    return(rows)
  }
  if (has_group_in_formula(rows)) {
    rows <- suppressWarnings(read(without_variable(y, rows$formula$terms, rows$by_column)))
  }
  c(rows, own_means = TRUE)
}

# The nodes of a formula with no left side are the columns that nothing else uses.
with_nodes <- function(formula, data, by) {
  if (length(formula) == 3 && !identical(formula[[2]], quote(.))) {
    return(formula)
  }
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.data.frame(data)) abort_input("A formula without nodes on its left needs `data`.")
  right <- rlang::f_rhs(formula)
  used <- c(all.vars(right), read_by(by, data, nrow(data))$column)
  nodes <- rlang::call2("cbind", !!!rlang::syms(rlang::set_names(setdiff(names(data), used))))
  stats::as.formula(call("~", nodes, right), environment(formula))
}

# Within a group, the terms that have its label repeat the others.
without_variable <- function(formula, terms, name) {
  kept <- lapply(attr(terms, "term.labels"), function(label) {
    parts <- rownames(attr(terms, "factors"))[attr(terms, "factors")[, label] > 0]
    paste(Filter(function(part) !name %in% all.vars(str2lang(part)), parts), collapse = ":")
  })
  special <- vapply(split_summands(formula[[3]])$special, deparse1, "")
  stats::reformulate(
    c("1", setdiff(unlist(kept), ""), special), formula[[2]], env = environment(formula)
  )
}

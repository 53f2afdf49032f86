#' Rows in groups
#'
#' With `by`, [fit_gaussian()], [fit_student()], [fit_copula()], [fit_probit()] and [fit_network()]
#' give each group of rows its own scales, degrees of freedom and dispersions. Each has its own
#' correlation matrix too, with its own graph and hyperparameters, unless they share the one
#' `"correlation"` matrix (Gaskins 2019) or a common network of `"edges"`.
#'
#' With a formula, the groups have the same coefficients and cutpoints, so put the group in the
#' formula if its mean differs. Without one, each has its own intercepts and cutpoints, and groups
#' that share nothing have the posterior of separate fits. A level that a group never uses then
#' has no cutpoint there, and is scored as [log_score()] describes.
#'
#' Every row needs a label, which in long data must be the same for all the rows of a unit. A group
#' needs two rows, and under [prior_reference()] with nothing shared, more rows than variables.
#'
#' @section A common network:
#' `share = "edges"` gives the groups a joint prior, under which [edge_differences()] can find them
#' equal as well as different. It extends `prior_adaptive(factors = 0)`, which is then the default
#' prior, and takes 2 to 64 groups.
#'
#' The common network's partial correlations \eqn{c} have the adaptive prior, with its `edge_scale`
#' and `graph`. At each pair that `graph` does not forbid, a group's partial correlation is \eqn{c}
#' with the probability \eqn{1 - q}, and otherwise \eqn{c + d}, for a shift \eqn{d} of its own. But
#' where the common network has an edge that `graph` does not require, a group that differs has an
#' even chance of a zero in place of \eqn{c + d}. The probability \eqn{q}, or `difference_prob`, has
#' a Beta(1, 2) prior, so that two groups are as likely to differ at a pair as not.
#'
#' The shifts have the law of the [adaptive prior][prior_adaptive]'s edges, with either sign alike
#' and with hyperparameters of their own. Their typical size, `difference_scale`, is learned under a
#' Beta(7, 35) prior, whose mean is 0.17. All of this is restricted to positive definite matrices in
#' every group.
#'
#' Each group has its own variances, coefficients and cutpoints, even with a formula, so that those
#' cannot pass for differences in the edges. The exceptions are long data, and outside
#' [fit_network()] a formula that has the group in it: there the formula says how the means differ.
#'
#' @section Priors on a covariance matrix:
#' Under `share = "correlation"`, a prior on a covariance matrix applies to the matrix whose
#' standard deviations are the geometric means of the groups', weighted by the groups' sizes. The
#' ratios of the groups' variances are those of independent draws from the [margin_prior()]. For
#' binary and ordinal outcomes with a formula, a prior on a covariance matrix needs
#' `share = "correlation"`.
#'
#' @section Results:
#' Estimates, draws and plots take `by`, one of the levels. Without it, draws and plots have all the
#' groups, and a matrix is returned only if the groups share it. The tables of
#' [summary()][summary.corbayes_fit], [tidy()][corbayes_methods] and [convergence()] have a column
#' `by`, and repeat for each group what the groups share.
#'
#' Predictions and scores take each new row's group from the column that `by` named in the fit, or
#' from their own `by`: one level, or a vector with one for each row. To ask whether the groups
#' differ, see [edge_differences()], or compare fits by [loo()][log_lik.corbayes_fit] or
#' [compare_fits()].
#' @inherit prior_hciw references
#' @examples
#' apart <- fit_gaussian(iris, by = "Species", seed = 1)
#' shared <- update(apart, share = "correlation")
#' round(cor_matrix(apart, by = "setosa"), 2)
#' round(cor_matrix(shared), 2)
#' compare_fits(apart, shared)
#' @name corbayes_groups
NULL

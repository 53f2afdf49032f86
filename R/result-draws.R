#' Posterior draws
#'
#' A fit converts to each format of the posterior package.
#'
#' | Family | Draws |
#' | --- | --- |
#' | `cor[i,j]`, `pcor[i,j]` | correlations and partial correlations, for `i < j` |
#' | `pac[i,j]` | partial autocorrelations, for `i < j` |
#' | `edge[i,j]` | 1 if the graph has the edge, or the selected PAC is not zero, for `i < j` |
#' | `cov[i,j]` | the entries of [cov_matrix()], for `i <= j` |
#' | `precision[i,j]` | the entries of its inverse, for `i <= j` |
#' | `coef[k]` | coefficients, in the order of [coef()][coef.corbayes_fit] |
#' | `sd[j]` | standard deviations; the scales, for t margins |
#' | `df[j]` | degrees of freedom, of the t margins; `df[1]` alone in [fit_student()] |
#' | `cutpoint[k]` | the free cutpoints of ordinal outcomes, one variable's after another's |
#' | `dispersion[j]` | the dispersions of negative binomial margins |
#' | `eps0`, `eps1`, `gamma`, `slab` | those of the [PAC priors][prior_pac_shrinkage] |
#' | `edge_scale`, `common_share` | those of [prior_adaptive()] |
#' | `sigma` | the errors' standard deviation in [fit_mixed()] |
#' | `mu`, `sigma2` | the classes' means and variances under a [grouped prior][prior_common] |
#' | `group[i]`, `n_groups` | each item's [group][coclustering], and the number of groups |
#' | `volatility[t]`, `phi`, `tau` | the log volatility of [fit_volatility()], and its parameters |
#' | `n_edges` | the number of edges |
#' | `log_det` | the log determinant of the covariance; in a copula, of the correlation matrix |
#'
#' `as_draws_rvars()` gives each family of matrices whole and symmetric, named by the variables.
#'
#' The zero group is 0 in `group`. The class of groups `a <= b` of variables has the index
#' `b * (b - 1) / 2 + a`, and is `NaN` in a draw with fewer groups.
#'
#' @param x A [fit][corbayes_fit].
#' @param variable A character vector of families, such as `"cor"`, or of their members, such as
#'   `"cor[1,2]"`. `NULL` is all that the model has but `group` and the matrices other than `cor`.
#' @param ... Must be empty.
#' @inheritParams cor_matrix
#' @return A `draws` object of the posterior package.
#' @examples
#' fit <- fit_gaussian(trees, seed = 1)
#' posterior::summarise_draws(posterior::as_draws_array(fit, variable = c("cor", "sd[1]")))
#' @name corbayes_draws
NULL

#' @rdname corbayes_draws
#' @exportS3Method posterior::as_draws_array
as_draws_array.corbayes_fit <- function(x, variable = NULL, ..., by = NULL) {
  check_no_dots(..., known = c("variable", "by"))
  values <- as.matrix(x, variable, by = by)
  shape <- c(x$settings$draws, x$settings$chains, ncol(values))
  posterior::as_draws_array(array(values, shape, list(NULL, NULL, colnames(values))))
}

# The method that goes through the array to the format of posterior's function `name`.
draws_method <- function(name) {
  function(x, variable = NULL, ..., by = NULL) {
    getExportedValue("posterior", name)(as_draws_array.corbayes_fit(x, variable, ..., by = by))
  }
}

#' @rdname corbayes_draws
#' @exportS3Method posterior::as_draws
as_draws.corbayes_fit <- draws_method("as_draws")

#' @rdname corbayes_draws
#' @exportS3Method posterior::as_draws_df
as_draws_df.corbayes_fit <- draws_method("as_draws_df")

#' @rdname corbayes_draws
#' @exportS3Method posterior::as_draws_list
as_draws_list.corbayes_fit <- draws_method("as_draws_list")

#' @rdname corbayes_draws
#' @exportS3Method posterior::as_draws_matrix
as_draws_matrix.corbayes_fit <- draws_method("as_draws_matrix")

#' @rdname corbayes_draws
#' @exportS3Method posterior::as_draws_rvars
as_draws_rvars.corbayes_fit <- function(x, variable = NULL, ..., by = NULL) {
  rvars <- draws_method("as_draws_rvars")(x, variable, ..., by = by)
  x <- group_fits(chosen_group(x, by))[[1]]
  for (family in intersect(variable %||% default_families(x), matrix_families)) {
    rvars[[family]] <- posterior::rvar(whole_matrices(x, family), nchains = x$settings$chains)
  }
  rvars
}

# An array of draws by variables by variables.
whole_matrices <- function(fit, family) {
  names <- fit$variables$names
  cells <- matrix(seq_len(length(names)^2), length(names))
  values <- family_draws(fit, family, as.vector(pmax(cells, t(cells))))
  array(values, c(nrow(values), dim(cells)), list(NULL, names, names))
}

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
#' | `difference_prob`, `difference_scale` | those of [`share = "edges"`][corbayes_groups] |
#' | `within_prob`, `between_prob`, `block_prob[k]` | the edge probabilities of [graph_blocks()] |
#' | `between_ratio` | the size of an edge between its learned blocks, over that of one within |
#' | `block[i]` | each variable's learned block, numbered in each draw by their first variables |
#' | `sigma` | the errors' standard deviation in [fit_mixed()] |
#' | `mu`, `sigma2` | the classes' means and variances under a [grouped prior][prior_common] |
#' | `group[i]`, `n_groups` | each item's [group][coclustering], and the count of groups or blocks |
#' | `volatility[t]`, `phi`, `tau` | the log volatility of [fit_volatility()], and its parameters |
#' | `lag[k]`, `lag_sd[k]` | [fit_temporal()]'s raw coefficients, and their spreads |
#' | `within_sd[j]` | the standard deviations within people, in [fit_temporal()] |
#' | `n_edges` | the number of edges |
#' | `log_det` | the log determinant of the covariance; in a copula, of the correlation matrix |
#'
#' `as_draws_rvars()` gives each family of matrices whole and symmetric, named by the variables.
#'
#' The draws of a term of [random effects][corbayes_effects] have its name as a prefix, as in
#' `site:cor[1,2]`, except for the matrix that [fit_mixed()] shows by default.
#' [Groups][corbayes_groups] whose draws differ have their level as a prefix. `of` or `by` picks
#' one, without its prefix.
#'
#' The zero group is 0 in `group`. The class of groups `a <= b` of variables has the index
#' `b * (b - 1) / 2 + a`, and is `NaN` in a draw with fewer groups.
#'
#' @param x A [fit][corbayes_fit].
#' @param variable A character vector of families, such as `"cor"`, or of their members, such as
#'   `"cor[1,2]"`; or of their labels in [tidy()][corbayes_methods], such as `"mpg:wt"` or
#'   `"cor(mpg, wt)"`. `NULL` is all that the model has but `group`, `block` and the matrices
#'   other than `cor`.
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
as_draws_array.corbayes_fit <- function(x, variable = NULL, ..., by = NULL, of = NULL) {
  check_no_dots(..., known = c("variable", "by", "of"))
  values <- as.matrix(x, variable, by = by, of = of)
  shape <- c(x$settings$draws, x$settings$chains, ncol(values))
  posterior::as_draws_array(array(values, shape, list(NULL, NULL, colnames(values))))
}

# The method that goes through the array to the format of posterior's function `name`.
draws_method <- function(name) {
  function(x, variable = NULL, ..., by = NULL, of = NULL) {
    getExportedValue("posterior", name)(
      as_draws_array.corbayes_fit(x, variable, ..., by = by, of = of)
    )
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
as_draws_rvars.corbayes_fit <- function(x, variable = NULL, ..., by = NULL, of = NULL) {
  rvars <- draws_method("as_draws_rvars")(x, variable, ..., by = by, of = of)
  for (source in draw_sources(x, variable, by, of)) {
    for (family in intersect(source$variable, matrix_families)) {
      matrices <- whole_matrices(source$fit, family)
      rvars[[paste0(source$prefix, family)]] <- posterior::rvar(
        matrices, nchains = x$settings$chains
      )
    }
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

# What the members `names` are called: a coefficient as in vcov(), an entry of a matrix by its two
# variables, and a margin's parameter by its variable. Others keep their names.
draw_labels <- function(fit, names) {
  families <- sub("\\[.*", "", names)
  labels <- names
  for (family in intersect(families, c(matrix_families, margin_families(fit), owned_families()))) {
    own <- families == family
    members <- family_members(fit, family)
    labels[own] <- member_labels(fit, family, members)[match(names[own], names(members))]
  }
  labels
}

# The families besides the margins' whose members each belong to a variable.
owned_families <- function() {
  c(asset_families, lag_families, "within_sd")
}

member_labels <- function(fit, family, members) {
  if (family %in% matrix_families) {
    ends <- matrix(fit$variables$names[arrayInd(members, rep(fit$variables$p, 2))], ncol = 2)
    return(sprintf("%s(%s, %s)", family, ends[, 1], ends[, 2]))
  }
  parts <- parameter_labels(fit, family, members)
  owned <- if (family == "coef") "%2$s:%1$s" else "%s(%s)"
  ifelse(is.na(parts$variable), parts$term, sprintf(owned, parts$term, parts$variable))
}

# As select_draws(), where `variable` may also have labels, which then name their columns.
labelled_draws <- function(fit, variable) {
  families <- c(default_families(fit), matrix_families, "n_edges", names(fit$draws))
  unknown <- if (is.character(variable)) !sub("\\[.*", "", variable) %in% families
  if (!any(unknown)) {
    return(select_draws(fit, variable))
  }
  named <- c(
    intersect(c(margin_families(fit), owned_families()), default_families(fit)),
    intersect(matrix_families, sub("\\(.*", "", variable))
  )
  members <- unlist(lapply(named, function(family) names(family_members(fit, family))))
  places <- match(variable, draw_labels(fit, as.character(members)))
  labelled <- unknown & !is.na(places)
  draws <- select_draws(fit, replace(variable, labelled, members[places[labelled]]))
  colnames(draws)[match(members[places[labelled]], colnames(draws))] <- variable[labelled]
  draws
}

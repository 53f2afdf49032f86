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
#' | `eps0`, `gamma` | the hyperparameters of [prior_pac_shrinkage()] and [prior_pac_selection()] |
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
#' @return A `draws` object of the posterior package.
#' @examples
#' fit <- fit_gaussian(trees, seed = 1)
#' posterior::summarise_draws(posterior::as_draws_array(fit, variable = c("cor", "sd[1]")))
#' @name corbayes_draws
NULL

#' @rdname corbayes_draws
#' @exportS3Method posterior::as_draws_array
as_draws_array.corbayes_fit <- function(x, variable = NULL, ...) {
  check_no_dots(..., known = "variable")
  values <- select_draws(check_fit(x), variable %||% default_families(x))
  shape <- c(x$settings$draws, x$settings$chains, ncol(values))
  posterior::as_draws_array(array(values, shape, list(NULL, NULL, colnames(values))))
}

# The method that goes through the array to the format of posterior's function `name`.
draws_method <- function(name) {
  function(x, variable = NULL, ...) {
    getExportedValue("posterior", name)(as_draws_array.corbayes_fit(x, variable, ...))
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
as_draws_rvars.corbayes_fit <- function(x, variable = NULL, ...) {
  rvars <- draws_method("as_draws_rvars")(x, variable, ...)
  for (family in intersect(variable %||% default_families(x), matrix_families)) {
    rvars[[family]] <- posterior::rvar(whole_matrices(x, family), nchains = x$settings$chains)
  }
  rvars
}

matrix_families <- c("cor", "pcor", "pac", "edge", "cov", "precision")

# An array of draws by variables by variables.
whole_matrices <- function(fit, family) {
  names <- fit$variables$names
  cells <- matrix(seq_len(length(names)^2), length(names))
  values <- family_draws(fit, family, as.vector(pmax(cells, t(cells))))
  array(values, c(nrow(values), dim(cells)), list(NULL, names, names))
}

default_families <- function(fit) {
  scales <- if (stores_covariance(fit)) "sd"
  stored <- union(names(fit$draws), scales)
  if (!any(fit$margins == "t") && !inherits(fit, "corbayes_student")) {
    stored <- setdiff(stored, "df")
  }
  margins <- intersect(c("coef", "cutpoint", "sd", "df"), stored)
  counted <- !is.null(fit$prior$graph) || selects_edges(fit$prior)
  c(margins, "cor", if (counted) "n_edges", setdiff(stored, c(margins, "group")))
}

# The PACs that the prior does not fix at zero, by rising lag.
pac_members <- function(fit) {
  members <- family_members(fit, "pac")
  lags <- (members - 1) %/% fit$variables$p - (members - 1) %% fit$variables$p
  members[order(lags)][sort(lags) <= (fit$prior$max_lag %||% Inf)]
}

# The positions of a family's members, in its stored columns or in a p x p matrix, named by them.
family_members <- function(fit, family) {
  p <- fit$variables$p
  if (family %in% matrix_families) {
    scaled <- family %in% c("cov", "precision")
    return(name_cells(family, which(upper.tri(diag(p), diag = scaled)), p))
  }
  columns <- switch(family,
    coef = which(!is.na(stats::coef(fit))),
    sd = setdiff(seq_len(p), which(fit$margins == "rank")),
    df = if (inherits(fit, "corbayes_student")) 1L else which(fit$margins == "t"),
    seq_len(ncol(fit$draws[[family]]) %||% 1L)
  )
  scalar <- length(columns) == 1 && !family %in% c("coef", "cutpoint", "sd", "df")
  rlang::set_names(columns, if (scalar) family else sprintf("%s[%d]", family, columns))
}

name_cells <- function(family, cells, p) {
  rlang::set_names(cells, sprintf("%s[%d,%d]", family, (cells - 1) %% p + 1, (cells - 1) %/% p + 1))
}

# A row per draw, chain after chain, and a column for each of `members`.
family_draws <- function(fit, family, members = family_members(fit, family), threads = 1L) {
  p <- fit$variables$p
  derive <- function(family, cells) {
    with_core_errors(cpp_matrix_draws(fit$matrices, family, scale_columns(fit), cells, threads))
  }
  values <- if (family %in% matrix_families) {
    derive(if (family == "precision") "inverse_cov" else family, members)
  } else if (family == "n_edges") {
    cbind(as.double(edge_counts(fit)))
  } else if (family == "sd" && is.null(fit$draws$sd)) {
    sqrt(derive("cov", (members - 1L) * (p + 1L) + 1L))
  } else {
    fit$draws[[family]][, members, drop = FALSE]
  }
  dimnames(values) <- list(NULL, names(members))
  values
}

select_draws <- function(fit, variable) {
  if (!is.character(variable) || length(variable) == 0 || anyNA(variable)) {
    abort_value("variable", "names such as \"cor\" or \"cor[1,2]\"", variable)
  }
  variable <- gsub(" ", "", variable, fixed = TRUE)
  families <- sub("\\[.*", "", variable)
  known <- union(default_families(fit), c(matrix_families, "n_edges", names(fit$draws)))
  if (!all(families %in% known)) {
    abort_input(
      "This fit has no draws of ", quote_names(setdiff(families, known)), ". It has ",
      quote_names(known, most = Inf), "."
    )
  }
  do.call(cbind, lapply(unique(families), function(family) {
    members <- family_members(fit, family)
    wanted <- unique(variable[families == family])
    absent <- setdiff(wanted, c(family, names(members)))
    if (length(absent) > 0) {
      abort_input(
        "This fit has no draws of ", quote_names(absent), ". That family has ",
        quote_names(names(members), most = 3L), "."
      )
    }
    family_draws(fit, family, if (family %in% wanted) members else members[wanted])
  }))
}

evenly_spaced <- function(x, count) {
  x[unique(round(seq(1, length(x), length.out = min(count, length(x)))))]
}

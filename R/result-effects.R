#' Random effects and offsets
#'
#' The formula of [fit_gaussian()], [fit_student()], [fit_copula()], [fit_probit()], [fit_network()]
#' or [fit_mixed()] may have an offset, and lme4's terms of random effects. A rank margin of
#' [fit_copula()] takes neither. With several responses, a term's effects are correlated across
#' them. So `fit_network(cbind(a, b, c) ~ (1 | site))` has one network within sites, and another,
#' `of = "site"`, between them.
#'
#' | Term | Adds to the linear predictor |
#' | --- | --- |
#' | `offset(x)` | `x`, on the scale of the link; a matrix has a column for each response |
#' | `(1 \| g)` | an intercept for each level of `g` |
#' | `(x \| g)`, `(0 + x \| g)` | a slope too, correlated with the intercept; or a slope alone |
#' | `(x \|\| g)` | an intercept and a slope that are uncorrelated |
#' | `(1 \| a/b)` | `(1 \| b:a) + (1 \| a)` |
#' | `(1 \| a) + (1 \| b)` | crossed factors |
#'
#' Each term has its own matrix, named by its grouping factor; a factor's second term is `g.1`. Give
#' that name as `of` to [cor_matrix()], [edge_table()], [plot()][plot.corbayes_fit] and the other
#' extractors. In the [draws][corbayes_draws] it is a prefix, as in `site:cor[1,2]`. In long data
#' with `id` and `time`, a grouping factor must be constant within each unit.
#'
#' @section Priors:
#' Any proper prior serves any term. Under a prior on the correlations, each effect's standard
#' deviation is half-t on 3 degrees of freedom, as is that of a term with only one effect. The
#' half-t's scale is the value at which that effect alone would account for the residual variance of
#' least squares, or on a probit or log scale for a variance of one. [prior_adaptive()] counts as a
#' prior on the correlations. A prior on the covariance governs the standard deviations itself. Its
#' default `scale` shares the residual variance equally among the effects, but gives none more than
#' the variance of its least-squares estimates over the levels.
#'
#' @section Missing covariates:
#' A covariate with missing values is modelled jointly with the responses, as missing at random, and
#' no row is dropped for it. Given the complete covariates, the incomplete ones are multivariate
#' normal, with a sequential probit for each factor. A number that enters only as, say, `log(x)` is
#' normal on that scale. One that is constant within the levels of `id` or of a grouping factor has
#' one value for each level. Interactions follow the drawn values exactly. Curves such as
#' `poly(x, 2)` are approximate at those values: they are interpolated between 25 knots.
#'
#' An offset, a grouping factor and the covariates of new rows must be complete.
#'
#' @section Other packages:
#' The means of emmeans are at an offset and random effects of zero, so for counts they are rates.
#' marginaleffects works from [posterior_epred()][posterior_predict.corbayes_fit], and passes on
#' `re.form`. Its version 1.0.0 needs R 4.4, or else `library(rlang)`.
#'
#' @param fit,object,x A [fit][corbayes_fit] with random effects; for `fixef()`, any fit.
#' @param level A number between 0 and 1: the probability of the credible intervals.
#' @param ndraws A whole number of posterior draws for the intervals. Means use them all.
#' @param seed A whole number, or `NULL` to take one from R's generator. A linear mixed model with
#'   one term does not store its effects, and draws them on request.
#' @param of `NULL` for every term, or a string that names one.
#' @param sigma Ignored.
#' @param ... Must be empty.
#' @return `unit_effects()` returns a data frame with a row for each `unit`, or level, and `term`:
#'   the posterior `mean` and `sd` of its effect, its `lower` and `upper` limits, and the grouping
#'   factor that it is `of`.
#'
#'   The generics of nlme and lme4 return what they do there. `fixef()` is
#'   [coef()][coef.corbayes_fit], `ranef()` has the effects' posterior means, and `VarCorr()` each
#'   term's [cov_matrix()].
#' @seealso [predict()][predict.corbayes_fit] and
#'   [posterior_epred()][posterior_predict.corbayes_fit], which take `re.form`.
#' @examples
#' fit <- fit_mixed(weight ~ Time + (Time | Chick), ChickWeight, seed = 1)
#' head(unit_effects(fit, seed = 1))
#' predict(fit, data.frame(Time = 22, Chick = c("1", "new")), "interval", seed = 1)
#'
#' by_month <- fit_gaussian(cbind(Temp, Wind) ~ Solar.R + (1 | Month), airquality, seed = 1)
#' by_month
#' cor_matrix(by_month, of = "Month")
#' @name corbayes_effects
NULL

#' @rdname corbayes_effects
#' @export
unit_effects <- function(fit, level = 0.95, ndraws = 1000, seed = NULL, of = NULL) {
  fit <- check_fit_has_effects(fit, "unit_effects")
  level <- check_probability(level, "level")
  seed <- check_seed(seed)
  names <- if (is.null(of)) names(fit$term_parts) else effects_name(of, names(fit$term_parts), "of")
  do.call(rbind, lapply(names, function(name) {
    means <- mean_effects(fit, name)
    chosen <- spaced_draws(fit, ndraws, length(means))
    table <- summarise_columns(t(effect_draws(fit, name, chosen, nrow(means), seed)), level)
    table$mean <- as.vector(means)
    table <- data.frame(
      unit = rownames(means)[row(means)], term = colnames(means)[col(means)], table, of = name
    )
    `rownames<-`(table[order(row(means)), ], NULL)
  }))
}

check_fit_has_effects <- function(fit, use) {
  fit <- check_fit(fit)
  if (is.null(fit[["term_parts"]])) {
    abort_undefined("`", use, "()` needs random effects, as in `fit_mixed(y ~ x + (1 | unit))`.")
  }
  fit
}

# A row for each of `count` levels and each effect, with the levels running fastest, and a column
# for each of the `chosen` draws; or for the posterior mean if that is NULL. Levels beyond the
# fitted ones are new, and have their effects from the population.
effect_draws <- function(fit, name, chosen, count, seed) {
  own <- effects_fit(fit, name)
  stored <- fit$term_parts[[name]]$draws$effects
  if (is.null(chosen)) {
    return(matrix(rbind(mean_effects(fit, name), matrix(0, count - own$n, own$variables$p))))
  }
  if (is.null(stored)) {
    return(conditional_effects(fit, own, chosen, count, seed))
  }
  effects <- array(0, c(length(chosen), count, own$variables$p))
  effects[, seq_len(own$n), ] <- stored[chosen, ]
  if (count > own$n) {
    seed <- bitwXor(seed, strtoi(substr(rlang::hash(c(name, chosen[1])), 1, 7), 16L))
    scores <- with_core_errors(cpp_correlated_normals(own$matrices, chosen, count - own$n, seed))
    dim(scores) <- c(length(chosen), count - own$n, own$variables$p)
    effects[, -seq_len(own$n), ] <- sweep(
      scores, c(1, 3), all_scales(own)[chosen, , drop = FALSE], "*"
    )
  }
  t(matrix(effects, length(chosen)))
}

# In a linear mixed model with one term, whose matrix is that of `own`: draws of the effects given
# the rows and each draw of the parameters, or without a `seed` their means.
conditional_effects <- function(fit, own, chosen, count, seed = NULL) {
  units <- core_units(fit$data, fit$data$terms[[1]]$by_line$level, count)
  parameters <- unit_parameters(parameter_draws(fit), parameter_draws(own))
  with_core_errors(cpp_mixed_effects(parameters, units, chosen, !is.null(seed), seed %||% 0L))
}

# The rows with a response, as the core takes those of such a model. `unit` numbers their levels.
core_units <- function(rows, unit, count) {
  seen <- !is.na(rows$y)
  list(
    y = rows$y[seen], x = rows$x[seen, , drop = FALSE], unit = unit[seen], units = count,
    z = rows$terms[[1]]$by_line$z[seen, , drop = FALSE]
  )
}

unit_parameters <- function(of_response, of_effects) {
  c(of_effects[c("matrices", "sd")], list(coef = of_response$coef, sigma = of_response$sd))
}

# A row for each level and a column for each effect.
mean_effects <- function(fit, name) {
  own <- effects_fit(fit, name)
  stored <- fit$term_parts[[name]]$draws$effects
  means <- if (is.null(stored)) {
    size <- max(1, most_screened_values %/% (own$n * own$variables$p))
    batches <- split(seq_len(draw_count(fit)), (seq_len(draw_count(fit)) - 1) %/% size)
    sums <- lapply(batches, function(chosen) rowSums(conditional_effects(fit, own, chosen, own$n)))
    Reduce(`+`, sums) / draw_count(fit)
  } else {
    colMeans(stored)
  }
  matrix(means, own$n, dimnames = list(fit$data$terms[[name]]$labels, own$variables$names))
}

#' @rdname corbayes_effects
#' @exportS3Method nlme::fixef
fixef.corbayes_fit <- function(object, ...) { # nolint: object_name_linter.
  stats::coef(object, ...)
}

#' @rdname corbayes_effects
#' @exportS3Method nlme::ranef
ranef.corbayes_fit <- function(object, ...) { # nolint: object_name_linter.
  check_no_dots(...)
  object <- check_fit_has_effects(object, "ranef")
  names <- names(object$term_parts)
  factors <- vapply(object$data$terms[names], function(term) deparse1(term$factor), "")
  lapply(split(names, factor(factors, unique(factors))), function(own) {
    as.data.frame(do.call(cbind, lapply(own, mean_effects, fit = object)))
  })
}

#' @rdname corbayes_effects
#' @exportS3Method nlme::VarCorr
VarCorr.corbayes_fit <- function(x, sigma = 1, ...) { # nolint: object_name_linter.
  check_no_dots(...)
  x <- check_fit_has_effects(x, "VarCorr")
  terms <- lapply(effects_fits(x), function(own) {
    cov <- cov_matrix(own)
    structure(cov, stddev = sqrt(diag(cov)), correlation = cor_matrix(own))
  })
  has_sigma <- !is.null(x$draws[["sigma"]])
  structure(
    terms,
    sc = if (has_sigma) stats::sigma(x) else 1, useSc = has_sigma, class = "VarCorr.merMod"
  )
}

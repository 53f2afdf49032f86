#' Fit a mixed model, with any prior on its random effects
#'
#' Row \eqn{i} has the linear predictor
#' \deqn{\eta_i = o_i + x_i'\beta + \sum_g z_{gi}' b_{g,l(g,i)}, \quad b_{gl} \sim N(0, \Sigma_g),}
#' where \eqn{o_i} is any offset, \eqn{\beta} has the fixed effects, and \eqn{b_{gl}} has the random
#' effects of level \eqn{l} of the grouping factor \eqn{g}. The row's level is \eqn{l(g, i)}. The
#' `prior` is on each matrix \eqn{\Sigma_g} (Liechty, Liechty and Müller 2004, section 4.1). Given
#' the effects, the rows are independent:
#'
#' | `margin` | The response |
#' | --- | --- |
#' | `"normal"`, `"t"` | is \eqn{\eta} plus `sigma` times a normal or a t variate |
#' | `"binary"`, `"ordinal"` | has a probit link in \eqn{\eta}; the first cutpoint is zero |
#' | `"poisson"`, `"negative_binomial"` | is a count with the mean \eqn{\exp(\eta)} |
#'
#' [cor_matrix()], [cov_matrix()], [edge_table()] and the plots describe the first matrix that has
#' several effects, or the one that `of` names. [corbayes_effects] has the syntax of the terms, the
#' priors of their standard deviations, and the generics of lme4.
#'
#' With a normal response and one term of random effects, [dic()], [log_lik()], [log_score()] and
#' [kfold()][kfold.corbayes_fit] integrate the effects out, and score all the rows of a level
#' together. Otherwise they condition on the effects, and score each row.
#'
#' @section Defaults:
#' The response is normal. The correlations of each \eqn{\Sigma_g} are uniform, by [prior_lkj()].
#' Its standard deviations and `sigma` are half-t with 3 degrees of freedom, and are scaled to the
#' data as [corbayes_effects] says. The fixed effects have the weak g-prior of [margin_prior()].
#'
#' @section Cost:
#' With `n` rows and `k` fixed effects, a term of `q` effects at `m` levels adds about
#' `n q + m q (q + k)^2` to an iteration's time. Crossed factors only add their costs.
#'
#' @param formula A formula as in lme4, with one response and at least one term of
#'   [random effects][corbayes_effects]: `y ~ x + (1 + x | unit)`. Rows without a response are left
#'   out.
#' @param prior A prior on the random effects' matrices, such as [prior_lkj()] or [prior_hciw()]; or
#'   a list of them, named by grouping factor. A data frame in this place is `data`.
#' @param data A data frame in which to evaluate the formula.
#' @param sd_prior Two positive numbers: the degrees of freedom and the scale of the half-t priors
#'   of the effects' standard deviations, and of a normal response's `sigma`. The scale is a
#'   multiple of the [default one][corbayes_effects], which comes from the data.
#' @param margin_prior The result of [margin_prior()], for the priors of the fixed effects and of
#'   the margin's parameters; or `NULL` for its defaults.
#' @param margin A string: the law of the response, from the table above.
#' @inheritParams fit_gaussian
#' @inherit fit_gaussian return
#' @inherit prior_common references
#' @family models
#' @examples
#' fit <- fit_mixed(weight ~ Time * Diet + (Time | Chick), ChickWeight, seed = 1)
#' summary(fit)
#' cov_matrix(fit)
#' head(unit_effects(fit))
#'
#' ships <- subset(MASS::ships, service > 0)
#' accidents <- incidents ~ factor(period) + offset(log(service)) + (1 | type) + (1 | year)
#' fit_mixed(accidents, ships, margin = "poisson", seed = 1)
#' @export
fit_mixed <- function(formula, prior = prior_lkj(), data = NULL, ..., subset = NULL,
                      sd_prior = c(3, 1), margin_prior = NULL, margin = "normal") {
  begin_fit(...names())
  call <- with_data_in_place(match.call())
  margin <- check_choice(margin, names(mixed_labels), "margin")
  rows <- intake_single(formula, data, coding_learner(margin), rlang::enquo(subset))
  spec <- margins_spec(
    "mixed", mixed_labels[[margin]], call, rows, prior_single(), margin, margin_prior,
    arg = "data", sd_prior = check_positive(sd_prior, "sd_prior", 2L)
  )
  if (margin == "normal") spec <- with_normal_response(spec)
  spec <- with_effects_priors(spec, if (!is.null(call[["prior"]])) prior, arg = "prior")
  several <- vapply(terms_of_kind(rows, "effects"), function(term) ncol(term$by_line$z) > 1, NA)
  spec$main_term <- names(which.max(several))
  sample_fit(spec, chain_settings(...))
}

mixed_labels <- c(
  normal = "Linear mixed model", t = "Mixed model with t errors", binary = "Probit mixed model",
  ordinal = "Ordinal probit mixed model", poisson = "Poisson mixed model",
  negative_binomial = "Negative binomial mixed model"
)

# Where one term of effects is all that ties the rows, its levels are independent units.
with_normal_response <- function(spec) {
  if (!identical(spec$margin_prior$variance, margin_prior()$variance)) {
    abort_input("A mixed model takes no `variance` from `margin_prior`. Give `sd_prior` instead.")
  }
  if (length(unique(spec$data$y)) == 2) {
    warn_input(
      "data", "The response has only two values, and is taken as normal. For a binary outcome, ",
      "give `margin = \"binary\"`."
    )
  }
  terms <- spec$data$terms
  if (length(terms) == 1) {
    spec$data$unit <- factor(terms[[1]]$labels[terms[[1]]$by_line$level], terms[[1]]$labels)
  }
  spec
}

#' Fit a linear mixed model, with any prior on its random effects
#'
#' Each unit, such as a patient, has its own random effects. They are normal about zero, and the
#' prior is on their matrix (Liechty, Liechty and Müller 2004, section 4.1). The errors are
#' independent and normal, with one standard deviation `sigma`.
#'
#' [cor_matrix()], [cov_matrix()], [edge_table()] and the plots describe the random effects' matrix,
#' and [coef()][coef.corbayes_fit] gives the fixed effects. [unit_effects()] gives each unit's
#' effects, and [predict()][predict.corbayes_mixed] new rows. [dic()], [log_lik()] and [log_score()]
#' integrate the effects out, so their points are whole units.
#'
#' @section Standard deviations:
#' Under a prior on the correlations, each effect's standard deviation is half-t, as is always the
#' errors'. The unit of its scale is the value at which it alone would account for the residual
#' variance of least squares, unless `margin_prior` has `autoscale = FALSE`. A prior on the
#' covariance governs the effects' scales itself; its default `scale` shares that variance equally
#' among them, up to the spread of each effect in the units' own fits. [prior_adaptive()] counts as
#' a prior on the correlations. [prior_reference()] has an improper posterior here.
#'
#' @section Cost:
#' With `m` units, `n` rows, `q` random and `k` fixed effects, an iteration's time grows as
#' `m q (q + k)^2 + n (q + k)`. The units' effects are not stored, but drawn on request.
#'
#' @param formula A formula as in lme4, with one continuous response and one term of two or more
#'   random effects: `y ~ x + (1 + x | unit)`. A double bar, `||`, means [prior_independent()]. Rows
#'   without a response are left out.
#' @param prior A prior on the random effects' matrix, such as [prior_lkj()] or [prior_hciw()].
#' @param data A data frame in which to evaluate the formula.
#' @param sd_prior Two positive numbers: the degrees of freedom and the scale of the half-t priors.
#' @param margin_prior The result of [margin_prior()], for the prior of the fixed effects; or `NULL`
#'   for its defaults.
#' @inheritParams fit_gaussian
#' @inherit fit_gaussian return
#' @inherit prior_common references
#' @family models
#' @examples
#' fit <- fit_mixed(weight ~ Time * Diet + (Time | Chick), data = ChickWeight, seed = 1)
#' summary(fit)
#' cov_matrix(fit)
#' head(unit_effects(fit))
#' @export
fit_mixed <- function(formula, prior = prior_lkj(), data = NULL, ..., subset = NULL,
                      sd_prior = c(3, 1), margin_prior = NULL) {
  begin_fit(...names())
  if (is.data.frame(prior)) abort_input("The second argument is `prior`. Name the data: `data = `.")
  if (mixed_parts(formula)$independent) {
    if (!missing(prior)) abort_input("`||` means `prior_independent()`. For `prior`, write `|`.")
    prior <- prior_independent()
  }
  require_proper_prior(check_prior(prior), "A mixed model")
  rows <- check_mixed_data(intake_mixed(formula, data, rlang::enquo(subset)))
  spec <- new_spec(
    "mixed", "Linear mixed model", match.call(), prior,
    data = rows, margins = rep("normal", ncol(rows$z)),
    margin_prior = check_mixed_margin_prior(margin_prior),
    sd_prior = check_positive(sd_prior, "sd_prior", 2L)
  )
  sample_fit(spec, chain_settings(...))
}

check_mixed_margin_prior <- function(prior) {
  prior <- check_margin_prior(prior)
  if (!identical(prior$variance, margin_prior()$variance)) {
    abort_input("A mixed model takes no `variance` from `margin_prior`. Give `sd_prior` instead.")
  }
  prior
}

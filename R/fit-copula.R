#' Fit a Gaussian copula to continuous, binary, ordinal and count variables
#'
#' Each variable has its own marginal distribution, or margin, with a regression on any covariates.
#' Its normal score is its transform to a standard normal variate. A row's scores are jointly
#' normal, with a correlation matrix that has the given prior.
#'
#' @section Model:
#' Variable \eqn{j} of row \eqn{i} has the distribution function \eqn{F_{ij}}, which depends on the
#' row's covariates through \eqn{x_i' \beta_j}. With \eqn{\Phi} the standard normal distribution
#' function and \eqn{z_i} the row's normal scores,
#' \deqn{y_{ij} = F_{ij}^{-1}(\Phi(z_{ij})), \quad z_i \sim N(0, R).}{
#' y[i, j] = F[i, j]^-1(Phi(z[i, j])),  z[i] ~ N(0, R).}
#' This is the Gaussian copula regression of Pitt, Chan and Kohn (2006). The `prior` is on \eqn{R}.
#'
#' | Margin | The regression is for | Other parameters |
#' | --- | --- | --- |
#' | `"normal"` | the mean | `sd` |
#' | `"t"` | the location | the scale `sd`, and `df` |
#' | `"binary"` | the probit of success | |
#' | `"ordinal"` | the probit of being above the first level | `cutpoint`, as in [fit_probit()] |
#' | `"poisson"` | the log of the mean | |
#' | `"negative_binomial"` | the log of the mean | `dispersion` |
#' | `"rank"` | nothing | |
#'
#' Binary and ordinal columns are coded as for [fit_probit()]. A negative binomial count has the
#' variance `mean + dispersion * mean^2`. Prefer it to the Poisson unless you know that the variance
#' is the mean: counts that vary more have extreme Poisson scores, which distort the correlations.
#'
#' A rank margin has no parameters: only the order of the variable's values is used (the extended
#' rank likelihood of Hoff 2007). It suits binary, ordinal, count and skewed variables, and takes
#' logical columns, ordered factors and factors with two levels. Results give a factor's levels by
#' their labels if those are numbers, and otherwise by their positions. Predictions are among the
#' observed values. A fit with a rank margin takes no covariates, and has no density, so no [dic()]
#' or [log_score()].
#'
#' The normal score of a t variate, `qnorm(pt(x, df))`, comes from a series that is within 1e-8 of
#' the exact value, evaluated with the processor's vector instructions. Set the environment variable
#' `CORBAYES_KERNELS` to `"portable"` to do without them, or to `"avx2"` to do without AVX-512.
#'
#' @section Defaults:
#' Every margin is t, with its own degrees of freedom, uniform from 2 to 30. The square root of a
#' dispersion is exponential with mean 1. The priors of \eqn{R}, the scales and the coefficients are
#' those of [fit_gaussian()], and [margin_prior()] changes all but the prior of \eqn{R}.
#'
#' @section Cost:
#' With `n` rows and `p` variables, an iteration's time grows as `n p^2` and its memory as `n p`. Up
#' to about 40 variables the time is nearer `n p`, and a count takes 4 to 15 times as long as a t
#' value. [chain_settings()] has the cost of the prior and the size of the draws.
#'
#' @inheritParams fit_gaussian
#' @param prior A prior on the matrix, such as [prior_hciw()] or [prior_lkj()]. One on a covariance
#'   stands for the prior that it induces on the correlations, unless all margins are normal.
#'   [prior_reference()] needs continuous margins.
#' @param margins A character vector of margins from the table: one value, or one per variable, in
#'   order or by name.
#' @inherit fit_gaussian return
#' @references Gaskins, J. (2019). Hyper Markov laws for correlation matrices. *Statistica Sinica*
#'   29, 165-184.
#'
#'   Hoff, P. D. (2007). Extending the rank likelihood for semiparametric copula estimation. *The
#'   Annals of Applied Statistics* 1, 265-283.
#'
#'   Pitt, M., Chan, D. and Kohn, R. (2006). Efficient Bayesian inference for Gaussian copula
#'   regression models. *Biometrika* 93, 537-554.
#' @family models
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets[1:300, ]))
#' fit <- fit_copula(returns, seed = 1)
#' summary(fit)
#'
#' mixed <- fit_copula(
#'   cbind(am, carb, mpg) ~ hp,
#'   margins = c("binary", "poisson", "normal"), data = mtcars, seed = 1
#' )
#' coef(mixed)
#' predict(mixed, data.frame(hp = 100))
#' @export
fit_copula <- function(y, prior = prior_hciw(), margins = "t", data = NULL, id = NULL, time = NULL,
                       margin_prior = NULL, ..., subset = NULL, by = NULL,
                       share = c("nothing", "correlation", "edges"), effects_prior = NULL,
                       events = NULL) {
  begin_fit(...names())
  call <- with_data_in_place(match.call())
  check_prior(prior)
  refuse_scatter(y, "The copula model")
  kinds <- sub(", (\\w+)$", " and \\1", toString(unique(check_margin_names(margins))))
  kinds <- paste(gsub("_", " ", kinds), "margins")
  data <- intake(
    y, data, id, time, coding_learner(margins), rlang::enquo(subset), rlang::enquo(by), events
  )
  spec <- margins_spec(
    "copula", paste("Gaussian copula with", kinds), call, data, prior, margins,
    margin_prior,
    share = share
  )
  sample_fit(with_effects_priors(spec, effects_prior), chain_settings(...))
}

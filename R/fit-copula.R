#' Fit a Gaussian copula with t, normal or rank margins
#'
#' Each variable has its own location, scale and, for a t margin, degrees of freedom. Their normal
#' scores are jointly normal with a correlation matrix that has the given prior.
#'
#' A rank margin has no parameters: only the order of the variable's values is used (the extended
#' rank likelihood of Hoff 2007). It suits binary, ordinal, count and skewed variables, and takes
#' logical columns, ordered factors and factors with two levels, which results give by their labels
#' if those are numbers, and otherwise by their level numbers. Its predictions are observed values.
#' A fit with a rank margin takes no covariates, and has no density, so no [dic()] or [log_score()].
#'
#' The normal score of a t variate, `qnorm(pt(x, df))`, comes from a series that is within 1e-8 of
#' the exact value, evaluated with the processor's vector instructions. Set the environment variable
#' `CORBAYES_KERNELS` to `"portable"` to do without them, or to `"avx2"` to do without AVX-512.
#'
#' @inheritParams fit_gaussian
#' @param prior A prior on the correlation matrix, such as [prior_hciw()] or [prior_lkj()]. If all
#'   margins are ranks it may be a proper prior on a covariance matrix, and stands for the prior
#'   that this induces on the correlations.
#' @param margins A character vector of `"t"`, `"normal"` and `"rank"`: one value, or one per
#'   variable.
#' @inherit fit_gaussian return
#' @references Gaskins, J. (2019). Hyper Markov laws for correlation matrices. *Statistica Sinica*
#'   29, 165-184.
#'
#'   Hoff, P. D. (2007). Extending the rank likelihood for semiparametric copula estimation. *The
#'   Annals of Applied Statistics* 1, 265-283.
#' @family models
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets[1:300, ]))
#' fit <- fit_copula(returns, seed = 1)
#' summary(fit)
#'
#' mixed <- fit_copula(airquality[1:4], margins = c("rank", "rank", "t", "normal"), seed = 1)
#' round(cor_matrix(mixed), 2)
#' @export
fit_copula <- function(y, prior = prior_hciw(), margins = "t", data = NULL, id = NULL, time = NULL,
                       margin_prior = NULL, ..., subset = NULL) {
  begin_fit(...names())
  check_prior(prior)
  refuse_scatter(y, "The copula model")
  if (!is.character(margins) || length(margins) == 0 ||
    !all(margins %in% c("t", "normal", "rank"))) {
    abort_value("margins", "\"t\", \"normal\" or \"rank\", once or for each variable", margins)
  }
  if (all(margins == "rank")) {
    require_induced_prior(prior, "The rank copula")
  } else {
    require_correlation_prior(prior, "A copula with t or normal margins")
  }
  ranked <- any(margins == "rank")
  kinds <- sub(", (\\w+)$", " and \\1", toString(unique(margins)))
  label <- paste("Gaussian copula with", kinds, "margins")
  data <- intake(y, data, id, time, if (ranked) learn_rank_coding, rlang::enquo(subset))
  spec <- margins_spec("copula", label, match.call(), data, prior, margins, margin_prior)
  sample_fit(if (ranked) check_rank_spec(spec) else spec, chain_settings(...))
}

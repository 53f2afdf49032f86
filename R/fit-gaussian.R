#' Fit a multivariate normal model
#'
#' Rows are independent and normal about a regression mean, with any of the package's priors on
#' their correlation or covariance matrix.
#'
#' @section Model:
#' Row \eqn{i} has \eqn{p} responses \eqn{y_i} and covariates \eqn{x_i}, and
#' \deqn{y_i \sim N(B' x_i, \Sigma), \quad \Sigma = D R D,}{
#' y[i] ~ N(B' x[i], Sigma),  Sigma = D R D,}
#' where \eqn{B} has the coefficients, \eqn{R} is the correlation matrix and the diagonal matrix
#' \eqn{D} has the standard deviations. With long data, which have a row for each unit and time, the
#' mean at time \eqn{j} is instead \eqn{x_{ij}' \beta}, which makes this a mixed model for repeated
#' measures (MMRM). The `prior` is on \eqn{\Sigma}, or it is on \eqn{R} and the variances have
#' independent priors: the separation strategy of Barnard, McCulloch and Meng (2000). The draws of
#' \eqn{B}, \eqn{D} and \eqn{R} are `coef`, `sd` and `cor`.
#'
#' @section Defaults:
#' \eqn{R} has the sparse prior [prior_hciw()]. Each variance is inverse gamma, with the shape 0.1
#' and a scale of 0.1 times the variance of its residuals from least squares. The coefficients have
#' a weak g-prior. [margin_prior()] describes and changes the priors of the variances and the
#' coefficients.
#'
#' @section Cost:
#' Complete rows are read once, and an iteration does not grow with their number `n`. With missing
#' values its time grows as `n p^2` for `p` variables, and its memory as `n p`. [chain_settings()]
#' has the cost of the prior and the size of the draws.
#'
#' @param y The data, in which `NA` is missing at random, as one of
#'   * a numeric matrix or data frame with a row per unit: each variable gets an intercept;
#'   * a formula with a matrix on the left, `cbind(a, b, c) ~ x`: each variable gets its own
#'     coefficients. Any formula may have an [offset and random effects][corbayes_effects];
#'   * a formula on long `data`, with `id` and `time`: the times are the variables, they share the
#'     formula's coefficients, and an absent row is a missing value. With several outcomes,
#'     `cbind(a, b) ~ x`, each has coefficients of its own, and the variables are each outcome at
#'     each time. Their margins must be of one kind, and not ordinal;
#'   * for `fit_gaussian()` alone, [scatter_stats()] of rows with mean zero.
#' @param prior A prior on the matrix, such as [prior_hciw()], [prior_lkj()] or [prior_hiw()]. If
#'   you have none in mind, use [prior_adaptive()]. A data frame in this place is `data`.
#' @param data A data frame in which to evaluate the formula, or `NULL`.
#' @param id,time For long data, strings that name the columns of `data` with each row's unit and
#'   time; otherwise `NULL`. Times are numbers, dates, a factor with its levels in order, or labels
#'   with a number in them, such as `"week 2"`.
#' @param sd `NULL` to estimate the standard deviations; or their known values, as one positive
#'   number or one per variable. A prior on the covariance then stands for the prior that it
#'   induces on the correlations.
#' @param margin_prior The result of [margin_prior()], or `NULL` for its defaults.
#' @param ... [Settings of the chains][chain_settings]: `chains`, `warmup`, `draws`, `thin`, `seed`,
#'   `threads`, `progress`, `init`, `checkpoint`, `keep` and `effort`.
#' @param subset `NULL`, or the rows to fit, as in [lm()]: a logical, numeric or character vector,
#'   which may use the columns of `data`, or of a table `y`.
#' @param by `NULL`, or [groups of rows][corbayes_groups]: the name of a column of `data`, or of a
#'   table `y`, or a vector with a label for each row.
#' @param share A string: whether the groups share `"nothing"` of their matrices, or one
#'   `"correlation"` matrix, or a common network of `"edges"` from which each may differ.
#' @param effects_prior For a formula with [random effects][corbayes_effects]: `NULL` for
#'   [prior_lkj()], or the prior on each grouping factor's matrix, as one prior or a list by name.
#' @param events For long data, `NULL` or a data frame of [intercurrent events][corbayes_events].
#'   The values from an event on are left out of the fit, unless its strategy is `"MAR"`.
#' @seealso [How data are read][corbayes_inputs].
#' @return A [fit][corbayes_fit].
#' @references Barnard, J., McCulloch, R. and Meng, X.-L. (2000). Modeling covariance matrices in
#'   terms of standard deviations and correlations, with application to shrinkage. *Statistica
#'   Sinica* 10, 1281-1311.
#' @family models
#' @examples
#' fit <- fit_gaussian(
#'   cbind(Sepal.Length, Sepal.Width, Petal.Length, Petal.Width) ~ Species,
#'   data = iris, seed = 1
#' )
#' fit
#' round(pcor_matrix(fit), 2)
#' @export
fit_gaussian <- function(y, prior = prior_hciw(), data = NULL, id = NULL, time = NULL, sd = NULL,
                         margin_prior = NULL, ..., subset = NULL, by = NULL,
                         share = c("nothing", "correlation", "edges"), effects_prior = NULL,
                         events = NULL) {
  begin_fit(...names())
  call <- with_data_in_place(match.call())
  check_prior(prior)
  data <- intake(
    y, data, id, time, subset = rlang::enquo(subset), by = rlang::enquo(by), events = events
  )
  spec <- margins_spec(
    "gaussian", "Gaussian model", call, data, prior, "normal", margin_prior, sd,
    share = share
  )
  sample_fit(with_effects_priors(spec, effects_prior), chain_settings(...))
}

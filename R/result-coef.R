#' The coefficients
#'
#' Their posterior means, covariance matrix and central credible intervals.
#'
#' @param object A [fit][corbayes_fit].
#' @param ... Must be empty.
#' @param parm A character vector of the coefficients' names, or a numeric vector of their places;
#'   by default, all.
#' @param level A number between 0 and 1: the probability of the intervals.
#' @inheritParams cor_matrix
#' @return `coef()` returns a matrix with a row per term and a column per variable, as for a
#'   multivariate [lm()]. Its entries, read down the columns, are the draws' `coef[1]`, `coef[2]`
#'   and so on. For long data, whose coefficients are shared, it is a named vector. A rank margin
#'   has `NA`.
#'
#'   `vcov()` and `confint()` return matrices with a row per coefficient. Unless the data are long,
#'   those are named as in `"mpg:wt"`.
#' @seealso [corbayes_emmeans], for means and contrasts.
#' @examples
#' fit <- fit_gaussian(cbind(mpg, qsec) ~ wt, data = mtcars, seed = 1)
#' coef(fit)
#' confint(fit, "mpg:wt")
#' sqrt(diag(vcov(fit)))
#' @export
coef.corbayes_fit <- function(object, ..., by = NULL) {
  check_no_dots(..., known = "by")
  object <- check_fit_has_data(object, "coef")
  terms <- colnames(object$data$x)
  object <- agreed_group(object, by, coefficient_columns)
  means <- rowMeans(coefficient_columns(object))
  if (object$data$shared) {
    return(stats::setNames(means, terms))
  }
  means <- matrix(means, length(terms), object$variables$p)
  means[, !margins_have(object, "has_predictor")] <- NA
  structure(means, dimnames = list(terms, object$variables$names))
}

#' @rdname coef.corbayes_fit
#' @importFrom stats vcov
#' @export
vcov.corbayes_fit <- function(object, ..., by = NULL) {
  # Packages that take any model ask for `complete`, and no coefficient is aliased.
  if (!identical(...names(), "complete")) check_no_dots(..., known = "by")
  stats::cov(coefficient_draws(object, by, "vcov"))
}

#' @rdname coef.corbayes_fit
#' @importFrom stats confint
#' @export
confint.corbayes_fit <- function(object, parm, level = 0.95, ..., by = NULL) {
  check_no_dots(..., known = c("parm", "level", "by"))
  level <- check_probability(level, "level")
  draws <- coefficient_draws(object, by, "confint")
  names <- colnames(draws)
  if (!missing(parm)) {
    names <- if (is.numeric(parm)) names[parm] else parm
    if (!is.character(names) || length(names) == 0 || !all(names %in% colnames(draws))) {
      abort_value("parm", paste("among", quote_names(colnames(draws), 20L)), parm)
    }
  }
  tails <- format(50 * (1 + c(-1, 1) * level), trim = TRUE, scientific = FALSE, digits = 3)
  limits <- central_limits(draws[, names, drop = FALSE], level)
  structure(limits, dimnames = list(names, paste(tails, "%")))
}

# A row per draw, and a named column per coefficient. `use` names the function that needs them.
coefficient_draws <- function(fit, by, use) {
  fit <- agreed_group(check_fit_has_data(fit, use), by, coefficient_columns)
  members <- if (!is.null(fit$draws$coef)) family_members(fit, "coef")
  if (length(members) == 0) abort_undefined("`", use, "()` needs a model with coefficients.")
  labels <- parameter_labels(fit, "coef", members)
  draws <- family_draws(fit, "coef", members)
  `colnames<-`(draws, paste0(if (!fit$data$shared) paste0(labels$variable, ":"), labels$term))
}

# For a fit without groups, a row for each component of each coefficient that has a mixture, or
# NULL if none has.
mixture_weights <- function(fit) {
  mixtures <- fit$margin_prior[["mixtures"]]
  if (is.null(mixtures)) {
    return(NULL)
  }
  draws <- coefficient_draws(fit, NULL, "summary")
  terms <- rep_len(colnames(fit$data$x), ncol(draws))
  do.call(rbind, lapply(which(terms %in% names(mixtures)), function(k) {
    own <- mixtures[[terms[k]]]
    data.frame(
      coefficient = colnames(draws)[k], component = rownames(own), mean = own$mean, sd = own$sd,
      prior = own$weight, posterior = unname(component_probs(own, draws[, k]))
    )
  }))
}

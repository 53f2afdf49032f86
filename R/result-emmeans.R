#' Means and contrasts with emmeans
#'
#' `emmeans::emmeans()` takes any fit that was made from a formula. It works on the posterior draws,
#' and so reports medians and highest posterior density intervals. For means and standard
#' deviations, as an MMRM's table has them, use `summary(..., frequentist = TRUE)`.
#'
#' The reference grid is that of the rows with a response. Where each variable has its own
#' coefficients, the variables are the levels of the factor `rep.meas`. Groups with their own
#' coefficients are the levels of a factor named as the column of `by`, or else `group`.
#'
#' Each visit or variable has its own error standard deviation. Prediction intervals use it, with
#' `frequentist = TRUE`. So does `bias.adjust = TRUE`, which must be given to `emmeans()` or
#' `ref_grid()` itself, and not to a later `summary()`. Discrete outcomes need no such adjustment.
#'
#' Binary and ordinal outcomes are on the latent scale, and counts on the log scale. With
#' `regrid = "response"`, binary outcomes are probabilities and their contrasts are risk
#' differences; with `regrid = "logit", type = "response"`, their contrasts are odds ratios. The
#' argument `mode` of `emmeans()` or `ref_grid()` gives other scales, and averages on them:
#'
#' | `mode` | Gives |
#' | --- | --- |
#' | `"latent"`, the default | the linear predictor |
#' | `"mean"` | the mean outcome, as `predict()` has it |
#' | `"prob"` | each level's probability, by the factor `level`; for long data |
#' | `"exc.prob"` | the probability of being above each level, by the factor `cut`; for long data |
#'
#' @examples
#' fit <- fit_gaussian(
#'   change ~ visit * (baseline + therapy), prior_lkj(),
#'   data = antidepressant, id = "patient", time = "visit", seed = 1
#' )
#' if (requireNamespace("emmeans", quietly = TRUE)) {
#'   pairs(emmeans::emmeans(fit, ~ therapy | visit), reverse = TRUE)
#' }
#' @name corbayes_emmeans
NULL

#' @exportS3Method emmeans::recover_data
recover_data.corbayes_fit <- function(object, data = NULL, ...) { # nolint: object_name_linter.
  object <- check_fit(object)
  rows <- object$data
  if (is.null(rows$formula)) {
    return("emmeans needs a fit that was made from a formula.")
  }
  require_one_outcome(object, "emmeans")
  if (is.null(data)) {
    frame <- source_of(object, "emmeans")$frame
    long <- !is.null(rows$formula$time)
    data <- frame[if (long) !is.na(source_responses(object)) else TRUE, , drop = FALSE]
  }
  # emmeans reads any transformation of the response from the call's first argument. An expression
  # that makes a discrete outcome is none.
  formula <- rows$formula$formula
  if (!all(margins_have(object, "is_continuous"))) formula[[2]] <- quote(outcome)
  arguments <- list(call("fit", formula), rows$formula$terms, NULL, data = data, ...)
  arguments$params <- union(arguments$params, setdiff(all.vars(rows$formula$terms), names(data)))
  do.call(emmeans::recover_data, arguments, quote = TRUE)
}

#' @exportS3Method emmeans::emm_basis
emm_basis.corbayes_fit <- function(object, trms, xlev, grid, # nolint: object_name_linter.
                                   mode = "latent", ...) {
  mode <- check_choice(mode, c("latent", "mean", "prob", "exc.prob"), "mode")
  object <- check_fit(object)
  if (!all(margins_have(object, "has_predictor"))) {
    abort_undefined("emmeans needs coefficients for every variable, and a rank margin has none.")
  }
  x <- new_design(object$data$formula, grid)
  fits <- group_fits(object)
  if (has_common_mean(object)) fits <- fits[1]
  bases <- lapply(fits, function(fit) {
    if (mode == "latent") latent_basis(fit, x) else outcome_basis(fit, x, mode)
  })
  # Groups that have their own coefficients are the levels of a further factor.
  misc <- bases[[1]]$misc
  if (length(fits) > 1) misc$ylevs[[group_factor(object)]] <- names(fits)
  if (!has_single_response(object)) misc$postGridHook <- own_sigma_hook(object)
  draws <- do.call(cbind, lapply(unname(bases), `[[`, "post.beta"))
  list(
    X = kronecker(diag(length(fits)), bases[[1]]$X), post.beta = draws, misc = misc,
    bhat = colMeans(draws), V = stats::cov(draws), nbasis = matrix(NA),
    dffun = function(k, dfargs) Inf, dfargs = list()
  )
}

group_factor <- function(fit) {
  fit$data$by_column %||% "group"
}

latent_basis <- function(fit, x) {
  link <- unique(margins_have(fit, "link"))
  misc <- if (length(link) == 1 && link != "identity" && all(fit$data$levels <= 2)) {
    list(tran = link, inv.lbl = if (link == "probit") "prob" else "rate")
  }
  if (!fit$data$shared) {
    x <- kronecker(diag(fit$variables$p), x)
    misc$ylevs <- list(rep.meas = fit$variables$names)
  }
  list(X = x, post.beta = coefficient_draws(fit, NULL, "emmeans"), misc = as.list(misc))
}

# Each point of the grid is a parameter of its own.
outcome_basis <- function(fit, x, mode) {
  if (mode != "mean" && !(fit$data$shared && margin_of(fit, 1)$has_levels)) {
    abort_input("This `mode` needs long data with a binary or ordinal outcome.")
  }
  arguments <- margin_arguments(fit, list(x = x, shared = FALSE), seq_len(draw_count(fit)))
  given <- lapply(seq_len(if (fit$data$shared) 1 else fit$variables$p), arguments)
  if (mode == "mean") {
    parts <- Map(function(own, j) do.call(margin_of(fit, j)$mean, own), given, seq_along(given))
    factors <- if (!fit$data$shared) list(rep.meas = fit$variables$names)
  } else {
    parts <- exceedances(given[[1]]$predictor, given[[1]]$parameters)
    if (mode == "prob") parts <- Map(`-`, c(1, parts), c(parts, 0))
    names <- level_names(fit, 1)
    cuts <- paste(utils::head(names, -1), names[-1], sep = "|")
    factors <- if (mode == "prob") list(level = names) else list(cut = cuts)
  }
  draws <- unname(do.call(cbind, parts))
  list(X = diag(ncol(draws)), post.beta = draws, misc = list(ylevs = factors, estName = mode))
}

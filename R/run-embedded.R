#' Use a prior inside your own sampler
#'
#' Wherever a model has `n` normal rows with mean zero and an unknown matrix, such as random
#' effects, `advance()` is a valid Gibbs step for that matrix. It changes the sampler in place.
#'
#' A sampler lives only in the R process that made it, and cannot be saved. The same step is offered
#' to C++ by the header `corbayes/sampler.h`; see `vignette("embedding")`.
#'
#' @inheritParams sample_prior
#' @param prior A prior, such as [prior_hciw()]. A default scale is the identity.
#' @param variance For a correlation prior: `NULL` for variances of one, or two positive numbers,
#'   the shape and scale of an inverse-gamma prior on each variance.
#' @param warmup A whole number: the first so many steps tune the sampler, and should be dropped.
#' @param seed A whole number, or `NULL` to draw one from R's generator.
#' @param sampler The result of `new_sampler()`.
#' @param scatter A positive semi-definite matrix: `crossprod()` of the rows.
#' @param n A number, zero or more: the count of rows.
#' @return `new_sampler()` returns a sampler. `advance()` returns a list of `matrix`, the new draw
#'   of the correlation or covariance matrix, and `precision`, its inverse.
#' @inherit prior_common references
#' @examples
#' rows <- scale(trees)
#' sampler <- new_sampler(prior_hciw(), colnames(rows), seed = 1)
#' draws <- replicate(1000, advance(sampler, crossprod(rows), nrow(rows) - 1)$matrix)
#' apply(draws[, , -(1:200)], 1:2, mean)
#' @export
new_sampler <- function(prior, p, variance = NULL, warmup = 200, seed = NULL) {
  variables <- c(check_variables(p), freedom = Inf)
  model <- prepare_prior(check_prior(prior), variables)
  if (!is.null(variance)) {
    require_correlation_prior(prior, "`variance`")
    model <- with_scales(
      model, list(prior = prior, margin_prior = margin_prior(variance = variance)), variables
    )
  }
  warmup <- check_count(warmup, "warmup", least = 0L)
  # The C++ header reads the handle from the first place.
  handle <- cpp_new_sampler(model$handle, variables$p, warmup, check_seed(seed))
  structure(
    list(handle = handle, prior = prior, variables = variables, notes = model_notes(model)),
    class = "corbayes_sampler"
  )
}

#' @rdname new_sampler
#' @export
advance <- function(sampler, scatter, n) {
  check_class(sampler, "corbayes_sampler", "sampler", "the result of `new_sampler()`")
  variables <- sampler$variables
  scatter <- align_matrix(check_square(scatter, "scatter"), variables, "scatter")
  if (!is_numbers(n)) abort_value("n", "a number", n)
  if (isTRUE(sampler$prior$improper) && n < variables$p) {
    abort_value("n", paste("at least", variables$p, "under this improper prior"), n)
  }
  draw <- with_core_errors(cpp_advance_sampler(sampler$handle, scatter, n))
  if (is.null(draw)) {
    abort_input("`sampler` was made in another R process. Call `new_sampler()` again.")
  }
  if (variables$named) lapply(draw, `dimnames<-`, list(variables$names, variables$names)) else draw
}

#' @export
print.corbayes_sampler <- function(x, ...) {
  writeLines(c(paste0("Sampler for ", x$variables$p, " variables: ", format(x$prior)), x$notes))
  invisible(x)
}

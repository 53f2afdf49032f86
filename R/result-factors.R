#' The common factors
#'
#' The loadings of a fit under [prior_adaptive()]: the correlations of the variables with
#' independent factors. For discrete outcomes they are those of the latent variables.
#'
#' A draw's factors are known only up to a rotation. Each is therefore rotated to lie closest to one
#' target, the principal axes of the posterior mean of the common correlations, and the rotated
#' draws are averaged. The strongest factor comes first, and each has the sign that makes its sum
#' positive.
#'
#' If their number was learned, the result has only the axes that stand out. Each of those accounts
#' for over half a variable's variance, and for three times as much as the median axis. There may be
#' none.
#'
#' @param fit A [fit][corbayes_fit] under [prior_adaptive()].
#' @inheritParams cor_matrix
#' @return A matrix of variables by factors. [stats::varimax()] rotates it to a simple structure.
#' @examples
#' fit <- fit_gaussian(attitude, prior_adaptive(factors = 1), seed = 1)
#' round(factor_loadings(fit), 2)
#' @export
factor_loadings <- function(fit, by = NULL, of = NULL) {
  fit <- chosen_matrix(fit, of)
  if (!inherits(fit$prior, "corbayes_adaptive")) {
    abort_undefined(
      "`factor_loadings()` needs a prior with common factors, and ", fit$prior$label,
      " has none. Refit under `prior_adaptive()`."
    )
  }
  group_answer(fit, by, function(own) {
    draws <- loading_draws(own)
    loadings <- factor_axes(own, draws)
    if (ncol(loadings) > 0) {
      loadings <- Reduce(`+`, lapply(draws, rotated_to, loadings)) / length(draws)
      loadings <- sweep(loadings, 2, ifelse(colSums(loadings) < 0, -1, 1), "*")
    }
    `dimnames<-`(loadings, list(own$variables$names, sprintf("factor_%d", seq_len(ncol(loadings)))))
  })
}

# A list of matrices, variables by factors, of at most `count` evenly spaced draws.
loading_draws <- function(fit, count = 2000) {
  drawn <- fit$draws$loading
  lapply(evenly_spaced(seq_len(NROW(drawn)), count), function(draw) {
    matrix(drawn[draw, ], fit$variables$p)
  })
}

# The principal axes that count as factors, each times the root of its variance.
factor_axes <- function(fit, draws) {
  if (length(draws) == 0) {
    return(matrix(0, fit$variables$p, 0))
  }
  common <- eigen(tcrossprod(do.call(cbind, draws)) / length(draws), symmetric = TRUE)
  variances <- common$values
  stands_out <- variances > max(0.5, 3 * stats::median(variances[-1]))
  kept <- seq_len(fit$prior$factors %||% min(sum(stands_out), ncol(draws[[1]])))
  sweep(common$vectors[, kept, drop = FALSE], 2, sqrt(variances[kept]), "*")
}

# The orthogonal Procrustes solution, where `target` may have fewer columns.
rotated_to <- function(loadings, target) {
  parts <- svd(crossprod(loadings, target))
  loadings %*% tcrossprod(parts$u, parts$v)
}

# The printed fit's lines on what an adaptive prior has learned.
format_adaptive <- function(fit) {
  size <- fit$draws$edge_scale
  share <- fit$draws$common_share
  with_interval <- function(draws) {
    limits <- stats::quantile(draws, c(0.5, 0.025, 0.975))
    sprintf("%.2f (%.2f to %.2f)", limits[1], limits[2], limits[3])
  }
  c(
    if (!is.null(size)) paste("        A typical one has size", with_interval(size)),
    if (!is.null(fit$draws$between_ratio)) {
      paste("        Between blocks, it is that times", with_interval(fit$draws$between_ratio))
    },
    if (!is.null(fit$draws$difference_prob)) {
      paste(
        "Differences: at a share", with_interval(fit$draws$difference_prob),
        "of a group's pairs, of size", with_interval(fit$draws$difference_scale)
      )
    },
    if (!is.null(share)) {
      sprintf(
        "Factors: %d; the common part is %.0f%% of the variance, and the edges are the residuals'",
        ncol(factor_axes(fit, loading_draws(fit))), 100 * mean(share)
      )
    }
  )
}

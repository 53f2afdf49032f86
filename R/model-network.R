# A network of variables of several types. Each is a view of a latent normal variable with variance
# one, so that a prior on a covariance matrix can stand for the one that it induces.

#' @export
add_sampler.corbayes_network <- function(spec, model, groups) {
  kinds <- margins_have(spec, "reveals")
  if (all(kinds == "value")) {
    return(NextMethod())
  }
  if (is_informative_prior(spec$margin_prior)) {
    abort_input(
      "A network with discrete variables takes no `coef_mean` and no named `coef_sd`. Use ",
      "`fit_copula()` for informative priors."
    )
  }
  groups <- lapply(groups, on_latent_scale, spec)
  restore <- model$restore
  model$restore <- function(draws, group) {
    restore(from_latent_scale(draws, groups[[group]], kinds), group)
  }
  model$init$coef <- NULL
  latent_column_model(spec, model, groups)
}

# Continuous variables are put in their `units`, and the core then finds the inverse of each one's
# standard deviation. The coefficients' prior changes units with them. Ranks say nothing of a latent
# variable's level, so one coefficient of each is held at zero.
on_latent_scale <- function(rows, spec) {
  kinds <- margins_have(spec, "reveals")
  rows$units <- ifelse(kinds == "value", rows$variables$spread^spec$margin_prior$autoscale, 1)
  rows$y <- sweep(rows$y, 2, rows$units, "/")
  rows$least_squares <- sweep(rows$least_squares, 2, rows$units, "/")
  precision <- sweep(matrix(rows$coef_precision, ncol(rows$x)), 2, rows$units^2, "*")
  precision[which.max(colSums(rows$x)^2 / colSums(rows$x^2)), kinds == "rank"] <- 1e12
  replace(rows, "coef_precision", list(as.vector(precision)))
}

from_latent_scale <- function(draws, rows, kinds) {
  if (is.null(draws$coef)) {
    return(draws)
  }
  terms <- ncol(rows$x)
  if (any(kinds == "value")) {
    sd <- sweep(1 / draws$inverse_sd, 2, rows$units[kinds == "value"], "*")
    draws$inverse_sd <- NULL
    draws$sd <- widened(sd, kinds == "value", 1)
    draws$coef <- draws$coef * draws$sd[, rep(seq_along(kinds), each = terms), drop = FALSE]
  }
  # The design is orthogonal, and `ones` are the coefficients that give a constant.
  squares <- colSums(rows$x^2)
  ones <- colSums(rows$x) / squares
  centring <- zapsmall(diag(terms) - outer(colMeans(rows$x), ones) + 1, 13) - 1
  for (j in which(kinds == "rank")) {
    own <- (j - 1) * terms + seq_len(terms)
    draws$coef[, own] <- draws$coef[, own, drop = FALSE] %*% centring
    explained <- draws$coef[, own, drop = FALSE]^2 %*% squares / nrow(rows$x)
    draws$latent_sd <- cbind(draws$latent_sd, sqrt(1 + explained))
  }
  draws
}

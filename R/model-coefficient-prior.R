# The prior of a regression's coefficients, in the form that the core samples.

is_informative_prior <- function(prior) {
  length(named_coefficients(prior)) > 0 || !is.null(prior$coef_mean)
}

has_prior_means <- function(prior) {
  any(c(prior$coef_mean, prior$named_mean) != 0)
}

# The precision of each of the core's coefficients, and their means unless those are zero.
core_coefficient_prior <- function(regression, prior) {
  regression$informative %||% list(coef_precision = rep(
    1 / (prior$coef_sd * regression$coef_unit^prior$autoscale)^2, each = nrow(regression$shift)
  ))
}

# Gives a `regression` the rotation under which an informative prior is independent, and that prior.
# `standard` takes the standardised coefficients to the user's, and `used` is the user's design.
#
# The prior says that the entries of A b are independent normals, where a row of A picks a named
# coefficient or standardises another. Let W make the design orthonormal. Then A W over the prior's
# standard deviations is U D V', and the coefficients V' W^-1 b have the precisions D^2.
with_informative_prior <- function(regression, prior, used, standard) {
  terms <- colnames(used)
  strange <- setdiff(named_coefficients(prior), terms)
  if (length(strange) > 0) {
    abort_input(
      "`margin_prior()` names ", quote_names(strange), ", which the model does not have. Its ",
      "coefficients are ", if (length(terms) > 0) quote_names(terms, 30L) else "none", "."
    )
  }
  if (length(terms) == 0) {
    return(regression)
  }
  named <- terms %in% named_coefficients(prior)
  units <- regression$coef_unit^prior$autoscale
  to_user <- ifelse(named, diag(standard), 1)
  sd <- named_or(prior$named_sd, terms, prior$coef_sd * max(units) * to_user)
  means <- outer(to_user * (prior$coef_mean %||% 0), units)
  means[match(names(prior$named_mean), terms), ] <- prior$named_mean %||% 0
  means[named, ] <- means[named, ] - regression$shift[named, ]
  whitening <- sweep(regression$rotation, 2, root_mean_square(used %*% regression$rotation, 0), "/")
  stated <- solve(standard, whitening, tol = 0)
  stated[named, ] <- whitening[named, ]
  parts <- svd(stated / sd)
  regression$rotation <- whitening %*% parts$v
  regression$informative <- list(
    coef_precision = rep(parts$d^2, length(units)),
    coef_mean = as.vector(crossprod(parts$u, means / sd) / ifelse(parts$d > 0, parts$d, Inf))
  )
  regression
}

# The prior of a regression's coefficients, in the form that the core samples.

is_informative_prior <- function(prior) {
  length(named_coefficients(prior)) > 0 || !is.null(prior$coef_mean)
}

has_prior_means <- function(prior) {
  any(c(prior$coef_mean, prior$named_mean) != 0) || !is.null(prior[["mixtures"]])
}

# The `centre` to take from each column of `responses`, the `rotation` and `shift`, and the prior's
# `coef_unit` for each variable. `x` is the design, and `ones` the result of check_design().
coefficient_basis <- function(responses, x, ones, prior, margins = list(margins = "normal")) {
  continuous <- margins_have(margins, "is_continuous")
  regressed <- margins_have(margins, "has_predictor")
  centre <- colMeans(responses, na.rm = TRUE) * (prior$autoscale & continuous & any(ones != 0))
  spread <- root_mean_square(sweep(responses, 2, centre), any(centre != 0))
  basis <- list(
    centre = centre, shift = outer(ones, centre[regressed]),
    coef_unit = ifelse(continuous, spread, 1)[regressed]
  )
  standard <- if (prior$autoscale) standardiser(x, ones) else diag(ncol(x))
  blocks <- list(seq_along(ones))
  if (has_g_prior(prior)) {
    named <- (colnames(x) %||% character()) %in% named_coefficients(prior)
    slopes <- ones == 0 & !named
    standard <- decorrelated(standard, x, slopes, ones != 0)
    basis$coef_share <- outer(slopes, margins_have(margins, "slope_share")[regressed] - 1) + 1
    if (!any(named)) blocks <- split(seq_along(ones), slopes)
  }
  # A rotation within a block keeps its prior, which is the same in every direction.
  basis$rotation <- standard
  for (block in Filter(length, blocks)) {
    columns <- standard[, block, drop = FALSE]
    basis$rotation[, block] <- columns %*% svd(x %*% columns, nu = 0)$v
  }
  if (is_informative_prior(prior)) with_informative_prior(basis, prior, x, standard) else basis
}

# The matrix that standardises the columns of `x`. Those that make up the intercept, the weights
# `ones`, are left alone; the rest are centred only if there are such columns.
standardiser <- function(x, ones) {
  centre <- colMeans(x) * any(ones != 0) * (ones == 0)
  spread <- ifelse(ones != 0, 1, root_mean_square(sweep(x, 2, centre), any(ones != 0)))
  sweep(diag(ncol(x)) - outer(ones, centre), 2, spread, "/")
}

# Changes the columns `slopes` of `standard`, so that those of x %*% standard are orthogonal to the
# `intercepts` and to each other, with variances of one. Independent priors on their coefficients
# then depend only on the space that they span, which a change of origin leaves as it is.
decorrelated <- function(standard, x, slopes, intercepts) {
  if (!any(slopes)) {
    return(standard)
  }
  columns <- c(which(intercepts), which(slopes))
  root <- qr.R(qr(x %*% standard[, columns, drop = FALSE], tol = 0))
  orthonormal <- standard[, columns, drop = FALSE] %*% backsolve(root, diag(length(columns)))
  standard[, slopes] <- orthonormal[, slopes[columns]] * sqrt(nrow(x) - any(intercepts))
  standard
}

# The precision of each of the core's coefficients, and their means unless those are zero.
core_coefficient_prior <- function(regression, prior) {
  units <- rep(regression$coef_unit^prior$autoscale, each = nrow(regression$shift))
  regression$informative %||%
    list(coef_precision = 1 / (prior$coef_sd * units * as.vector(regression$coef_share %||% 1))^2)
}

# Gives a `regression` the rotation under which an informative prior is independent, and that prior.
# `standard` takes the standardised coefficients to the user's, and `used` is the user's design.
#
# The prior says that the entries of A b are independent normals, where a row of A picks a named
# coefficient or standardises another. Let W make the design orthonormal. Then A W over the prior's
# standard deviations is U D V', and the coefficients V' W^-1 b have the precisions D^2.
with_informative_prior <- function(regression, prior, used, standard) {
  terms <- colnames(used)
  check_named_coefficients(prior, terms)
  if (length(terms) == 0) {
    return(regression)
  }
  named <- terms %in% named_coefficients(prior)
  units <- regression$coef_unit^prior$autoscale
  to_user <- ifelse(named, diag(standard), 1)
  share <- apply(regression$coef_share %||% matrix(1), 1, max)
  sd <- named_or(prior$named_sd, terms, prior$coef_sd * max(units) * to_user * share)
  means <- outer(to_user * (prior$coef_mean %||% 0), units)
  means[match(names(prior$named_mean), terms), ] <- prior$named_mean %||% 0
  means[named, ] <- means[named, ] - regression$shift[named, ]
  if (!is.null(prior[["mixtures"]])) {
    return(with_mixtures(regression, prior$mixtures, terms, named, standard, means, sd))
  }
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

check_named_coefficients <- function(prior, terms) {
  strange <- setdiff(named_coefficients(prior), terms)
  if (length(strange) > 0) {
    abort_input(
      "`margin_prior()` names ", quote_names(strange), ", which the model does not have. Its ",
      "coefficients are ", if (length(terms) > 0) quote_names(terms, 30L) else "none", "."
    )
  }
}

# No one rotation suits every component. So the core's coefficients are the entries of A b
# themselves, and its design is not orthogonal. A mixture's chain starts under its widest component.
with_mixtures <- function(regression, mixtures, terms, named, standard, means, sd) {
  stated <- solve(standard, tol = 0)
  stated[named, ] <- diag(length(terms))[named, ]
  regression$rotation <- solve(stated, tol = 0)
  places <- which(array(terms %in% names(mixtures), dim(means)))
  core <- lapply(places, function(place) {
    mixture <- as.list(mixtures[[terms[row(means)[place]]]])
    mixture$mean <- mixture$mean - regression$shift[place]
    c(mixture, place = place)
  })
  sd <- rep(sd, ncol(means))
  means[places] <- vapply(core, function(own) own$mean[which.max(own$sd)], numeric(1))
  sd[places] <- vapply(core, function(own) max(own$sd), numeric(1))
  regression$informative <- list(
    coef_precision = 1 / sd^2, coef_mean = as.vector(means), coef_mixtures = core
  )
  regression
}

# As coefficient_basis(), for long data with several `outcomes`. Each has its own block of the
# design, and the priors that it would have alone. `responses` and the rows of `x` go cell by cell,
# and `outcome` has the number of each cell's.
outcomes_basis <- function(responses, x, outcome, outcomes, prior, margins) {
  check_named_coefficients(prior, colnames(x))
  size <- ncol(x) / length(outcomes)
  basis <- list(centre = 0, shift = matrix(0, ncol(x)), coef_unit = 1, rotation = diag(ncol(x)))
  blocks <- list()
  for (k in seq_along(outcomes)) {
    columns <- (k - 1) * size + seq_len(size)
    cells <- outcome == k & !is.na(responses)
    own_x <- x[cells, columns, drop = FALSE]
    colnames(own_x) <- substring(colnames(own_x), nchar(outcomes[k]) + 2)
    own_prior <- with_renamed_coefficients(prior, colnames(x)[columns], colnames(own_x))
    own <- coefficient_basis(
      responses[cells, , drop = FALSE], own_x, check_design(own_x, outcomes[k]), own_prior,
      list(margins = margins[k])
    )
    basis$rotation[columns, columns] <- own$rotation
    # The responses are not centred, so the priors' means take the shift.
    shift <- drop(solve(own$rotation, own$shift, tol = 0))
    core <- core_coefficient_prior(own, own_prior)
    core$coef_mean <- (core[["coef_mean"]] %||% 0) + shift
    core$coef_mixtures <- lapply(core[["coef_mixtures"]], function(mixture) {
      replace(mixture, c("mean", "place"), list(
        mixture$mean + shift[mixture$place], columns[mixture$place]
      ))
    })
    blocks[[k]] <- core
  }
  basis$informative <- lapply(own_names(blocks[[1]]), function(name) {
    do.call(c, lapply(blocks, `[[`, name))
  })
  basis
}

# The prior for the coefficients `from` alone, under the names `to`.
with_renamed_coefficients <- function(prior, from, to) {
  for (field in c("named_sd", "named_mean", "mixtures")) {
    kept <- prior[[field]][names(prior[[field]]) %in% from]
    prior[[field]] <- if (length(kept) > 0) stats::setNames(kept, to[match(names(kept), from)])
  }
  prior
}

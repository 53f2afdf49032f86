# Conditional-mean imputation with the jackknife (Wolbers et al. 2022). The model's estimates from
# all the patients, and without each in turn, take the place of posterior draws.

jackknife_estimators <- function(trial, plans, shifted) {
  check_jackknife_suits(trial, shifted)
  fit <- trial$fit
  design <- trial$design
  scales <- working_scales(trial)
  laws <- jackknife_laws(
    fit, design, (decoded(fit, design$rows$y) - scales$offset) / scales$exposure
  )
  lapply(plans, function(plan) {
    y <- (decoded(fit, plan$y) - scales$offset) / scales$exposure
    patterns <- apply(is.na(y), 1, paste, collapse = "")
    blocks <- patient_blocks(fit, design, plan, laws, which(rowSums(is.na(y)) > 0), patterns)
    means <- lapply(blocks, conditional_block_means, y)
    function(shifts, j) {
      values <- matrix(0, nrow(y) + 1, nrow(y))
      for (k in seq_along(blocks)) values[, blocks[[k]]$units] <- means[[k]][[j]]
      added <- scales$offset[, j] + shifts[, j] * (j > plan$last)
      values <- t(t(values) * scales$exposure[, j] + added)
      outcomes <- t(with_known_values(values, fit, plan, j))
      jackknife_summary(trial, replace(outcomes, plan$failed[, j], 0), j)
    }
  })
}

check_jackknife_suits <- function(trial, shifted) {
  instead <- " Use `method = \"rubin\"`."
  if (!is.null(trial$success) || trial$measure == "odds_ratio") {
    abort_input(
      "Conditional means serve only analyses of means, so the jackknife takes no `success` and no ",
      "odds ratio.", instead
    )
  }
  if (shifted && !all(margins_have(trial$fit, "is_continuous"))) {
    abort_input("The jackknife has no latent scale for the `delta` of a discrete outcome.", instead)
  }
  if (!is.null(trial$fit$by) && !has_common_mean(trial$fit)) {
    abort_input("The jackknife needs a formula that says how the groups' means differ.", instead)
  }
}

# The linear model is of the outcome less its `offset`, or of a count over its `exposure`.
working_scales <- function(trial) {
  known <- offsets_of(trial$fit, trial$design$rows)
  links <- margins_have(trial$fit, "link")[col(known)]
  list(offset = known * (links == "identity"), exposure = exp(known * (links == "log")))
}

# As group_laws(). Random effects enter as fixed ones.
jackknife_laws <- function(fit, design, y) {
  p <- ncol(y)
  design_of <- function(rows) {
    effects <- lapply(terms_of_kind(rows, "effects"), function(term) {
      levels <- outer(term$by_line$level, seq_len(term$count), "==")
      do.call(cbind, lapply(asplit(term$by_line$z, 2), function(column) c(column) * levels))
    })
    x <- do.call(cbind, c(list(rows$x), effects))
    if (rows$shared) x else kronecker(diag(p), x)
  }
  fits <- leave_one_out_reml(y, design_of(design$rows), unit_group_numbers(design))
  arguments <- function(rows) {
    predictor <- t(design_of(rows) %*% fits$coefficients)
    count <- unit_count(rows)
    function(j) list(predictor = predictor[, (j - 1) * count + seq_len(count), drop = FALSE])
  }
  lapply(fits$covariances, function(covariances) {
    list(
      arguments = arguments, sd = matrix(1, nrow(covariances), p),
      whitening = whitenings(covariances)
    )
  })
}

# A list by variable of matrices, with a row for each replicate and a column for each of the block's
# units. Gauss-Jordan elimination takes the precision's rows for the missing variables to minus
# their regression on the others, in all the replicates at once.
conditional_block_means <- function(block, y) {
  law <- block_law(block)
  means <- Map(function(own, centre) own$predictor + centre, law$arguments, law$centres)
  y <- y[block$units, , drop = FALSE]
  missing <- which(is.na(y[1, ]))
  rows <- law$precision
  for (j in missing) {
    rows[, j, ] <- rows[, j, ] / rows[, j, j]
    for (k in setdiff(missing, j)) rows[, k, ] <- rows[, k, ] - rows[, k, j] * rows[, j, ]
  }
  for (k in setdiff(seq_along(means), missing)) {
    errors <- rep(y[, k], each = nrow(rows)) - means[[k]]
    for (j in missing) means[[j]] <- means[[j]] - rows[, j, k] * errors
  }
  means
}

# `outcomes` has a row for each unit, and a column for each replicate: all, then without each unit.
jackknife_summary <- function(trial, outcomes, j) {
  count <- nrow(outcomes)
  estimates <- do.call(rbind, lapply(trial$analyses, function(analysis) {
    y <- outcomes[analysis$units, , drop = FALSE]
    left_out <- c(NA, match(seq_len(count), analysis$units))
    found <- if (trial$link == "log") {
      poisson_replicates(analysis, y, trial$log_exposures[analysis$units, j], left_out)
    } else {
      linear_replicates(analysis, y, left_out)
    }
    if (is_adjusted_away(analysis, y[, 1])) NA * found else found
  }))
  covariance <- stats::cov(t(estimates[, -1, drop = FALSE])) * (count - 1)^2 / count
  interval_summary(estimates[, 1], covariance, Inf, 0, trial$level)
}

# The contrasts of least squares on each column of `y`, without any row that is `left_out` of it.
# Dropping row i changes the coefficients by (X'X)^-1 x_i e_i / (1 - h_i).
linear_replicates <- function(analysis, y, left_out) {
  x <- cbind(1, analysis$x)
  weights <- solve(crossprod(x), t(x))
  coefficients <- weights %*% y
  columns <- which(!is.na(left_out))
  rows <- left_out[columns]
  leverages <- colSums(t(x) * weights)[rows]
  residuals <- y[cbind(rows, columns)] - colSums(t(x)[, rows] * coefficients[, columns])
  steps <- ifelse(leverages < 1 - 1e-8, residuals / (1 - leverages), 0)
  coefficients[, columns] <- coefficients[, columns] - sweep(weights[, rows], 2, steps, "*")
  recentred_contrasts(analysis, coefficients, left_out)
}

poisson_replicates <- function(analysis, y, offset, left_out) {
  x <- cbind(1, analysis$x)
  start <- poisson_fit(x, y[, 1], offset)$coefficients
  coefficients <- vapply(seq_len(ncol(y)), function(k) {
    rows <- setdiff(seq_len(nrow(y)), left_out[k])
    poisson_fit(x[rows, , drop = FALSE], y[rows, k], offset[rows], start)$coefficients
  }, start)
  recentred_contrasts(analysis, coefficients, left_out)
}

# An arm's mean is at the mean of the covariates, which moves when a row is left out.
recentred_contrasts <- function(analysis, coefficients, left_out) {
  covariates <- setdiff(seq_len(ncol(analysis$x)), seq_along(analysis$arms))
  centres <- -t(analysis$x[left_out, covariates, drop = FALSE]) / (nrow(analysis$x) - 1)
  moves <- colSums(centres * coefficients[1 + covariates, , drop = FALSE], na.rm = TRUE)
  analysis$contrasts %*% coefficients + outer(analysis$contrasts[, 1], moves)
}

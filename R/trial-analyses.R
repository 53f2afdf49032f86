# The analysis of each completed table at one visit, and Rubin's rules for pooling them.

# The analyses of patients with these `arms`, `covariates` and `subgroups`: one in each subgroup,
# and if the arms are compared, for each of their `references`. Each has its `units`, its
# `contrasts` of the coefficients, and the `rows` that label those.
trial_analyses <- function(arms, covariates, subgroups, references = NULL) {
  bases <- if (is.null(references)) 1L else unique(references[references != seq_along(references)])
  repeated <- rep(levels(subgroups), each = length(bases))
  analyses <- Map(repeated, bases, f = function(subgroup, base) {
    units <- which(subgroups == subgroup)
    absent <- setdiff(levels(arms), arms[units])
    if (length(absent) > 0) {
      abort_input(
        "The subgroup ", quote_names(subgroup), " has no patient in ", quote_names(absent), "."
      )
    }
    analysis <- analysis_design(arms[units], levels(arms)[base], covariates[units, , drop = FALSE])
    shown <- levels(arms)
    if (!is.null(references)) shown <- setdiff(shown[references == base], shown[base])
    contrasts <- cbind(is.null(references), outer(shown, analysis$arms, "==")) * 1
    c(analysis, list(
      units = units, rows = data.frame(by = factor(subgroup, levels(subgroups)), arm = shown),
      contrasts = cbind(contrasts, matrix(0, length(shown), ncol(analysis$x) + 1 - ncol(contrasts)))
    ))
  })
  unname(analyses)
}

# The design of an analysis: an indicator for each arm but the `base`, and then the centred
# `covariates`, less any that the others determine. It has no intercept.
analysis_design <- function(arms, base, covariates) {
  compared <- setdiff(levels(arms), base)
  own <- seq_along(compared)
  covariates <- sweep(covariates, 2, colMeans(covariates))
  x <- cbind(outer(as.character(arms), compared, "==") * 1, covariates)
  whole <- qr(cbind(1, x))
  if (whole$rank < qr(cbind(1, covariates))$rank + length(compared)) {
    abort_input("The covariates of `adjust` determine the arm, so no effect can be told from them.")
  }
  if (whole$rank >= nrow(x)) abort_input("The analysis has as many terms as there are patients.")
  x <- x[, sort(whole$pivot[seq_len(whole$rank)])[-1] - 1, drop = FALSE]
  others <- setdiff(seq_len(ncol(x)), own)
  x[, others] <- scale(x[, others])
  list(x = x, arms = compared, df = nrow(x) - whole$rank)
}

baseline_covariates <- function(design, adjust) {
  if (is.null(adjust)) {
    return(matrix(0, length(design$ids), 0))
  }
  if (!rlang::is_formula(adjust, lhs = FALSE)) {
    abort_value("adjust", "NULL or a one-sided formula, such as `~ baseline`", adjust)
  }
  if (design$arm %in% all.vars(adjust)) {
    abort_input("`adjust` has the arm ", quote_names(design$arm), ", which is always included.")
  }
  baseline <- baseline_table(design, all.vars(adjust), environment(adjust), "adjust")
  terms <- stats::terms(adjust)
  if (!is.null(attr(terms, "offset"))) abort_input("`adjust` has an offset. Make it a covariate.")
  frame <- covariate_frame(terms, baseline, nrow(baseline), seq_len(nrow(baseline)), "adjust")
  formula_design(terms, frame, NULL, "adjust")
}

# An analysis takes that design and the outcomes, with a column per imputation. It returns its
# contrasts' `estimates` and their `variances`, likewise.

# Least squares. The variance of a discrete outcome depends on its mean, so it is `robust`: the HC2
# sandwich, which for two arms without covariates is the usual sum of p (1 - p) / (n - 1).
linear_analysis <- function(analysis, y, robust) {
  decomposition <- qr(cbind(1, analysis$x))
  basis <- qr.Q(decomposition)
  weights <- analysis$contrasts %*% backsolve(qr.R(decomposition), t(basis))
  squares <- (y - basis %*% crossprod(basis, y))^2
  variances <- if (robust) {
    weights^2 %*% (squares / pmax(1 - rowSums(basis^2), 1e-8))
  } else {
    outer(rowSums(weights^2), colSums(squares) / analysis$df)
  }
  # Rounding must not make an effect of an outcome that never varies.
  varies <- rep(colSums(y != rep(y[1, ], each = nrow(y))) > 0, each = nrow(weights))
  constants <- outer(analysis$contrasts[, 1], y[1, ])
  list(estimates = constants + varies * (weights %*% y - constants), variances = varies * variances)
}

# Whether the covariates alone determine an outcome `y` that varies. That leaves the arms' means,
# but no effect.
is_adjusted_away <- function(analysis, y) {
  covariates <- cbind(1, analysis$x)[, -1 - seq_along(analysis$arms), drop = FALSE]
  all(analysis$contrasts[, 1] == 0) && stats::var(y) > 0 &&
    sum(qr.resid(qr(covariates), y)^2) < 1e-16 * sum((y - mean(y))^2)
}

# A log odds ratio with this variance has no bound in the data.
unbounded_variance <- 1e4

logit_analysis <- function(analysis, y) {
  fits <- with_core_errors(cpp_cumulative_logits(analysis$x, y))
  compared <- max.col(analysis$contrasts, "first") - 1
  fits <- lapply(fits, function(values) values[compared, , drop = FALSE])
  fits$estimates[!(fits$variances < unbounded_variance)] <- NA
  fits
}

# Poisson regression with the HC2 sandwich, which holds for overdispersed counts and for risks too
# (Zou 2004).
poisson_analysis <- function(analysis, y, offset) {
  x <- cbind(1, analysis$x)
  start <- poisson_fit(x, rowMeans(y), offset)$coefficients
  found <- apply(y, 2, function(own) {
    fit <- poisson_fit(x, own, offset, start)
    leverages <- rowSums((x %*% fit$inverse) * x) * fit$mean
    influences <- analysis$contrasts %*% tcrossprod(fit$inverse, x)
    c(
      analysis$contrasts %*% fit$coefficients,
      influences^2 %*% ((own - fit$mean)^2 / pmax(1 - leverages, 1e-8))
    )
  })
  rows <- seq_len(nrow(analysis$contrasts))
  estimates <- found[rows, , drop = FALSE]
  # An arm without events has a log rate that runs off.
  pooled <- log(mean(y) / mean(exp(offset))) * analysis$contrasts[, 1]
  estimates[!(abs(estimates - pooled) < 12)] <- NA
  list(estimates = estimates, variances = found[-rows, , drop = FALSE])
}

# Newton's method, which also takes the fractions and the small negative values of conditional
# means. It gives the `coefficients`, the `inverse` of their information, and the fitted `mean`.
poisson_fit <- function(x, y, offset, start = NULL) {
  coefficients <- start %||% c(log(max(mean(y), 1e-8) / mean(exp(offset))), numeric(ncol(x) - 1))
  for (iteration in 1:30) {
    mean <- exp(drop(x %*% coefficients) + offset)
    inverse <- chol2inv(chol.default(crossprod(x * sqrt(mean)) + diag(1e-10, ncol(x))))
    step <- drop(inverse %*% crossprod(x, y - mean))
    coefficients <- coefficients + step / max(1, abs(step) / 2)
    if (max(abs(step)) < 1e-7) break
  }
  list(coefficients = coefficients, inverse = inverse, mean = mean)
}

# The `estimates`, `variances` and `df` of all the `analyses`, one under another. `y` has the
# outcomes of variable j, and `offset` their log exposures.
analysed_tables <- function(trial, y, j, analyses = trial$analyses,
                            offset = trial$log_exposures[, j]) {
  results <- lapply(analyses, function(analysis) {
    own <- y[analysis$units, , drop = FALSE]
    result <- switch(trial$link,
      identity = linear_analysis(
        analysis, own, !is.null(trial$success) || !margin_of(trial$fit, j)$is_continuous
      ),
      logit = logit_analysis(analysis, own),
      log = poisson_analysis(analysis, own, offset[analysis$units])
    )
    # At a baseline visit that `adjust` holds too, there is nothing left for the arms to explain.
    if (is_adjusted_away(analysis, own[, 1])) result$estimates[] <- NA
    c(result, list(df = cbind(rep(analysis$df, nrow(result$estimates)))))
  })
  lapply(own_names(results[[1]]), function(name) do.call(rbind, lapply(results, `[[`, name)))
}

rubin_estimators <- function(trial, plans, shifted) {
  each <- imputers(trial$fit, trial$design, plans, trial$ndraws, trial$seed, shifted)
  Map(plans, each, f = function(plan, impute) {
    function(shifts, j) {
      results <- analysed_tables(trial, analysed_outcomes(trial, impute(shifts, j), j, plan), j)
      pooled(results$estimates, results$variances, c(results$df), trial$level)
    }
  })
}

# Rubin's (1987) rules, with the degrees of freedom of Barnard and Rubin (1999). `df` are those of
# the complete data. Within an imputation, the estimates of different subgroups are independent.
pooled <- function(estimates, variances, df, level) {
  count <- ncol(estimates)
  between <- (1 + 1 / count) * stats::cov(t(estimates))
  covariance <- between + diag(rowMeans(variances), nrow(variances))
  missing <- ifelse(diag(between) > 0, pmin(diag(between) / diag(covariance), 1 - 1e-8), 0)
  df <- 1 / (missing^2 / (count - 1) + (df + 3) / ((df + 1) * df * (1 - missing)))
  interval_summary(rowMeans(estimates), covariance, df, sqrt(diag(between) / (count + 1)), level)
}

# What each method gives: the estimates' `covariance`, and their `table` on the scale of the link.
interval_summary <- function(estimate, covariance, df, mcse, level) {
  se <- sqrt(diag(covariance))
  half <- stats::qt((1 + level) / 2, df) * se
  table <- data.frame(
    estimate, se, lower = estimate - half, upper = estimate + half, df, mcse, row.names = NULL
  )
  list(covariance = covariance, table = replace(table, is.na(table), NA))
}

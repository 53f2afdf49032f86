# The analysis of each completed table at one visit, and Rubin's rules for pooling them.

# The design of an analysis: an indicator for each arm outside the reference, and then the centred
# covariates of `adjust`, less any that the others determine. It has no intercept.
analysis_design <- function(design, adjust) {
  compared <- setdiff(levels(design$arms), design$reference)
  x <- outer(as.character(design$arms), compared, "==") * 1
  if (!is.null(adjust)) x <- cbind(x, scale(baseline_covariates(design, adjust), scale = FALSE))
  whole <- qr(cbind(1, x))
  if (whole$rank < qr(cbind(1, x[, -seq_along(compared)]))$rank + length(compared)) {
    abort_input("The covariates of `adjust` determine the arm, so no effect can be told from them.")
  }
  if (whole$rank >= nrow(x)) abort_input("The analysis has as many terms as there are patients.")
  x <- x[, sort(whole$pivot[seq_len(whole$rank)])[-1] - 1, drop = FALSE]
  own <- seq_along(compared)
  x[, -own] <- scale(x[, -own])
  list(x = x, arms = compared, df = nrow(x) - whole$rank)
}

baseline_covariates <- function(design, adjust) {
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

# An analysis takes that design and the outcomes, with a column per imputation. It returns the arms'
# `estimates` and their `variances`, likewise.

# Least squares. The variance of a discrete outcome depends on its mean, so it is `robust`: the HC2
# sandwich, which for two arms without covariates is the usual sum of p (1 - p) / (n - 1).
linear_analysis <- function(analysis, y, robust) {
  decomposition <- qr(cbind(1, analysis$x))
  basis <- qr.Q(decomposition)
  weights <- backsolve(qr.R(decomposition), t(basis))[1 + seq_along(analysis$arms), , drop = FALSE]
  squares <- (y - basis %*% crossprod(basis, y))^2
  variances <- if (robust) {
    weights^2 %*% (squares / pmax(1 - rowSums(basis^2), 1e-8))
  } else {
    outer(rowSums(weights^2), colSums(squares) / analysis$df)
  }
  # Rounding must not make an effect of an outcome that never varies.
  varies <- rep(colSums(y != rep(y[1, ], each = nrow(y))) > 0, each = nrow(weights))
  list(estimates = varies * weights %*% y, variances = varies * variances)
}

# Whether the covariates alone determine an outcome `y` that varies.
is_adjusted_away <- function(analysis, y) {
  covariates <- cbind(1, analysis$x[, -seq_along(analysis$arms), drop = FALSE])
  stats::var(y) > 0 && sum(qr.resid(qr(covariates), y)^2) < 1e-16 * sum((y - mean(y))^2)
}

# A log odds ratio with this variance has no bound in the data.
unbounded_variance <- 1e4

logit_analysis <- function(analysis, y) {
  fits <- with_core_errors(cpp_cumulative_logits(analysis$x, y))
  fits <- lapply(fits, function(values) values[seq_along(analysis$arms), , drop = FALSE])
  fits$estimates[!(fits$variances < unbounded_variance)] <- NA
  fits
}

# Rubin's (1987) rules, with the degrees of freedom of Barnard and Rubin (1999). `df` are those of
# the complete data.
pooled <- function(estimates, variances, df, level) {
  count <- ncol(estimates)
  estimate <- rowMeans(estimates)
  between <- (1 + 1 / count) * rowSums((estimates - estimate)^2) / (count - 1)
  se <- sqrt(rowMeans(variances) + between)
  missing <- ifelse(between > 0, pmin(between / se^2, 1 - 1e-8), 0)
  df <- 1 / (missing^2 / (count - 1) + (df + 3) / ((df + 1) * df * (1 - missing)))
  half <- stats::qt((1 + level) / 2, df) * se
  table <- data.frame(
    estimate, se, lower = estimate - half, upper = estimate + half, df,
    p_value = 2 * stats::pt(-abs(estimate / se), df), mcse = sqrt(between / (count + 1))
  )
  replace(table, is.na(table), NA)
}

# A function of the completed values of visit j, with a row per draw, that gives a row per arm.
visit_analysis <- function(fit, design, adjust, measure, success, level) {
  analysis <- analysis_design(design, adjust)
  level <- check_probability(level, "level")
  if (measure == "odds_ratio" && is.null(success) && !all(margins_have(fit, "has_levels"))) {
    abort_input("An odds ratio needs a binary or ordinal outcome, or `success` to make one.")
  }
  function(values, j) {
    y <- if (is.null(success)) t(values) else successes(t(values), success, fit, design, j)
    results <- if (measure == "odds_ratio") {
      logit_analysis(analysis, y)
    } else {
      linear_analysis(analysis, y, !is.null(success) || !margin_of(fit, j)$is_continuous)
    }
    # At a baseline visit that `adjust` holds too, there is nothing left for the arms to explain.
    if (is_adjusted_away(analysis, y[, 1])) results$estimates[] <- NA
    table <- pooled(results$estimates, results$variances, analysis$df, level)
    ratios <- c("estimate", "lower", "upper")
    if (measure == "odds_ratio") table[ratios] <- exp(table[ratios])
    data.frame(arm = factor(analysis$arms, analysis$arms), time = design$times[j], table)
  }
}

# What a trial's functions are asked to estimate, and the tests of it.

# - estimators: given the trial, its plans and whether any value is shifted, a list with a function
#   for each plan. That takes the shifts and a variable's number to an interval_summary();
# - intervals: how they are named in print, given the trial.
trial_methods <- list(
  rubin = list(
    estimators = function(...) rubin_estimators(...),
    intervals = function(trial) {
      sprintf("intervals by Rubin's rules from %d imputations", trial$ndraws)
    }
  ),
  posterior = list(
    estimators = function(...) posterior_estimators(...),
    intervals = function(trial) "credible intervals from the model's posterior"
  ),
  jackknife = list(
    estimators = function(...) jackknife_estimators(...),
    intervals = function(trial) "intervals by conditional-mean imputation and the jackknife"
  )
)

measure_links <- c(
  difference = "identity", odds_ratio = "logit", risk_ratio = "log", rate_ratio = "log"
)

# What every analysis starts from. `asked` has the arguments of the function `use`, by the names of
# treatment_effect()'s. Unless it `compares` the arms, it is of their means.
new_trial <- function(fit, arm, reference, asked, use, compares = TRUE) {
  fit <- check_fit(fit)
  lacks_reference <- compares && (missing(reference) || is.null(reference))
  if (missing(arm) || lacks_reference || is.null(check_arm(arm))) {
    abort_input(
      "`", use, "()` needs `arm`, the name of the arms' column",
      if (compares) ", and the `reference` arm", "."
    )
  }
  design <- require_known_visits(trial_design(fit, arm, reference, use))
  trial <- trial_of(fit, design, asked, compares)
  warn_if_model_misleads(trial, use)
  trial
}

trial_of <- function(fit, design, asked, compares) {
  trial <- list(
    fit = fit, design = design, compares = compares, success = asked$success, seed = asked$seed,
    method = check_choice(asked$method %||% "rubin", names(trial_methods), "method"),
    measure = check_measure(asked$measure, fit, asked$success),
    level = check_probability(asked$level, "level"),
    ndraws = check_ndraws(asked$ndraws, length(design$rows$y), least = 2L),
    alternative = check_choice(
      asked$alternative %||% "two.sided", c("two.sided", "less", "greater"), "alternative"
    ),
    is_binary = !is.null(asked$success) || has_binary_outcomes(fit),
    by = asked$by, subgroups = subgroups_of(design, asked$by), adjust = asked$adjust,
    covariates = baseline_covariates(design, asked$adjust),
    variables = chosen_variables(design, asked$time, asked$outcome)
  )
  is_rate <- trial$measure == "rate_ratio"
  trial$link <- if (compares || is_rate) measure_links[[trial$measure]] else "identity"
  trial$margin <- check_margin(asked$margin %||% 0, trial$link != "identity")
  trial$log_exposures <- offsets_of(fit, design$rows) * is_rate
  trial$analyses <- trial_analyses(
    design$arms, trial$covariates, trial$subgroups, if (compares) design$references
  )
  trial$rows <- do.call(rbind, lapply(trial$analyses, `[[`, "rows"))
  trial
}

has_binary_outcomes <- function(fit) {
  all(margins_have(fit, "has_levels"), fit$data$levels <= 2)
}

# A caller may pass on the first two choices as its own default.
check_measure <- function(measure, fit, success) {
  if (is.null(measure) || identical(measure, names(measure_links)[1:2])) measure <- "difference"
  require_outcome_for(check_choice(measure, names(measure_links), "measure"), fit, success)
}

require_outcome_for <- function(measure, fit, success) {
  if (measure == "odds_ratio" && is.null(success) && !all(margins_have(fit, "has_levels"))) {
    abort_input("An odds ratio needs a binary or ordinal outcome, or `success` to make one.")
  }
  if (measure == "risk_ratio" && is.null(success) && !has_binary_outcomes(fit)) {
    abort_input("A risk ratio needs a binary outcome, or `success` to make one.")
  }
  if (measure == "rate_ratio" && (!is.null(success) || any(margins_have(fit, "link") != "log"))) {
    abort_input(
      "A rate ratio needs counts, and no `success`. Fit them with `fit_copula(margins = ",
      "\"negative_binomial\")`, and any exposure as `offset(log(exposure))`."
    )
  }
  measure
}

# No ratio is zero, so that stands for no effect there too.
check_margin <- function(margin, is_ratio) {
  margin <- check_number(margin, "margin")
  if (is_ratio && margin < 0) abort_value("margin", "a ratio above zero", margin)
  if (is_ratio && margin == 0) 1 else margin
}

subgroups_of <- function(design, by) {
  if (is.null(by)) {
    return(factor(rep("all", length(design$ids))))
  }
  if (!rlang::is_string(by) || identical(by, design$arm)) {
    abort_value("by", "the name of a baseline column other than the arm, in quotes", by)
  }
  values <- baseline_table(design, by, emptyenv(), "by")[[1]]
  subgroups <- droplevels(check_labels(values, length(design$ids), by))
  if (nlevels(subgroups) < 2 || nlevels(subgroups) > 20) {
    abort_column(
      by, "data", "has ", nlevels(subgroups), " values, and `by` needs 2 to 20 subgroups. Make ",
      "them a column before the fit, as with `cut()`."
    )
  }
  subgroups
}

# The numbers of the variables at some times and of some outcomes, by outcome and then by time.
chosen_variables <- function(design, time, outcome) {
  places <- function(given, known, arg) {
    found <- if (is.atomic(given)) match_labels(given %||% known, known)
    if (length(found) == 0) abort_value(arg, paste("among", quote_names(known)), given)
    if (anyNA(found)) {
      abort_input(
        "`", arg, "` names the ", arg, " ", quote_names(given[is.na(found)]), ", which the fit ",
        "does not have. It has ", quote_names(known), "."
      )
    }
    found
  }
  kept <- design$visit %in% places(time, design$time_labels, "time") &
    design$outcome %in% places(outcome, design$outcomes, "outcome")
  which(kept)[order(design$outcome[kept])]
}

# The fit's offset, with a row for each unit and a column for each variable.
offsets_of <- function(fit, rows) {
  term <- rows$terms$.offset
  if (is.null(term)) array(0, dim(rows$y)) else offset_table(term, rows, fit$variables$p)
}

warn_if_model_misleads <- function(trial, use) {
  fit <- trial$fit
  design <- trial$design
  is_posterior <- trial$method == "posterior"
  takes <- if (is_posterior) "the posterior takes" else "the imputations take"
  is_used <- anyNA(design$rows$y) || is_posterior
  if (is_used && !spans_arms(fit, design)) {
    warn_input(
      "arm", "The formula does not have ", quote_names(design$arm), ", so ", takes, " the arms ",
      "as alike, which biases the effect towards none. Refit with it."
    )
  } else if (is_used && !is.null(trial$by) && !spans_interaction(design, trial$subgroups)) {
    warn_input(
      "arm", "The formula has no interaction of ", quote_names(design$arm), " with ",
      quote_names(trial$by), ", so ", takes, " the effect as alike in the subgroups, which biases ",
      "their comparison towards none. Refit with it."
    )
  }
  if (!is_posterior) {
    warn_if_prior_on_arms(fit, design$arm, use)
    warn_if_cluster_randomised(design, use)
  }
}

# Whether the design holds each arm in each subgroup.
spans_interaction <- function(design, subgroups) {
  cells <- interaction(design$arms, subgroups)
  indicators <- outer(as.integer(cells), seq_len(nlevels(cells)), "==")
  indicators <- indicators[rep_len(seq_along(cells), nrow(design$rows$x)), ]
  max(abs(qr.resid(qr(design$rows$x), indicators * 1))) < 1e-8
}

# The completed tables are analysed with no prior, so one on the arms' difference barely shows.
warn_if_prior_on_arms <- function(fit, arm, use) {
  prior <- fit$margin_prior
  named <- union(
    grep(arm, named_coefficients(prior), fixed = TRUE, value = TRUE), names(prior[["mixtures"]])
  )
  if (length(named) > 0 || !is.null(prior$coef_mean) || (prior$autoscale && prior$coef_sd < 1)) {
    warn_input(
      "prior", "The informative prior on ",
      if (length(named) > 0) quote_names(named) else "the coefficients", " enters only the ",
      "imputations, if those: `", use, "()` analyses each completed table with no prior. For the ",
      "posterior of the effect, use `treatment_effect(method = \"posterior\")`."
    )
  }
}

warn_if_cluster_randomised <- function(design, use) {
  for (name in names(terms_of_kind(design$rows, "effects"))) {
    level <- unit_levels(design$rows$terms[[name]], design$rows)
    if (anyDuplicated(level) && nrow(unique(cbind(level, design$arms))) == length(unique(level))) {
      warn_input(
        "arm", "Each level of ", quote_names(name), " is in one arm, and `", use, "()` takes the ",
        "patients as independent, so its intervals are too narrow. Use `method = \"posterior\"`."
      )
    }
  }
}

# The outcomes that are analysed, from the `values` of variable j with a row per draw. They have a
# row for each of the `units`.
analysed_outcomes <- function(trial, values, j, plan = NULL, units = seq_len(ncol(values))) {
  y <- t(values)
  if (!is.null(trial$success)) y <- successes(y, trial$success, trial$fit, trial$design, j, units)
  if (!is.null(plan)) y[plan$failed[units, j], ] <- 0
  y
}

# A plan for each analysis that `strategy` asks for, named for the rows of the result.
trial_plans <- function(trial, strategy, baseline) {
  plans <- lapply(labelled_strategies(strategy, trial$fit), function(one) {
    strategy_plan(trial$fit, trial$design, one, baseline)
  })
  for (plan in plans) require_responses(plan, trial$is_binary, "or `success` to make one")
  plans
}

require_responses <- function(plan, is_binary, advice) {
  if (any(plan$failed) && !is_binary) {
    abort_input("The strategy NRI needs a binary outcome, ", advice, ".")
  }
}

labelled_strategies <- function(strategy, fit) {
  by_patient <- function(one) is.data.frame(one) || (is.atomic(one) && any(nzchar(names(one))))
  each <- if (by_patient(strategy) || length(strategy) == 0) list(strategy) else as.list(strategy)
  labels <- rlang::names2(each)
  labels[labels == ""] <- vapply(each[labels == ""], function(one) {
    if (is.null(one)) {
      return(if (is.null(fit$data[["events"]])) "MAR" else "by patient")
    }
    if (by_patient(one)) "by patient" else check_strategy_names(one)[1]
  }, character(1))
  stats::setNames(each, make.unique(labels, " "))
}

# The rows of a result for variable j, from its `summary`, on the scale of the measure.
estimate_rows <- function(trial, summary, j) {
  labels <- variable_labels(trial, j)
  table <- data.frame(labels[1:2], summary$table[c("estimate", "se", "lower", "upper", "df")])
  margin <- if (trial$link == "identity") trial$margin else log(trial$margin)
  if (trial$compares) {
    statistic <- (table$estimate - margin) / table$se
    table$p_value <- tail_probability(statistic, table$df, trial$alternative)
  }
  table <- data.frame(table, mcse = summary$table$mcse, labels[-(1:2)], row.names = NULL)
  if (trial$compares) table <- with_tests(table, trial, summary, margin)
  scaled <- c("estimate", "lower", "upper")
  if (trial$link != "identity") table[scaled] <- exp(table[scaled])
  table
}

# The `arm` and `time` of each estimate of variable j, and then any `outcome` and subgroup.
variable_labels <- function(trial, j) {
  design <- trial$design
  labels <- data.frame(
    arm = factor(trial$rows$arm, intersect(levels(design$arms), trial$rows$arm)),
    time = design$times[design$visit[j]]
  )
  outcomes <- factor(design$outcomes, design$outcomes)
  if (length(outcomes) > 1) labels$outcome <- outcomes[design$outcome[j]]
  if (!is.null(trial$by)) labels$by <- trial$rows$by
  labels
}

tail_probability <- function(statistic, df, alternative) {
  p_value <- switch(alternative,
    two.sided = 2 * stats::pt(-abs(statistic), df),
    less = stats::pt(statistic, df),
    greater = stats::pt(-statistic, df)
  )
  replace(p_value, is.na(p_value), NA)
}

with_tests <- function(table, trial, summary, margin) {
  design <- trial$design
  references <- levels(design$arms)[design$references[match(table$arm, levels(design$arms))]]
  if (length(unique(references)) > 1) table$reference <- references
  if (!is.null(summary$draws)) {
    below <- rowMeans(summary$draws < margin)
    above <- rowMeans(summary$draws > margin)
    table$probability <- switch(trial$alternative,
      two.sided = pmax(below, above), less = below, greater = above
    )
  }
  if (!is.null(trial$by)) {
    rows <- as.double(seq_len(nrow(table)))
    table$interaction_p_value <- stats::ave(rows, table$arm, FUN = function(own) {
      interaction_p_value(table$estimate[own], summary$covariance[own, own], table$df[own])
    })
  }
  table
}

# Wald's test that some `estimates` are equal, referred to F as by Welch (1951). Without `df`, as
# for a posterior, it is referred to chi-squared. It is NA where a model ties them together.
interaction_p_value <- function(estimates, covariance, df) {
  count <- length(estimates) - 1
  contrasts <- cbind(-1, diag(count))
  variance <- contrasts %*% covariance %*% t(contrasts)
  if (anyNA(variance) || min(eigen(variance, TRUE, TRUE)$values) <= 1e-10 * max(diag(covariance))) {
    return(NA_real_)
  }
  differences <- contrasts %*% estimates
  statistic <- sum(differences * solve(variance, differences)) / count
  shares <- 1 / diag(covariance) / sum(1 / diag(covariance))
  spread <- sum((1 - shares)^2 / df, na.rm = TRUE) / (count * (count + 2))
  stats::pf(statistic / (1 + 2 * (count - 1) * spread), count, 1 / (3 * spread), lower.tail = FALSE)
}

# `compute` takes one number, and is called once for each.
remembered_by_number <- function(compute) {
  found <- new.env(parent = emptyenv())
  function(number) rlang::env_cache(found, sprintf("%a", as.double(number)), compute(number))
}

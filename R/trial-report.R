# The tables of a trial's results, with their headings.

# A number says little without the name of its column.
with_column_name <- function(labels, column) {
  if (anyNA(suppressWarnings(as.numeric(labels)))) labels else trimws(paste(column, labels))
}

# The attribute "analysis" has what the table's heading and its plot need.
effect_table <- function(table, trial, plans, shifted, class = NULL) {
  design <- trial$design
  references <- levels(design$arms)[unique(design$references)]
  structure(
    `rownames<-`(table, NULL), class = c(class, "corbayes_effects", "data.frame"),
    analysis = list(
      label = measure_label(trial), level = trial$level, is_ratio = trial$link != "identity",
      event = if (trial$is_binary && is.null(trial$success)) {
        paste0(" (success is ", level_names(trial$fit, 1)[2], ")")
      } else {
        ""
      },
      arm = design$arm, ndraws = trial$ndraws, time = trial$fit$data$formula$time, by = trial$by,
      reference = if (trial$compares) toString(with_column_name(references, design$arm)),
      axis = mean_title(trial), margin = trial$margin, method = trial$method,
      intervals = trial_methods[[trial$method]]$intervals(trial),
      estimand = describe_estimand(trial), plans = vapply(plans, describe_plan, "", design),
      notes = c(describe_test(trial), describe_approximations(trial, plans, shifted))
    )
  )
}

measure_label <- function(trial) {
  if (!trial$compares) {
    return(if (trial$is_binary) "Risk" else if (trial$link == "log") "Rate" else "Mean")
  }
  switch(trial$measure,
    difference = if (trial$is_binary) "Risk difference" else "Difference",
    odds_ratio = "Odds ratio", risk_ratio = "Risk ratio", rate_ratio = "Rate ratio"
  )
}

# For the axis of the arms' means.
mean_title <- function(trial) {
  has_one_outcome <- trial$design$rows$shared && length(trial$design$outcomes) == 1
  outcome <- if (has_one_outcome) trial$design$outcomes
  if (!is.null(trial$success)) {
    "Share of responses"
  } else if (trial$is_binary) {
    paste("Share with", outcome %||% "outcome", "=", level_names(trial$fit, 1)[2])
  } else {
    paste(c(if (trial$link == "log") "Rate of" else "Mean", outcome), collapse = " ")
  }
}

describe_estimand <- function(trial) {
  design <- trial$design
  outcome <- paste(design$outcomes[unique(design$outcome[trial$variables])], collapse = " and ")
  offset <- design$rows$terms$.offset$label
  summary <- if (!is.null(trial$success)) {
    paste("the share of responses,", describe_success(trial$success))
  } else if (trial$is_binary) {
    paste("the share of successes in", outcome)
  } else if (trial$measure == "rate_ratio") {
    paste0("the rate of ", outcome, if (!is.null(offset)) paste(", per unit of", offset))
  } else {
    paste(if (trial$link == "logit") "the odds of a higher" else "the mean of", outcome)
  }
  adjustment <- if (trial$method == "posterior") {
    "averaged over the patients' covariates by the model"
  } else if (!is.null(trial$adjust)) {
    paste("adjusted for", deparse1(trial$adjust[[2]]))
  }
  times <- unique(design$visit[trial$variables])
  when <- if (length(times) > 1) {
    "each time"
  } else {
    with_column_name(design$time_labels[times], trial$fit$data$formula$time %||% "time")
  }
  paste0(
    "Estimand: ", summary, if (!is.null(trial$success)) ",", " at ", when, ", ",
    if (trial$compares) "between the arms" else "in each arm", ", among all ",
    length(design$ids), " patients", if (!is.null(trial$by)) paste(" by", trial$by),
    if (!is.null(adjustment)) paste(",", adjustment), "."
  )
}

describe_success <- function(success) {
  if (is.function(success)) {
    "as a function defines them"
  } else if (rlang::is_formula(success)) {
    deparse1(success[[2]])
  } else {
    paste("an outcome of", paste(success, collapse = " or "))
  }
}

describe_test <- function(trial) {
  side <- c(two.sided = "on its likelier side of", less = "below", greater = "above")
  margin <- format(trial$margin)
  if (!trial$compares) {
    NULL
  } else if (trial$method == "posterior") {
    paste0("`probability` is that of an effect ", side[[trial$alternative]], " ", margin, ".")
  } else if (trial$alternative != "two.sided") {
    paste0(
      "The p-values are one-sided, for an effect ", side[[trial$alternative]], " ", margin, "."
    )
  } else if (trial$margin != (trial$link != "identity")) {
    paste0("The p-values are against an effect of ", margin, ".")
  }
}

describe_approximations <- function(trial, plans, shifted) {
  if (trial$method == "jackknife" && !all(margins_have(trial$fit, "is_continuous"))) {
    "As an approximation, the conditional means of this discrete outcome are a linear model's."
  } else if (trial$method == "posterior" && is_departing(trial, plans, shifted)) {
    "The uncertainty of a strategy's own part is an approximation, by the Bayesian bootstrap."
  }
}

warn_if_unbounded <- function(table, trial) {
  if (isTRUE(all(table$se == 0))) {
    warn_input("separation", "The outcome that is analysed never varies. Check `success`.")
  }
  if (trial$link != "identity" && anyNA(table$estimate)) {
    warn_input(
      "separation", "There is no ", tolower(measure_label(trial)), " at the time ",
      quote_names(unique(table$time[is.na(table$estimate)])), ", as ",
      if (trial$link == "logit") "the arms' outcomes do not overlap" else "an arm has no event",
      " in some completed tables. Use the ", if (trial$is_binary) "risk ", "difference there."
    )
  }
}

# A part of the table is still of the same analysis.
#' @export
`[.corbayes_effects` <- function(x, ...) {
  part <- NextMethod()
  if (is.data.frame(part)) attr(part, "analysis") <- attr(x, "analysis")
  part
}

# Tables of different analyses have no one heading.
#' @export
rbind.corbayes_effects <- function(...) {
  analyses <- lapply(list(...), attr, "analysis")
  table <- rbind.data.frame(...)
  if (length(unique(lapply(analyses, replace, "plans", NULL))) > 1) {
    return(as.data.frame(table))
  }
  plans <- unlist(lapply(unname(analyses), `[[`, "plans"))
  attr(table, "analysis")$plans <- plans[!duplicated(paste(names(plans), plans))]
  table
}

format_heading <- function(x) {
  analysis <- attr(x, "analysis")
  intervals <- analysis$intervals %||% trial_methods$rubin$intervals(analysis)
  plans <- analysis$plans[names(analysis$plans) %in% (x[["strategy"]] %||% names(analysis$plans))]
  if (length(analysis$plans) > 1) plans <- sprintf("%s: %s", names(plans), plans)
  title <- analysis$title %||% sprintf(
    "%s%s%s, with %g%% %s", analysis$label, analysis$event,
    if (is.null(analysis$reference)) "" else paste(" against", analysis$reference),
    100 * analysis$level, intervals
  )
  strwrap(c(title, analysis$estimand, plans, analysis$notes), 100, exdent = 2)
}

#' @export
print.corbayes_effects <- function(x, digits = 3, ...) {
  writeLines(format_heading(x))
  shown <- as.data.frame(x)
  for (name in intersect(c("p_value", "interaction_p_value"), names(Filter(is.numeric, shown)))) {
    shown[[name]] <- ifelse(shown[[name]] < 1e-4, "<0.0001", sprintf("%.4f", shown[[name]]))
  }
  # The labels come first, and a column that the method does not fill is left out.
  method <- attr(x, "analysis")$method %||% "rubin"
  unfilled <- switch(method, posterior = c("df", "p_value"), jackknife = c("df", "mcse"))
  labels <- c("strategy", "delta", "reference_delta", "outcome", "by", "arm", "reference")
  print(
    shown[setdiff(union(intersect(labels, names(x)), names(x)), unfilled)], digits = digits, ...
  )
  invisible(x)
}

# A table that release 2 saved has no margin.
tested_effect <- function(analysis) {
  analysis[["margin"]] %||% as.double(isTRUE(analysis$is_ratio))
}

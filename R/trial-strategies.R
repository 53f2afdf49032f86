# What becomes of a patient after the last visit (Carpenter, Roger and Kenward 2013).
#
# A strategy's `mean` gives a patient's mean at visit j, from the lists by visit of the `own` and
# the `reference` arm's, and the `last` visit. Later visits are regressed on the earlier ones'
# departures from that mean, by the reference arm's matrix if the strategy `borrows`, and otherwise
# by the patient's own. A strategy `restates` if it changes the mean of the earlier visits too.
new_strategy <- function(after, borrows = TRUE, restates = FALSE) {
  list(borrows = borrows, restates = restates, mean = function(own, reference, last, j) {
    if (j > last || restates) after(own, reference, last, j) else own[[j]]
  })
}

reference_mean <- function(own, reference, last, j) reference[[j]]

# The arms start alike, so a patient with no visit has no difference to keep.
strategies <- list(
  MAR = new_strategy(function(own, reference, last, j) own[[j]], borrows = FALSE),
  JR = new_strategy(reference_mean),
  CR = new_strategy(reference_mean, restates = TRUE),
  CIR = new_strategy(function(own, reference, last, j) {
    reference[[j]] + if (last > 0) own[[last]] - reference[[last]] else 0
  }),
  LMCF = new_strategy(function(own, reference, last, j) own[[max(last, 1)]], borrows = FALSE)
)

check_strategy_names <- function(names) {
  if (is.factor(names)) names <- as.character(names)
  strange <- if (is.character(names)) setdiff(names, names(strategies))
  if (!is.character(names) || length(names) == 0 || length(strange) > 0) {
    choices <- paste0("\"", names(strategies), "\"", collapse = ", ")
    abort_value("strategy", paste("among", choices, "or a table of those"), strange %||% names)
  }
  names
}

# A list of each unit's `strategy`, and the `last` visit up to which it is missing at random.
strategy_plan <- function(fit, design, strategy) {
  if (is.atomic(strategy) && any(nzchar(names(strategy)))) {
    if (!any(names(strategy) %in% design$ids)) {
      abort_input(
        "The names of `strategy` must be patients, and are ", quote_names(names(strategy)),
        ". To label several analyses in `treatment_effect()`, give a `list()`."
      )
    }
    strategy <- data.frame(id = names(strategy), strategy = unname(strategy))
  }
  plan <- if (is.data.frame(strategy)) {
    tabled_strategies(fit, design, strategy)
  } else if (length(check_strategy_names(strategy)) == 1) {
    list(strategy = rep(as.character(strategy), length(design$ids)), last = design$last)
  } else {
    abort_value("strategy", "one strategy, or a table that names the patients", strategy)
  }
  check_strategies_suit(fit, design, strategies[unique(plan$strategy)])
  borrows <- vapply(strategies, `[[`, NA, "borrows")[plan$strategy]
  if (any(borrows)) plan$strategy[borrows & design$arms == design$reference] <- "MAR"
  plan
}

tabled_strategies <- function(fit, design, table) {
  keys <- table_keys(fit, design, table, "strategy")
  if (is.null(keys$id) || is.null(table[["strategy"]])) {
    abort_input(
      "A table of strategies needs the columns ", quote_names(fit$data$formula$id %||% "id"),
      " and `strategy`."
    )
  }
  refuse_unused_columns(fit, table, keys)
  if (anyDuplicated(keys$id)) {
    twice <- design$ids[keys$id[duplicated(keys$id)]]
    abort_input("`strategy` has more than one row for the patient ", quote_names(twice), ".")
  }
  plan <- list(strategy = rep("MAR", length(design$ids)), last = design$last)
  if (nrow(table) > 0) plan$strategy[keys$id] <- check_strategy_names(table$strategy)
  early <- which(keys$time <= plan$last[keys$id] & table$strategy != "MAR")
  if (length(early) > 0) {
    warn_input(
      "strategy", "The patient ", quote_names(design$ids[keys$id[early]]), " was seen at or ",
      "after the time in `strategy`, which so starts after the last visit. To leave those visits ",
      "out, set them to NA and refit."
    )
  }
  plan$last[keys$id] <- pmax(plan$last[keys$id], (keys$time %||% 1) - 1)
  plan
}

# Other columns, such as a reason, are ignored, unless they look meant to be used.
refuse_unused_columns <- function(fit, table, keys) {
  others <- table[setdiff(names(table), attr(keys, "columns"))]
  timed <- vapply(others, function(column) all(column %in% fit$variables$names), NA)
  strange <- names(others)[names(others) == "delta" | timed & is.null(keys$time) & nrow(table) > 0]
  if (length(strange) > 0) {
    abort_input(
      "`strategy` would not use its column ", quote_names(strange), ". Call the first visit of a ",
      "strategy `time`, and give shifts as `delta`."
    )
  }
}

check_strategies_suit <- function(fit, design, used) {
  having <- function(property) names(Filter(function(strategy) strategy[[property]], used))
  departing <- setdiff(names(used), "MAR")
  if (length(departing) > 0) require_predictors(fit, paste("The strategy", departing[1]))
  if (length(having("restates")) > 0 && !all(nzchar(margins_have(fit, "observation")))) {
    abort_undefined(
      "The strategy CR moves the mean of a latent normal variable, and a t or count margin has ",
      "none. Use JR or CIR, or `fit_student()` for heavy tails."
    )
  }
  if (length(having("borrows")) == 0) {
    return(invisible())
  }
  if (is.null(design$reference)) {
    abort_input("The strategy ", having("borrows")[1], " needs `arm` and `reference`.")
  }
  if (!models_arms(fit, design)) {
    abort_input(
      "The strategy ", having("borrows")[1], " needs a model in which the arms differ, and the ",
      "formula does not have ", quote_names(design$arm), " itself. Refit with it."
    )
  }
}

require_predictors <- function(fit, use) {
  if (!all(margins_have(fit, "has_predictor"))) {
    abort_undefined(use, " changes the mean, and a rank margin has none. Use \"ordinal\" margins.")
  }
}

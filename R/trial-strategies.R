# What becomes of a patient after an intercurrent event, or without one after the last visit
# (Carpenter, Roger and Kenward 2013). `words` say that in the printed estimand.
#
# A strategy's `mean` gives a patient's mean of variable j, from the lists by variable of the `own`
# and the `reference` arm's. `last` is the variable with j's outcome at the last visit before the
# event, or else `first` is that at the first visit. Later visits are regressed on the earlier ones'
# departures from that mean, by the reference arm's matrix if the strategy `borrows`, and otherwise
# by the patient's own. A strategy `restates` if it changes the mean of the earlier visits too. It
# `keeps` the values that were seen after the event, or it does not. A `composite` one puts the
# "baseline" or a "failure" in their place.
new_strategy <- function(words, after = NULL, borrows = !is.null(after), restates = FALSE,
                         keeps = is.null(composite), composite = NULL) {
  list(
    words = words, is_at_random = is.null(after), borrows = borrows, restates = restates,
    keeps = keeps, composite = composite %||% "", mean = after %||% function(own, j, ...) own[[j]]
  )
}

reference_mean <- function(reference, j, ...) reference[[j]]

strategies <- list(
  MAR = new_strategy("are like those who stayed (missing at random)"),
  JR = new_strategy("jump to the reference arm's mean", reference_mean),
  CR = new_strategy("are as if always in the reference arm", reference_mean, restates = TRUE),
  # The arms start alike, so a patient with no visit has no difference to keep.
  CIR = new_strategy("change as the reference arm does", function(own, reference, j, last, ...) {
    reference[[j]] + if (last > 0) own[[last]] - reference[[last]] else 0
  }),
  LMCF = new_strategy(
    "keep the mean of their last visit", function(own, last, first, ...) own[[max(last, first)]],
    borrows = FALSE
  ),
  hypothetical = new_strategy("are as if they had had no event (hypothetical)", keeps = FALSE),
  BOCF = new_strategy("are back at baseline (composite)", composite = "baseline"),
  NRI = new_strategy("count as non-responders (composite)", composite = "failure")
)

# A `property` of each of the strategies `names`.
strategies_have <- function(names, property) {
  unlist(lapply(strategies, `[[`, property))[names]
}

check_strategy_names <- function(names) {
  if (is.factor(names)) names <- as.character(names)
  strange <- if (is.character(names)) setdiff(names, names(strategies))
  if (!is.character(names) || length(names) == 0 || length(strange) > 0) {
    choices <- paste0("\"", names(strategies), "\"", collapse = ", ")
    abort_value("strategy", paste("among", choices, "or a table of those"), strange %||% names)
  }
  names
}

check_strategies_suit <- function(fit, design, used) {
  having <- function(property) used[strategies_have(used, property)]
  departing <- setdiff(used, having("is_at_random"))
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
  if (is.null(design$references)) {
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

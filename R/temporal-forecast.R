#' Forecast people's next prompts
#'
#' Each prompt is forecast from the person's own means and coefficients, and from the earlier
#' answers of its series. A prompt of a new day has no earlier answer. Forecasts allow for the
#' uncertainty of the parameters.
#'
#' They are an **approximation** where the earlier answers are discrete or have gaps, as their
#' latent values come from a particle filter over the last 20 prompts. Answers in `newdata` inform
#' the next prompts, but not the parameters.
#'
#' @param object A fit from [fit_temporal()].
#' @param newdata `NULL`, or a data frame of prompts, with the columns `id`, `day` and `time` of the
#'   fit and any covariates. It may have answers too, which the forecasts of its later prompts use.
#'   A new person has means and coefficients from the population.
#' @param type A string: `"mean"`, `"interval"` for central predictive intervals, or `"draws"`.
#' @param ... Must be empty.
#' @param horizon Without `newdata`, a whole number: how many prompts to forecast after each
#'   person's last answer, as if its day went on.
#' @param unit Without `newdata`, `NULL` for everyone, or a vector of the people's `id`.
#' @inheritParams predict.corbayes_fit
#' @return As for [other fits][predict.corbayes_fit], with a row for each prompt. Without `newdata`
#'   the rows are named by person and horizon, as in `"17+2"`.
#' @examples
#' weather <- fit_temporal(airquality[c("Wind", "Temp")], seed = 1)
#' predict(weather, horizon = 3, seed = 1)
#' predict(weather, type = "interval", horizon = 3, seed = 1)
#' @export
predict.corbayes_temporal <- function(object, newdata = NULL, type = c("mean", "interval", "draws"),
                                      ..., horizon = 1, unit = NULL, level = 0.95, ndraws = 1000,
                                      seed = NULL) {
  check_no_dots(..., known = c("horizon", "unit", "level", "ndraws", "seed"))
  fit <- check_fit(object)
  type <- check_choice(type, c("mean", "interval", "draws"), "type")
  if (!is.null(newdata) && (!missing(horizon) || !is.null(unit))) {
    abort_input("Give either `newdata`, or `horizon` and `unit`.")
  }
  rows <- if (is.null(newdata)) {
    next_prompts(fit, check_count(horizon, "horizon"), unit)
  } else {
    answered_prompts(fit, newdata)
  }
  seed <- check_seed(seed)
  chosen <- spaced_draws(fit, ndraws, unit_count(rows) * fit$variables$p)
  scores <- filter_prompts(fit, rows, chosen, seed, to_forecast = TRUE)$scores
  values <- responses_from_scores(fit, rows, scores, chosen, seed = seed)
  draws <- as_draws_by_unit(values, fit, rows)
  switch(type,
    draws = draws,
    mean = colMeans(draws),
    interval = interval_limits(fit, rows, level, function(j) variable_slice(draws, j))
  )
}

# The numbers of the people whose `id` is in `unit`.
person_numbers <- function(fit, unit) {
  people <- levels(fit$data$terms$.lags$by_line$person)
  numbers <- if (is.atomic(unit)) match_labels(unit, people)
  if (length(numbers) == 0 || anyNA(numbers)) {
    abort_value("unit", paste("among the people", quote_names(people)), unit)
  }
  numbers
}

# The `horizon` prompts after the last timed answer of each person in `unit`.
next_prompts <- function(fit, horizon, unit) {
  term <- fit$data$terms$.lags
  prompts <- term$by_line
  in_order <- order(!is.na(prompts$time), prompts$day, prompts$time)
  people <- unique(person_numbers(fit, unit %||% levels(prompts$person)))
  last <- rev(in_order)[match(people, as.integer(prompts$person)[rev(in_order)])]
  lines <- rep(last, each = horizon)
  ahead <- rep(seq_len(horizon), length(last))
  frame <- take_frame(fit$data$source$frame, lines)
  require_foreseeable_covariates(fit, frame)
  for (name in counted_time(term, frame)) frame[[name]] <- frame[[name]] + ahead
  rows <- wide_rows(fit, frame, response = FALSE, labels = NULL)
  following <- lapply(prompts, `[`, lines)
  following$time <- following$time + ahead
  rows$terms$.lags <- replace(term, "by_line", list(following))
  rownames(rows$x) <- paste0(if (!is.null(term$keys$id)) following$person, "+", ahead)
  rows
}

# The name of the column of times, if it has numbers or dates.
counted_time <- function(term, frame) {
  Filter(function(name) !is.factor(frame[[name]]) && !is.character(frame[[name]]), term$keys$time)
}

# The covariates of the next prompts must follow from the person, the day and the time.
require_foreseeable_covariates <- function(fit, frame) {
  term <- fit$data$terms$.lags
  person <- term$by_line$person
  used <- intersect(all.vars(stats::formula(fit)[[3]]), names(frame))
  changing <- Filter(function(name) {
    values <- as.matrix(fit$data$source$frame[[name]])
    anyNA(frame[[name]]) || any(values != values[match(person, person), ], na.rm = TRUE)
  }, setdiff(used, c(term$keys$id, term$keys$day, counted_time(term, frame))))
  if (length(changing) > 0) {
    abort_input(
      "The next prompts need values of ", quote_names(changing), ". Give them as `newdata`."
    )
  }
}

# The rows of `newdata`, with any answers that it has.
answered_prompts <- function(fit, newdata) {
  newdata <- as_new_frame(newdata)
  nodes <- intersect(all.vars(fit$data$formula$formula[[2]]), fit$data$formula$columns)
  has_answers <- any(nodes %in% names(newdata))
  if (has_answers) newdata[setdiff(nodes, names(newdata))] <- NA
  rows <- new_rows(fit, newdata, response = has_answers)
  fitted <- nlevels(fit$data$terms$.lags$by_line$person)
  is_new <- as.integer(rows$terms$.lags$by_line$person) > fitted
  if (has_answers && !all(is.na(rows$y[is_new, ]))) {
    abort_input(
      "`newdata` has answers of a person who is not in the fit. Fit the model with their rows, so ",
      "that it can learn their means."
    )
  }
  rows
}

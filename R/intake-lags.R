# The series that prompts form, and the term of their lags.

# Takes the result of intake_series() to rows with the term of R/term-lags.R. That must follow the
# terms whose coefficients it draws, and come before any incomplete covariates.
with_lags <- function(rows, keys, order, varies, max_gap) {
  layout <- series_layout(rows$prompts, max_gap)
  if (consecutive_answers(layout, order) < 2) {
    abort_input(
      "With `lags = ", order, "`, a person must sometimes answer ", order + 1, " prompts in a row",
      if (!is.null(keys$day)) " of one day", ", and that happens ",
      if (consecutive_answers(layout, order) == 1) "only once" else "nowhere", ". `time` must ",
      "count the occasions 1, 2, 3 and so on. For one prompt a day, give the day as `time`."
    )
  }
  if (varies && nlevels(rows$prompts$person) == 1) {
    abort_input("`random = \"lags\"` needs several people, named by `id`.")
  }
  term <- list(
    kind = "lags", order = order, keys = keys, max_gap = max_gap, varies = varies,
    by_line = rows$prompts
  )
  is_last <- names(rows$terms) == ".covariates"
  rows$terms <- c(rows$terms[!is_last], list(.lags = term), rows$terms[is_last])
  rows[names(rows) != "prompts"]
}

# Puts prompts in series, each in the order of time and with a place for every missed prompt between
# two answers. A series ends with its day, or before more than `max_gap` missed prompts; a prompt
# without a time is one alone. For each place it gives the `line` of the prompts, which for one that
# `is_missed` is that of the last answer, and the number of places `earlier` in its series.
series_layout <- function(prompts, max_gap) {
  lines <- order(prompts$person, prompts$day, prompts$time)
  step <- lapply(prompts[c("person", "day", "time")], function(key) diff(as.numeric(key[lines])))
  continues <- c(step$person == 0 & step$day == 0 & step$time <= max_gap + 1, FALSE) %in% TRUE
  places <- ifelse(continues, c(step$time, 1), 1)
  series <- rep(cumsum(c(1, !continues[-length(lines)])), places)
  list(
    line = rep(lines, places), is_missed = sequence(places) > 1,
    earlier = sequence(tabulate(series)) - 1L
  )
}

# The answers that directly follow `count` others.
consecutive_answers <- function(layout, count = 1) {
  places <- which(layout$earlier >= count)
  sum(rowSums(outer(places, 0:count, function(place, lag) layout$is_missed[place - lag])) == 0)
}

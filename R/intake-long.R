# Formulas on long data, a row per unit and time. The times become the variables, and they share the
# formula's coefficients. An absent row and an NA response are alike missing.

intake_long <- function(formula, data, id, time, coding, subset, by, events) {
  read <- read_formula(formula, with_exact_ids(data, c(id, by_name(by))), subset)
  if (!is.data.frame(read$data)) {
    abort_value("data", "a data frame, for `id` and `time` to name", data)
  }
  keys <- list(id = id, time = time)
  if (read$rows != nrow(read$data)) {
    abort_input("With `id` and `time`, the formula needs columns of `data` on its left.")
  }
  data <- read$data[read$kept, , drop = FALSE]
  units <- key_column(data, keys, "id", "data")
  times <- key_column(data, keys, "time", "data")
  responses <- fitted_responses(read$columns, "data", coding)
  keys$times <- ordered_times(times, time)
  require_several_times(keys)
  if (ncol(responses$y) > 1) keys$outcomes <- response_names(responses$y)
  aside <- if (!is.null(events)) set_aside(events, read, responses$y, units, times, keys)
  y <- aside$y %||% responses$y
  unobserved <- colSums(!is.na(y)) == 0
  if (any(unobserved)) abort_column(response_names(y)[unobserved], "data", "has no observed value.")
  seen <- which(rowSums(!is.na(y)) > 0)
  by <- read_by(by, read$data, read$rows)
  groups <- fitted_groups(by, read$kept, units, as_labels(sorted_values(units[seen])))
  covariates <- learn_predictor(read, read$kept[seen], match(units, units)[seen])
  table <- spread_rows(units, times, keys, seen, y[seen, ], covariates, "data")
  check_visits(table$y, keys, responses)
  recipe <- c(covariates$recipe, keys)
  unseen <- unseen_rows(table, recipe, data, setdiff(seq_len(nrow(data)), seen))
  of_variables <- responses[-1]
  if (ncol(y) > 1) of_variables <- lapply(of_variables, rep, length(keys$times))
  c(table, of_variables, groups, aside["events"], list(
    formula = recipe, unseen = unseen, measures = read$measures, source = source_rows(read, by)
  ))
}

response_names <- function(y) {
  new_variables(ncol(y), colnames(y))$names
}

# The responses `y` without those that follow the `events`, and the data's field `events`. A patient
# whom `subset` leaves out may still have a row there.
set_aside <- function(events, read, y, units, times, keys) {
  everyone <- clean_labels(read$data[[keys$id]], keys$id, is_identifier = TRUE)
  table <- read_events(with_exact_ids(events, keys$id), keys, sorted_values(everyone))
  table <- table[!is.na(match_labels(table$id, sorted_values(units))), , drop = FALSE]
  is_later <- follows_event(table, units, times, keys) & !is.na(y)
  rows <- row(y)[is_later]
  later <- data.frame(
    id = as_labels(units[rows]),
    variable = (match_labels(times[rows], keys$times) - 1) * ncol(y) + col(y)[is_later],
    value = y[is_later]
  )
  list(y = replace(y, is_later, NA), events = list(table = table, later = later))
}

check_visits <- function(y, keys, responses) {
  outcome <- variable_outcomes(keys)
  lonely <- colSums(!is.na(y[, outcome == 1, drop = FALSE])) == 1
  if (nrow(y) > 2 && mean(lonely) > 0.5) {
    abort_column(
      keys$time, "data", "has ", sum(lonely), " times at which only one unit was seen. Each time ",
      "is a variable, so give the number of the visit here, and keep the exact time as a covariate."
    )
  }
  for (k in unique(outcome)) {
    own <- `colnames<-`(y[, outcome == k, drop = FALSE], keys$times)
    if (is.null(responses$coding[[k]])) {
      require_varying_visits(own, keys$time, response_names(responses$y)[k])
    }
  }
}

require_several_times <- function(keys) {
  if (length(keys$times) == 1) {
    abort_column(
      keys$time, "data", "has only the time ", quote_names(keys$times), ", so there is no ",
      "correlation to model. Give all the visits, which also informs the effect at this one; or ",
      "analyse it alone with `lm()` or `glm()`."
    )
  }
}

# A change from baseline is zero for everyone at the baseline visit.
require_varying_visits <- function(y, time, outcome) {
  constant <- apply(y, 2, function(own) sum(!is.na(own)) > 1 && stats::var(own, na.rm = TRUE) == 0)
  if (any(constant)) {
    first <- which(constant)[1]
    abort_input(
      "The outcome ", quote_names(outcome), " is ", as_labels(max(y[, first], na.rm = TRUE)),
      " for every unit at the ", quote_names(time), " ", quote_names(colnames(y)[first]),
      ". Drop the rows of that visit. If it is the baseline, its value belongs in a covariate."
    )
  }
}

# The cell in a table of `units` by times of each row of `data`.
long_cells <- function(data, recipe, units) {
  match_labels(data[[recipe$id]], units) +
    length(units) * (match_labels(data[[recipe$time]], recipe$times) - 1)
}

# The cells and the design of the rows that lack only their response, for imputations.
unseen_rows <- function(table, recipe, data, rows) {
  cells <- long_cells(data, recipe, rownames(table$y))[rows]
  usable <- !is.na(cells) & outcome_count(recipe) == 1 &
    rowSums(is.na(data[rows, intersect(all.vars(recipe$terms), names(data)), drop = FALSE])) == 0
  x <- if (any(usable)) {
    tryCatch(
      new_design(recipe, data[rows[usable], , drop = FALSE]), corbayes_error = function(error) NULL
    )
  }
  list(cells = if (is.null(x)) integer() else cells[usable], x = x %||% numeric())
}

# `key` is "id" or "time".
key_column <- function(data, keys, key, arg) {
  name <- keys[[key]]
  if (!rlang::is_string(name)) abort_value(key, "the name of a column of `data`, in quotes", name)
  if (!name %in% names(data)) {
    abort_input("`", arg, "` has no column ", quote_names(name), " to give the `", key, "`.")
  }
  column <- clean_labels(data[[name]], name, is_identifier = key == "id")
  if (!is.atomic(column) || anyNA(column)) {
    abort_column(name, arg, "must give the `", key, "` of every row, with none missing or blank.")
  }
  column
}

# The distinct times in order, as labels. Text is never put in alphabetical order, and a factor
# whose levels are alphabetical may have got them by default.
ordered_times <- function(times, name) {
  if (!is.factor(times) && !is.character(times)) {
    return(unique(as_labels(sort(times))))
  }
  labels <- levels(factor(times))
  numbers <- label_numbers(labels)
  # The dash of "Day-7" may be a minus sign, if the levels or the rows run against the numbers.
  dashed <- all(grepl("[[:alpha:]]-[0-9]", labels))
  if (is.ordered(times) || is.unsorted(labels)) {
    rising <- if (dashed) is_monotone(numbers) else !is.unsorted(numbers, na.rm = TRUE)
    if (!rising) warn_of_order(labels, name, "data")
    return(labels)
  }
  falling <- dashed && !is.unsorted(-numbers[match(unique(times), labels)], na.rm = TRUE)
  if (anyNA(numbers) || anyDuplicated(numbers) || falling) {
    abort_column(
      name, "data", "has times whose order is not clear: ", quote_names(labels),
      ". Make it numeric, a date or an ordered factor. ", how_to_order(name, labels)
    )
  }
  labels[order(numbers)]
}

# Places the rows `kept`, with their responses `y` and the `x` and `terms` of their `covariates`, in
# a table of units by variables. Units are sorted, so that the order of the rows has no effect.
spread_rows <- function(units, times, keys, kept, y, covariates, arg) {
  covariates <- stacked_covariates(covariates, keys[["outcomes"]])
  x <- covariates$x
  pairs <- match(units, units) + as.double(length(units)) * match(times, times)
  repeated <- which(duplicated(pairs))[1]
  if (!is.na(repeated)) {
    abort_input(
      "`", arg, "` has more than one row with ", quote_names(keys$id), " ",
      as_labels(units[repeated]), " and ", quote_names(keys$time), " ", as_labels(times[repeated]),
      ". A unit may have one row at a time."
    )
  }
  columns <- match_labels(times[kept], keys$times)
  if (anyNA(columns)) {
    strange <- unique(as_labels(times[kept][is.na(columns)]))
    abort_column(keys$time, arg, "has ", quote_names(strange), ", which is not a time of the fit.")
  }
  ids <- sorted_values(units[kept])
  count <- outcome_count(keys)
  columns <- (columns - 1) * count + rep(seq_len(count), each = length(kept))
  cells <- match(units[kept], ids) + length(ids) * (columns - 1)
  names <- long_variable_names(keys)
  table <- matrix(NA_real_, length(ids), length(names), dimnames = list(as_labels(ids), names))
  table[cells] <- y
  stacked <- matrix(NA_real_, length(table), ncol(x), dimnames = list(NULL, colnames(x)))
  stacked[cells, ] <- x
  rows <- list(y = table, x = stacked, shared = TRUE, cells = stats::setNames(cells, rownames(x)))
  rows$terms <- term_lines(covariates[["terms"]], match(seq_along(table), cells))
  rows
}

# To predict, `newdata` may leave out the id, and each row is then a unit. It may leave out the time
# too, for results that are the same at every time; `timeless` then says so.
long_rows <- function(fit, newdata, response, labels) {
  recipe <- fit$data$formula
  newdata <- check_newdata(fit, with_exact_ids(newdata, recipe$id), response)
  rows <- seq_len(nrow(newdata))
  column <- function(key, default) {
    if (response || recipe[[key]] %in% names(newdata)) {
      key_column(newdata, recipe, key, "newdata")
    } else {
      default
    }
  }
  timeless <- !recipe$time %in% names(newdata)
  units <- if (timeless && !response) rows else column("id", rows)
  times <- column("time", rep(recipe$times[1], length(rows)))
  y <- if (response) read_responses(new_left(recipe, newdata), "newdata", fit$data$coding)
  if (response) rows <- which(rowSums(!is.na(y)) > 0)
  if (length(rows) == 0) abort_input("`newdata` has no observed response.")
  covariates <- list(x = new_design(recipe, newdata, rows), terms = new_terms(fit, newdata, rows))
  table <- spread_rows(units, times, recipe, rows, y[rows, ] %||% NA, covariates, "newdata")
  group <- unit_groups(labels, seq_along(units), units, rownames(table$y))
  c(table, list(timeless = timeless, group = group))
}

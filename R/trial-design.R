# A fit's units as the patients of a trial, each with a place at every visit. It is a list of
# - rows: as the fit's data, with the units that have no response, and a design for every cell that
#   the data determine;
# - observed: their `y`, with any values after events that the fit left out;
# - frame: the user's columns, with a row for each unit, or in long data for each unit and time;
# - unit, time: the numbers of those rows' units and times; and for long data, those `absent`;
# - ids, outcomes: their labels; times: as the data give them, or the variables' names; and
#   `time_labels`, those as text;
# - visit, outcome: the numbers of each variable's time and outcome;
# - last: the last variable of each unit's last attended visit, or zero;
# - arm, arms, arm_values: the name of the column of arms, and each unit's label and value there;
# - references, in_reference: the number of each arm's reference, and whether each unit's arm is its
#   own.
trial_design <- function(fit, arm, reference, use) {
  rows <- require_rows(check_fit_has_variables(fit, use), use)
  require_independent_rows(fit, use)
  if (length(terms_of_kind(rows, "covariates")) > 0) {
    abort_undefined(
      "`", use, "()` cannot impute by arm under missing covariates. Give every patient an arm, ",
      "fill in any other covariate, as with its mean, and refit."
    )
  }
  check_arm(arm)
  design <- if (rows$shared) visit_design(fit, use) else table_design(fit, use)
  design$visit <- rep(seq_along(design$times), each = length(design$outcomes))
  design$outcome <- rep(seq_along(design$outcomes), length(design$times))
  design$observed <- design$rows$y
  later <- rows$events$later
  if (!is.null(later)) {
    design$observed[cbind(match_labels(later$id, design$ids), later$variable)] <- later$value
  }
  design$last <- last_seen(design, design$observed)
  if (!is.null(arm)) design <- with_arms(design, arm, reference)
  if (is.null(arm) && !is.null(reference)) abort_input("`reference` needs `arm`, the arms' column.")
  if (rows$shared) with_absent_visits(design, fit) else design
}

last_seen <- function(design, y) {
  length(design$outcomes) * apply(!is.na(y), 1, function(seen) max(0, design$visit[seen]))
}

unit_group_numbers <- function(design) {
  as.integer(design$rows$group %||% rep(1, length(design$ids)))
}

table_design <- function(fit, use) {
  rows <- fit$data
  units <- seq_len(nrow(rows$y))
  frame <- if (is.null(rows$formula)) {
    data.frame(row.names = units)
  } else {
    source_of(fit, paste0("`", use, "()`"))$frame
  }
  if (!is.null(rows$by_column)) frame[[rows$by_column]] <- frame[[rows$by_column]] %||% rows$group
  list(
    rows = rows, frame = frame, unit = units, time = 0 * units + 1, times = fit$variables$names,
    time_labels = fit$variables$names, outcomes = "y",
    ids = unit_names(rows) %||% as.character(units)
  )
}

visit_design <- function(fit, use) {
  source <- source_of(fit, paste0("`", use, "()`"))
  recipe <- fit$data$formula
  given_ids <- source$frame[[recipe$id]]
  given_times <- source$frame[[recipe$time]]
  units <- sorted_values(given_ids)
  # A fitted unit keeps the label that it has in the fit.
  fitted <- match_labels(units, rownames(fit$data$y))
  ids <- ifelse(is.na(fitted), as_labels(units), rownames(fit$data$y)[fitted])
  times <- given_times[match(seq_along(recipe$times), match_labels(given_times, recipe$times))]
  unit <- rep(seq_along(ids), length(times))
  time <- rep(seq_along(times), each = length(ids))
  lines <- match(seq_along(unit), source_cells(fit, ids))
  frame <- take_frame(source$frame, lines)
  frame[c(recipe$id, recipe$time)] <- list(units[unit], times[time])
  fitted_lines <- outer(fitted, nrow(fit$data$y) * (seq_len(fit$variables$p) - 1), "+")
  rows <- list(
    y = `rownames<-`(fit$data$y[fitted, , drop = FALSE], ids), shared = TRUE,
    x = fit$data$x[c(fitted_lines), , drop = FALSE],
    group = unit_groups(source$by, seq_along(given_ids), given_ids, ids)
  )
  list(
    rows = rows, frame = frame, unit = unit, time = time, times = times, ids = ids,
    time_labels = recipe$times, outcomes = recipe[["outcomes"]] %||% names(fitted_left(recipe)),
    absent = is.na(lines)
  )
}

# A bare name would be looked for outside the data.
check_arm <- function(arm) {
  tryCatch(arm, error = function(error) {
    abort_input("`arm` must be the name of a column, in quotes: ", conditionMessage(error), ".")
  })
}

with_arms <- function(design, arm, reference) {
  if (!rlang::is_string(arm)) abort_value("arm", "the name of a column of `data`, in quotes", arm)
  values <- baseline_column(design, arm, "arm", function(id, first, second) {
    abort_input(
      "The patient ", id, " is in two arms of ", quote_names(arm), ", ", first, " and ", second,
      ". Give each the arm to which they were randomised."
    )
  })
  arms <- droplevels(check_labels(values, length(design$ids), arm))
  design[c("arm", "arm_values", "arms")] <- list(arm, values, arms)
  if (!is.null(reference)) {
    design$references <- reference_numbers(reference, arms, values)
    if (nlevels(arms) == 1) abort_column(arm, "data", "has no arm but the reference.")
    design$in_reference <- design$references[arms] == as.integer(arms)
    if (all(design$in_reference)) abort_input("`reference` makes each arm its own reference.")
  }
  design
}

# An arm that a named `reference` leaves out is its own. A single value has a name only by chance
# unless that is an arm.
reference_numbers <- function(reference, arms, values) {
  is_named <- rlang::is_named(reference) && (length(reference) > 1 || names(reference) %in% arms)
  if (!is.atomic(reference) || anyNA(reference) || !(length(reference) == 1 || is_named)) {
    wanted <- paste("one of the arms", quote_names(levels(arms), 20L), "or those named by arm")
    abort_value("reference", wanted, reference)
  }
  numbers <- arm_numbers(reference, arms, values, "`reference` is ")
  places <- seq_len(nlevels(arms))
  named <- if (is_named) arm_numbers(names(reference), arms, values, "`reference` names ")
  replace(places, named %||% places, numbers)
}

# An arm is given by its label, or by the value that has it.
arm_numbers <- function(given, arms, values, subject) {
  numbers <- match_labels(given, levels(arms))
  given <- as_labels(given)
  numbers[is.na(numbers)] <- as.integer(arms)[match(given[is.na(numbers)], as_labels(values))]
  if (anyNA(numbers)) {
    abort_input(
      subject, quote_names(unique(given[is.na(numbers)])), ", which is not an arm. The arms are ",
      quote_names(levels(arms), 20L), "."
    )
  }
  numbers
}

# Each unit's one value of the column `name`, which the argument `arg` asked for. If a unit has two,
# `refuse` is given the three in quotes.
baseline_column <- function(design, name, arg, refuse) {
  column <- without_blanks(design$frame[[name]])
  if (is.null(column)) {
    abort_input("`", arg, "` names ", quote_names(name), ", and the data have no such column.")
  }
  donors <- donor_rows(column, design$unit)
  changed <- which(differs_from_donor(column, donors))[1]
  if (!is.na(changed)) {
    refuse(
      quote_names(design$ids[design$unit[changed]]), quote_names(column[donors[changed]]),
      quote_names(column[changed])
    )
  }
  donors <- donors[seq_along(design$ids)]
  if (anyNA(donors)) {
    abort_column(
      name, "data", "is missing or blank for the patient ", quote_names(design$ids[is.na(donors)]),
      ", and `", arg, "` needs it. Fill it in, or refit without them."
    )
  }
  take_rows(column, donors)
}

# A row per unit of the columns `names`, but for those that are constants in the environment `env`.
baseline_table <- function(design, names, env, arg) {
  is_constant <- function(name) {
    value <- get0(name, env)
    !name %in% names(design$frame) && is.atomic(value) && length(value) == 1
  }
  table <- data.frame(row.names = seq_along(design$ids))
  for (name in Filter(Negate(is_constant), names)) {
    table[[name]] <- baseline_column(design, name, arg, function(id, ...) {
      abort_input(
        "`", arg, "` takes baseline covariates, and ", quote_names(name), " changes within the ",
        "patient ", id, "."
      )
    })
  }
  table
}

# For each row, the first that has its `key` and a value of `column`.
donor_rows <- function(column, key) {
  known <- which(stats::complete.cases(column))
  known[match(key, key[known])]
}

differs_from_donor <- function(column, donors) {
  rowSums(as.matrix(take_rows(column, donors) != column), na.rm = TRUE) > 0
}

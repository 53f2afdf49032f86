# Tables of intercurrent events: a row for each patient who had one, with its time and a strategy.

# R/trial-strategies.R defines these. Under all but the first, the values from the event on are not
# those that the model is of, and so are left out of its fit.
strategy_names <- c("MAR", "JR", "CR", "CIR", "LMCF", "hypothetical", "BOCF", "NRI")

# The `table` with the columns `id`, `time` and `strategy` as labels, beside any others. `keys` has
# the data's names for the first two and its `times`, and `ids` its patients.
read_events <- function(table, keys, ids) {
  if (!is.data.frame(table)) abort_value("events", "NULL or a data frame", table)
  table <- as.data.frame(table)
  columns <- c(
    id = intersect(c(keys$id, "id", "unit"), names(table))[1],
    time = intersect(c(keys$time, "time"), names(table))[1],
    strategy = intersect("strategy", names(table))[1]
  )
  if (anyNA(columns)) {
    abort_input(
      "`events` needs the columns ", quote_names(c(keys$id, keys$time, "strategy")), ": the ",
      "patient, the first visit that the event affects, and one of ",
      quote_names(strategy_names, Inf), "."
    )
  }
  id <- known_places(table, columns[["id"]], ids, "events", "patient")
  time <- known_places(table, columns[["time"]], keys$times, "events", "time")
  check_event_rows(table, id, ids, "events")
  data.frame(
    id = as_labels(ids)[id], time = keys$times[time], strategy = as.character(table$strategy),
    table[setdiff(names(table), c(columns, "id", "time"))],
    check.names = FALSE, row.names = NULL
  )
}

# The places among `known` of the values in a `column` of `table`.
known_places <- function(table, column, known, arg, kind) {
  given <- exact_values(table[[column]])
  places <- match_labels(given, known)
  if (anyNA(places)) {
    abort_rows(
      table, is.na(places), "`", arg, "` names the ", kind, " ",
      quote_names(unique(given[is.na(places)])), ", which the fit does not have. It has ",
      quote_names(known), "."
    )
  }
  places
}

# `id` has each row's place among the patients `ids`.
check_event_rows <- function(table, id, ids, arg) {
  strange <- !table$strategy %in% strategy_names
  if (any(strange)) {
    abort_rows(
      table, strange, "`", arg, "` has the strategy ", quote_names(unique(table$strategy[strange])),
      ", and each must be among ", quote_names(strategy_names, Inf), "."
    )
  }
  repeated <- id %in% id[duplicated(id)]
  if (any(repeated)) {
    abort_rows(
      table, repeated, "`", arg, "` has more than one row for the patient ",
      quote_names(ids[unique(id[repeated])]), ". Keep the event that decides the strategy."
    )
  }
}

# An error whose message ends with the `faulty` rows of a table.
abort_rows <- function(table, faulty, ...) {
  rownames(table) <- paste("row", seq_len(nrow(table)))
  shown <- utils::capture.output(print(utils::head(table[faulty, , drop = FALSE], 8)))
  more <- if (sum(faulty) > 8) paste("and", sum(faulty) - 8, "more rows")
  abort_input(..., "\n", paste(c(shown, more), collapse = "\n"))
}

# For rows of these `units` and `times`, whether each is at or after an event that sets its values
# aside.
follows_event <- function(events, units, times, keys) {
  events <- events[events$strategy != strategy_names[1], ]
  starts <- match(events$time, keys$times)[match_labels(units, events$id)]
  (match_labels(times, keys$times) >= starts) %in% TRUE
}

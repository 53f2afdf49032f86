# A fit to rows in groups has a part for each, with all that group's draws. Results are found from
# group_fit(), which is an ordinary fit to the group's rows.

group_fit <- function(fit, level, index = group_index(fit)) {
  g <- match(level, fit$by$levels)
  own <- group_spec(without_draws(fit), g, index$units)
  own$term_parts <- fit[["term_parts"]]
  own[names(fit$parts[[g]])] <- fit$parts[[g]]
  own$kept <- fit$kept
  table <- fit$diagnostics$table
  if (!is.null(table)) own$diagnostics$table <- table[index$checks[[g]], names(table) != "by"]
  own$n <- sum(rowSums(!is.na(own$data$y)) > 0)
  own$states <- Map(fit$states, index$fields, f = function(state, owners) {
    fields <- state$fields[c(owners[["0"]], owners[[as.character(g)]])]
    names(fields) <- sub("^\\d+:", "", names(fields))
    replace(state, "fields", list(fields))
  })
  own
}

# By group: the `units` of the data, the `checks` of the diagnostics, and the `fields` of each
# state, where those of no one group are under "0".
group_index <- function(fit) {
  list(
    units = group_units(fit$data$group), checks = group_units(fit$diagnostics$table$by),
    fields = lapply(fit$states, function(state) {
      names <- names(state$fields)
      split(seq_along(names), ifelse(grepl("^\\d+:", names), sub(":.*", "", names), "0"))
    })
  )
}

# A list by level, or of the fit itself if it has no groups.
group_fits <- function(fit) {
  if (is.null(fit$by)) {
    return(list(fit))
  }
  lapply(rlang::set_names(fit$by$levels), group_fit, fit = fit, index = group_index(fit))
}

check_level <- function(fit, by) {
  if (is.null(fit$by)) require_no_groups(by)
  if (!is.atomic(by) || length(by) != 1 || is.na(by)) {
    abort_value("by", paste("one of the levels", quote_names(fit$by$levels, 20L)), by)
  }
  known_levels(fit, by)
}

# The whole fit, unless `by` names a group.
chosen_group <- function(fit, by) {
  fit <- check_fit(fit)
  if (is.null(by)) fit else group_fit(fit, check_level(fit, by))
}

# The group that `by` names. Without it, any one group if all give the same numbers as `answer`, and
# otherwise them all, in a list by level.
differing_groups <- function(fit, by, answer) {
  fits <- group_fits(chosen_group(fit, by))
  first <- if (length(fits) > 1) unlist(answer(fits[[1]]), use.names = FALSE)
  rounding <- 1e-9 * abs(first %||% 0) + 1e-13 * max(abs(c(first, 0)), na.rm = TRUE)
  for (other in fits[-1]) {
    values <- unlist(answer(other), use.names = FALSE)
    if (length(values) != length(first) || any(abs(values - first) > rounding, na.rm = TRUE)) {
      return(fits)
    }
  }
  unname(fits[1])
}

# The same, for an answer that has no room for several groups.
agreed_group <- function(fit, by, answer) {
  fits <- differing_groups(fit, by, answer)
  if (length(fits) > 1) {
    abort_input(
      "The answer differs between the ", if (is.null(fit$data$group)) "regimes" else "groups",
      ". Give `by` as one of ", quote_names(fit$by$levels, 20L), "."
    )
  }
  fits[[1]]
}

group_answer <- function(fit, by, answer) {
  answer(agreed_group(fit, by, answer))
}

# Each group's data frame from `make`, one under another, with the column `by`.
group_table <- function(fit, make) {
  bind_groups(lapply(group_fits(fit), make))
}

bind_groups <- function(tables) {
  if (is.null(names(tables))) {
    return(tables[[1]])
  }
  table <- do.call(rbind, unname(tables))
  table$by <- factor(rep(names(tables), vapply(tables, NROW, integer(1))), names(tables))
  `rownames<-`(table, NULL)
}

# A matrix with a row for each unit of `rows`, from compute(fit, rows, number) on each group's.
# Rows without labels have the answer that all the groups agree on.
by_unit <- function(fit, rows, compute) {
  in_group <- function(own, rows, number) {
    compute(own, recoded(rows, fit$data$coding, own$data$coding), number)
  }
  # Where the model draws the groups, as it does regimes, each unit has a part in them all.
  if (!is.null(fit$by) && is.null(fit$data$group)) {
    siblings <- unname(group_fits(fit))
    return(compute(replace(siblings[[1]], "siblings", list(siblings)), rows, 0L))
  }
  if (is.null(fit$by) || is.null(rows$group)) {
    return(group_answer(fit, NULL, function(own) in_group(own, rows, 0L)))
  }
  units <- split(seq_along(rows$group), rows$group, drop = TRUE)
  index <- group_index(fit)
  values <- do.call(rbind, lapply(names(units), function(level) {
    in_group(
      group_fit(fit, level, index), unit_rows(rows, units[[level]]), match(level, fit$by$levels)
    )
  }))
  values[order(unlist(units)), , drop = FALSE]
}

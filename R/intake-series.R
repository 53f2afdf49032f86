# Rows that are prompts: each is of a person, on a day, at a time. `keys` has the names of the
# columns `id`, `day` and `time`, any of which may be NULL. Only the prompts with an answer are
# kept, as the others follow from the times. The result is as from intake(), with the term of the
# people's means as `between`, and with each row's `prompts` as read_prompts() gives them.

intake_series <- function(formula, data, keys, coding, subset) {
  read <- read_formula(formula, with_exact_ids(data, unlist(keys)), subset)
  if (read$rows != nrow(data)) abort_input("The formula's nodes must be columns of `data`.")
  prompts <- read_prompts(read$data, keys, "data")
  refuse_repeated_prompts(prompts, read$kept, read$data, keys, "data")
  responses <- fitted_responses(read$columns, "data", coding)
  answered <- rowSums(!is.na(responses$y)) > 0
  responses$y <- responses$y[answered, , drop = FALSE]
  read$kept <- read$kept[answered]
  prompts <- lapply(prompts, `[`, read$kept)
  if (anyNA(prompts$person)) {
    abort_column(keys$id, "data", "is missing or blank in rows that have answers. Drop those rows.")
  }
  prompts$person <- droplevels(prompts$person)
  refuse_lasting_traits(responses$y, prompts$person)
  warn_if_centred(responses$y, prompts$person)
  read$formula <- with_person_means(read$formula, keys$id, nlevels(prompts$person) > 1)
  covariates <- learn_predictor(read, read$kept)
  if (attr(covariates$recipe$terms, "intercept") == 0) {
    abort_input("The formula `y` must keep its intercept, as each node has a mean of its own.")
  }
  terms <- covariates[["terms"]]
  for (k in which(vapply(terms, `[[`, "", "kind") == "effects")) {
    names(terms)[k] <- "between"
    terms[[k]]$title <- "Between: the people's means"
  }
  responses_only <- setdiff(all.vars(formula[[2]]), all.vars(covariates$recipe$terms))
  c(responses, list(
    x = covariates$x, shared = FALSE, formula = covariates$recipe, measures = read$measures,
    source = source_rows(read, NULL, responses_only), terms = terms, prompts = prompts
  ))
}

check_series_keys <- function(keys, data) {
  for (key in names(Filter(Negate(is.null), keys))) {
    names <- keys[[key]]
    if (!is.character(names) || length(names) == 0 || (key != "day" && length(names) > 1)) {
      abort_value(key, "the name of a column of the data, in quotes", names)
    }
    absent <- setdiff(names, names(data))
    if (length(absent) > 0) {
      abort_input("The data have no column ", quote_names(absent), " to give the `", key, "`.")
    }
  }
  if (anyDuplicated(unlist(keys))) abort_input("`id`, `day` and `time` must be different columns.")
}

# The formula with the term `(1 | id)` if there are `several` people, and otherwise without.
with_person_means <- function(formula, id, several) {
  own <- if (!is.null(id)) call("(", call("|", 1, as.name(id)))
  split <- split_summands(formula[[3]])
  others <- Filter(function(expr) !identical(expr, own), split$special)
  for (bar in Filter(is_bar_term, others)) {
    abort_input(
      "A network over time cannot have the term ", quote_names(deparse1(bar)), ". Name the people ",
      "as `id`, which gives each their own means; and give any other grouping as a covariate."
    )
  }
  summands <- c(others, if (several) list(own))
  with_right_side(formula, Reduce(function(a, b) call("+", a, b), summands, split$rest %||% 1))
}

# Each row's `person`, as a factor; its `day`, as a factor whose levels are in order; and its
# `time`. Without a column of times, each person's rows of a day are consecutive.
read_prompts <- function(data, keys, arg) {
  require_columns(names(data), unlist(keys))
  person <- day <- factor(rep("1", nrow(data)))
  if (!is.null(keys$id)) person <- unit_labels(as.name(keys$id), data, NULL, nrow(data), arg)
  if (!is.null(keys$day)) {
    days <- lapply(keys$day, function(name) day_factor(data[[name]], name))
    day <- interaction(days, drop = TRUE, sep = " ", lex.order = TRUE)
  }
  time <- if (is.null(keys$time)) {
    stats::ave(seq_len(nrow(data)), paste(as.integer(person), as.integer(day)), FUN = seq_along)
  } else {
    occasion_numbers(data[[keys$time]], keys$time, arg)
  }
  list(person = person, day = day, time = replace(as.double(time), is.na(day), NA))
}

# Text says nothing of its order, so such days are taken as they first appear.
day_factor <- function(column, name) {
  column <- clean_labels(column, name, is_identifier = TRUE)
  if (is.character(column)) factor(column, unique(column)) else label_factor(column)
}

occasion_numbers <- function(column, name, arg) {
  column <- without_blanks(column)
  numbers <- if (is.character(column) || is.factor(column)) {
    labels <- unique(as.character(column[!is.na(column)]))
    known <- if (!looks_like_dates(labels)) label_numbers(labels)
    if (length(known) > 0 && !anyNA(known) && !anyDuplicated(known)) known[match(column, labels)]
  } else if (is.numeric(column) || inherits(column, "Date")) {
    as.numeric(column)
  }
  if (is.null(numbers) || !is_whole(numbers[!is.na(numbers)])) {
    abort_column(
      name, arg, "must count the occasions in whole numbers, as the number of a prompt or a Date ",
      "does. Number the scheduled prompts, so that a missed one leaves a gap."
    )
  }
  numbers
}

# One string for each prompt, which is NA where its person or time is not known.
prompt_keys <- function(prompts) {
  keys <- paste(as.integer(prompts$person), as.integer(prompts$day), prompts$time)
  replace(keys, is.na(prompts$person) | is.na(prompts$time), NA)
}

refuse_repeated_prompts <- function(prompts, kept, data, keys, arg) {
  key <- prompt_keys(prompts)[kept]
  repeats <- duplicated(key, incomparables = NA)
  if (!any(repeats)) {
    return(invisible())
  }
  shown <- vapply(utils::head(unique(key[repeats]), 5), function(own) {
    rows <- kept[key %in% own]
    values <- vapply(data[unlist(keys)], function(column) as_labels(column[rows[1]]), "")
    paste0("  rows ", toString(rows, width = 40), ": ", toString(paste(names(values), values)))
  }, "")
  abort_input(
    "In `", arg, "`, ", sum(repeats), ngettext(sum(repeats), " row repeats ", " rows repeat "),
    "the ", quote_names(unlist(keys)), " of another:\n", paste(shown, collapse = "\n"),
    if (length(unique(key[repeats])) > 5) "\n  and more",
    "\nKeep one row of each prompt, as with `subset = !duplicated(cbind(", toString(unlist(keys)),
    "))`. Or if they are different prompts, name what tells them apart: ",
    if (is.null(keys$id)) "the people as `id`, and ",
    "`day` may have several columns, such as a period and a day."
  )
}

refuse_lasting_traits <- function(y, person) {
  for (j in seq_len(ncol(y))) {
    seen <- !is.na(y[, j])
    own <- person[seen]
    is_lasting <- all(y[seen, j] == y[seen, j][match(own, own)])
    if (is_lasting && anyDuplicated(own) && nlevels(person) > 1) {
      abort_column(
        colnames(y)[j], "data", "never changes within a person, so it has no place in a network ",
        "over time. Drop it, or adjust for it on the right of a formula."
      )
    }
  }
}

warn_if_centred <- function(y, person) {
  means <- rowsum(y, person, na.rm = TRUE) / pmax(rowsum(1 * !is.na(y), person), 1)
  centred <- apply(abs(means), 2, max) < 1e-3 * apply(y, 2, stats::sd, na.rm = TRUE)
  if (nlevels(person) > 2 && any(centred, na.rm = TRUE)) {
    warn_input(
      "data", "Column ", quote_names(colnames(y)[which(centred)]), " of `data` is centred on each ",
      "person's mean. That biases the lags in short series, and leaves no network between people. ",
      "Give the answers as they were."
    )
  }
}

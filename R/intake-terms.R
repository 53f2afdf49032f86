# The terms of a formula besides its fixed effects. Each kind is one part, which a file R/term-*
# registers, and code outside those files asks the parts and never tests a kind.
#
# A term is a list with its `kind`, and `by_line`: vectors and matrices that have a value for each
# row of the design `x`, and that are subset with it. Any `recipe` makes its columns from new data.

term_registry <- new.env(parent = emptyenv())

# - recognises: whether a summand of a formula is such a term;
# - plain: the summand without its special syntax, so that its variables can be read;
# - learn: a named list of terms, given the summand, the result of read_formula() and the rows kept;
# - for_new_rows: the term of some rows `kept` of new data, or NULL if they have none;
# - known: its part of each line's predictor, if that has no parameters;
# - residuals: those that set the scale of the priors, given the regression and its responses;
# - prepare: as build_model() returns, given the specification, the term's name and the
#   regressions; the `handle` is the core's TermFactory, and `has_matrix` gives it draws of its own;
# - predictor: a function of a variable's number, as predictor_draws() returns, for this term alone;
# - describe: its lines of the printed fit;
# - core_rows: a group's regression with the rows that the core needs, given it and the term's name.
#   A row may be repeated, without its responses, and `lagged_rows` counts those that each depends
#   on;
# - time_orders: for a term that ties rows over time, the lines of each unit in order;
# - stacked: its `by_line` for long data with several outcomes, given that for one and their names.
register_term <- function(kind, prepare, predictor, describe, recognises = function(expr) FALSE,
                          plain = identity, learn = NULL, for_new_rows = function(...) NULL,
                          known = function(term) 0, residuals = NULL,
                          core_rows = function(rows, name) rows,
                          time_orders = function(term) NULL, stacked = refuse_stacking) {
  term_registry[[kind]] <- as.list(environment())
}

refuse_stacking <- function(by_line, outcomes) {
  abort_input("Long data with several outcomes need complete covariates. Fill them in first.")
}

part_of <- function(term) {
  term_registry[[term$kind]]
}

terms_of_kind <- function(rows, kind) {
  Filter(function(term) term$kind == kind, rows[["terms"]])
}

# The `time_orders` of a fit or specification, or NULL if no term ties its rows.
tied_rows <- function(spec) {
  Find(length, lapply(spec$data[["terms"]], function(term) part_of(term)$time_orders(term)))
}

has_tied_rows <- function(spec) {
  !is.null(tied_rows(spec))
}

recognising_part <- function(expr) {
  Find(function(part) part$recognises(expr), as.list(term_registry, sorted = TRUE))
}

# The `special` summands of a formula's right side, and the `rest` of it.
split_summands <- function(expr) {
  if (!is.null(recognising_part(expr))) {
    return(list(special = list(expr)))
  }
  if (!rlang::is_call(expr, c("+", "-"), n = 2)) {
    return(list(rest = expr))
  }
  left <- split_summands(expr[[2]])
  right <- if (rlang::is_call(expr, "+")) split_summands(expr[[3]]) else list(rest = expr[[3]])
  rest <- if (is.null(right$rest)) left$rest else as.call(c(expr[[1]], left$rest, right$rest))
  list(special = c(left$special, right$special), rest = rest)
}

with_right_side <- function(formula, right) {
  formula[[length(formula)]] <- right
  formula
}

# The formula with all its variables as ordinary terms.
plain_formula <- function(formula) {
  split <- split_summands(rlang::f_rhs(formula))
  plain <- lapply(split$special, function(expr) recognising_part(expr)$plain(expr))
  with_right_side(formula, Reduce(function(a, b) call("+", a, b), plain, split$rest %||% 1))
}

# As learn_design(), with any other `terms`. Long data give each kept row's `unit`.
learn_predictor <- function(read, kept, unit = NULL) {
  read$unit <- unit
  split <- split_summands(rlang::f_rhs(read$formula))
  incomplete <- find_incomplete(read, kept)
  read$data <- with_filled_covariates(read$data, incomplete)
  fixed <- learn_design(read, kept, split$rest %||% 1)
  terms <- do.call(c, lapply(split$special, function(expr) {
    recognising_part(expr)$learn(expr, read, kept)
  }))
  if (length(terms) > 0) {
    names(terms) <- make.unique(names(terms))
    fixed$recipe$whole <- with_used_variables(read$formula, read$data)
  }
  if (length(incomplete) > 0) {
    terms <- c(terms, list(.covariates = incomplete_term(incomplete, fixed, terms, read, kept)))
  }
  c(fixed, if (length(terms) > 0) list(terms = terms))
}

# The terms at some `lines` of the design. A line that is NA has no values.
term_lines <- function(terms, lines) {
  if (length(terms) > 0) {
    lapply(terms, function(term) {
      replace(term, "by_line", list(lapply(term$by_line, take_rows, lines)))
    })
  }
}

new_terms <- function(fit, newdata, kept = seq_len(nrow(newdata))) {
  terms <- lapply(fit$data[["terms"]], function(term) {
    part_of(term)$for_new_rows(term, newdata, kept)
  })
  if (length(Filter(length, terms)) > 0) Filter(length, terms)
}

term_recipes <- function(data) {
  Filter(length, lapply(data[["terms"]], `[[`, "recipe"))
}

without_recipes <- function(terms) {
  if (length(terms) > 0) lapply(terms, function(term) term[names(term) != "recipe"])
}

# The sum of the terms that have no parameters, with a column for each column of `responses`.
known_predictor <- function(data, responses) {
  known <- lapply(data[["terms"]], function(term) as.vector(part_of(term)$known(term)))
  Reduce(`+`, known, array(0, dim(responses)))
}

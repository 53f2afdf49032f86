# A margin is the law of one variable, as a family is for glm(). A fit keeps its margins' names, and
# code outside these files asks the margins and never tests a name. The C++ part named `core`, in
# src/models/responses, takes cells to normal scores and gives their density.

margin_registry <- new.env(parent = emptyenv())

# In the functions, `parameters` is a list of matrices by family, with a row for each draw; `scores`
# and `predictor` have a row for each draw too; and `support` has the variable's values.
# - link: "identity", "probit" or "log"; "none" if the margin has no coefficients;
# - observation: "value", "level" or "rank", if the data are just that of a normal variable;
# - learn_coding: finds the levels of its columns, as learn_level_coding() does;
# - check: refuses values that it cannot have, given a column, its name and the argument's;
# - terms: its parameters' labels, named by their families, given the names of its levels. A family
#   has a column of draws for each variable, unless it is `numbered` in sequence;
# - fixed: the values of any parameters that the core has and the user does not;
# - settings: the core's numbers, given margin_prior() and the column's `levels`, `spread` and
#   `residuals`;
# - working: a response whose least squares are a start for the coefficients;
# - separation: the rows A such that, if A d >= 0, no outcome is less likely along d;
# - from_scores, mean: its values at normal scores, and their mean;
# - to_scores: the `lower` and `upper` limits of the scores that give its values;
# - conditional_mean: its mean, given the `centre` and `spread` of normal scores and a `value` drawn
#   from them. By default that draw is paired with its mirror image;
# - from_latent: as from_scores, for the scores that a sampler had in the fitted rows;
# - success: whether results give its two levels as 0 and 1, whatever their codes;
# - slope_share: the default prior's standard deviation for a slope, over that for an intercept.
new_margin <- function(core, link, from_scores, to_scores, mean, observation = "",
                       conditional_mean = mirrored_mean(from_scores),
                       learn_coding = function(columns, ...) vector("list", length(columns)),
                       check = function(...) NULL, terms = function(levels) character(),
                       numbered = FALSE, fixed = numeric(), settings = function(...) list(),
                       working = identity, separation = function(...) NULL,
                       from_latent = function(..., observed) from_scores(...), success = FALSE,
                       slope_share = 1) {
  c(as.list(environment()), list(
    is_continuous = link == "identity", has_predictor = link != "none",
    has_levels = observation == "level", has_density = observation != "rank"
  ))
}

mirrored_mean <- function(from_scores) {
  function(scores, ...) {
    (from_scores(scores$value, ...) + from_scores(2 * scores$centre - scores$value, ...)) / 2
  }
}

register_margin <- function(name, margin, offered = TRUE) {
  margin_registry[[name]] <- c(margin, offered = offered)
}

check_margin_names <- function(margins) {
  offered <- sort(names(Filter(function(margin) margin$offered, as.list(margin_registry))))
  if (!is.character(margins) || length(margins) == 0 || !all(margins %in% offered)) {
    choices <- paste0("\"", offered, "\"", collapse = ", ")
    abort_value("margins", paste0("among ", choices, ", once or for each variable"), margins)
  }
  margins
}

find_margins <- function(names) {
  unname(mget(as.character(names), margin_registry))
}

margin_of <- function(spec, j) {
  margin_registry[[spec$margins[j]]]
}

# A property of each margin of a fit or specification.
margins_have <- function(spec, property) {
  values <- lapply(spec$margins, function(name) margin_registry[[name]][[property]])
  unlist(values, use.names = FALSE) %||% logical()
}

# The kind of observation that all the margins have, or "".
common_observation <- function(spec) {
  observation <- unique(margins_have(spec, "observation"))
  if (length(observation) == 1) observation else ""
}

# The function with which intake() finds levels, or NULL if the margins are all continuous. Long
# data have one column for all of them.
coding_learner <- function(names) {
  if (all(margins_have(list(margins = names), "is_continuous"))) {
    return(NULL)
  }
  function(columns, labels, arg) {
    variables <- new_variables(length(columns), names(columns))
    own <- if (variables$p == 1) names[1] else align_vector(names, variables, "margins")
    coding <- vector("list", variables$p)
    for (name in unique(own)) {
      at <- own == name
      coding[at] <- margin_registry[[name]]$learn_coding(columns[at], labels[at], arg)
    }
    coding
  }
}

check_margin_values <- function(spec, y, arg) {
  names <- new_variables(ncol(y), colnames(y))$names
  for (j in seq_len(ncol(y))) margin_of(spec, j)$check(y[, j], names[j], arg)
}

# As the core takes them. A likelihood needs no prior, and so no `spread` or `residuals`.
core_margins <- function(spec, levels, spread = NULL, residuals = NULL) {
  lapply(seq_along(spec$margins), function(j) {
    margin <- margin_of(spec, j)
    column <- list(levels = levels[j], spread = spread[j] %||% 1, residuals = residuals[, j] %||% 1)
    list(name = margin$core, settings = margin$settings(spec$margin_prior, column))
  })
}

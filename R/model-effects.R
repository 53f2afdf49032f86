# The matrices of the group effects, and their priors.

default_sd_prior <- c(3, 1)

# Gives each term of group effects in `spec` its prior. `given` is NULL, one prior or a named list,
# and `arg` is what the user calls it.
with_effects_priors <- function(spec, given, default = prior_lkj(), arg = "effects_prior") {
  terms <- terms_of_kind(spec$data, "effects")
  if (length(terms) == 0) {
    if (!is.null(given)) abort_input("`", arg, "` needs a term such as `(1 | site)` in a formula.")
    return(spec)
  }
  priors <- if (inherits(given, "corbayes_prior")) {
    if (all(vapply(terms, `[[`, NA, "independent"))) {
      abort_input("`||` means `prior_independent()`. For `", arg, "`, write `|`.")
    }
    lapply(terms, function(term) given)
  } else {
    named_priors(given, names(terms), arg)
  }
  spec$effects_prior <- Map(terms, names(terms), f = function(term, name) {
    order <- ncol(term$by_line$z) * if (spec$data$shared) 1 else ncol(spec$data$y)
    prior <- if (term$independent) prior_independent() else priors[[name]] %||% default
    require_proper_prior(prior, "A model with random effects")
    if (order == 1) prior_single() else prior
  })
  spec
}

named_priors <- function(given, names, arg) {
  is_prior <- function(x) inherits(x, "corbayes_prior")
  if (!is.null(given) && !(rlang::is_named(given) && all(vapply(given, is_prior, NA)))) {
    abort_value(
      arg, "a matrix prior such as `prior_lkj()`, or a list of them by grouping factor", given
    )
  }
  stats::setNames(as.list(given), vapply(names(given), effects_name, "", names, arg))
}

# The one of the terms' `names` that the user means. `a:b` and `b:a` are the same factor.
effects_name <- function(given, names, arg) {
  key <- function(name) paste(sort(trimws(strsplit(name, "[:/]")[[1]])), collapse = ":")
  found <- if (rlang::is_string(given)) names[match(key(given), vapply(names, key, ""))]
  if (length(found) == 0 || is.na(found)) {
    abort_value(arg, paste("among", quote_names(names, 20L)), given)
  }
  found
}

# What the functions of priors need to know of one term's matrix, as if that were the model.
effects_spec <- function(spec, name) {
  list(
    prior = spec$effects_prior[[name]], sd_prior = spec$sd_prior %||% default_sd_prior,
    margin_prior = spec$margin_prior
  )
}

# Of the names of the term's fields in a chain's state.
effects_stem <- function(spec, name) {
  paste0("effects", match(name, names(spec$effects_prior)), "_")
}

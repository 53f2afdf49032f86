# The draws of the margins' own parameters.

# Variable j's parameters: a list of each one's `family`, its `term` and its `column` of the draws.
margin_terms <- function(fit, j) {
  terms_of <- function(k) {
    margin <- margin_of(fit, k)
    margin$terms(if (margin$has_levels) level_names(fit, k))
  }
  terms <- terms_of(j)
  columns <- rep(j, length(terms))
  if (margin_of(fit, j)$numbered && length(terms) > 0) {
    earlier <- if (!fit$data$shared) unlist(lapply(seq_len(j - 1), terms_of))
    columns <- sum(names(earlier) == names(terms)[1]) + seq_along(terms)
  }
  list(family = as.character(names(terms)), term = unname(terms), column = columns)
}

# The same of all the parameters that the margins do not fix, with their `variable`, or NA if all
# have it.
free_margin_terms <- function(fit) {
  each <- lapply(seq_along(fit$margins), function(j) {
    margin <- margin_of(fit, j)
    terms <- margin_terms(fit, j)
    common <- margin$numbered && fit$data$shared
    terms$variable <- rep(if (common) NA_character_ else fit$variables$names[j], length(terms$term))
    lapply(terms, `[`, !terms$family %in% names(margin$fixed) & !(common && j > 1))
  })
  lapply(rlang::set_names(c("family", "term", "column", "variable")), function(name) {
    unlist(lapply(each, `[[`, name))
  })
}

# A matrix for each family of variable j, with a row per draw. `sd` has every variable's scales.
margin_draws <- function(fit, j, sd) {
  terms <- margin_terms(fit, j)
  fixed <- margin_of(fit, j)$fixed
  own <- lapply(rlang::set_names(unique(terms$family)), function(family) {
    if (family %in% names(fixed)) {
      return(matrix(fixed[[family]], nrow(sd)))
    }
    values <- if (family == "sd") sd else fit$draws[[family]]
    values[, terms$column[terms$family == family], drop = FALSE]
  })
  # Lags raise the standard deviation of the errors above that of the innovations.
  own$spread <- fit$draws[["within_sd"]][, j, drop = FALSE]
  own
}

# The scale of every variable, with a row per draw, including any that the matrix holds.
all_scales <- function(fit) {
  if (stores_covariance(fit)) family_draws(fit, "sd") else t(scale_columns(fit))
}

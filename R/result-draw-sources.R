# Where the draws that a user names are stored: with which matrix, and in which group.

# A list of sources in the order of their draws. Each has the `fit` of one matrix in one group, the
# `variable` names to take from it, the `prefix` of their columns, the matrix that it is `of`, and
# any level of `by`. Groups that have the same draws make one source, unless they are kept `apart`.
draw_sources <- function(fit, variable = NULL, by = NULL, of = NULL, apart = FALSE) {
  fit <- check_fit(fit)
  if (!is.null(of)) {
    name <- matrix_name(fit, of)
    fit <- replace(chosen_matrix(fit, of), "term_parts", list(NULL))
    return(lapply(draw_sources(fit, variable, by, apart = apart), replace, "of", name))
  }
  terms <- Map(effects_fits(fit), names(fit[["term_parts"]]), f = function(own, name) {
    list(fit = own, prefix = draw_prefix(fit, name), of = name)
  })
  groups <- group_fits(chosen_group(fit, by))
  groups <- Map(groups, rlang::names2(groups), f = function(own, level) {
    list(
      fit = own, prefix = if (nzchar(level)) paste0(level, ":") else "", of = "residual", by = level
    )
  })
  sources <- if (is.null(variable)) {
    lapply(
      c(groups, terms), function(source) c(source, list(variable = default_families(source$fit)))
    )
  } else {
    with_named_draws(groups, terms, check_draw_names(variable))
  }
  sources <- Filter(function(source) length(source$variable) > 0, unname(sources))
  if (!apart) sources <- with_equal_groups_joined(sources)
  if (is.null(variable) && !is.null(fit[["main_term"]])) in_mixed_order(sources) else sources
}

# A name with a prefix belongs to that source. One without belongs to the matrix that has no prefix
# if it is among that matrix's families, and otherwise to every group.
with_named_draws <- function(groups, terms, variable) {
  family_of <- function(names) sub("[[(].*", "", names)
  families_of <- function(own) {
    c(matrix_families, default_families(own), "n_edges", names(own$draws))
  }
  unclaimed <- rep(TRUE, length(variable))
  sources <- c(groups, terms)
  for (k in order(-nchar(vapply(sources, `[[`, "", "prefix")), -seq_along(sources))) {
    rest <- substring(variable, nchar(sources[[k]]$prefix) + 1)
    is_label <- nzchar(sources[[k]]$prefix) & grepl(":", rest)
    own <- unclaimed & startsWith(variable, sources[[k]]$prefix) &
      (family_of(rest) %in% families_of(sources[[k]]$fit) | is_label)
    if (k <= length(groups) && !nzchar(sources[[k]]$prefix)) own <- FALSE
    sources[[k]]$variable <- rest[own]
    unclaimed <- unclaimed & !own
  }
  for (k in seq_along(groups)) {
    sources[[k]]$variable <- c(variable[unclaimed], sources[[k]]$variable)
  }
  sources
}

with_equal_groups_joined <- function(sources) {
  grouped <- which(vapply(sources, function(source) nzchar(source$by %||% ""), NA))
  if (length(grouped) < 2) {
    return(sources)
  }
  draws_of <- function(k) labelled_draws(sources[[k]]$fit, sources[[k]]$variable)
  first <- draws_of(grouped[1])
  for (k in grouped[-1]) {
    if (!isTRUE(all.equal(draws_of(k), first, tolerance = 1e-9))) {
      return(sources)
    }
  }
  sources[[grouped[1]]]$prefix <- ""
  sources[-grouped[-1]]
}

# The fixed effects come first, then the main matrix, the response's other parameters and the rest.
in_mixed_order <- function(sources) {
  is_response <- vapply(sources, function(source) source$of == "residual", NA)
  is_main <- !is_response & vapply(sources, function(source) source$prefix == "", NA)
  with_families <- function(use) {
    lapply(
      sources[is_response],
      function(source) replace(source, "variable", list(use(source$variable, "coef")))
    )
  }
  ordered <- c(
    with_families(intersect), sources[is_main], with_families(setdiff),
    sources[!is_response & !is_main]
  )
  Filter(function(source) length(source$variable) > 0, ordered)
}

# A row per draw.
source_draws <- function(source) {
  draws <- labelled_draws(source$fit, source$variable)
  `colnames<-`(draws, sprintf("%s%s", source$prefix, colnames(draws)))
}

# The data frames make(source), one under another. Those of a fit in groups have the column `by`,
# and those of a fit with random effects `of`. A group's names need no prefix there.
source_table <- function(fit, make, variable = NULL, by = NULL, of = NULL) {
  fit <- check_fit(fit)
  sources <- draw_sources(fit, variable, by, of, apart = TRUE)
  tables <- lapply(sources, function(source) {
    table <- make(if (is.null(source$by)) source else replace(source, "prefix", ""))
    if (NROW(table) == 0) {
      return(NULL)
    }
    if (!is.null(fit$by) && is.null(by)) table$by <- factor(source$by %||% NA, fit$by$levels)
    if (!is.null(fit[["term_parts"]])) table$of <- source$of
    table
  })
  `rownames<-`(do.call(rbind, tables) %||% data.frame(), NULL)
}

# Covariates with missing values. The designs are made with a typical value in each gap, and with a
# table of how they change with the true one; see src/models/terms/missing_covariates.h.

# A number that enters through a function is interpolated between this many knots.
curve_knots <- 25L
most_grid_values <- 5e7

# For each variable that leaves a gap in the design of the rows `kept`, its `column` and the
# expressions that it enters, as `uses`. A gap that no variable explains is refused later.
find_incomplete <- function(read, kept) {
  uses <- covariate_expressions(read)
  value_of <- evaluator(read$data, environment(read$formula))
  has_gap <- function(values) {
    is.null(values) || (NROW(values) == read$rows && anyNA(without_blanks(take_rows(values, kept))))
  }
  gapped <- Filter(function(expr) has_gap(value_of(expr)), uses)
  names <- rlang::set_names(
    intersect(as.character(unlist(lapply(gapped, all.vars))), read$variables)
  )
  found <- lapply(names, function(name) {
    column <- without_blanks(value_of(as.name(name)))
    is_plain <- is.null(dim(column)) &&
      (is.numeric(column) || !is.object(column) || is.factor(column))
    if (is_plain && anyNA(column[kept])) {
      own <- Filter(function(expr) name %in% all.vars(expr), uses)
      list(column = column, uses = own, typical = typical_value(column[kept], name))
    }
  })
  Filter(length, found)
}

# The expressions whose values make the designs. An offset or a grouping factor must be complete.
covariate_expressions <- function(read) {
  split <- split_summands(rlang::f_rhs(read$formula))
  designs <- c(
    split$rest, lapply(Filter(is_bar_term, split$special), function(term) term[[2]][[2]])
  )
  unique(do.call(c, lapply(designs, function(right) {
    terms <- stats::terms(with_right_side(read$formula, right), data = read$data)
    used <- rowSums(as.matrix(attr(terms, "factors"))) > 0
    if (length(used) > 0) term_exprs(terms, "variables")[used]
  })))
}

is_bar_term <- function(expr) {
  rlang::is_call(expr, "(") && rlang::is_call(expr[[2]], c("|", "||"))
}

typical_value <- function(values, name) {
  seen <- values[!is.na(values)]
  if (length(unique(seen)) < 2) {
    abort_input(
      "The covariate ", quote_names(name), " has fewer than two distinct values. Drop it."
    )
  }
  seen[order(seen, method = "radix")][ceiling(length(seen) / 2)]
}

with_filled_covariates <- function(data, incomplete) {
  for (name in names(incomplete)) {
    column <- incomplete[[name]]$column
    data[[name]] <- replace(column, is.na(column), incomplete[[name]]$typical)
  }
  data
}

# `fixed` and `terms` are what learn_predictor() has found from the filled data of `read`.
incomplete_term <- function(incomplete, fixed, terms, read, kept) {
  frame <- take_frame(variable_columns(read), kept)
  warn_if_missing_codes(
    Filter(is.numeric, lapply(incomplete, function(own) own$column[kept])), "data"
  )
  clusters <- Filter(length, c(
    list(read$unit), lapply(unname(terms), function(term) term$by_line[["level"]])
  ))
  covariates <- lapply(incomplete, function(own) {
    describe_covariate(own, kept, clusters, environment(read$formula))
  })
  recipes <- c(
    list(fixed$recipe), lapply(terms_of_kind(list(terms = terms), "effects"), `[[`, "recipe")
  )
  design_at <- function(rows) do.call(cbind, lapply(recipes, new_design, rows))
  gaps <- vapply(incomplete, function(own) is.na(own$column[kept]), logical(length(kept)))
  grids <- do.call(c, lapply(interacting_sets(names(incomplete), recipes), function(set) {
    pattern_grids(gaps, set, covariates, frame, design_at)
  }))
  sizes <- vapply(grids, function(own) ncol(own$changes), 0)
  by_covariate <- function(field) vapply(covariates, `[[`, numeric(length(kept)), field)
  list(
    kind = "covariates",
    by_line = list(
      id = seq_along(kept), value = by_covariate("value"), unit = by_covariate("unit")
    ),
    covariates = lapply(covariates, `[`, c("knots", "count", "cluster", "gaps", "is_exact")),
    grid = do.call(cbind, lapply(grids, `[[`, "changes")),
    sets = Map(grids, cumsum(sizes) - sizes, f = function(own, before) {
      list(covariates = own$covariates, id = own$lines, first_point = before + own$first_point)
    })
  )
}

# A list of each line's `value`, which for a factor is the number of its level, and of its `unit`;
# the `grid` of the user's values, and for a number their places as `knots`; the `count` of latent
# variables; and the number of the `cluster` within which it is constant, or zero.
describe_covariate <- function(own, kept, clusters, env) {
  values <- own$column[kept]
  seen <- sort(unique(values), method = "radix")
  name <- all.vars(own$uses[[1]])
  use_at <- function(expr, at) evaluator(stats::setNames(list(at), name[1]), env)(expr)
  only_use <- if (length(own$uses) == 1 && length(name) == 1) use_at(own$uses[[1]], values)
  is_discrete <- !is.numeric(values) || length(seen) == 2 ||
    (is.factor(only_use) && length(seen) <= most_numeric_levels)
  found <- if (is_discrete) {
    list(value = match(values, seen), grid = seen, knots = numeric(), count = length(seen) - 1)
  } else {
    # A number that enters through one monotone function, such as log(), is normal on that scale.
    transformed <- only_use[match(seen, values)]
    is_linear <- is.numeric(only_use) && NCOL(only_use) == 1 && all(is.finite(transformed)) &&
      (all(diff(transformed) > 0) || all(diff(transformed) < 0))
    grid <- if (is_linear) {
      range(seen)[order(transformed[c(1, length(seen))])]
    } else {
      unique(stats::quantile(seen, seq(0, 1, length.out = curve_knots), names = FALSE))
    }
    value <- if (is_linear) as.vector(only_use) else values
    knots <- if (is_linear) range(transformed) else grid
    standard <- function(x) (x - mean(value, na.rm = TRUE)) / stats::sd(value, na.rm = TRUE)
    list(value = standard(value), grid = grid, knots = standard(knots), count = 1)
  }
  cluster <- constant_cluster(found$value, clusters)
  c(found, list(
    cluster = cluster, unit = if (cluster > 0) as.integer(clusters[[cluster]]) else seq_along(kept),
    gaps = sum(is.na(values)), is_exact = length(found$knots) < 3
  ))
}

# The number of the coarsest of `clusters` within which the observed `values` are constant, or zero.
constant_cluster <- function(values, clusters) {
  seen <- !is.na(values)
  counts <- vapply(clusters, function(cluster) {
    own <- cluster[seen]
    constant <- anyDuplicated(own) > 0 && all(values[seen] == values[seen][match(own, own)])
    if (constant) length(unique(cluster)) else Inf
  }, 0)
  if (any(is.finite(counts))) which.min(counts) else 0L
}

# The numbers of the covariates `names`, in sets such that no term has members of two.
interacting_sets <- function(names, recipes) {
  labels <- unlist(lapply(recipes, function(recipe) attr(recipe$terms, "term.labels")))
  set <- seq_along(names)
  for (label in labels) {
    joined <- set[names %in% all.vars(str2lang(label))]
    set[set %in% joined] <- joined[1]
  }
  unname(split(seq_along(names), set))
}

# For each pattern of gaps among the covariates of a `set`: those `covariates`, the `lines` that
# have it, the `changes` of their designs at each point of the grid, and each line's `first_point`.
pattern_grids <- function(gaps, set, covariates, frame, design_at) {
  lines <- which(rowSums(gaps[, set, drop = FALSE]) > 0)
  patterns <- apply(gaps[lines, set, drop = FALSE] * 1, 1, paste, collapse = "")
  lapply(unname(split(lines, patterns)), function(own) {
    missing <- set[gaps[own[1], set]]
    grids <- lapply(covariates[missing], `[[`, "grid")
    size <- prod(lengths(grids))
    filled <- design_at(take_frame(frame, own))
    if (size * length(filled) > most_grid_values) {
      abort_input(
        "The covariates ", quote_names(names(grids)), " are missing together in too many rows for ",
        "their interactions to be modelled. Simplify those terms, or drop the rows."
      )
    }
    at <- take_frame(frame, rep(own, each = size))
    points <- expand.grid(lapply(grids, seq_along))
    for (k in seq_along(grids)) at[[names(grids)[k]]] <- rep(grids[[k]][points[[k]]], length(own))
    list(
      covariates = missing, lines = own, first_point = size * (seq_along(own) - 1) + 1,
      changes = unname(t(design_at(at) - filled[rep(seq_along(own), each = size), , drop = FALSE]))
    )
  })
}

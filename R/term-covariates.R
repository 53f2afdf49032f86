# Incomplete covariates, which R/intake-incomplete.R finds. They are a multivariate normal
# regression on the complete ones, with latent variables for factors; see
# src/models/terms/covariate_model.h. Covariates that are constant within the same clusters share
# one such model.
#
# The core takes the `models`, the `covariates`, the `sets` of rows in which the same ones are
# missing, the `grid` of the changes to their designs, and each group's `cells` to record.

covariate_intercept_sd <- 2.5

prepare_covariates <- function(spec, name, groups, whole) {
  term <- whole$terms[[name]]
  lines <- design_lines(groups, name)
  clusters <- vapply(term$covariates, `[[`, 0, "cluster")
  model_of <- match(clusters, unique(clusters))
  units <- apply(lines$unit, 2, function(unit) match(unit, unique(unit)))
  grid <- rotated_grid(term, lines, groups)
  complete <- complete_covariates(spec, term, lines)
  models <- lapply(split(seq_along(clusters), model_of), function(own) {
    covariate_model(
      term$covariates[own], lines$value[, own, drop = FALSE], units[, own[1]], complete, lines,
      groups
    )
  })
  counts <- vapply(term$covariates, `[[`, 0, "count")
  covariates <- Map(
    function(covariate, model, first) {
      c(covariate[c("knots", "count")], model = model, first = first)
    },
    term$covariates, model_of, stats::ave(counts, model_of, FUN = cumsum) - counts + 1
  )
  sets <- lapply(term$sets, function(set) {
    at <- match(set$id, lines$id)
    own <- at[!is.na(at)]
    list(
      covariates = set$covariates, group = lines$group[own], row = lines$line[own],
      units = units[own, set$covariates, drop = FALSE], first_point = set$first_point[!is.na(at)]
    )
  })
  cells <- lapply(groups, imputed_cells, name)
  list(width = sum(lengths(cells)), handle = cpp_missing_covariates(
    list(models = unname(models), covariates = covariates, sets = sets, grid = grid, cells = cells)
  ))
}

# The lines of all the groups' designs that the data have: each one's `id`, `value` and `unit`, its
# `group`, its `line` of that group's design, and its `row` of the table.
design_lines <- function(groups, name) {
  each <- Map(groups, seq_along(groups), f = function(rows, group) {
    own <- rows$terms[[name]]$by_line
    line <- which(!is.na(own$id) & !duplicated(own$id))
    c(lapply(own, take_rows, line), list(
      group = rep(group, length(line)), line = line, row = (line - 1) %% nrow(rows$y) + 1
    ))
  })
  lapply(rlang::set_names(names(each[[1]])), function(field) {
    values <- unname(lapply(each, `[[`, field))
    if (is.matrix(values[[1]])) do.call(rbind, values) else unlist(values)
  })
}

# The grid, with the fixed effects' columns rotated as those of each line's group are.
rotated_grid <- function(term, lines, groups) {
  firsts <- unlist(lapply(term$sets, `[[`, "first_point"))
  ids <- unlist(lapply(term$sets, `[[`, "id"))[findInterval(seq_len(ncol(term$grid)), firsts)]
  group <- lines$group[match(ids, lines$id)]
  grid <- term$grid
  for (g in seq_along(groups)) {
    fixed <- seq_len(nrow(groups[[g]]$rotation))
    points <- which(group == g)
    grid[fixed, points] <- crossprod(groups[[g]]$rotation, grid[fixed, points, drop = FALSE])
  }
  grid
}

# The columns of the design that have no gap, and the groups' indicators, for each of the `lines`.
complete_covariates <- function(spec, term, lines) {
  x <- spec$data$x
  unchanged <- rowSums(term$grid[seq_len(ncol(x)), , drop = FALSE] != 0) == 0
  own <- match(lines$id, terms_of_kind(spec$data, "covariates")[[1]]$by_line$id)
  cbind(x[own, unchanged, drop = FALSE], outer(lines$group, seq_len(max(lines$group)), "=="))
}

# `values` has a column for each of the `covariates`, and `unit` numbers each line's unit.
covariate_model <- function(covariates, values, unit, complete, lines, groups) {
  by_unit <- apply(
    values, 2, function(own) own[!is.na(own)][match(seq_len(max(unit)), unit[!is.na(own)])]
  )
  limits <- Map(latent_limits, covariates, asplit(matrix(by_unit, max(unit)), 2))
  joined <- function(field) do.call(cbind, unname(lapply(limits, `[[`, field)))
  lower <- joined("lower")
  upper <- joined("upper")
  x <- principal_design(rowsum(complete, unit) / tabulate(unit))
  precision <- c(covariate_intercept_sd^-2, rep(1, ncol(x) - 1))
  sizes <- vapply(groups, function(rows) nrow(rows$y), 0)
  row <- (cumsum(sizes) - sizes)[lines$group] + lines$row
  row_block <- if (covariates[[1]]$cluster > 0) {
    # A row that has no line repeats the one before it.
    unit[match(cummax(seq_len(sum(sizes)) * (seq_len(sum(sizes)) %in% row)), row)]
  } else {
    gapped_blocks(groups, row[rowSums(is.na(values)) > 0], sum(sizes))
  }
  list(
    y = pmin(pmax(0 * is.finite(lower), lower + (upper > lower) / 2), upper - (upper > lower) / 2),
    lower = lower, upper = upper, is_missing = joined("is_missing"), x = x, shared = FALSE,
    coef_precision = rep(precision, ncol(lower)), least_squares = numeric(ncol(x) * ncol(lower)),
    prior = covariate_matrix_prior(ncol(lower)), block_count = max(row_block),
    unit_block = row_block[row[match(seq_len(max(unit)), unit)]],
    row_block = unname(split(row_block, rep(seq_along(sizes), sizes)))
  )
}

# Units that share a row of the table are judged together, so each of the `count` rows is a block.
# But a row that depends on one of the `gapped` is in the block of the row before it.
gapped_blocks <- function(groups, gapped, count) {
  rows <- seq_len(count)
  last_gapped <- c(-Inf, cummax(ifelse(rows %in% gapped, rows, -Inf)))[rows]
  cumsum(rows - last_gapped > (unlist(lapply(groups, `[[`, "lagged_rows")) %||% 0))
}

# What each unit's `value` shows of the covariate's variables. Level k of a factor has the first
# k - 1 negative and the next positive, and says nothing of the rest.
latent_limits <- function(covariate, value) {
  value <- as.vector(value)
  place <- outer(value, seq_len(covariate$count), "-")
  is_missing <- is.na(place)
  limits <- if (length(covariate$knots) > 0) {
    list(lower = cbind(value), upper = cbind(value))
  } else {
    list(lower = ifelse(place == 0, 0, -Inf), upper = ifelse(place > 0, 0, Inf))
  }
  limits$lower[is_missing] <- -Inf
  limits$upper[is_missing] <- Inf
  c(limits, list(is_missing = is_missing * 1))
}

# An intercept, and the principal components of `x` with variances of one.
principal_design <- function(x) {
  varying <- apply(x, 2, function(column) diff(range(column)) > 1e-10 * max(abs(column)))
  if (!any(varying)) {
    return(matrix(1, nrow(x)))
  }
  parts <- svd(scale(x[, varying, drop = FALSE]), nv = 0)
  cbind(1, sqrt(nrow(x)) * parts$u[, parts$d > 1e-7 * parts$d[1], drop = FALSE])
}

# The variables are standardised. Each residual variance is inverse gamma (1, 0.1) a priori.
covariate_matrix_prior <- function(order) {
  if (order == 1) {
    return(cpp_with_free_scales(cpp_single_variable(), list(shape = 1, rate = 0.1)))
  }
  variables <- c(new_variables(order), freedom = Inf)
  prepare_prior(prior_inverse_wishart(2, diag(0.2, order)), variables)$handle
}

# The cells of the table of `rows` whose predictor has a missing covariate, in the data's order.
imputed_cells <- function(rows, name) {
  own <- rows$terms[[name]]$by_line
  gapped <- which(!is.na(own$id) & !duplicated(own$id) & rowSums(is.na(own$value)) > 0)
  gapped <- gapped[order(own$id[gapped])]
  as.vector(outer(gapped, seq(0L, length(rows$y) - 1L, length(own$id)), "+"))
}

# The draws "imputed" have what the missing covariates add to the predictor of the filled design. A
# row with no response was not fitted, so it has none.
covariates_predictor <- function(fit, rows, name, chosen, seed) {
  fitted <- drop_empty_rows(fit$data)
  cells <- imputed_cells(fitted, name)
  ids <- rep_len(fitted$terms[[name]]$by_line$id, length(fitted$y))[cells]
  draws <- chosen_columns(family_columns(fit, "imputed"), chosen)
  own <- rows$terms[[name]]$by_line
  function(j) {
    lines <- variable_lines(rows, j)
    of_variable <- which(col(fitted$y)[cells] == j)
    added <- draws[of_variable[match(own$id[lines], ids[of_variable])], , drop = FALSE]
    added[rowSums(is.na(own$value[lines, , drop = FALSE])) == 0 | is.na(own$id[lines]), ] <- 0
    added
  }
}

describe_covariates <- function(fit, name) {
  covariates <- fit$data$terms[[name]]$covariates
  gaps <- sprintf("%s (%d)", names(covariates), vapply(covariates, `[[`, 0L, "gaps"))
  curved <- names(Filter(function(covariate) !covariate$is_exact, covariates))
  format_note(
    "Missing values of the ", ngettext(length(gaps), "covariate ", "covariates "), toString(gaps),
    " are modelled as missing at random, and no row is dropped.",
    if (length(curved) > 0) {
      paste0(" At those values, functions of ", toString(curved), " are approximate: interpolated.")
    }
  )
}

register_term(
  "covariates",
  residuals = function(term, left) {
    left$y[rowSums(is.na(term$by_line$value)) > 0, ] <- NA
    left
  },
  prepare = prepare_covariates, predictor = covariates_predictor, describe = describe_covariates
)

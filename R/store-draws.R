# The families of a fit's draws, whether stored or derived from its matrices.

matrix_families <- c("cor", "pcor", "pac", "edge", "cov", "precision")

# The labels or the rotation of the first three differ from draw to draw. The others are kept for
# predictions.
unaligned_families <- c(
  "group", "block", "loading", "imputed", "unit_lag", "early_lag", "early_cov"
)

# The stored matrices from which a family is derived. A prior with common factors keeps its graph in
# a matrix of its own, the precision of the residuals.
matrices_of <- function(fit, family) {
  graph <- fit$named_matrices$graph
  if (is.null(graph) || !family %in% c("edge", "pcor")) {
    return(fit$matrices)
  }
  c(list(encoding = "precision"), graph)
}

default_families <- function(fit) {
  stored <- union(names(fit$draws), if (stores_covariance(fit)) "sd")
  margins <- intersect(margin_families(fit), stored)
  stored <- setdiff(stored, margins)
  margins <- Filter(function(family) length(family_members(fit, family)) > 0, margins)
  counted <- !is.null(fit$prior$graph) || selects_edges(fit$prior)
  c(
    margins, if (fit$variables$p > 1) "cor", if (counted) "n_edges",
    setdiff(stored, unaligned_families)
  )
}

margin_families <- function(fit) {
  own <- lapply(find_margins(unique(fit$margins)), function(margin) names(margin$terms(1:3)))
  union(c("coef", "cutpoint", "sd", "df"), unlist(own))
}

# The PACs that the prior does not fix at zero, by rising lag.
pac_members <- function(fit) {
  p <- fit$variables$p
  cells <- which(upper.tri(diag(p)))
  lags <- (cells - 1) %/% p - (cells - 1) %% p
  name_cells("pac", cells[order(lags)][sort(lags) <= (fit$prior$max_lag %||% Inf)], p)
}

# The positions of a family's members, in its stored columns or in a p x p matrix, named by them.
family_members <- function(fit, family) {
  p <- fit$variables$p
  if (family %in% matrix_families) {
    scaled <- family %in% c("cov", "precision")
    return(name_cells(family, which(upper.tri(diag(p), diag = scaled)), p))
  }
  of_margins <- family %in% margin_families(fit)
  columns <- if (family == "coef") {
    regressed <- if (fit$data$shared) TRUE else margins_have(fit, "has_predictor")
    which(rep(regressed, each = ncol(fit$data$x)))
  } else if (family == "sd" && is.null(fit$margins)) {
    seq_len(p)
  } else if (of_margins && !(family == "df" && row_scale_of(fit)$has_df)) {
    terms <- free_margin_terms(fit)
    as.integer(terms$column[terms$family == family])
  } else {
    seq_len(ncol(fit$draws[[family]]) %||% 1L)
  }
  scalar <- length(columns) == 1 && !of_margins
  rlang::set_names(columns, if (scalar) family else sprintf("%s[%d]", family, columns))
}

name_cells <- function(family, cells, p) {
  ends <- arrayInd(as.integer(cells), as.integer(c(p, p)))
  halves <- list(sprintf("%s[%d,", family, seq_len(p)), sprintf("%d]", seq_len(p)))
  rlang::set_names(cells, paste0(halves[[1]][ends[, 1]], halves[[2]][ends[, 2]]))
}

# A row per draw, chain after chain, and a column for each of `members`.
family_draws <- function(fit, family, members = family_members(fit, family), threads = 1L) {
  values <- bare_family_draws(fit, family, members, threads)
  dimnames(values) <- list(NULL, names(members))
  values
}

# Naming the columns costs a copy of them all.
bare_family_draws <- function(fit, family, members, threads) {
  p <- fit$variables$p
  derive <- function(family, cells) {
    matrices <- matrices_of(fit, family)
    with_core_errors(cpp_matrix_draws(matrices, family, scale_columns(fit), cells, threads))
  }
  if (family %in% matrix_families) {
    derive(if (family == "precision") "inverse_cov" else family, members)
  } else if (family == "same_block") {
    ends <- arrayInd(members, c(p, p))
    (fit$draws$block[, ends[, 1], drop = FALSE] == fit$draws$block[, ends[, 2], drop = FALSE]) * 1
  } else if (family == "n_edges") {
    cbind(as.double(edge_counts(fit)))
  } else if (family == "sd" && is.null(fit$draws$sd)) {
    sqrt(derive("cov", (members - 1L) * (p + 1L) + 1L))
  } else {
    values <- fit$draws[[family]]
    is_whole <- identical(unname(members), seq_len(ncol(values)))
    if (is_whole) values else values[, members, drop = FALSE]
  }
}

check_draw_names <- function(variable) {
  if (!is.character(variable) || length(variable) == 0 || anyNA(variable)) {
    abort_value("variable", "names such as \"cor\" or \"cor[1,2]\"", variable)
  }
  variable
}

select_draws <- function(fit, variable) {
  check_draw_names(variable)
  variable <- gsub(" ", "", variable, fixed = TRUE)
  families <- sub("\\[.*", "", variable)
  known <- union(default_families(fit), c(matrix_families, "n_edges", names(fit$draws)))
  if (!all(families %in% known)) {
    abort_input(
      "This fit has no draws of ", quote_names(setdiff(families, known)), ". It has ",
      quote_names(known, most = Inf), "."
    )
  }
  do.call(cbind, lapply(unique(families), function(family) {
    members <- family_members(fit, family)
    wanted <- unique(variable[families == family])
    absent <- setdiff(wanted, c(family, names(members)))
    if (length(absent) > 0) {
      abort_input(
        "This fit has no draws of ", quote_names(absent), ". That family has ",
        quote_names(names(members), most = 3L), "."
      )
    }
    family_draws(fit, family, if (family %in% wanted) members else members[wanted])
  }))
}

# The factors that take the stored matrices to the covariance, with a column per draw.
scale_columns <- function(fit) {
  sd <- fit$draws[["sd"]] %||% fit$draws[["sigma"]]
  if (is.null(sd)) matrix(1, fit$variables$p, draw_count(fit)) else t(sd)
}

coefficient_columns <- function(fit) {
  family_columns(fit, "coef")
}

# A column per draw, and no row if the fit lacks the family.
family_columns <- function(fit, family) {
  if (is.null(fit$draws[[family]])) matrix(0, 0, draw_count(fit)) else t(fit$draws[[family]])
}

# The `chosen` columns of `draws`, or if that is NULL their mean.
chosen_columns <- function(draws, chosen) {
  if (is.null(chosen)) cbind(rowMeans(draws)) else draws[, chosen, drop = FALSE]
}

stored_mean <- function(fit, family) {
  with_core_errors(cpp_matrix_mean(matrices_of(fit, family), family, scale_columns(fit)))
}

#' Print and summarise a fit
#'
#' `print()` names the model and the prior, and says whether the chains have converged. `summary()`
#' adds the margins' parameters and the strongest partial correlations.
#'
#' @param x,object A [fit][corbayes_fit], or for `print()` also its summary.
#' @param level A number between 0 and 1: the probability of the central intervals.
#' @param digits A whole number of significant digits.
#' @param pairs A whole number: how many pairs of variables to print.
#' @param ... Must be empty for `summary()`; `print()` ignores them.
#' @return `print()` returns its argument invisibly. `summary()` returns a list of
#'   * `parameters`: a data frame of each coefficient, scale, degrees of freedom and
#'     hyperparameter, with its posterior mean, standard deviation and interval;
#'   * `pairs`: a data frame of each pair of variables, with its edge probability and the posterior
#'     means of its correlation and partial correlation, the strongest partial correlation first.
#'     Under a prior on partial autocorrelations, it has those in place of partial correlations;
#'   * `diagnostics`: a data frame of R-hat and the bulk effective sample size of each
#'     quantity, of which [convergence()] has more;
#'   * `converged`: `TRUE` if the fit passed its checks.
#' @examples
#' fit <- fit_gaussian(swiss, seed = 1)
#' fit
#' summary(fit)
#' head(summary(fit, level = 0.9)$parameters)
#' @export
summary.corbayes_fit <- function(object, level = 0.95, ...) {
  check_no_dots(..., known = "level")
  object$diagnostics[c("table", "modes")] <- fit_diagnostics(object)[c("table", "modes")]
  structure(
    list(
      header = format(object),
      parameters = parameter_table(object, check_probability(level, "level")),
      pairs = pair_table(object),
      diagnostics = brief_diagnostics(object),
      converged = is_converged(object)
    ),
    class = "corbayes_summary"
  )
}

#' @rdname summary.corbayes_fit
#' @export
print.corbayes_summary <- function(x, digits = 3, pairs = 10, ...) {
  pairs <- min(check_count(pairs, "pairs"), nrow(x$pairs))
  writeLines(x$header)
  digits <- check_count(digits, "digits")
  common <- is.na(x$parameters$variable)
  if (any(common)) {
    cat("\nParameters common to the variables:\n")
    shown <- x$parameters[common, c("mean", "sd", "lower", "upper")]
    print(`rownames<-`(as.matrix(shown), x$parameters$term[common]), digits = digits)
  }
  if (!all(common)) {
    cat("\nMargins, as posterior mean (standard deviation):\n")
    print(margin_grid(x$parameters[!common, ], digits), quote = FALSE, right = TRUE)
  }
  kind <- if (names(x$pairs)[5] == "pac") "autocorrelations" else "correlations"
  cat("\nStrongest partial ", kind, " (", pairs, " of ", nrow(x$pairs), " pairs):\n", sep = "")
  shown <- utils::head(x$pairs, pairs)
  shown[3:5] <- round(shown[3:5], digits)
  print(shown, row.names = FALSE)
  invisible(x)
}

parameter_table <- function(fit, level) {
  families <- setdiff(default_families(fit), c("cor", "n_edges", "log_det", "volatility"))
  tables <- lapply(families, function(family) {
    members <- family_members(fit, family)
    data.frame(
      name = names(members), family = family, parameter_labels(fit, family, members),
      summarise_columns(family_draws(fit, family, members), level), row.names = NULL
    )
  })
  do.call(rbind, tables) %||% data.frame()
}

summarise_columns <- function(values, level) {
  limits <- apply(values, 2, stats::quantile, (1 + c(-1, 1) * level) / 2, na.rm = TRUE)
  data.frame(
    mean = colMeans(values, na.rm = TRUE), sd = apply(values, 2, stats::sd, na.rm = TRUE),
    lower = limits[1, ], upper = limits[2, ], row.names = NULL
  )
}

# The variable that each member belongs to, if just one, and what it is called there.
parameter_labels <- function(fit, family, members) {
  names <- fit$variables$names
  owners <- if (isTRUE(fit$data$shared)) NA_character_ else names
  terms <- colnames(fit$data$x)
  if (family == "coef") {
    data.frame(variable = rep(owners, each = length(terms)), term = terms)[members, ]
  } else if (family == "cutpoint") {
    cuts <- lapply(seq_along(fit$data$coding), function(j) {
      levels <- level_names(fit, j)
      paste(utils::head(levels, -1), levels[-1], sep = "|")[-1]
    })
    data.frame(variable = rep(owners, lengths(cuts)), term = unlist(cuts))
  } else if (family == "sd" || (family == "df" && any(fit$margins == "t"))) {
    data.frame(variable = names[members], term = family)
  } else {
    data.frame(variable = NA_character_, term = sub("^df.*", "df", names(members)))
  }
}

pair_table <- function(fit) {
  cor <- cor_matrix(fit)
  cells <- which(upper.tri(cor), arr.ind = TRUE)
  pairs <- data.frame(
    from = fit$variables$names[cells[, 1]], to = fit$variables$names[cells[, 2]],
    probability = inclusion_probs(fit)[cells], cor = cor[cells]
  )
  partial <- if (fit$matrices$encoding == "pac") "pac" else "pcor"
  pairs[[partial]] <- matrix_mean(fit, partial)[cells]
  pairs <- pairs[order(-abs(pairs[[partial]])), ]
  rownames(pairs) <- NULL
  pairs
}

# A row per variable and a column per term.
margin_grid <- function(parameters, digits) {
  rounded <- function(x, digits) vapply(signif(x, digits), format, character(1), digits = digits)
  variables <- unique(parameters$variable)
  keys <- paste(parameters$family, parameters$term)
  grid <- matrix(
    "", length(variables), length(unique(keys)),
    dimnames = list(variables, parameters$term[!duplicated(keys)])
  )
  cells <- cbind(match(parameters$variable, variables), match(keys, unique(keys)))
  grid[cells] <- paste0(rounded(parameters$mean, digits), " (", rounded(parameters$sd, 2), ")")
  grid
}

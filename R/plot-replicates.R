#' Check a fit against its own predictions
#'
#' Compares the data with replicates from the posterior predictive distribution, which are missing
#' where the data are.
#'
#' | `type` | Plot |
#' | --- | --- |
#' | `"margins"` | a panel for each variable: densities, or the shares of a few values |
#' | `"cor"` | each pair's rank correlation, against its 90% interval in the replicates |
#' | `"dens_overlay"`, `"bars"`, `"stat"`, ... | that `ppc_*()` plot of bayesplot, as in brms |
#'
#' Other objects are passed to bayesplot's `pp_check()`, which takes these fits too.
#'
#' @param object A [fit][corbayes_fit] to rows of data.
#' @param type A string, from the table.
#' @param ndraws A whole number of replicates. `NULL` is 30 where each is drawn, 1,000 where they
#'   are weighted, and otherwise 200.
#' @param resp A character vector of the variables to show. `NULL` is all, or for `"margins"` the
#'   first 25. A plot of bayesplot pools them.
#' @param ... Other arguments of bayesplot's plot. A `group` or an `x` is the name of a column of
#'   the data, or has a value for each of its rows. The `"loo_*"` plots get their weights from
#'   [log_lik()], and so leave out a whole row or unit at a time.
#' @inheritParams posterior_predict.corbayes_fit
#' @inheritParams cor_matrix
#' @return A ggplot object.
#' @examples
#' fit <- fit_gaussian(airquality[1:4], seed = 1)
#' pp_check(fit)
#' pp_check(fit, "cor")
#' @export
pp_check <- function(object, ...) {
  if (inherits(object, "corbayes_fit")) {
    return(pp_check.corbayes_fit(object, ...))
  }
  require_package("bayesplot", "`pp_check()` of anything but a fit of corbayes")
  bayesplot::pp_check(object, ...)
}

#' @rdname pp_check
#' @exportS3Method bayesplot::pp_check
pp_check.corbayes_fit <- function(object, type = "margins", ndraws = NULL, resp = NULL, ...,
                                  seed = NULL, by = NULL) {
  object <- chosen_group(object, by)
  if (!is.null(by)) object$data$source <- group_source(object$data$source, by)
  rows <- c(require_rows(object, "pp_check"), fitted = TRUE)
  if (!rlang::is_string(type)) abort_value("type", "a string such as \"margins\"", type)
  # Where a point of the likelihood is a whole unit, the checks that leave one out predict a new
  # one.
  rows <- with_chosen_effects(rows, known = is.null(rows[["unit"]]) || !startsWith(type, "loo_"))
  columns <- response_columns(object, resp)
  if (is.null(resp) && type == "margins") columns <- utils::head(columns, 25)
  y <- decoded(object, rows$y) + (rows$offset %||% 0)
  replicate <- function(chosen) {
    with_offset(predictive_draws(object, rows, NULL, seed, chosen), rows)
  }
  if (!type %in% c("margins", "cor")) {
    cells <- observed_cells(object, columns)
    of_cells <- function(chosen) {
      matrix(replicate(chosen), length(chosen))[, cells$cell, drop = FALSE]
    }
    return(bayesplot_check(type, object, y[cells$cell], cells, of_cells, ndraws, ...))
  }
  check_no_dots(..., known = c("ndraws", "resp", "seed", "by"))
  y <- `colnames<-`(y, object$variables$names)[, columns, drop = FALSE]
  draws <- replicate(spaced_draws(object, ndraws %||% check_draw_count(type), length(rows$y)))
  draws <- draws[, , columns, drop = FALSE]
  draws[rep(is.na(y), each = nrow(draws))] <- NA
  if (type == "cor") {
    return(correlation_check(y, draws))
  }
  margins_check(y, draws, margins_have(object, "is_continuous")[columns])
}

check_draw_count <- function(type) {
  switch(type, hist = , boxplot = , freqpoly = , dens = , scatter = 8,
    if (grepl("margins|overlay", type)) 30 else 200
  )
}

margins_check <- function(y, draws, continuous) {
  curves <- do.call(rbind, lapply(seq_len(ncol(y)), function(j) {
    seen <- !is.na(y[, j])
    tables <- rbind(y[seen, j], matrix(draws[, seen, j], nrow(draws)))
    data.frame(variable = colnames(y)[j], margin_curves(tables, continuous[j]))
  }))
  curves$variable <- factor(curves$variable, colnames(y))
  curves$source <- ifelse(curves$table == 1, "Data", "Replicates")
  data <- curves[curves$table == 1, ]
  ggplot2::ggplot(
    curves, ggplot2::aes(.data$value, .data$height, group = .data$table, colour = .data$source)
  ) +
    ggplot2::geom_line(data = curves[curves$table > 1, ], linewidth = 0.25, alpha = 0.6) +
    ggplot2::geom_line(data = data, linewidth = 0.7) +
    ggplot2::geom_point(data = data[data$discrete, ], size = 1.2, show.legend = FALSE) +
    ggplot2::facet_wrap(ggplot2::vars(.data$variable), scales = "free") +
    ggplot2::scale_colour_manual(values = c(Data = "#003F6B", Replicates = "#56B4E9")) +
    ggplot2::expand_limits(y = 0) +
    ggplot2::labs(x = NULL, y = "Density, or share", colour = NULL) +
    plot_theme() +
    ggplot2::theme(legend.position = "bottom", axis.text = ggplot2::element_text(size = 7))
}

# The first row of `tables` is the data, whose range and bandwidth serve for all.
margin_curves <- function(tables, continuous) {
  values <- sort(unique(as.vector(tables)))
  discrete <- !continuous && length(values) <= 40
  if (discrete) {
    heights <- apply(tables, 1, function(own) tabulate(match(own, values), length(values)))
    heights <- heights / ncol(tables)
  } else {
    width <- stats::bw.nrd0(rep_len(tables[1, ], max(2, ncol(tables))))
    ends <- range(tables[1, ], stats::quantile(tables, c(0.005, 0.995))) + c(-2, 2) * width
    values <- seq(ends[1], ends[2], length.out = 128)
    heights <- apply(tables, 1, function(own) {
      stats::density(own, width, n = 128, from = ends[1], to = ends[2])$y
    })
  }
  data.frame(
    table = rep(seq_len(nrow(tables)), each = length(values)), value = values,
    height = as.vector(heights), discrete
  )
}

correlation_check <- function(y, draws) {
  if (ncol(y) < 2) abort_input("The type \"cor\" needs at least two variables in `resp`.")
  correlations <- function(table) {
    ranks <- apply(table, 2, rank, "keep")
    use <- if (anyNA(table)) "pairwise.complete.obs" else "everything"
    suppressWarnings(stats::cor(ranks, use = use))[upper.tri(diag(ncol(y)))]
  }
  replicates <- t(matrix(apply(draws, 1, correlations), ncol = nrow(draws)))
  limits <- summarise_columns(replicates, 0.9)[c("mean", "lower", "upper")]
  pairs <- stats::na.omit(data.frame(data = correlations(y), limits))
  outside <- pairs$data < pairs$lower | pairs$data > pairs$upper
  pairs$place <- ifelse(outside, "Outside", "Inside")
  ggplot2::ggplot(pairs, ggplot2::aes(.data$data, .data$mean, colour = .data$place)) +
    ggplot2::geom_abline(colour = "grey50") +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$lower, ymax = .data$upper), alpha = 0.5) +
    ggplot2::geom_point(size = 1) +
    ggplot2::scale_colour_manual(values = c(Inside = "#0072B2", Outside = "#E69F00")) +
    ggplot2::labs(
      x = "Rank correlation in the data", y = "In the replicates, with 90% interval", colour = NULL,
      subtitle = sprintf("%d of %d pairs are outside their intervals", sum(outside), nrow(pairs))
    ) +
    plot_theme()
}

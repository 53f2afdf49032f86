#' Plan the size of a network study
#'
#' What would a study of `n` rows find? Each replicate takes one posterior draw of a pilot fit as
#' the truth, simulates the study, fits it as the pilot was fitted, and compares its [edge_table()]
#' with that truth. So the answer allows for all that the pilot leaves uncertain.
#'
#' A study has the pilot's margins. Its rows take their covariates, groups and missing values from
#' the pilot's rows, each used about equally often. With groups, `n` is their total, and their edges
#' are counted together. A replicate has the same truth at every `n`.
#'
#' The work is a fit for each `n` and replicate. Under a [future plan][parallel_runs] those run on
#' its workers, with the same results.
#'
#' @param fit A [fit][corbayes_fit] with a search over graphs, such as that of [fit_network()], to
#'   independent rows or to their covariance matrix.
#' @param n A vector of whole numbers: the sample sizes.
#' @param replicates A whole number of studies at each size.
#' @param ... For `plan_network()`, [settings of the chains][chain_settings] in place of those of
#'   the fit. For `plot()`, it must be empty.
#' @param seed A whole number, or `NULL` for the fit's.
#' @param progress `TRUE` to show a progress bar, or `FALSE`.
#' @inheritParams edge_table
#' @return A data frame with a row for each `n`, and the means over the replicates of
#'   * `sensitivity`: the share of the true edges that are called `"present"`;
#'   * `specificity`: the share of the other pairs that are not;
#'   * `undecided`: the share of all the pairs with that verdict;
#'   * `correlation`: that of the estimated partial correlations with the true ones.
#'
#'   A replicate counts only where it has a value: one without true edges has no sensitivity. The
#'   attribute `"replicates"` has each one's row, and whether its fit `converged`. `plot()` shows
#'   the means with the central 80% of the replicates, as a ggplot object.
#' @family network results
#' @examples
#' pilot <- fit_network(swiss[c("Fertility", "Agriculture", "Education", "Catholic")], seed = 1)
#' plan <- plan_network(pilot, n = c(50, 200), replicates = 3)
#' plan
#' plot(plan)
#' @export
plan_network <- function(fit, n, replicates = 20, ..., evidence = 10, seed = NULL,
                         progress = interactive()) {
  pilot <- check_pilot(fit)
  if (!is.numeric(n) || length(n) == 0) abort_value("n", "a vector of sample sizes", n)
  n <- unique(vapply(n, check_count, integer(1), "n", least = 3L))
  replicates <- check_count(replicates, "replicates")
  seed <- check_seed(seed %||% pilot$settings$seed)
  settings <- replace(like_settings(pilot, ...), "progress", FALSE)
  if (!is.null(settings$checkpoint)) abort_input("`plan_network()` takes no `checkpoint`.")

  studies <- expand.grid(n = n, replicate = seq_len(replicates))
  draws <- spaced_draws(pilot, replicates)[studies$replicate]
  seeds <- with_r_seed(seed, sample.int(.Machine$integer.max, replicates))[studies$replicate]
  found <- run_studies(
    Map(list, n = studies$n, draw = draws, seed = bitwXor(seeds, studies$n)),
    pilot, settings, check_evidence(evidence), check_flag(progress, "progress")
  )
  studies <- data.frame(studies, do.call(rbind, found))
  if (!all(studies$converged)) {
    warn_input(
      "convergence", "The chains have not converged in ", sum(!studies$converged), " of the ",
      nrow(studies), " simulated studies. Give a larger `effort`, or more `draws`."
    )
  }
  means <- lapply(studies[names(plan_titles)], function(values) {
    vapply(n, function(size) mean(values[studies$n == size], na.rm = TRUE), numeric(1))
  })
  structure(data.frame(n, means), replicates = studies, class = c("corbayes_plan", "data.frame"))
}

plan_titles <- c(
  sensitivity = "Sensitivity", specificity = "Specificity", undecided = "Undecided",
  correlation = "Correlation"
)

check_pilot <- function(fit) {
  fit <- check_fit_has_data(fit, "plan_network")
  if (!is.null(fit$data[["terms"]]) || fit$data$shared || is_in_time(fit)) {
    abort_undefined(
      "`plan_network()` simulates independent rows with complete covariates. It takes no random ",
      "effects, offsets, long data or series."
    )
  }
  require_graph(fit, "plan_network")
  if (!searches_graph(fit$prior)) abort_undefined("`fit` has a prior with only one graph.")
  fit
}

# A list with the result of score_study() for each of the `studies`.
run_studies <- function(studies, pilot, settings, evidence, progress) {
  bar <- if (progress) cli::cli_progress_bar("Simulating studies", total = length(studies))
  found <- vector("list", length(studies))
  receive <- function(number, result, ...) {
    found[[number]] <<- result
    if (progress) cli::cli_progress_update(id = bar)
  }
  if (has_workers()) {
    # The workers need the formula's presence alone, as the rows have their design.
    arguments <- list(portable(pilot), replace(settings, "threads", 1L), evidence)
    stream_from_workers(studies, score_study, arguments, receive)
  } else {
    for (k in seq_along(studies)) receive(k, score_study(studies[[k]], pilot, settings, evidence))
  }
  found
}

score_study <- function(study, pilot, settings, evidence) {
  refit <- withCallingHandlers(
    unremembered(without_convergence_warning(
      sample_fit(simulated_study(pilot, study), replace(settings, "seed", study$seed))
    )),
    corbayes_input_error = function(error) {
      abort_input(
        "A simulated study of ", study$n, " rows cannot be fitted, so give a larger `n`. ",
        conditionMessage(error)
      )
    }
  )
  cells <- all_pairs(pilot)$cell
  over_groups <- function(fit, use) unlist(lapply(group_fits(fit), use), use.names = FALSE)
  truth <- over_groups(pilot, function(own) {
    cell_draws(with_spaced_draws(own, 1, study$draw), "pcor", cells)
  })
  estimate <- over_groups(refit, function(own) pcor_matrix(own)[cells])
  verdict <- over_groups(refit, function(own) edge_evidence(own, evidence)$verdict)
  data.frame(
    sensitivity = mean(verdict[truth != 0] == "present"),
    specificity = mean(verdict[truth == 0] != "present"),
    undecided = mean(verdict == "undecided"),
    correlation = suppressWarnings(stats::cor(estimate, truth)), converged = is_converged(refit)
  )
}

# The specification of a fit to new data, which are simulated under one of the pilot's draws.
simulated_study <- function(pilot, study) {
  spec <- fit_specification(pilot)
  spec$scales <- NULL
  spec$data <- with_r_seed(study$seed, {
    if (is.null(pilot$data$y)) simulated_scatter(pilot, study) else simulated_rows(pilot, study)
  })
  spec
}

simulated_scatter <- function(pilot, study) {
  covariance <- whole_matrices(with_spaced_draws(pilot, 1, study$draw), "cov")[1, , ]
  # A sample's mean takes one degree of freedom.
  freedom <- study$n - !is.null(pilot$data$sample_size)
  errors <- matrix(stats::rnorm(freedom * ncol(covariance)), freedom) %*% chol(covariance)
  intake(scatter_stats(crossprod(errors), freedom))
}

simulated_rows <- function(pilot, study) {
  points <- scored_points(pilot)
  groups <- pilot$data$group[points] %||% integer(length(points))
  shuffled <- points[order(groups, stats::runif(length(points)))]
  rows <- data_of_units(
    pilot$data, shuffled[ceiling((seq_len(study$n) - 0.5) / study$n * length(points))]
  )
  values <- predictive_draws(pilot, rows, 1, study$seed, study$draw)
  rows$y[] <- ifelse(is.na(rows$y), NA, encoded(pilot, matrix(values, study$n)))
  with_own_levels(rows)
}

#' @rdname plan_network
#' @param x The result of `plan_network()`.
#' @export
plot.corbayes_plan <- function(x, ...) {
  check_no_dots(..., known = character())
  studies <- attr(x, "replicates")
  measures <- intersect(names(plan_titles), names(x))
  table <- do.call(rbind, lapply(measures, function(measure) {
    limits <- vapply(x$n, function(n) {
      stats::quantile(as.double(studies[studies$n == n, measure]), c(0.1, 0.9), na.rm = TRUE)
    }, numeric(2))
    data.frame(n = x$n, measure, mean = x[[measure]], lower = limits[1, ], upper = limits[2, ])
  }))
  table$measure <- factor(table$measure, names(plan_titles), plan_titles)
  plot <- ggplot2::ggplot(table, ggplot2::aes(.data$n, .data$mean)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = .data$lower, ymax = .data$upper),
      colour = "grey60", na.rm = TRUE
    ) +
    (if (nrow(x) > 1) ggplot2::geom_line(colour = kind_colours[1], na.rm = TRUE)) +
    ggplot2::geom_point(colour = kind_colours[1], na.rm = TRUE) +
    ggplot2::scale_x_log10(breaks = x$n, guide = ggplot2::guide_axis(check.overlap = TRUE)) +
    ggplot2::expand_limits(y = c(0, 1)) +
    ggplot2::facet_wrap(ggplot2::vars(.data$measure), ncol = 2) +
    ggplot2::labs(x = "Sample size", y = "Mean, and 80% of studies") +
    plot_theme() +
    ggplot2::theme(panel.spacing = ggplot2::unit(14, "pt"))
  with_fitted_text(plot)
}

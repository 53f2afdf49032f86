# The log predictive density of new rows, with its Monte Carlo error.

least_effective_draws <- 100
most_score_error <- 0.5

# A data frame with a row for each point: its `log_density`, the `mcse` of that, whether a few
# draws `dominated` their mean, and whether the result is `reliable`.
predictive_densities <- function(fit, rows) {
  if (is.null(rows[["unit"]])) {
    by_batch_of_units(fit, rows, function(rows) batch_densities(fit, rows))
  } else {
    batch_densities(fit, rows)
  }
}

batch_densities <- function(fit, rows) {
  densities <- row_densities(fit, rows, pointwise = TRUE, unused = TRUE)
  found <- data.frame(
    log_density = unname(densities$by_row), mean_density_errors(densities$pointwise)
  )
  found$reliable <- !found$dominated
  wanted <- if (has_row_path(fit, rows)) which(found$dominated)
  bar <- if (interactive() && length(wanted) > 0) {
    cli::cli_progress_bar("Scoring", total = length(wanted))
  }
  for (unit in wanted) {
    variance <- stats::var(densities$pointwise[unit, ])
    along <- path_density(fit, grouped_unit_rows(rows, unit), variance)
    along$reliable <- along$mcse <= most_score_error
    found[unit, names(along)] <- along
    if (!is.null(bar)) cli::cli_progress_update(id = bar)
  }
  found
}

grouped_unit_rows <- function(rows, units) {
  replace(unit_rows(rows, units), "group", list(rows$group[units]))
}

# `pointwise` has a row of log densities for each point, and a column for each draw. The error of
# the log of their mean is the mean's relative error, from the means of 20 batches of draws.
mean_density_errors <- function(pointwise) {
  draws <- ncol(pointwise)
  peaks <- pointwise[cbind(seq_len(nrow(pointwise)), max.col(pointwise, "first"))]
  weights <- exp(pointwise - peaks)
  weights <- weights / rowMeans(weights)
  batches <- ceiling(seq_len(draws) / draws * min(20, draws))
  means <- rowsum(t(weights), batches) / tabulate(batches)
  effective <- draws / rowMeans(weights^2)
  data.frame(
    mcse = unname(sqrt(colMeans((means - 1)^2) / (nrow(means) - 1))),
    # A density of zero under every draw is no fault of the estimate.
    dominated = !is.na(effective) & unname(effective) < min(least_effective_draws, draws / 20)
  )
}

warn_if_scores_unreliable <- function(reliable, advice) {
  if (!all(reliable)) {
    warn_input(
      "score", "The log scores of ", sum(!reliable), " of the ", length(reliable), " rows are ",
      "unreliable, and probably too low: a few draws dominate their predictive density. ", advice
    )
  }
}

# Geweke's (2004) joint-distribution test of the production samplers, whose loop and simulators are
# in src/geweke. helper-geweke-cases.R has the models.

# A matrix with a row for each step and a column for each statistic. `prior_statistics(draws)` adds
# columns to the model's own, from a list of matrices with a row per step. The attribute "fields"
# has the last state's.
geweke_chain <- function(case, prior_statistics, steps) {
  case$fields <- as.list(case$fields)
  case$encodings <- lapply(case$encodings, `%||%`, "precision")
  run <- test_joint_chain(case, steps, 1L)
  by_step <- function(fields) lapply(Filter(length, fields), matrix, nrow = steps, byrow = TRUE)
  own <- lapply(run$statistics, function(statistics) {
    do.call(cbind, statistics[setdiff(names(statistics), case$constant)])
  })
  parts <- lapply(run$parts, by_step)
  of_prior <- lapply(parts[case$tested %||% seq_along(parts)], prior_statistics)
  if (isTRUE(case$is_summed)) of_prior <- list(Reduce(`+`, of_prior))
  across <- if (!is.null(case$across)) case$across(parts)
  values <- do.call(cbind, c(own, of_prior, list(across)))
  structure(values[-seq_len(min(steps / 20, 500)), , drop = FALSE], fields = run$fields)
}

# A long test has an effective size of at least this for every statistic. So it fails, more often
# than not, if a mean is off by 4 / sqrt(that) of the statistic's standard deviation.
least_joint_size <- 400

# Against moments of the priors that are known in closed form. Short chains misjudge their own
# errors, so the quick form is left to test-model-pairs.R.
expect_joint_law <- function(case, prior_statistics, steps = NULL) {
  skip_on_cran()
  values <- geweke_chain(case, prior_statistics, steps %||% case$steps %||% 30000)
  expect_means(values, 0, least_size = least_joint_size)
  invisible(values)
}

run_geweke <- function(prior, margins, prior_statistics, ..., steps = NULL) {
  expect_joint_law(regression_case(prior, margins, ...), prior_statistics, steps)
}

# `edge_prob` is the prior probability of an edge, and `variance` that of the correlation on one.
graph_statistics <- function(edge_prob, variance = NULL) {
  function(draws) {
    cbind(
      edge = if (edge_prob < 1) rowMeans(draws$edge) - edge_prob, cor = rowMeans(draws$free),
      cor_square = if (!is.null(variance)) rowMeans(draws$edge * (draws$free^2 - variance))
    )
  }
}

# The means of the columns of `values` that have each `lag`.
lag_means <- function(values, lag) {
  sapply(split(seq_along(lag), lag), function(own) rowMeans(values[, own, drop = FALSE]))
}

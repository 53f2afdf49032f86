# Whether groups' samples are further apart than they would be with one correlation matrix. The
# posterior of the differences cannot say: a search may keep a weak edge in one group and drop it in
# another, which would pass for a difference far too often.

equality_p_value <- function(fits, replicates) {
  sizes <- vapply(fits, stats::nobs, numeric(1))
  root <- chol(Reduce(`+`, Map(`*`, lapply(fits, cor_matrix), sizes / sum(sizes))))
  scorers <- lapply(fits, score_correlator)
  distances <- function(tables) {
    group_distances(Map(function(scorer, table) scorer(table), scorers, tables), sizes)
  }
  batch <- max(1, 5e6 %/% (sum(sizes) * ncol(root)))
  chosen <- as.integer(ceiling((seq_len(replicates) - 0.5) / replicates * draw_count(fits[[1]])))
  batches <- split(chosen, (seq_along(chosen) - 1) %/% batch)
  simulated <- with_r_seed(fits[[1]]$settings$seed, lapply(batches, function(draws) {
    tables <- lapply(fits, tables_with_correlation, root, draws)
    vapply(seq_along(draws), function(k) distances(lapply(tables, `[[`, k)), numeric(2))
  }))
  all <- cbind(distances(lapply(fits, function(fit) fit$data$y)), do.call(cbind, simulated))
  # Each table is as extreme as the better of its two ranks.
  extremity <- pmin(rank(-all[1, ], ties.method = "max"), rank(-all[2, ], ties.method = "max"))
  mean(extremity <= extremity[1])
}

# A table like the fit's for each of its `chosen` draws, but with the correlation crossprod(root).
tables_with_correlation <- function(fit, root, chosen) {
  rows <- fit$data
  shape <- c(length(chosen), dim(rows$y))
  scores <- matrix(stats::rnorm(prod(shape)), ncol = ncol(root)) %*% root
  scores <- scores * as.vector(error_scales(fit, chosen, rows, check_seed(NULL)))
  values <- responses_from_scores(fit, rows, array(scores, shape), chosen)
  lapply(seq_along(chosen), function(k) {
    replace(values[, k + shape[1] * (seq_len(shape[3]) - 1), drop = FALSE], is.na(rows$y), NA)
  })
}

# A function that gives the correlations of a table's normal scores, net of the fit's covariates.
# Missing cells count as zero, and a ridge keeps the matrix positive definite.
score_correlator <- function(fit) {
  seen <- !is.na(fit$data$y)
  predictor <- predictor_draws(fit, fit$data, NULL)
  p <- fit$variables$p
  designs <- lapply(seq_len(p), function(j) {
    qr(cbind(1, predictor(j)[seen[, j]]))
  })
  function(y) {
    scores <- 0 * seen
    for (j in seq_len(p)) {
      values <- y[seen[, j], j]
      scores[seen[, j], j] <- qr.resid(designs[[j]], stats::qnorm(mid_ranks(values)))
    }
    stats::cov2cor(crossprod(scores) + diag(p / 4, p))
  }
}

# As shares of the count.
mid_ranks <- function(values) {
  levels <- sort(unique(values), method = "radix")
  codes <- match(values, levels)
  counts <- tabulate(codes, length(levels))
  (cumsum(counts) - counts / 2)[codes] / length(values)
}

group_distances <- function(cors, sizes) {
  weighted <- function(values) Reduce(`+`, Map(`*`, values, sizes / sum(sizes)))
  log_det <- function(cor) 2 * sum(log(diag(chol(cor))))
  partial <- lapply(cors, function(cor) atanh(stats::cov2cor(invert(cor))[upper.tri(cor)]))
  centre <- weighted(partial)
  c(
    log_det(weighted(cors)) - weighted(lapply(cors, log_det)),
    max(weighted(lapply(partial, function(own) (own - centre)^2)))
  )
}

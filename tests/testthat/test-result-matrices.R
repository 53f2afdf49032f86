# Under every prior, each extractor agrees with the same summary of the raw draws.
p <- 4
y <- example_rows(25, p, 0.4)
# With factors, the edges are the residuals', and test-prior-adaptive.R has those.
priors <- c(every_prior(p), zero_variables = list(prior_grouped_variables(3, zero_group = TRUE)))
priors$adaptive <- NULL

# From the stored covariance alone, by the plain formulas.
plain_families <- function(covariance) {
  cor <- cov2cor(covariance)
  precision <- solve(covariance)
  pac <- outer(1:p, 1:p, Vectorize(function(i, j) {
    if (i == j) 1 else -cov2cor(solve(cor[i:j, i:j]))[1, abs(i - j) + 1]
  }))
  list(
    cov = covariance, cor = cor, precision = precision, pac = pac,
    pcor = 2 * diag(p) - cov2cor(precision)
  )
}

for (name in names(priors)) {
  test_that(paste("the extractors summarise the draws under the prior", name), {
    fit <- brief(fit_gaussian, y, priors[[name]], warmup = 100, draws = 400)
    cells <- upper.tri(diag(p), diag = TRUE)
    plain <- apply(draws_of(fit, "cov"), 1, function(entries) {
      half <- replace(matrix(0, p, p), cells, entries)
      plain_families(half + t(half) - diag(diag(half)))
    })
    entries <- function(family, kept = upper.tri(cells)) {
      t(vapply(plain, function(draw) draw[[family]][kept], numeric(sum(kept))))
    }
    extractors <- list(cor = cor_matrix, pcor = pcor_matrix, pac = pac_matrix)
    for (family in names(extractors)) {
      expect_equal(draws_of(fit, family), entries(family), ignore_attr = TRUE)
      expect_equal(upper(extractors[[family]](fit)), colMeans(entries(family)))
    }
    expect_equal(cov_matrix(fit)[cells], colMeans(entries("cov", cells)))
    expect_equal(draws_of(fit, "precision"), entries("precision", cells), ignore_attr = TRUE)
    expect_equal(solve(cov_matrix(fit, "stein"))[cells], colMeans(entries("precision", cells)))
    expect_equal(as.vector(coef(fit)), unname(colMeans(draws_of(fit, "coef"))))

    on_pacs <- fit$matrices$encoding == "pac"
    edges <- 1 * (abs(entries(if (on_pacs) "pac" else "pcor")) > 1e-10)
    expect_equal(draws_of(fit, "edge"), edges, ignore_attr = TRUE)
    expect_equal(edge_counts(fit), rowSums(edges))
    probs <- upper(inclusion_probs(fit))
    varying <- apply(edges, 2, sd) > 0
    if (searches_graph(fit$prior)) expect_true(any(varying))
    # A sampler's own sums are of conditional probabilities.
    if (is.null(fit$sums$edge)) {
      expect_equal(probs, colMeans(edges))
    } else {
      expect_means(edges[, varying], probs[varying])
    }
    graph <- igraph::as_adjacency_matrix(igraph::as.igraph(fit), sparse = FALSE)
    expect_equal(upper(graph) == 1, probs >= 0.5)
    few <- brief(fit_gaussian, y, priors[[name]], warmup = 100, draws = 400, keep = 10)
    expect_equal(inclusion_probs(few), inclusion_probs(fit))
  })
}

test_that("a variable in the zero group has no edges", {
  apart <- cbind(example_rows(200, 3, 0.7), lone = withr::with_seed(2, rnorm(200)))
  fit <- brief(fit_gaussian, apart, prior_grouped_variables(2, zero_group = TRUE), draws = 500)
  alone <- mean(draws_of(fit, "group[4]") == 0)
  expect_gt(alone, 0.5)
  expect_equal(unname(inclusion_probs(fit)[4, 1:3]), rep(1 - alone, 3))
})

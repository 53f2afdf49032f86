# The fits of the other cases against release 2, turn about, with one chain of the same length on
# each side. The least effective size is over the families named, and the scores have only a time.
# The variable CORBAYES_BENCH_FITS may hold a pattern of the fits to run.
function(folder) {
  if (is.null(folder)) stop("This case needs the folder of data.", call. = FALSE)
  sparse_rows <- function(n, p, edges) {
    set.seed(p)
    graph <- igraph::as_adjacency_matrix(igraph::sample_gnm(p, edges), sparse = FALSE)
    weights <- graph * upper.tri(graph) * runif(p^2, 0.1, 0.3) * sample(c(-1, 1), p^2, TRUE)
    weights <- weights + t(weights)
    precision <- weights + diag(0.1 - min(eigen(weights, only.values = TRUE)$values), p)
    t(backsolve(chol(precision), matrix(rnorm(n * p), p)))
  }
  search <- function(p, normalizer) prior_gwishart(3, diag(p), graph_bernoulli(), normalizer)
  blocks <- (matrix(0.1, 4, 4) + diag(c(0.2, 0.3, 0.4, 0.5)))[rep(1:4, 25), rep(1:4, 25)]
  grouped <- ar_rows(500, 100, 0) %*% chol(`diag<-`(blocks, 1))
  series <- ar_rows(200, 500, 0.7)
  months <- monthly_stocks(folder)
  train <- industry_periods(folder)$train
  days <- risk_periods(folder)$stocks
  trial <- binary_trial(folder)
  by_visit <- tapply(trial$success, trial[c("id", "time")], c)

  fit <- function(draws, families, fitter, ..., score = NULL) {
    list(draws = draws, families = families, fitter = fitter, arguments = list(...), score = score)
  }
  gaussian <- function(draws, families, ...) fit(draws, families, "fit_gaussian", ...)
  scored <- function(score) fit(2000, NULL, "fit_probit", by_visit, prior_lkj(), score = score)
  fits <- list(
    "graph, p = 50, exact" = gaussian(
      2000, "n_edges", scale(sparse_rows(100, 50, 50)), search(50, "exact")
    ),
    "graph, p = 100" = gaussian(
      4000, "n_edges", scale(sparse_rows(100, 100, 100)), search(100, "approximate")
    ),
    "large" = gaussian(
      200, "n_edges", sparse_rows(2000, 1000, 1500), prior_gwishart(normalizer = "approximate")
    ),
    "groups" = gaussian(400, "log_det", grouped, prior_grouped_variables(4)),
    "banded, shrinkage" = gaussian(1000, "sd", series, prior_pac_shrinkage(max_lag = 3)),
    "banded, selection" = gaussian(1000, "sd", series, prior_pac_selection(max_lag = 3)),
    "selection" = fit(
      3000, c("coef", "sd", "n_edges"), "fit_capm", months$returns, months$market,
      prior_covariance_selection(), margins = "normal"
    ),
    "capm" = fit(
      1500, c("cor", "coef", "sd", "df"), "fit_capm", train[-(1:3)] - train$risk_free,
      train$market - train$risk_free, prior_lkj(), margin_prior = margin_prior(autoscale = FALSE)
    ),
    "risk" = fit(600, c("cor", "df"), "fit_risk", days$y[seq_len(days$fitted), ]),
    "scores, dic()" = scored(quote(dic(made))),
    "scores, loo()" = scored(quote(loo::loo(made, cores = 1)))
  )
  # These have the noisiest effective sizes.
  fits[["graph, p = 100"]]$seeds <- 1:9
  for (name in c("groups", "banded, shrinkage", "banded, selection")) fits[[name]]$seeds <- 1:25
  against_release_2(fits, seeds = 1:5)
}

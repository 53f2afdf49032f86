# log_score() less the exact multivariate t density, under the inverse Wishart prior. The general
# sampler is the G-Wishart's search over graphs, under a graph prior that keeps every edge.
function(folder) {
  do.call(rbind, lapply(list(c(30, 60), c(60, 120)), function(size) {
    p <- size[1]
    n <- size[2]
    set.seed(p)
    y <- matrix(rnorm((n + 16) * p), n + 16) %*% chol(0.3 + diag(0.7, p))
    scatter <- crossprod(y[1:n, ])
    new <- y[-(1:n), ]
    exact <- mvtnorm::dmvt(new, sigma = (diag(p) + scatter) / (n + 3), df = n + 3)
    priors <- list(
      conjugate = prior_inverse_wishart(3, diag(p)),
      general = prior_gwishart(3, diag(p), graph_edge_count(1000 * 0:choose(p, 2)))
    )
    do.call(rbind, Map(function(sampler, prior) {
      fit <- fit_gaussian(scatter_stats(scatter, n), prior, seed = 1)
      seconds <- system.time(scores <- log_score(fit, new, mcse = TRUE))[["elapsed"]]
      data.frame(
        p, n, sampler,
        mean_error = mean(scores - exact), rms_error = sqrt(mean((scores - exact)^2)),
        stated_error = sqrt(mean(attr(scores, "mcse")^2)), seconds_a_row = seconds / nrow(new)
      )
    }, names(priors), priors))
  }))
}

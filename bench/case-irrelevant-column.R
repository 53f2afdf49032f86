# How far the other edges' Bayes factors move when a column of noise is made binary.
function(folder) {
  source("bench/known-networks.R", local = TRUE)
  priors <- list(prior_adaptive(factors = 0), prior_gwishart())
  do.call(rbind, lapply(priors, function(prior) {
    ratios <- vapply(1:6, function(number) {
      set.seed(number)
      y <- known_network(10, 250, 0.3, 0.1, 0.3)$y
      noise <- rnorm(nrow(y))
      factors <- vapply(list(noise, noise > 0), function(column) {
        fit <- suppressMessages(fit_network(cbind(y, column), prior, seed = number))
        head(edge_table(fit)$bayes_factor, choose(ncol(y), 2))
      }, numeric(choose(ncol(y), 2)))
      median(factors[, 2]) / median(factors[, 1])
    }, numeric(1))
    data.frame(prior = prior$label, ratios = toString(round(ratios, 2)))
  }))
}

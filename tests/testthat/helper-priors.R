# One of each prior, proper and not too diffuse, for tests of every prior in every model.
every_prior <- function(p) {
  scale <- diag(3, p)
  grouped <- function(make, ...) make(..., mean_sd = 0.3, variance = c(4, 0.2))
  reference <- replace(prior_reference(), c("eigenvalue_gamma", "improper"), list(c(4, 3), FALSE))
  list(
    hciw = prior_hciw(3), hcw = prior_hcw(p + 1), lkj = prior_lkj(2),
    independent = prior_independent(),
    pac_shrinkage = prior_pac_shrinkage(c(2, 6), c(4, 2)),
    pac_selection = prior_pac_selection(c(3, 2), c(3, 3)),
    pac = prior_pac(c(4, 3)), ar1 = prior_ar1(),
    timed_ar1 = prior_ar1(times = cumsum(rep_len(c(1, 2, 1.5), p))),
    exchangeable = prior_exchangeable(), toeplitz = prior_toeplitz(),
    common = grouped(prior_common),
    grouped_correlations = grouped(prior_grouped_correlations, 3, zero_group = TRUE),
    grouped_variables = grouped(prior_grouped_variables, 2),
    blocks = grouped(prior_grouped_variables, 2, between = "zero", mean = 0.2),
    gwishart = prior_gwishart(4, scale), hiw = prior_hiw(4, scale),
    inverse_wishart = prior_inverse_wishart(4, scale),
    covariance_selection = prior_covariance_selection(c(4, 3)), reference = reference,
    adaptive = proper_adaptive(), adaptive_graph = proper_adaptive(factors = 0)
  )
}

# With a prior on the scales that has moments.
proper_adaptive <- function(...) {
  replace(prior_adaptive(...), "diagonal", list(c(shape = 4, rate = 3)))
}

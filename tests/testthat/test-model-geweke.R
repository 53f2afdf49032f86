# Joint-distribution tests of the priors in the models.
lags <- function(p) upper(abs(outer(1:p, 1:p, "-")))

# For eps0 ~ Beta(2, 6) and gamma ~ Gamma(4, 2).
decay_statistics <- function(draws) {
  eps0 <- drop(draws$eps0) - 1 / 4
  gamma <- drop(draws$gamma) - 2
  cbind(eps0, eps0_square = eps0^2 - 1 / 48, gamma, gamma_square = gamma^2 - 1)
}

decay <- function(draws, p) drop(draws$eps0) * exp(-draws$gamma %*% t(log(lags(p))))

shrinkage_statistics <- function(p, max_lag = p) {
  function(draws) {
    ratios <- lag_means(draws$free^2 / decay(draws, p), lags(p))[, seq_len(min(max_lag, p - 1))]
    cbind(decay_statistics(draws), pac = rowMeans(draws$free), ratios - 1)
  }
}

graphs <- all_decomposable(5)
beta_binomial <- edge_probs(graphs, beta(1 + graphs$size, 11 - graphs$size))[1]
normal <- rep("normal", 5)
mixed <- c("t", "normal", "t", "t", "normal")
dropout <- c(3, 12, 16, 19, 20)

test_long("HCIW in the Gaussian model keeps the joint law", {
  run_geweke(prior_hciw(3), normal, graph_statistics(beta_binomial, 1 / 4))
})

test_long("with rows enough, scales and correlations move together and keep the joint law", {
  run_geweke(prior_hciw(3), normal, graph_statistics(beta_binomial, 1 / 4), n = 18)
  run_geweke(prior_lkj(2), normal[1:4], graph_statistics(1, 1 / 7), n = 16)
})

test_long("overrelaxed PACs and the centred moves of their decay keep the joint law", {
  prior <- prior_pac_shrinkage(c(2, 6), c(4, 2))
  run_geweke(prior, rep("normal", 9), shrinkage_statistics(9, 4), n = 20, steps = 300000)
})

test_long("the probit model keeps the joint law near singular matrices", {
  # Under LKJ(eta), the partial correlation of lag k has the square Beta(1 / 2, eta + (3 - k) / 2).
  shapes <- 0.7 + (3 - lags(4)) / 2
  of_graph <- graph_statistics(1, 1 / 4.4)
  statistics <- function(draws) {
    log_dets <- apply(draws$cor, 1, function(cor) log_det(from_upper(cor, 4)))
    cbind(of_graph(draws), det = log_dets - sum(digamma(shapes) - digamma(shapes + 0.5)))
  }
  run_geweke(prior_lkj(0.7), rep("level", 4), statistics, missing = c(3, 12), n = 6)
})

test_long("HCW, with the clique limit that delta sets, keeps the joint law", {
  statistics <- graph_statistics(edge_probs(graphs, graphs$width <= 4)[1], 1 / 3.9)
  run_geweke(prior_hcw(3.9, graph_uniform()), normal, statistics)
})

test_long("HIW in the Gaussian model keeps the joint law, with complete rows and without", {
  of_graph <- graph_statistics(edge_probs(graphs, (0.7 / 0.3)^graphs$size)[1], 1 / 5)
  statistics <- function(draws) {
    cbind(of_graph(draws), precision = rowMeans(1 / draws$variance) - 4 / 3)
  }
  prior <- prior_hiw(4, diag(3, 5), graph_bernoulli(0.7))
  run_geweke(prior, normal, statistics)
  run_geweke(prior, normal, statistics, missing = dropout)
})

test_long("the exact G-Wishart search in the Gaussian model keeps the joint law", {
  run_geweke(prior_gwishart(4, diag(3, 5), graph_bernoulli(0.6)), normal, graph_statistics(0.6))
})

test_long("HCIW in a copula of t and normal margins keeps the joint law", {
  run_geweke(prior_hciw(3), mixed, graph_statistics(beta_binomial, 1 / 4))
})

test_long("LKJ in a copula with shared coefficients and missing values keeps the joint law", {
  run_geweke(prior_lkj(2), mixed, graph_statistics(1, 1 / 8), shared = TRUE, missing = dropout)
})

test_long("banded PAC shrinkage in the Gaussian model keeps the joint law", {
  run_geweke(prior_pac_shrinkage(c(2, 6), c(4, 2), 2), normal, shrinkage_statistics(5, 2))
})

test_long("PAC selection with shared coefficients and missing values keeps the joint law", {
  statistics <- function(draws) {
    cbind(
      decay_statistics(draws), lag_means(draws$edge - decay(draws, 5), lags(5)),
      pac = rowMeans(draws$edge * (draws$free - 1 / 5)),
      square = rowMeans(draws$edge * (draws$free^2 - 1 / 5))
    )
  }
  prior <- prior_pac_selection(c(3, 2), c(2, 6), c(4, 2))
  run_geweke(prior, normal, statistics, shared = TRUE, missing = dropout)
})

test_long("the probit model keeps HCIW exactly", {
  statistics <- graph_statistics(beta_binomial, 1 / 3)
  run_geweke(prior_hciw(2), rep("level", 5), statistics, missing = dropout)
})

test_long("the probit model with shared coefficients keeps PAC shrinkage", {
  prior <- prior_pac_shrinkage(c(2, 6), c(4, 2))
  run_geweke(prior, rep("level", 5), shrinkage_statistics(5), shared = TRUE, missing = dropout)
})

test_long("the probit model keeps flat PACs, near singular matrices too", {
  statistics <- function(draws) {
    cbind(draws$free, draws$free^2 - 1 / 3, log1p(-draws$free^2) - 2 * log(2) + 2)
  }
  run_geweke(prior_pac(), rep("level", 4), statistics, missing = c(3, 12), n = 6)
})

test_long("coefficients that the outcomes leave nearly free keep the joint law", {
  run_geweke(prior_lkj(1), rep("level", 3), graph_statistics(1, 1 / 4), missing = 5, x_scale = 5)
})

test_long("overrelaxed columns of binary and ordinal variables keep the joint law", {
  prior <- prior_gwishart(4, diag(3, 3), graph_bernoulli(0.6), "approximate")
  # On three vertices the closed form of the constants is exact.
  run_geweke(prior, rep("level", 3), graph_statistics(0.6, 1 / 5), n = 12, steps = 30000)
  prior <- prior_gwishart(4, diag(3, 5), graph_bernoulli(0.6))
  run_geweke(prior, rep("level", 5), graph_statistics(0.6), missing = dropout, levels = c(2, 4))
})

test_long("an expanded HIW gives the ordinal probit the prior that it induces", {
  statistics <- graph_statistics(edge_probs(graphs, (0.7 / 0.3)^graphs$size)[1], 1 / 5)
  prior <- prior_hiw(4, diag(1:5), graph_bernoulli(0.7))
  run_geweke(prior, rep("level", 5), statistics, missing = dropout, levels = c(2, 4, 3, 2, 2))
})

test_long("the ordinal probit with shared cutpoints keeps the joint law", {
  run_geweke(
    prior_lkj(2), rep("level", 5), graph_statistics(1, 1 / 8), shared = TRUE, missing = dropout,
    levels = 4
  )
})

test_long("the t model with shared coefficients keeps the joint law", {
  run_geweke(
    prior_lkj(2), normal, graph_statistics(1, 1 / 8), "student", shared = TRUE, missing = dropout
  )
})

test_long("the volatility model keeps the joint law under a searched G-Wishart, with gaps", {
  case <- volatility_case(prior_gwishart(4, diag(3)), 3, 30, missing = c(2, 5, 35, 65, 40, 70, 90))
  expect_joint_law(case, function(draws) {
    trace <- rowSums(draws$inverse_diagonal) - 12 - 2 * rowSums(draws$edge)
    cbind(trace, edge = rowMeans(draws$edge) - 0.5)
  })
})

test_long("the volatility model keeps the joint law under a correlation prior", {
  # phi makes rare, long stays near one. A chain too short to hold several misjudges its own error.
  expect_joint_law(volatility_case(prior_lkj(2), 3, 30), graph_statistics(1, 1 / 6), 150000)
})

# A second warm-up takes parallel tempering, whatever the pilot says.
test_long("exchanges with the cold chain keep the joint law", {
  skip_on_cran()
  cases <- list(
    list(prior_hciw(3), normal, graph_statistics(beta_binomial, 1 / 4)),
    list(prior_hcw(6), mixed, graph_statistics(beta_binomial, 1 / 6)),
    list(prior_hiw(4, diag(3, 5)), normal, graph_statistics(beta_binomial, 1 / 5)),
    list(prior_hciw(3), rep("level", 5), graph_statistics(beta_binomial, 1 / 4))
  )
  for (given in cases) {
    case <- c(regression_case(given[[1]], given[[2]]), list(fields = list(search_warmups = 1)))
    values <- expect_joint_law(case, given[[3]], min(case$steps, 20000))
    expect_gt(attr(values, "fields")$search_accepted, 2000)
  }
})

# These priors make strong correlations, and so the joint move with the scales, common.
test_long("shifts of the precision's diagonal keep the joint law", {
  edge_prob <- edge_probs(graphs, 3^graphs$size)[1]
  statistics <- function(draws) {
    log_sd <- rowMeans(log(draws$sd^2)) - log(3) + digamma(4)
    cbind(graph_statistics(edge_prob, 1 / 2)(draws), log_sd)
  }
  run_geweke(prior_hciw(1, graph_bernoulli(0.75)), normal, statistics, n = 8, steps = 50000)
})

test_long("diagonal shifts and shears of effects keep the joint law under a grouped prior", {
  skip_on_cran()
  prior <- prior_common(2, c(4, 0.05))
  moments <- function(cor) cbind(rowMeans(cor), rowMeans(cor^2), rowMeans(log1p(-cor^2)))
  known <- withr::with_seed(1, moments(grouped_by_rejection(prior, 3, 30000)[, 1:3]))
  for (case in list(regression_case(prior, rep("normal", 3), n = 8), mixed_case(prior, 3))) {
    values <- geweke_chain(case, function(draws) moments(draws$free), 40000)
    own <- numeric(ncol(values) - 3)
    expect_means(values, c(own, colMeans(known)), c(own, apply(known, 2, sd) / sqrt(30000)))
  }
})

test_long("a network of mixed types keeps the joint law", {
  types <- c("normal", "ordinal", "adjusted_rank", "binary", "normal")
  levels <- c(0, 5, 0, 2, 0)
  hiw <- graph_statistics(edge_probs(graphs, (0.7 / 0.3)^graphs$size)[1], 1 / 5)
  run <- function(prior, statistics) {
    run_geweke(prior, types, statistics, "network", missing = c(3, 7, 12), levels = levels)
  }
  run(prior_gwishart(4, diag(3, 5), graph_bernoulli(0.6)), graph_statistics(0.6))
  run(prior_hiw(4, diag(1:5), graph_bernoulli(0.7)), hiw)
  run(prior_lkj(2), graph_statistics(1, 1 / 8))
})

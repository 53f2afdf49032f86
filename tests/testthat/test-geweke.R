n <- 4
margin_spec <- margin_prior(coef_sd = 0.5, variance = c(4, 3), df = c(3, 12), autoscale = FALSE)

# The core's form of a regression on two terms, shared by the variables or not.
geweke_regression <- function(p, shared) {
  x <- cbind(1, if (shared) sin(seq_len(n * p)) else c(-1.5, -0.5, 0.5, 1.5))
  zero <- matrix(0, 2, if (shared) 1 else p)
  list(
    variables = new_variables(p), n = n, x = x, shared = shared, shift = zero, least_squares = zero,
    coef_unit = rep(1, ncol(zero)), design_squares = colSums(x^2), residuals = matrix(1, n, p)
  )
}

# Adds the data, and their summary where that is sufficient.
with_data <- function(regression, y) {
  regression$y <- y
  if (!anyNA(y) && !regression$shared) {
    regression$least_squares <- crossprod(regression$x, y) / regression$design_squares
    regression$scatter <- crossprod(y - regression$x %*% regression$least_squares)
  }
  regression
}

# Every statistic has mean zero under the joint law. `prior_statistics(draw)` gives those of the
# matrix, `missing` lists the cells that are never observed, and `precision` is the prior mean of
# one over a variance, where that is known.
run_geweke <- function(prior, margins, prior_statistics, shared = FALSE, missing = integer(),
                       precision = 4 / 3) {
  withr::local_seed(1)
  p <- length(margins)
  regression <- geweke_regression(p, shared)
  hyper <- prepare_margin_prior(margin_spec, regression, margins)
  prepared <- prepare_prior(prior, regression$variables)
  is_t <- margins == "t"
  binary <- margins[1] == "binary"
  build <- function(y) {
    if (any(is_t)) {
      return(cpp_copula_model(prepared$handle, with_data(regression, y), hyper, rep(1, p)))
    }
    model <- if (binary) probit_model else function(...) gaussian_model(..1, prior, ..2, ..3, NULL)
    model(prepared, with_data(regression, y), hyper)$handle
  }
  mean_of <- function(draw) matrix(regression$x %*% matrix(draw$coef, 2), n)
  scales <- function(draw) rep(draw$sd %||% rep(1, p), each = n)
  simulate <- function(draw) {
    z <- normal_rows(n, draw$matrix)
    errors <- if (any(is_t)) t_from_score(z, rep(draw$df, each = n)) else z
    whole <- mean_of(draw) + scales(draw) * errors
    y <- replace(if (binary) (whole > 0) * 1 else whole, missing, NA)
    structure(y, latent = if (any(is_t)) z[missing] else as.vector(whole))
  }
  measure <- function(draw, y) {
    data <- if (binary) {
      sign_statistics(draw, y, mean_of(draw))
    } else {
      margin_statistics(draw, (y - mean_of(draw)) / scales(draw), is_t, precision)
    }
    c(coef = mean(draw$coef), coef_square = mean(draw$coef^2) - 0.25, data, prior_statistics(draw))
  }
  first <- simulate(list(matrix = diag(p), coef = regression$shift, df = rep(9, p)))
  encoding <- prepared$encoding %||% "precision"
  expect_means(geweke_chain(first, build, simulate, measure, geweke_steps(), encoding), 0)
}

margin_statistics <- function(draw, z, is_t, precision) {
  if (any(is_t)) z[] <- -sign(z) * qnorm(pt(-abs(z), rep(draw$df, each = n)))
  whole <- z[complete.cases(z), , drop = FALSE]
  c(
    precision = mean(1 / (diag(draw$matrix) * (draw$sd %||% 1)^2)) - precision,
    df = if (any(is_t)) mean(draw$df[is_t]) - 7.5,
    df_square = if (any(is_t)) mean((draw$df[is_t] - 7.5)^2) - 81 / 12,
    fit = mean((whole %*% solve(draw$matrix, tol = 0)) * whole) - 1
  )
}

# The probability that the first two outcomes are both successes is Sheppard's integral.
sign_statistics <- function(draw, y, mean) {
  rho <- draw$matrix[1, 2]
  nodes <- (1:20 - 0.5) / 20 * asin(rho)
  a <- mean[1, 1]
  b <- mean[1, 2]
  density <- exp(-(a^2 + b^2 - 2 * a * b * sin(nodes)) / (2 * cos(nodes)^2)) / (2 * pi)
  both <- pnorm(a) * pnorm(b) + mean(density) * asin(rho)
  c(
    fit = mean((y - pnorm(mean)) * mean, na.rm = TRUE),
    pair_fit = (y[1, 1] * y[1, 2] - both) * rho
  )
}

# `edge_prob` is the prior probability of an edge, and `variance` that of the correlation on one.
graph_statistics <- function(edge_prob, variance) {
  function(draw) {
    c(
      edge = if (edge_prob < 1) mean(draw$edge) - edge_prob,
      cor = mean(draw$free), cor_square = mean(draw$edge * (draw$free^2 - variance))
    )
  }
}

lags <- function(p) upper(abs(outer(1:p, 1:p, "-")))

# For eps0 ~ Beta(2, 6) and gamma ~ Gamma(4, 2).
decay_statistics <- function(draw) {
  c(
    eps0 = draw$eps0 - 1 / 4, eps0_square = (draw$eps0 - 1 / 4)^2 - 1 / 48,
    gamma = draw$gamma - 2, gamma_square = (draw$gamma - 2)^2 - 1
  )
}

shrinkage_statistics <- function(p, max_lag = p) {
  function(draw) {
    ratio <- draw$free^2 / (draw$eps0 * lags(p)^-draw$gamma)
    by_lag <- tapply(ratio, lags(p), mean)[seq_len(min(max_lag, p - 1))]
    c(decay_statistics(draw), pac = mean(draw$free), variance = by_lag - 1)
  }
}

graphs <- all_decomposable(5)
beta_binomial <- edge_probs(graphs, beta(1 + graphs$size, 11 - graphs$size))[1]
normal <- rep("normal", 5)
mixed <- c("t", "normal", "t", "t", "normal")
dropout <- c(3, 12, 16, 19, 20)

test_that("HCIW in the Gaussian model keeps the joint law", {
  run_geweke(prior_hciw(3), normal, graph_statistics(beta_binomial, 1 / 4))
})

test_that("HCW, with the clique limit that delta sets, keeps the joint law", {
  statistics <- graph_statistics(edge_probs(graphs, graphs$width <= 4)[1], 1 / 3.9)
  run_geweke(prior_hcw(3.9, graph_uniform()), normal, statistics)
})

test_that("HIW in the Gaussian model keeps the joint law, with complete rows and without", {
  statistics <- graph_statistics(edge_probs(graphs, (0.7 / 0.3)^graphs$size)[1], 1 / 5)
  prior <- prior_hiw(4, diag(3, 5), graph_bernoulli(0.7))
  run_geweke(prior, normal, statistics)
  run_geweke(prior, normal, statistics, missing = dropout)
})

test_that("the exact G-Wishart search in the Gaussian model keeps the joint law", {
  statistics <- function(draw) c(edge = mean(draw$edge) - 0.6, cor = mean(draw$free))
  run_geweke(prior_gwishart(4, diag(3, 5), graph_bernoulli(0.6)), normal, statistics, precision = NULL)
})

test_that("HCIW in a copula of t and normal margins keeps the joint law", {
  run_geweke(prior_hciw(3), mixed, graph_statistics(beta_binomial, 1 / 4))
})

test_that("LKJ in a copula with shared coefficients and missing values keeps the joint law", {
  run_geweke(prior_lkj(2), mixed, graph_statistics(1, 1 / 8), shared = TRUE, missing = dropout)
})

test_that("banded PAC shrinkage in the Gaussian model keeps the joint law", {
  run_geweke(prior_pac_shrinkage(c(2, 6), c(4, 2), 2), normal, shrinkage_statistics(5, 2))
})

test_that("PAC selection with shared coefficients and missing values keeps the joint law", {
  statistics <- function(draw) {
    excess <- draw$edge - draw$eps0 * lags(5)^-draw$gamma
    c(
      decay_statistics(draw), tapply(excess, lags(5), mean),
      pac = mean(draw$edge * (draw$free - 1 / 5)), square = mean(draw$edge * (draw$free^2 - 1 / 5))
    )
  }
  prior <- prior_pac_selection(c(3, 2), c(2, 6), c(4, 2))
  run_geweke(prior, normal, statistics, shared = TRUE, missing = dropout)
})

test_that("the probit model keeps HCIW exactly", {
  statistics <- graph_statistics(beta_binomial, 1 / 3)
  run_geweke(prior_hciw(2), rep("binary", 5), statistics, missing = dropout)
})

test_that("the probit model with shared coefficients keeps PAC shrinkage", {
  prior <- prior_pac_shrinkage(c(2, 6), c(4, 2))
  run_geweke(prior, rep("binary", 5), shrinkage_statistics(5), shared = TRUE, missing = dropout)
})

# With phi ~ N(0, 0.7^2) cut to (-1, 1) and tau ~ Gamma(6, 2). `size(draw)` has mean zero.
run_volatility_geweke <- function(prior, size, missing = integer(), days = 30) {
  withr::local_seed(1)
  fit <- list(
    prior = prior, variables = new_variables(3), margin_prior = margin_spec, data = list(closed = 0),
    volatility_prior = volatility_prior(0.7, c(6, 2))
  )
  matrix_prior <- volatility_matrix_prior(fit)
  absent <- replace(matrix(FALSE, days, 3), missing, TRUE)
  covariance <- function(draw) draw$matrix * tcrossprod(draw$sd %||% rep(1, 3))
  simulate <- function(draw) {
    whole <- normal_rows(days, covariance(draw)) * exp(draw$volatility / 2)
    structure(replace(whole, absent, NA), latent = t(whole)[t(absent & rowSums(absent) < 3)])
  }
  phi_square <- 0.49 - 1.4 * dnorm(1 / 0.7) / (2 * pnorm(1 / 0.7) - 1)
  measure <- function(draw, y) {
    x <- draw$volatility
    shocks <- (x - draw$phi * c(0, x[-days])) * sqrt(draw$tau)
    squares <- rowSums((y %*% solve(covariance(draw))) * y) * exp(-x)
    c(
      phi = draw$phi, phi_square = draw$phi^2 - phi_square, tau = draw$tau - 3,
      tau_square = (draw$tau - 3)^2 - 1.5, shock = mean(shocks), first = shocks[1]^2 - 1,
      last = shocks[days]^2 - 1, shock_square = mean(shocks^2) - 1,
      fit = mean(squares, na.rm = TRUE) - 3, size = size(draw)
    )
  }
  first <- simulate(list(matrix = diag(3), volatility = numeric(days)))
  build <- function(y) volatility_model(fit, matrix_prior, y)$handle
  expect_means(geweke_chain(first, build, simulate, measure, geweke_steps(), "precision"), 0)
}

test_that("the volatility model keeps the joint law under a searched G-Wishart, with gaps", {
  size <- function(draw) c(sum(diag(solve(draw$matrix))) - 12 - 2 * sum(draw$edge), mean(draw$edge) - 0.5)
  run_volatility_geweke(prior_gwishart(4, diag(3)), size, missing = c(2, 5, 35, 65, 40, 70, 90))
})

test_that("the volatility model keeps the joint law under a correlation prior", {
  run_volatility_geweke(prior_lkj(2), function(draw) mean(draw$sd^-2) - 4 / 3)
})

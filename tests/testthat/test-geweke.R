n <- 4
design <- cbind(1, c(-1.5, -0.5, 0.5, 1.5))
margin_spec <- margin_prior(coef_sd = 0.5, variance = c(4, 3), df = c(3, 12), autoscale = FALSE)

regression_summary <- function(y) {
  least_squares <- crossprod(design, y) / colSums(design^2)
  list(
    variables = new_variables(ncol(y)), n = n, design_squares = colSums(design^2),
    least_squares = least_squares, scatter = crossprod(y - design %*% least_squares)
  )
}

# Each statistic has mean zero under the joint law. `edge_prob` is the prior probability of an edge,
# and `cor_variance` the variance of the correlation on one.
run_geweke <- function(prior, margins, edge_prob, cor_variance) {
  withr::local_seed(1)
  p <- length(margins)
  hyper <- prepare_margin_prior(margin_spec, new_variables(p), margins)
  prepared <- prepare_prior(prior, new_variables(p))
  is_t <- margins == "t"
  build <- function(y) {
    if (!any(is_t)) {
      return(gaussian_model(prepared, prior, regression_summary(y), hyper, NULL)$handle)
    }
    cpp_copula_model(prepared$handle, y, design, hyper, matrix(0, 2, p), rep(1, p))
  }
  scales <- function(draw) rep(draw$sd %||% rep(1, p), each = n)
  simulate <- function(draw) {
    z <- normal_rows(n, draw$matrix)
    if (any(is_t)) z[] <- t_from_score(z, rep(draw$df, each = n))
    design %*% matrix(draw$coef, 2) + scales(draw) * z
  }
  measure <- function(draw, y) {
    z <- (y - design %*% matrix(draw$coef, 2)) / scales(draw)
    if (any(is_t)) z[] <- -sign(z) * qnorm(pt(-abs(z), rep(draw$df, each = n)))
    cor <- upper(cov2cor(draw$matrix))
    c(
      coef = mean(draw$coef), coef_square = mean(draw$coef^2) - 0.25,
      precision = mean(1 / (diag(draw$matrix) * (draw$sd %||% 1)^2)) - 4 / 3,
      df = if (any(is_t)) mean(draw$df[is_t]) - 7.5,
      df_square = if (any(is_t)) mean((draw$df[is_t] - 7.5)^2) - 81 / 12,
      edge = if (edge_prob < 1) mean(draw$edge) - edge_prob,
      cor = mean(cor), cor_square = mean(draw$edge * (cor^2 - cor_variance)),
      fit = mean((z %*% draw$precision) * z) - 1
    )
  }
  expect_means(geweke_chain(normal_rows(n, diag(p)), build, simulate, measure, geweke_steps()), 0)
}

graphs <- all_decomposable(5)
beta_binomial <- beta(1 + graphs$size, 11 - graphs$size)
normal <- rep("normal", 5)

test_that("HCIW in the Gaussian model keeps the joint law", {
  run_geweke(prior_hciw(3), normal, edge_probs(graphs, beta_binomial)[1], 1 / 4)
})

test_that("HCW, with the clique limit that delta sets, keeps the joint law", {
  edge_prob <- edge_probs(graphs, graphs$width <= 4)[1]
  run_geweke(prior_hcw(3.9, graph_uniform()), normal, edge_prob, 1 / 3.9)
})

test_that("HIW in the Gaussian model keeps the joint law", {
  edge_prob <- edge_probs(graphs, (0.7 / 0.3)^graphs$size)[1]
  run_geweke(prior_hiw(4, diag(3, 5), graph_bernoulli(0.7)), normal, edge_prob, 1 / 5)
})

test_that("HCIW in a copula of t and normal margins keeps the joint law", {
  margins <- c("t", "normal", "t", "t", "normal")
  run_geweke(prior_hciw(3), margins, edge_probs(graphs, beta_binomial)[1], 1 / 4)
})

test_that("LKJ in a t copula keeps the joint law", {
  run_geweke(prior_lkj(2), rep("t", 3), 1, 1 / 6)
})

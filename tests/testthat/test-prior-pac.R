# Equation 1 of Gaskins, Daniels and Marcus (2014), by inverting the block from i to j.
plain_pac <- function(cor) {
  pairs <- which(upper.tri(cor), arr.ind = TRUE)
  from_upper(apply(pairs, 1, function(pair) {
    inverse <- solve(cor[pair[1]:pair[2], pair[1]:pair[2]])
    -cov2cor(inverse)[1, nrow(inverse)]
  }), nrow(cor))
}

test_that("PACs follow their definition, and survive a round trip and a reversal", {
  withr::local_seed(1)
  for (p in c(2, 7, 55)) {
    pac <- from_upper(runif(choose(p, 2), -1, 1) * rbinom(choose(p, 2), 1, 0.7) / p^0.3, p)
    cor <- pac_to_cor(pac)
    expect_near(plain_pac(cor), pac, 1e-6)
    expect_near(cor_to_pac(cor), pac, 1e-6)
    expect_equal(pac_to_cor(pac[p:1, p:1]), cor[p:1, p:1])
  }
  expect_equal(cor_to_pac(ar_matrix(4, 0.7)), diag(4) + 0.7 * (ar_matrix(4, 0.5) == 0.5))
  expect_lte(max(abs(pac_to_cor(from_upper(1 - 1e-12, 30)))), 1 + 1e-12)
})

test_that("Stein's loss is the plain formula", {
  ratio <- ar_matrix(4, 0.2) %*% solve(ar_matrix(4, 0.7))
  expected <- sum(diag(ratio)) - log_det(ratio) - 4
  expect_equal(stein_loss(ar_matrix(4, 0.2), ar_matrix(4, 0.7)), expected)
})

test_that("each site of a lattice sweep sees the plain likelihood", {
  withr::local_seed(2)
  for (size in list(c(2, 1), c(6, 5), c(9, 1), c(12, 3), c(7, 5))) {
    p <- size[1]
    sites <- which(outer(1:p, seq_len(size[2]), "+") <= p)
    band <- function() {
      values <- rnorm(length(sites), sd = 0.5) * rbinom(length(sites), 1, 0.8)
      replace(matrix(0, p, size[2]), sites, values)
    }
    y <- normal_rows(15, ar_matrix(p, 0.5))
    plain <- function(z) {
      cells <- cbind(row(z)[sites], (row(z) + col(z))[sites])
      sum(plain_normal_log_density(y, pac_to_cor(replace(diag(p), cells, tanh(z[sites])))))
    }
    from <- band()
    to <- band()
    path <- sapply(0:length(sites), function(done) {
      plain(replace(from, head(sites, done), to[head(sites, done)]))
    })
    expect_near(cpp_lattice_changes(from, to, crossprod(y), 15), diff(path), 1e-8)
  }
})

test_that("the derived matrices of a PAC draw agree with each other", {
  prior <- prior_pac_selection(max_lag = 3)
  fit <- brief(fit_gaussian, example_rows(30, 6), prior, draws = 1, chains = 1)
  pac <- pac_matrix(fit)
  expect_equal(unname(pac), plain_pac(cor_matrix(fit)))
  expect_equal(upper(pcor_matrix(fit)), upper(-cov2cor(solve(cor_matrix(fit)))))
  expect_equal(as.vector(draws_of(fit, "log_det")), log_det(cov_matrix(fit)))
  expect_equal(inclusion_probs(fit), (pac != 0) * 1)
  expect_equal(as.vector(draws_of(fit, "pac")), upper(pac))
  expect_true(all(pac[abs(row(pac) - col(pac)) > 3] == 0))
  y <- example_rows(3, 6)
  expected <- plain_normal_log_density(sweep(y, 2, coef(fit)), cov_matrix(fit))
  expect_equal(log_score(fit, y), expected)
})

test_that("any fit gives PACs, and the correlation matrix of their means", {
  fit <- brief(fit_gaussian, example_rows(), prior_hiw(), draws = 10)
  pacs <- apply(draws_of(fit, "cor"), 1, function(cor) upper(plain_pac(from_upper(cor, 4))))
  expect_equal(upper(pac_matrix(fit)), rowMeans(pacs))
  expect_equal(upper(plain_pac(cor_matrix(fit, "pac"))), rowMeans(pacs))
})

test_that("AR(1) and a triangular PAC have the posterior that quadrature gives", {
  grid <- seq(-0.9995, 0.9995, by = 0.001)
  cases <- list(list(prior_ar1(), 5, 1), list(prior_pac(c(2, 1)), 2, 1 + grid))
  for (case in cases) {
    y <- example_rows(4, case[[2]])
    weight <- case[[3]] *
      sapply(grid, function(rho) exp(sum(plain_normal_log_density(y, ar_matrix(ncol(y), rho)))))
    fit <- fit_gaussian(scatter_stats(crossprod(y), 4), case[[1]], sd = 1, draws = 5000, seed = 1)
    rho <- draws_of(fit, "cor[1,2]")
    expect_means(cbind(rho, rho^2), colSums(weight * cbind(grid, grid^2)) / sum(weight))
  }
})

test_that("prior draws have the stated moments", {
  lag <- upper(abs(outer(1:5, 1:5, "-")))
  pacs <- function(prior) draws_of(sample_prior(prior, 5, draws = 5000, seed = 1), "pac")
  decay <- 0.5 * (5 / (5 + log(lag)))^5 # The mean of eps0 lag^-gamma.
  expect_means(pacs(prior_pac_shrinkage())^2, decay)
  expect_means(pacs(prior_pac_shrinkage(0.2, 0))^2, 0.2)
  expect_means(pacs(prior_pac_selection()) != 0, decay)
  expect_means(pacs(prior_pac_selection(eps0 = 1, gamma = 1)), 1 / 3 / lag)
  expect_means(pacs(prior_pac(c(2, 1))), 1 / 3)
  expect_means(pacs(prior_ar1())[, 1]^2, 1 / 3)
})

test_that("shrinkage is safe where the variance is nearly zero", {
  fit <- brief(fit_gaussian, example_rows(40, 30), prior_pac_shrinkage(0.3, 20), draws = 500)
  expect_means(draws_of(fit, "pac[1,30]")^2 / (0.3 * 29^-20), 1)
  extreme <- brief(fit_gaussian, example_rows(40, 30), prior_pac_shrinkage(gamma = c(400, 1)))
  expect_true(all(is.finite(draws_of(extreme))))
})

test_that("the banded and dense paths of the Gaussian model agree", {
  # With eps0 fixed and a huge gamma, selection allows only lag one, but claims no band.
  y <- example_rows(30, 6)
  means <- function(max_lag) {
    prior <- prior_pac_selection(eps0 = 1, gamma = 500, max_lag = max_lag)
    draws_of(fit_gaussian(y, prior, draws = 2500, seed = 1), c("coef", "sd", "cor"))
  }
  dense <- means(Inf)
  expect_means(means(1), colMeans(dense), apply(dense, 2, mean_error))
})

test_that("PAC fits print, plot and start where they are told", {
  withr::local_pdf(NULL)
  fit <- brief(fit_copula, example_rows(), prior_pac_selection(eps0 = 0.5, max_lag = 2))
  expect_output(print(summary(fit)), "Non-zero PACs.*gamma.*partial autocorrelations")
  expect_equal(plot(fit, "pac")$data$lag, c(1, 1, 1, 2, 2))
  expect_s3_class(ggplot2::ggplotGrob(plot(fit, "trace")), "gtable")
  convert <- prepare_prior(prior_pac(), new_variables(3))$init$cor
  expect_equal(tanh(convert(ar_matrix(3, 0.5))$fisher_z), cbind(c(0.5, 0.5, 0), 0))
})

test_that("impossible PAC hyperparameters are refused", {
  expect_refused(prior_pac_shrinkage(eps0 = 1), "`eps0` must be below 1")
  expect_refused(prior_pac_selection(eps0 = 1.5), "`eps0` must be at most 1")
  expect_refused(prior_pac_selection(gamma = c(0, 1)), "`gamma`")
  expect_refused(prior_pac_selection(slab = 2), "`slab`")
  expect_refused(prior_pac(max_lag = 0), "`max_lag`")
  expect_refused(pac_to_cor(from_upper(1, 2)), "strictly between")
  expect_refused(cor_to_pac(from_upper(1, 2)), "positive definite")
})

# For eps0 ~ Beta(2, 6), eps1 / (1 - eps0) ~ Beta(3, 9) and gamma ~ Gamma(4, 2). Variances near one
# would put PACs within rounding of -1 and 1.
decays <- list(
  capped = function(draws, lag) draws$eps0 * pmin(lag, 2)^-draws$gamma,
  floor = function(draws, lag) draws$eps0 + draws$eps1 * lag^-draws$gamma,
  free = function(draws, lag) draws$eps0[, lag]
)
decay_settings <- list(
  capped = list(gamma = c(4, 2), cap = 2), floor = list(gamma = c(4, 2), eps1 = c(3, 9))
)

for (decay in names(decays)) {
  test_long(paste("shrinkage with a", decay, "decay keeps the joint law"), {
    lag <- upper(abs(outer(1:4, 1:4, "-")))
    statistics <- function(draws) {
      variances <- sapply(lag, function(own) drop(decays[[decay]](draws, own)))
      cbind(
        draws$eps0 - 1 / 4, (draws$eps0 - 1 / 4)^2 - 1 / 48,
        if (decay != "free") draws$gamma - 2,
        if (decay == "floor") draws$eps1 / (1 - draws$eps0) - 1 / 4,
        lag_means(draws$free^2 / variances - 1, lag)
      )
    }
    prior <- do.call(prior_pac_shrinkage, c(list(c(2, 6), decay = decay), decay_settings[[decay]]))
    run_geweke(prior, rep("normal", 4), statistics, n = 8)
  })
}

test_long("selection with an estimated slab keeps the joint law", {
  statistics <- function(draws) {
    mean <- (draws$slab[, 1] - draws$slab[, 2]) / rowSums(draws$slab)
    pac <- rowMeans(draws$edge * (draws$free - mean))
    cbind(draws$slab - 3, (draws$slab - 3)^2 - 1.5, pac, tilted = pac * mean)
  }
  prior <- prior_pac_selection("estimated", c(6, 2), 0, slab_prior = c(6, 2))
  run_geweke(prior, rep("normal", 4), statistics)
})

test_that("each decay gives the variances that it states", {
  variances <- list(
    capped = list(prior_pac_shrinkage(0.4, 1, decay = "capped", cap = 2), 0.4 / c(1, 2, 2, 2)),
    floor = list(prior_pac_shrinkage(0.1, 2, decay = "floor", eps1 = 0.5), 0.1 + 0.5 / (1:4)^2),
    free = list(prior_pac_shrinkage(c(1, 3), decay = "free"), rep(0.25, 4))
  )
  for (case in variances) {
    fit <- unchecked(sample_prior(case[[1]], 5, 4000, seed = 1))
    expect_means(draws_of(fit, sprintf("pac[1,%d]", 2:5))^2, case[[2]])
  }
  expect_refused(prior_pac_shrinkage(cap = 2), "`cap` has no part")
  expect_refused(prior_pac_shrinkage(decay = "floor", eps1 = 0.5), "fixed `eps0`")
  expect_refused(prior_pac_selection("estimate"), "`slab`")
  expect_refused(prior_pac_selection(slab_prior = c(1, 1)), "estimated")
})

y <- example_rows(60, 3)
colnames(y) <- c("a b", "{stop()}", "caf\u00e9")
fit <- brief(fit_copula, y, margins = c("t", "normal", "t"))

# The parameters of each draw of `fit`, read through the public interface.
each_draw <- function(f) {
  draws <- draws_of(fit)
  sapply(seq_len(nrow(draws)), function(s) {
    part <- function(family) draws[s, startsWith(colnames(draws), paste0(family, "["))]
    f(part("coef"), part("sd"), append(part("df"), Inf, 1), from_upper(part("cor"), 3))
  })
}

row_densities <- function(rows) {
  each_draw(function(coef, sd, df, cor) plain_copula_log_density(sweep(rows, 2, coef), sd, df, cor))
}

test_that("matrix estimates are the stated functions of the draws", {
  mean_of <- function(f) matrix(rowMeans(each_draw(function(coef, sd, df, cor) f(sd, cor))), 3)
  cov <- function(sd, cor) cor * outer(sd, sd)
  expect_equal(unname(cor_matrix(fit)), mean_of(function(sd, cor) cor))
  expect_equal(unname(cov_matrix(fit)), mean_of(cov))
  expect_equal(upper(pcor_matrix(fit)), upper(mean_of(function(sd, cor) -cov2cor(solve(cor)))))
  mean_inverse <- mean_of(function(sd, cor) solve(cor))
  expect_equal(unname(cor_matrix(fit, "stein")), cov2cor(solve(mean_inverse)))
  expect_equal(unname(cov_matrix(fit, "stein")), solve(mean_of(function(...) solve(cov(...)))))
  expect_equal(upper(inclusion_probs(fit)), unname(colMeans(draws_of(fit, "pcor") != 0)))
  expect_equal(as.vector(draws_of(fit, "log_det")), each_draw(function(...) log_det(..4)))
  expect_equal(dimnames(pcor_matrix(fit)), list(colnames(y), colnames(y)))
})

test_that("draws come in every format, named by integer indices", {
  array <- posterior::as_draws_array(fit, variable = c("df", "cov", "cor[2, 3]"))
  expect_equal(dim(array), c(50, 2, 9))
  expect_equal(
    posterior::variables(array)[c(1:4, 9)], c("df[1]", "df[3]", "cov[1,1]", "cov[1,2]", "cor[2,3]")
  )
  expect_s3_class(posterior::as_draws_df(fit), "draws_df")
  expect_s3_class(posterior::as_draws_list(fit), "draws_list")
  expect_named(posterior::as_draws_rvars(fit, variable = "sd"), "sd")
  expect_true("n_edges" %in% posterior::summarise_draws(fit, "mean")$variable)
  wishart <- brief(fit_gaussian, y, prior_hiw())
  expect_equal(draws_of(wishart, "sd[2]")[, 1]^2, draws_of(wishart, "cov[2,2]")[, 1])
})

test_that("the log score and DIC follow the copula's plain density", {
  new <- y[1:5, ] * 2
  expect_equal(log_score(fit, new), log(rowMeans(exp(row_densities(new)))))
  reordered <- data.frame(new[, 3:1], other = "x", check.names = FALSE)
  expect_equal(log_score(fit, reordered), log_score(fit, new))

  means <- colMeans(draws_of(fit, c("sd", "df")))
  at_mean <- -2 * sum(plain_copula_log_density(
    sweep(y, 2, coef(fit)), means[1:3], append(means[4:5], Inf, 1), cor_matrix(fit)
  ))
  mean_deviance <- -2 * mean(colSums(row_densities(y)))
  expect_equal(
    dic(fit)[1:3],
    list(deviance = at_mean, p_d = mean_deviance - at_mean, dic = 2 * mean_deviance - at_mean)
  )
})

test_that("under an inverse Wishart prior, scores and predictions are the multivariate t's", {
  prior <- prior_inverse_wishart(3, diag(3))
  wishart <- fit_gaussian(scatter_stats(crossprod(y), 60), prior, seed = 1)
  df <- 63
  scale <- (diag(3) + crossprod(y)) / df
  new <- y[1:4, ]
  exact <- lgamma((df + 3) / 2) - lgamma(df / 2) - 1.5 * log(df * pi) - log_det(scale) / 2 -
    (df + 3) / 2 * log1p(rowSums((new %*% solve(scale)) * new) / df)
  densities <- apply(draws_of(wishart, "cov"), 1, function(cov) {
    exp(plain_normal_log_density(new, matrix(cov[c(1, 2, 4, 2, 3, 5, 4, 5, 6)], 3)))
  })
  expect_equal(log_score(wishart, new), log(rowMeans(densities)))
  expect_means(t(densities), exp(exact))
  expect_equal(dic(wishart)$deviance, -2 * sum(plain_normal_log_density(y, cov_matrix(wishart))))

  draws <- predict(wishart, type = "draws", ndraws = 20000, seed = 1)[, 1, ]
  expect_means(draws[, c(1, 1, 2)] * draws[, c(1, 2, 3)], scale[c(1, 4, 8)] * df / (df - 2))
})

test_that("predictive draws of a t margin have the posterior mean distribution function", {
  draws <- predict(fit, y[1:2, ], type = "draws", ndraws = 20000, seed = 1)
  cuts <- c(-3, 0.5, 2)
  exact <- rowMeans(each_draw(function(coef, sd, df, cor) pt((cuts - coef[3]) / sd[3], df[3])))
  expect_means(outer(draws[, 2, 3], cuts, "<"), exact)
  limits <- predict(fit, y[1:2, ], type = "interval", level = 0.8, ndraws = 20000, seed = 1)
  expect_equal(mean(draws[, 1, 1] < limits$upper[1, 1]), 0.9)
})

test_that("the energy score is the plain formula on the predictive draws", {
  draws <- predict(fit, y[1:2, ], type = "draws", ndraws = 70, seed = 5)
  plain <- sapply(1:2, function(i) {
    mean(sqrt(rowSums(sweep(draws[, i, ], 2, y[i, ])^2))) - mean(as.matrix(dist(draws[, i, ]))) / 2
  })
  expect_equal(energy_score(fit, y[1:2, ], ndraws = 70, seed = 5), plain)
})

test_that("formula fits predict as lm() does, from the same terms", {
  formula <- cbind(mpg, log(hp)) ~ poly(wt, 2) + factor(cyl)
  regression <- brief(fit_gaussian, formula, data = mtcars)
  classical <- lm(formula, mtcars)
  classical$coefficients[] <- coef(regression)
  expected <- unname(predict(classical, mtcars[3:4, ]))
  expect_equal(unname(predict(regression, mtcars[3:4, -1])), expected)
  expect_equal(dimnames(coef(regression)), list(rownames(coef(classical)), c("mpg", "log(hp)")))
  expect_equal(log_score(regression, mtcars[3:4, ]), log_score(regression, mtcars)[3:4])
})

test_that("a CAPM predicts returns, and scores them net of the risk-free rate", {
  data <- head(industries, 60)
  capm <- brief(fit_capm, data[4:6], data$market, risk_free = data$risk_free)
  expected <- 1:2 + outer(c(5, -3) - 1:2, coef(capm)[1, ])
  expect_equal(predict(capm, market = c(5, -3), risk_free = 1:2), expected)
  again <- predict(capm, market = data$market, risk_free = data$risk_free)
  expect_equal(unname(predict(capm)), unname(again))
  draws <- predict(capm, NULL, "draws", market = c(5, -3), risk_free = 1:2, ndraws = 4e3, seed = 1)
  expect_means(matrix(draws, 4000), as.vector(expected))
  expect_equal(
    log_score(capm, data[1:3, ], market = data$market[1:3], risk_free = 2),
    log_score(capm, data[1:3, 4:6] - 2, market = data$market[1:3] - 2, risk_free = 0)
  )
})

test_that("the graph and the summary carry names and estimates", {
  graph <- igraph::as.igraph(fit, threshold = 0.9)
  edges <- igraph::as_data_frame(graph)
  expect_equal(igraph::V(graph)$name, colnames(y))
  expect_equal(nrow(edges), sum(upper(inclusion_probs(fit)) >= 0.9))
  expect_equal(edges$pcor, pcor_matrix(fit)[cbind(edges$from, edges$to)])

  summary <- summary(fit, level = 0.5)
  row <- summary$parameters[summary$parameters$name == "df[3]", ]
  expect_equal(row$variable, colnames(y)[3])
  expect_equal(row$upper, quantile(draws_of(fit, "df[3]"), 0.75, names = FALSE))
  expect_output(print(summary), "{stop()}", fixed = TRUE)
  expect_output(print(prior_hcw(4, graph_uniform(3))), "HCW\\(4\\).*cliques of at most 3")
})

test_that("every fit prints, summarises and plots, even with nothing left to vary", {
  withr::local_pdf(NULL)
  constant <- brief(fit_gaussian, scatter_stats(crossprod(y), 60), prior_independent(), sd = 1)
  for (each in list(fit, constant, brief(sample_prior, prior_hiw(), 3))) {
    expect_output(print(summary(each)), "Strongest partial correlations")
    for (type in c("cor", "pcor", "inclusion", "network", "trace", "pac")) {
      expect_s3_class(expect_silent(ggplot2::ggplotGrob(plot(each, type))), "gtable")
    }
  }
  cells <- plot(fit, "pcor", absolute = TRUE)$data
  expect_equal(cells$value[2], abs(pcor_matrix(fit)[2, 1]))
})

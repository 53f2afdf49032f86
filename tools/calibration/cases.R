# The cases of tools/calibration.R. No prior is scaled by the data, but where a case says so. A data
# set is drawn again if the model would refuse it, which depends on the data alone and so leaves the
# ranks uniform.

n <- 30
x <- seq(-1, 1, length.out = n)
margins <- margin_prior(0.5, c(4, 3), c(3, 12), autoscale = FALSE, overdispersion = 0.5)
paths <- volatility_prior(phi_sd = 0.7, tau = c(6, 2), df = c(3, 12))

members <- function(family, values, places = seq_along(values)) {
  setNames(c(values)[places], sprintf("%s[%d]", family, places))
}
of_matrix <- function(sigma) {
  c(
    "cor[1,2]" = cov2cor(sigma)[1, 2], "cor[1,3]" = cov2cor(sigma)[1, 3],
    "pcor[2,3]" = -cov2cor(solve(sigma))[2, 3]
  )
}
of_graph <- function(graph) c("edge[1,2]" = graph[1, 2] * 1, n_edges = sum(graph[upper.tri(graph)]))
with_gaps <- function(y) replace(y, c(2, 5, n + 5, 2 * n + 9), NA)
sample_cor <- function(y) cor(y[, 1], y[, 2], use = "complete.obs")
uses_levels <- function(y, count) length(unique(y[!is.na(y)])) == count

# The parameters of a regression on x, with three responses.
regression <- function() {
  coef <- matrix(rnorm(6, 0, 0.5), 2)
  list(cor = draw_lkj(3, 2), sd = draw_sd(3), coef = coef, mean = cbind(1, x) %*% coef)
}
of_regression <- function(truth, sd = 1:2) {
  c(of_matrix(truth$cor), members("coef", truth$coef, c(1, 4)), members("sd", truth$sd, sd))
}
made <- function(truth, y, fit) list(truth = truth, statistic = sample_cor(y), fit = fit)

# The lags' prior is in units of the data if all the items are continuous, so these are not.
temporal_case <- function() {
  lag <- draw_lags(2)
  cor <- draw_lkj(2, 2)
  sd <- draw_sd(1)
  between_sd <- abs(rt(2, 3))
  coef <- rnorm(2, 0, 0.5)
  cutpoint <- abs(rnorm(1, 0, 0.5))
  rows <- expand.grid(time = 1:6, id = 1:8)
  errors <- normal_rows(48, cor)
  errors[rows$time == 1, ] <- normal_rows(8, solve(rWishart(1, 11, diag(2) / 8)[, , 1]))
  for (i in which(rows$time > 1)) errors[i, ] <- errors[i, ] + lag %*% errors[i - 1, ]
  means <- normal_rows(8, draw_lkj(2, 1) * tcrossprod(between_sd))
  latent <- sweep(errors, 2, c(1, sd), "*") + sweep(means[rows$id, ], 2, coef, "+")
  y <- cbind(rating = findInterval(latent[, 1], c(0, cutpoint)), value = latent[, 2])
  y[c(3, 9, 10, 51, 70)] <- NA
  is_constant <- tapply(y[, 1], rows$id, function(own) uses_levels(own, 1))
  if (!uses_levels(y[, 1], 3) || all(is_constant)) {
    return(Recall())
  }
  known <- c(
    "cor[1,2]" = cor[1, 2], members("lag", lag * outer(c(1, sd), c(1, sd), "/")),
    members("coef", coef), "cutpoint[1]" = cutpoint, "sd[2]" = sd,
    members("between:sd", between_sd)
  )
  made(known, y, function(...) {
    fit_temporal(
      cbind(rows, y), prior_lkj(2),
      id = "id", time = "time", types = c("ordinal", "continuous"), effects_prior = prior_lkj(1),
      margin_prior = margins, ...
    )
  })
}

list(
  fit_gaussian = function() {
    truth <- regression()
    y <- with_gaps(truth$mean + normal_rows(n, truth$cor * tcrossprod(truth$sd)))
    made(
      of_regression(truth), y, \(...) fit_gaussian(y ~ x, prior_lkj(2), margin_prior = margins, ...)
    )
  },
  "fit_gaussian, long, with a graph" = function() {
    truth <- draw_gwishart(4)
    coef <- rnorm(2, 0, 0.5)
    long <- data.frame(id = 1:n, time = rep(1:3, each = n), dose = sin(1:(3 * n)))
    y <- with_gaps(coef[1] + coef[2] * long$dose + normal_rows(n, truth$sigma))
    known <- c(
      of_matrix(truth$sigma), of_graph(truth$graph), members("coef", coef),
      "cov[1,1]" = truth$sigma[1, 1]
    )
    made(known, y, function(...) {
      prior <- prior_hiw(4, diag(3), graph_bernoulli(0.5))
      fit_gaussian(
        y ~ dose, prior, cbind(long, y = c(y)), "id", "time", margin_prior = margins, ...
      )
    })
  },
  fit_student = function() {
    truth <- regression()
    df <- runif(1, 3, 12)
    errors <- normal_rows(n, truth$cor * tcrossprod(truth$sd)) / sqrt(rchisq(n, df) / df)
    y <- with_gaps(truth$mean + errors)
    made(c(of_regression(truth), "df[1]" = df), y, function(...) {
      fit_student(y ~ x, prior_lkj(2), margin_prior = margins, ...)
    })
  },
  fit_copula = function() {
    repeat {
      truth <- regression()
      df <- runif(1, 3, 12)
      dispersion <- rexp(1, 2)^2
      u <- pnorm(normal_rows(n, truth$cor))
      y <- with_gaps(cbind(
        truth$mean[, 1] + truth$sd[1] * qt(u[, 1], df),
        qnbinom(u[, 2], 1 / dispersion, mu = exp(truth$mean[, 2])),
        truth$mean[, 3] + qnorm(u[, 3]) > 0
      ))
      if (var(y[, 2], na.rm = TRUE) > 0 && uses_levels(y[, 3], 2)) break
    }
    made(c(of_regression(truth, 1), "df[1]" = df, "dispersion[2]" = dispersion), y, function(...) {
      fit_copula(
        y ~ x, prior_lkj(2), c("t", "negative_binomial", "binary"), margin_prior = margins, ...
      )
    })
  },
  "fit_copula, ranks" = function() {
    cor <- draw_lkj(3, 2)
    y <- with_gaps(exp(normal_rows(n, cor)))
    # The posterior is given the ranks alone, so the statistic must know no more than they do.
    ranks <- apply(y, 2, rank, na.last = "keep")
    made(of_matrix(cor), ranks, \(...) fit_copula(y, prior_lkj(2), "rank", ...))
  },
  fit_probit = function() {
    repeat {
      truth <- regression()
      cutpoint <- abs(rnorm(1, 0, 0.5))
      latent <- truth$mean + normal_rows(n, truth$cor)
      y <- with_gaps(cbind(findInterval(latent[, 1], c(0, cutpoint)), latent[, 2:3] > 0))
      if (all(mapply(uses_levels, asplit(y, 2), c(3, 2, 2)))) break
    }
    made(c(of_regression(truth, integer()), "cutpoint[1]" = cutpoint), y, function(...) {
      fit_probit(y ~ x, prior_lkj(2), margin_prior = margins, ...)
    })
  },
  fit_capm = function() {
    truth <- regression()
    df <- runif(3, 3, 12)
    errors <- qt(pnorm(normal_rows(n, truth$cor)), rep(df, each = n)) * rep(truth$sd, each = n)
    y <- with_gaps(truth$mean + errors)
    made(c(of_regression(truth), members("df", df, 1)), y, function(...) {
      fit_capm(
        y + 0.01, x + 0.01, prior_lkj(2), 0.01, intercept = TRUE, margin_prior = margins, ...
      )
    })
  },
  fit_mixed = function() {
    rows <- data.frame(unit = rep(1:12, each = 6), a = sin(1:72), b = cos(2 * (1:72)))
    cor <- draw_lkj(3, 2)
    sd <- 0.8 * abs(rt(4, 5))
    coef <- rnorm(2, 0, 0.5)
    effects <- normal_rows(12, cor * tcrossprod(sd[1:3]))
    z <- cbind(1, rows$a, rows$b)
    rows$y <- drop(z[, 1:2] %*% coef) + rowSums(z * effects[rows$unit, ]) + sd[4] * rnorm(72)
    estimates <- t(sapply(split(1:72, rows$unit), \(own) qr.coef(qr(z[own, ]), rows$y[own])))
    known <- c(of_matrix(cor), members("coef", coef), members("sd", sd, 1:2), sigma = sd[4])
    made(known, estimates, function(...) {
      fixed <- margin_prior(0.5, autoscale = FALSE)
      fit_mixed(
        y ~ a + (a + b | unit), prior_lkj(2), rows, sd_prior = c(5, 0.8), margin_prior = fixed, ...
      )
    })
  },
  "fit_mixed, crossed counts with an offset" = function() {
    rows <- data.frame(site = rep(1:10, 6), year = rep(1:6, each = 10), exposure = 2 + sin(1:60))
    repeat {
      sd <- 0.4 * abs(rt(2, 5))
      coef <- rnorm(2, 0, 0.5)
      effects <- rnorm(10, 0, sd[1])[rows$site] + rnorm(6, 0, sd[2])[rows$year]
      rows$a <- cos(2 * (1:60))
      rows$y <- rpois(60, rows$exposure * exp(coef[1] + coef[2] * rows$a + effects))
      if (var(rows$y) > 0) break
    }
    known <- c(members("coef", coef), "sd[1]" = sd[1], "year:sd[1]" = sd[2])
    list(truth = known, statistic = log(mean(rows$y) / 2), fit = function(...) {
      fit_mixed(
        y ~ a + offset(log(exposure)) + (1 | site) + (1 | year), rows, margin = "poisson",
        sd_prior = c(5, 0.4), margin_prior = margins, ...
      )
    })
  },
  "fit_probit, within and between sites" = function() {
    site <- rep(1:10, 3)
    repeat {
      truth <- regression()
      between <- draw_lkj(3, 2)
      sd <- abs(rt(3, 3))
      effects <- normal_rows(10, between * tcrossprod(sd))[site, ]
      y <- with_gaps(truth$mean + effects + normal_rows(n, truth$cor) > 0)
      if (all(mapply(uses_levels, asplit(y, 2), 2))) break
    }
    known <- c(
      of_regression(truth, integer()), "site:cor[1,2]" = between[1, 2], "site:sd[1]" = sd[1]
    )
    made(known, y, function(...) {
      fit_probit(
        y ~ x + (1 | site), prior_lkj(2), effects_prior = prior_lkj(2), margin_prior = margins, ...
      )
    })
  },
  # The default priors of means and scales follow the data, but are so nearly flat that the
  # correlations and the graph are calibrated whatever those are.
  "fit_network, by default" = function() {
    truth <- draw_adaptive(5)
    y <- 10 + 3 * normal_rows(n, truth$cor)
    made(
      c(of_matrix(truth$cor), of_graph(truth$graph), edge_scale = truth$scale), y,
      \(...) fit_network(y, ...)
    )
  },
  "fit_network, mixed types" = function() {
    repeat {
      truth <- draw_adaptive(4)
      cutpoint <- abs(rnorm(1, 0, 0.5))
      latent <- normal_rows(n, truth$cor) + rep(rnorm(4, 0, 0.5), each = n)
      y <- with_gaps(cbind(
        latent[, 1] / abs(rnorm(1, 0, 0.5)), findInterval(latent[, 2], c(0, cutpoint)),
        latent[, 3:4] > 0
      ))
      if (all(mapply(uses_levels, asplit(y[, -1], 2), c(3, 2, 2)))) break
    }
    known <- c(of_matrix(truth$cor), of_graph(truth$graph), "cutpoint[1]" = cutpoint)
    made(known, y, \(...) fit_network(y, margin_prior = margins, ...))
  },
  fit_volatility = function() {
    truth <- draw_gwishart(4)
    path <- draw_path(n)
    y <- with_gaps(normal_rows(n, truth$sigma) * exp(path$x / 2))
    known <- c(
      of_matrix(truth$sigma), of_graph(truth$graph), "cov[1,1]" = truth$sigma[1, 1], phi = path$phi,
      tau = path$tau, members("volatility", path$x, n)
    )
    made(known, y, function(...) {
      fit_volatility(
        y, prior_gwishart(4, diag(3), graph_bernoulli(0.5)), volatility_prior = paths, ...
      )
    })
  },
  fit_temporal = temporal_case,
  # GARCH margins are scaled by the sample variances, and so are no law from which to draw data.
  # The Geweke tests have them, with those scales fixed.
  fit_risk = function() {
    sigma <- solve(rWishart(1, 6, diag(3))[, , 1])
    df <- runif(1, 3, 12)
    own <- replicate(3, draw_path(n), simplify = FALSE)
    y <- with_gaps(
      normal_rows(n, sigma) * exp(sapply(own, `[[`, "x") / 2) / sqrt(rchisq(n, df) / df)
    )
    known <- c(
      of_matrix(sigma), "cov[1,1]" = sigma[1, 1], "df[1]" = df, "asset_phi[1]" = own[[1]]$phi,
      "asset_tau[2]" = own[[2]]$tau, "asset_volatility[3]" = own[[3]]$x[n]
    )
    made(known, y, function(...) {
      fit_risk(
        y, prior = prior_inverse_wishart(4, diag(3)), dynamics = "each", volatility_prior = paths,
        ...
      )
    })
  }
)

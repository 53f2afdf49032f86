# The models as cases for geweke_chain().
geweke_margins <- margin_prior(0.5, c(4, 3), c(3, 12), autoscale = FALSE, overdispersion = 0.5)

# A regression of `n` rows on two terms, which the variables share or not, or on one term beside
# rank margins. The cells in `missing` are never observed. `levels` has the counts of probit levels.
# Several `n` are the sizes of groups, which have `common` coefficients or their own.
regression_case <- function(prior, margins, class = "gaussian", shared = FALSE, missing = integer(),
                            levels = 2, n = 4, share = "nothing", common = FALSE) {
  p <- length(margins)
  regressed <- margins != "rank"
  groups <- lapply(n, geweke_regression, margins, shared, levels)
  spec <- new_spec(
    class, "", NULL, prior,
    margins = margins, margin_prior = geweke_margins,
    data = list(formula = if (common) y ~ x, group = seq_along(n), shared = shared),
    by = if (length(n) > 1) list(levels = seq_along(n), share = share)
  )
  prepared <- group_priors(spec, groups)
  groups <- with_priors(spec, groups)
  mean_of <- function(draw, g) {
    mean <- matrix(0, n[g], p)
    x <- groups[[g]]$x
    mean[, regressed] <- x %*% matrix(draw$coef, ncol(x), if (shared) 1 else sum(regressed))
    mean
  }
  family <- if (class == "student") {
    student_family
  } else if (class == "network") {
    network_family
  } else if (all(margins == "level")) {
    probit_family
  } else {
    copula_family
  }
  families <- lapply(groups, function(rows) family(margins, rows, missing[missing <= rows$n * p]))
  list(
    encoding = prepared$encoding, groups = length(n),
    across = function(draws) scale_ratio_statistics(draws, share),
    first = list(
      matrix = diag(p), coef = numeric(length(groups[[1]]$shift)), df = rep(9, p),
      cutpoint = 1:20 / 4, dispersion = rep(0.3, p), inverse_sd = rep(1, p)
    ),
    build = function(tables) {
      add_sampler(spec, prepared, Map(with_data, groups, tables, class))$handle
    },
    simulate = function(draw, g) families[[g]]$simulate(draw, mean_of(draw, g)),
    measure = function(draw, y, g) {
      coef <- draw$coef[setdiff(seq_along(draw$coef), 2 * which(margins == "adjusted_rank") - 1)]
      c(
        if (length(coef) > 0) c(coef = mean(coef), square = mean(coef^2) - 0.25),
        families[[g]]$measure(draw, y, mean_of(draw, g))
      )
    }
  )
}

geweke_regression <- function(n, margins, shared, levels) {
  p <- length(margins)
  x <- cbind(1, if (shared) sin(seq_len(n * p)) else seq(-1.5, 1.5, length.out = n))
  if (any(margins == "rank")) x <- x[, seq_len(any(margins != "rank")), drop = FALSE]
  zero <- matrix(0, ncol(x), if (shared) 1 else sum(margins != "rank"))
  list(
    variables = c(new_variables(p), freedom = Inf), n = n, x = x, shared = shared, shift = zero,
    least_squares = zero, coef_unit = rep(1, ncol(zero)), design_squares = colSums(x^2),
    residuals = matrix(1, n, p),
    levels = rep_len(levels, p) * (margins %in% c("level", "binary", "ordinal"))
  )
}

# Two groups' variances are independent IG(4, 3), or have the ratios of such. Where a covariance
# prior gives each group its own, they are at least exchangeable.
scale_ratio_statistics <- function(draws, share) {
  variances <- sapply(draws, function(draw) diag(covariance_of(draw)))
  ratios <- log(variances[, 1] / variances[, ncol(variances)])
  ratios <- ratios[abs(ratios) > 1e-9]
  if (length(ratios) > 0) {
    c(
      ratio = mean(ratios),
      ratio_square = if (!is.null(draws[[1]]$sd) || share != "nothing") {
        mean(ratios^2) - 2 * trigamma(4)
      }
    )
  }
}

# Adds the data, and their summary where that is sufficient.
with_data <- function(regression, y, class) {
  regression$y <- y
  if (class == "gaussian" && !anyNA(y) && !regression$shared) {
    regression$least_squares <- crossprod(regression$x, y) / regression$design_squares
    regression$scatter <- crossprod(y - regression$x %*% regression$least_squares)
  }
  regression
}

with_fields <- function(y, missing, ...) {
  structure(replace(y, missing, NA), fields = lapply(list(...), as.vector))
}

covariance_of <- function(draw) draw$matrix * tcrossprod(draw$sd %||% rep(1, ncol(draw$matrix)))

mean_squares <- function(z, sigma) rowMeans((z %*% solve(sigma, tol = 0)) * z)

# For variances that are IG(4, 3) and degrees of freedom uniform on (3, 12).
margin_statistics <- function(sd, df) {
  c(
    precision = if (length(sd) > 0) mean(sd^-2) - 4 / 3,
    if (length(df) > 0) c(df = mean(df) - 7.5, df_square = mean((df - 7.5)^2) - 81 / 12)
  )
}

# Any margins. In every other rank margin, the two lowest values are tied.
copula_family <- function(margins, regression, missing) {
  scaled <- margins %in% c("t", "normal")
  has_scores <- any(margins != "normal")
  free <- pmax(regression$levels - 2, 0)
  own <- function(values, j, has) values[sum(has[seq_len(j)])]
  dispersed <- margins == "negative_binomial"
  outcome <- function(draw, j, z, mean) {
    switch(margins[j],
      normal = mean + (draw$sd[j] %||% 1) * z,
      t = mean + (draw$sd[j] %||% 1) * t_from_score(z, own(draw$df, j, scaled)),
      poisson = qpois(pnorm(z), exp(mean)),
      negative_binomial = qnbinom(pnorm(z), 1 / own(draw$dispersion, j, dispersed), mu = exp(mean)),
      rank = z,
      findInterval(mean + z, c(0, draw$cutpoint[sum(free[seq_len(j - 1)]) + seq_len(free[j])]))
    )
  }
  list(
    simulate = function(draw, mean) {
      z <- normal_rows(regression$n, draw$matrix)
      whole <- sapply(seq_along(margins), function(j) outcome(draw, j, z[, j], mean[, j]))
      y <- replace(whole, missing, NA)
      for (j in which(margins == "rank")) y[, j] <- pmax(rank(y[, j], na.last = "keep"), 1 + j %% 2)
      with_fields(y, missing, latent = if (has_scores) z else whole)
    },
    measure = function(draw, y, mean) {
      z <- if (has_scores) matrix(draw$latent, nrow(y)) else t(t(y - mean) / (draw$sd %||% 1))
      # The sampler's scores must give back the data.
      for (j in which(has_scores & margins != "rank")) {
        stopifnot(abs(outcome(draw, j, z[, j], mean[, j]) - y[, j]) < 1e-4 | is.na(y[, j]))
      }
      c(
        margin_statistics(draw$sd[scaled], draw$df[margins[scaled] == "t"]),
        fit = mean(mean_squares(z, draw$matrix), na.rm = TRUE) - 1,
        order = if (any(margins == "rank")) concordance(y, draw$matrix),
        slope = if (any(mean != 0)) mean(z * mean, na.rm = TRUE),
        cutpoint = if (any(free > 0)) mean(draw$cutpoint^2) - 0.25,
        dispersion = if (any(dispersed)) mean(log(draw$dispersion)) / 2 - log(0.5) - digamma(1)
      )
    }
  )
}

# Each variable is a view of a latent one. Inverse scales and cutpoints are half-normal.
network_family <- function(margins, regression, missing) {
  free <- pmax(regression$levels - 2, 0)
  view <- function(draw, j, z) {
    switch(margins[j],
      normal = z / draw$inverse_sd[sum(margins[seq_len(j)] == "normal")],
      adjusted_rank = z,
      findInterval(z, c(0, draw$cutpoint[sum(free[seq_len(j - 1)]) + seq_len(free[j])]))
    )
  }
  views <- function(draw, z) {
    y <- replace(sapply(seq_along(margins), function(j) view(draw, j, z[, j])), missing, NA)
    for (j in which(margins == "adjusted_rank")) y[, j] <- rank(y[, j], na.last = "keep")
    y
  }
  list(
    simulate = function(draw, mean) {
      whole <- mean + normal_rows(regression$n, draw$matrix)
      with_fields(views(draw, whole), missing, latent = whole)
    },
    measure = function(draw, y, mean) {
      z <- matrix(draw$latent, nrow(y))
      stopifnot(abs(views(draw, z) - y) < 1e-8 | is.na(y))
      c(
        fit = mean(mean_squares(z - mean, draw$matrix)) - 1, slope = mean((z - mean) * mean),
        squares = colMeans((z - mean)^2) - 1, cutpoint = mean(draw$cutpoint^2) - 0.25,
        inverse_sd = mean(log(draw$inverse_sd)) - (digamma(0.5) - log(2)) / 2
      )
    }
  )
}

# Two rows are in the same order in two variables with Kendall's probability.
concordance <- function(y, cor) {
  agree <- sign(y[1, 2] - y[2, 2]) * sign(y[1, 4] - y[2, 4])
  (agree - 2 / pi * asin(cor[2, 4])) * cor[2, 4]
}

student_family <- function(margins, regression, missing) {
  list(
    simulate = function(draw, mean) {
      weights <- rchisq(regression$n, draw$df[1]) / draw$df[1]
      whole <- mean + normal_rows(regression$n, covariance_of(draw)) / sqrt(weights)
      with_fields(whole, missing, latent = whole, weights = weights)
    },
    measure = function(draw, y, mean) {
      uniform <- pf(mean_squares(y - mean, covariance_of(draw)), ncol(y), draw$df) - 1 / 2
      c(
        margin_statistics(draw$sd, draw$df), fit = mean(uniform, na.rm = TRUE),
        tails = mean(uniform^2, na.rm = TRUE) - 1 / 12, weights = mean(draw$weights) - 1
      )
    }
  )
}

probit_family <- function(margins, regression, missing) {
  free <- regression$levels - 2
  boundaries <- function(draw, j) {
    c(0, draw$cutpoint[(!regression$shared) * sum(free[seq_len(j - 1)]) + seq_len(free[j])])
  }
  list(
    simulate = function(draw, mean) {
      whole <- mean + normal_rows(regression$n, draw$matrix)
      y <- sapply(seq_along(free), function(j) findInterval(whole[, j], boundaries(draw, j)))
      with_fields(y, missing, latent = whole)
    },
    measure = function(draw, y, mean) {
      top <- sapply(seq_along(free), function(j) max(boundaries(draw, j)))
      excess <- (y == rep(free + 1, each = nrow(y))) - pnorm(sweep(mean, 2, top))
      c(
        sign_statistics(draw, y > 0, mean),
        if (any(free > 0)) {
          c(
            cutpoint = mean(draw$cutpoint^2) - 0.25,
            top = mean(sweep(excess, 2, top, "*"), na.rm = TRUE)
          )
        }
      )
    }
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

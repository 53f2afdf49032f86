# What a risk manager would otherwise use. Each peer takes all the returns, without missing values,
# and the number of fitted days. It gives each later day's `log_score` and a list of its `cov`.

garch_variances <- function(y, x, first) {
  alpha <- plogis(x[2]) * plogis(x[3])
  later <- stats::filter(exp(x[1]) + alpha * y^2, plogis(x[2]) - alpha, "recursive", init = first)
  c(first, later)[seq_along(y)]
}

t_log_density <- function(y, root, df) {
  squares <- sum(backsolve(root, y, transpose = TRUE)^2)
  lgamma((df + length(y)) / 2) - lgamma(df / 2) - length(y) / 2 * log((df - 2) * pi) -
    sum(log(diag(root))) - (df + length(y)) / 2 * log1p(squares / (df - 2))
}

# DCC(1, 1) with multivariate t errors on GARCH(1, 1)-t margins, by maximum likelihood in two steps
# (Engle 2002), on the fitted days.
dcc_garch <- function(y, fitted) {
  days <- seq_len(fitted)
  sd <- apply(y, 2, function(own) {
    first <- var(own[days])
    loss <- function(x) {
      scale <- sqrt(garch_variances(own[days], x, first) * exp(x[4]) / (2 + exp(x[4])))
      -sum(dt(own[days] / scale, 2 + exp(x[4]), log = TRUE) - log(scale))
    }
    sqrt(garch_variances(own, nlminb(c(log(first / 50), 3.5, -2.8, 1.5), loss)$par, first))
  })
  z <- y / sd
  target <- cov(z[days, ])
  along <- function(x, days) {
    a <- plogis(x[1]) * plogis(x[2])
    b <- plogis(x[1]) - a
    step <- function(q, day) (1 - a - b) * target + a * tcrossprod(z[day, ]) + b * q
    cors <- lapply(Reduce(step, head(days, -1), target, accumulate = TRUE), cov2cor)
    score <- function(day, cor) t_log_density(z[day, ], chol(cor), 2 + exp(x[3]))
    list(cors = cors, scores = mapply(score, days, cors))
  }
  loss <- function(x) -mean(along(x, days)$scores)
  x <- nlminb(c(4, -5, 2), loss, control = list(rel.tol = 1e-7))$par
  whole <- along(x, seq_len(nrow(y)))
  list(
    log_score = (whole$scores - rowSums(log(sd)))[-days], df = 2 + exp(x[3]),
    cov = Map(function(cor, own) cor * tcrossprod(c(own)), whole$cors, asplit(sd, 1))[-days]
  )
}

# The same model by the package rmgarch.
rmgarch_dcc <- function(set) {
  files <- c(asked = tempfile(), found = tempfile())
  on.exit(unlink(files))
  saveRDS(set, files[["asked"]])
  if (system2("tools/current-r.sh", c("bench/risk-rmgarch.R", files)) != 0) stop("rmgarch failed.")
  peer <- readRDS(files[["found"]])
  peer$log_score <- mapply(
    function(day, cov) t_log_density(set$y[day, ], chol(cov), peer$df),
    seq(set$fitted + 1, nrow(set$y)), peer$cov
  )
  peer
}

# The error of a mean of days, allowing for their dependence (Newey and West 1987).
daily_error <- function(x) {
  covariances <- acf(x, 10, "covariance", plot = FALSE)$acf
  sqrt((covariances[1] + 2 * sum(covariances[-1] * (10:1) / 11)) / length(x))
}

# One chain with two factors, carried from day to day as ours are, with 30 draws a day.
factor_volatility <- function(y, fitted) {
  sample <- function(days, ...) {
    factorstochvol::fsvsample(
      y[seq_len(days), ], 2, draws = 30, ..., keeptime = "all", runningstore = 0,
      signident = FALSE, quiet = TRUE
    )
  }
  fit <- sample(fitted, burnin = 2000)
  log_score <- numeric()
  cov <- list()
  for (day in seq(fitted + 1, nrow(y))) {
    latest <- fit
    latest$logvar <- fit$logvar[day - 1, , , drop = FALSE]
    log_score[day - fitted] <- factorstochvol::predloglikWB(latest, t(y[day, ]), each = 100)
    cov[[day - fitted]] <- rowMeans(factorstochvol::predcov(latest, each = 10), dims = 2)
    fit <- sample(
      day, burnin = 3, startfac = fit$fac[, c(seq_len(day - 1), day - 1), 30],
      startlogvar = fit$logvar[c(seq_len(day - 1), day - 1), , 30],
      startlogvar0 = fit$logvar0[, 30], startfacload = fit$facload[, , 30],
      startpara = fit$para[, , 30], startfacloadvar = fit$latestauxiliary$facloadvar
    )
  }
  list(log_score = log_score, cov = cov)
}

# Ledoit and Wolf's (2004) shrinkage to a multiple of the identity, on the last `window` days.
ledoit_wolf <- function(y, fitted, window) {
  list(cov = lapply(seq(fitted + 1, nrow(y)), function(day) {
    x <- scale(y[seq(max(1, day - window), day - 1), ], scale = FALSE)
    cov <- crossprod(x) / nrow(x)
    target <- diag(mean(diag(cov)), ncol(x))
    noise <- (mean(rowSums(x^2)^2) - sum(cov^2)) / nrow(x)
    cov + min(1, noise / sum((cov - target)^2)) * (target - cov)
  }))
}

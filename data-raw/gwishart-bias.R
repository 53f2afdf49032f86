# Fits the coefficients behind R/prior-gwishart-bias.R, in about twenty minutes of processor time,
# and puts them in R/sysdata.rda. Run from the package's root, with the package installed:
# Rscript data-raw/gwishart-bias.R
#
# Under a Bernoulli prior on graphs, the bias is the log odds of the edges that a chain draws,
# less the nominal ones.

library(corbayes)
core <- asNamespace("corbayes")

set.seed(1)
count <- 320
log_uniform <- function(least, most) exp(runif(count, log(least), log(most)))
design <- data.frame(
  p = round(log_uniform(6, 400)), delta = ifelse(runif(count) < 0.35, 3, log_uniform(1, 40))
)
least <- 0.7 / design$p
most <- pmin(0.9, 5000 / design$p^2)
design$prob <- ifelse(runif(count) < 0.5, log_uniform(least, most), runif(count, least, most))

# The density of each of four chains.
densities <- function(p, delta, prob, seed) {
  microseconds <- 2 + p^2 * (0.06 + 0.0006 * (p * prob)^2)
  fit <- suppressWarnings(sample_prior(
    prior_gwishart(delta, graph = graph_bernoulli(prob), normalizer = "approximate"), p,
    draws = 2 * round(max(1.5e5 / microseconds, 15)), warmup = 30, chains = 4, keep = 2, seed = seed
  ))
  colSums(fit$sums$edge[!diag(p), , drop = FALSE]) / fit$kept / (p * (p - 1))
}

runs <- parallel::mcmapply(
  densities, design$p, design$delta, design$prob, seq_len(count),
  SIMPLIFY = FALSE, mc.cores = 2, mc.preschedule = FALSE
)
design <- design[lengths(runs) == 4, ]
runs <- do.call(rbind, runs[lengths(runs) == 4])
design$density <- rowMeans(runs)
design$bias <- qlogis(design$density) - qlogis(design$prob)
design$error <- apply(qlogis(runs), 1, sd) / 2
smooth <- lm(log(error) ~ poly(log(p), log(density), log(delta), degree = 2), design)
weights <- 1 / (1.5 * exp(2 * fitted(smooth)) + (0.005 * design$bias)^2)

# Weighted least squares, by damped Gauss-Newton steps.
terms <- with(design, core$bias_terms(p, delta, density))
modelled <- function(coefficients) terms$paths * exp(drop(terms$basis %*% coefficients))
estimate <- function(used) {
  coefficients <- numeric(ncol(terms$basis))
  for (iteration in 1:60) {
    x <- modelled(coefficients)
    gradient <- terms$basis * x / (2 + 2 * x)
    step <- lm.wfit(gradient, design$bias - log1p(x) / 2, weights * used)$coefficients
    coefficients <- coefficients + step / max(1, abs(terms$basis %*% step))
  }
  unname(coefficients)
}

fold <- seq_len(nrow(design)) %% 8
misses <- unsplit(lapply(0:7, function(k) {
  (design$bias - log1p(modelled(estimate(fold != k))) / 2)[fold == k]
}), fold)
cat("Misses in", nrow(design), "held-out runs, in log odds:\n")
print(quantile(abs(misses), c(0.5, 0.95, 1)))

stored <- new.env()
load("R/sysdata.rda", stored)
stored$bias_coefficients <- estimate(TRUE)
save(list = ls(stored), envir = stored, file = "R/sysdata.rda", compress = "xz")

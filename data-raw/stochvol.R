# The posterior of one stock's volatility by the package stochvol, for test-fit-risk.R.
# Run from the package's root: Rscript data-raw/stochvol.R

# Its level is normal, with the mean and variance of the log of an inverse gamma(20, 40), and its
# path starts from that level.
days <- 1551:1950
priors <- stochvol::specify_priors(
  mu = stochvol::sv_normal(log(40) - digamma(20), sqrt(trigamma(20))),
  phi = stochvol::sv_normal(0, 1), sigma2 = stochvol::sv_inverse_gamma(5, 0.25),
  latent0_variance = stochvol::sv_constant(1e-6)
)
set.seed(1)
fit <- stochvol::svsample(
  corbayes::stocks$WMT[days], priorspec = priors, draws = 2e5, burnin = 5000, thin = 20,
  quiet = TRUE, expert = list(correct_model_misspecification = TRUE)
)
draws <- as.matrix(stochvol::para(fit))
draws <- cbind(draws[, "phi"], draws[, "sigma"]^-2)
path <- as.matrix(stochvol::latent(fit))
jsonlite::write_json(list(
  version = format(packageVersion("stochvol")), days = days, parameters = colMeans(draws),
  parameter_errors = apply(draws, 2, posterior::mcse_mean), path = unname(colMeans(path)),
  path_error = sqrt(mean(apply(path, 2, posterior::mcse_mean)^2))
), "tests/testthat/fixtures/stochvol.json", digits = 4, auto_unbox = TRUE)

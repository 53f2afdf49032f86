# Mixed models: the sleep study, and ten effects with AR(1) correlations. Stan has the better of two
# forms of the effects, and a standardised response and design.
function(folder) {
  model <- compile_stan("mixed")
  run <- function(case, y, x, unit, seeds) {
    y <- drop(scale(y))
    x <- scale(x)
    z <- cbind(1, x)
    residual <- sqrt(mean(stats::lm.fit(z, y)$residuals^2))
    data <- list(
      n = length(y), k = ncol(z), q = ncol(z), units = max(unit), y = y, x = z, z = z, unit = unit,
      scales = residual / sqrt(c(colMeans(z^2), 1)), coef_sd = rep(10, ncol(z))
    )
    stan <- lapply(0:1, function(centred) {
      parameters <- c("cor", "coef", "sd_effect", "sigma")
      measure_stan(model, c(data, centred = centred), parameters, 500, 1500, seeds = seeds)
    })
    rates <- sapply(stan, function(runs) median(runs$ess / runs$seconds))
    ours <- measure_corbayes(function(seed) {
      fit_mixed(y ~ x + (x | unit), thin = 1, threads = 1, seed = seed)
    }, c("cor", "coef", "sd", "sigma"))
    compare(case, ours, stan[[which.max(rates)]])
  }
  sleep <- lme4::sleepstudy
  unit <- rep(1:100, each = 20)
  effects <- ar_rows(100, 10, 0.6)
  x <- matrix(rnorm(2000 * 9), ncol = 9)
  rbind(
    run("sleep study", sleep$Reaction, sleep$Days, as.integer(sleep$Subject), 1:3),
    run("ten effects", rowSums(cbind(1, x) * effects[unit, ]) + rnorm(2000), x, unit, 1:2)
  )
}

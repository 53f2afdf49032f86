# Stan's posterior for a small case of fit_temporal(), summed over all 16 patterns of its lags.
#   Rscript data-raw/temporal-stan.R
library(corbayes)
source("bench/series.R")
source("bench/stan.R")

set.seed(1)
rows <- simulated_prompts(
  people = 12, days = 3, prompts = 6, lag = matrix(c(0.4, 0.15, 0, 0.15), 2),
  innovations = matrix(c(1, 0.6, 0.6, 2), 2), between = matrix(c(1, -0.3, -0.3, 0.6), 2),
  missed = 0.25
)
rows[-(1:3)] <- round(rows[-(1:3)], 2)
patterns <- as.matrix(expand.grid(rep(list(0:1), 4)))
data <- temporal_stan_data(rows, fit_like_stan(rows, seed = 1), patterns, centred = 0)
stan_names <- c(
  sprintf("lag.%d.%d", c(1, 2, 1, 2), c(1, 1, 2, 2)), "coef.1", "coef.2", "cor.1.2",
  "sd_innovation.1", "sd_innovation.2", "between_cor.1.2", "between_sd.1", "between_sd.2"
)
run <- run_stan(
  compile_stan("temporal"), data, sub("[.].*", "", stan_names),
  warmup = 2000, draws = 40000, init = 2, seed = 1, options = c("adapt", "delta=0.95")
)
stopifnot(run$divergences == 0)
draws <- run$draws[, stan_names]
values <- cbind(draws, draws^2, draws[, 1:4] != 0)
jsonlite::write_json(
  list(
    rows = as.list(rows),
    variable = c(
      sprintf("lag[%d]", 1:4), "coef[1]", "coef[2]", "cor[1,2]", "sd[1]", "sd[2]",
      "between:cor[1,2]", "between:sd[1]", "between:sd[2]"
    ),
    mean = unname(colMeans(values)), mcse = unname(apply(values, 2, posterior::mcse_mean))
  ),
  "tests/testthat/fixtures/temporal-stan.json",
  digits = 6
)

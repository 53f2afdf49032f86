# Simulation-based calibration (Talts et al. 2018) of each public fit_*() function.
#   Rscript tools/calibration.R [pattern of cases]
# Parameters are drawn from the prior and data from the model, by the plain R of tools/calibration/.
# If the posterior is right, the rank of each true value among the draws is uniform.
# CORBAYES_REPLICATES is the number of data sets for each case, and JOBS the number of processes.

library(corbayes)
source("tools/calibration/priors.R")
cases <- source("tools/calibration/cases.R", local = new.env())$value
cases <- cases[grep(c(commandArgs(TRUE), "")[1], names(cases))]
replicates <- as.integer(Sys.getenv("CORBAYES_REPLICATES", "400"))

# A case gives its named true values, and the `fit` to their data, with any `statistic` of the data
# that estimates the first of them. The distance from that depends on the data, and so shows a
# sampler that ignores them (Modrák et al. 2023). Ties are broken at random.
normalised_ranks <- function(number, case) {
  set.seed(number)
  made <- case()
  fit <- suppressMessages(suppressWarnings(
    made$fit(chains = 1, warmup = 300, draws = 99, thin = 15, seed = number)
  ))
  truth <- made$truth
  draws <- as.matrix(fit, names(truth))[, names(truth)]
  draws <- cbind(draws, distance = abs(draws[, 1] - made$statistic))
  truth <- c(truth, distance = abs(truth[[1]] - made$statistic))
  gaps <- round(sweep(draws, 2, truth), 10)
  (colSums(gaps < 0) + runif(length(truth)) * (1 + colSums(gaps == 0))) / (nrow(draws) + 1)
}

# A shifted posterior moves the ranks' mean, and one of the wrong width their spread. Those two
# normal scores make a chi-squared test, and Kolmogorov's looks for any other departure.
judged <- function(ranks) {
  shift <- (mean(ranks) - 1 / 2) * sqrt(12 * length(ranks))
  width <- (mean((ranks - 1 / 2)^2) - 1 / 12) * sqrt(180 * length(ranks))
  p_values <- c(pchisq(shift^2 + width^2, 2, lower.tail = FALSE), ks.test(ranks, "punif")$p.value)
  c(
    shift = shift, width = width, cover_90 = mean(abs(ranks - 1 / 2) < 0.45),
    p = min(1, 2 * p_values)
  )
}

results <- do.call(rbind, lapply(names(cases), function(name) {
  ranks <- parallel::mclapply(
    seq_len(replicates), normalised_ranks, cases[[name]],
    mc.cores = as.integer(Sys.getenv("JOBS", "1"))
  )
  for (own in ranks) if (inherits(own, "try-error")) stop(name, ": ", own, call. = FALSE)
  table <- t(apply(do.call(rbind, ranks), 2, judged))
  message(name, ": the least p-value of ", nrow(table), " is ", signif(min(table[, "p"]), 2))
  data.frame(case = name, quantity = rownames(table), table, row.names = NULL)
}))
print(results, digits = 2, row.names = FALSE)

# A right package fails one run in a hundred.
failed <- results$p < 0.01 / nrow(results)
cat(
  sum(!failed), "of", nrow(results), "quantities are calibrated, over", replicates, "data sets.\n"
)
quit(status = as.integer(any(failed)))

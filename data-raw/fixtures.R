# Saves what a release wrote, for the test that later releases still open it: a fit and a checkpoint
# of every model and family of priors, the checkpoint of a killed run, and the results of the other
# functions. Run it once for each release, from the package's root and with that release installed,
# and never alter an earlier file.
#   Rscript data-raw/fixtures.R <number of the release, with any suffix of its file of calls>

library(corbayes)
stem <- file.path("tests/testthat/fixtures", paste0("release-", commandArgs(TRUE)[1]))
stopifnot(!file.exists(paste0(stem, ".rds")))
source(paste0(stem, "-calls.R"))

set.seed(1)
y <- round(matrix(rnorm(120), 30) %*% chol(0.6^abs(outer(1:4, 1:4, "-"))), 3)
colnames(y) <- paste0("x", 1:4)
data <- list(
  y = replace(y, c(2, 35, 70, 95), NA), scatter = crossprod(y), market = round(rnorm(30), 3),
  grades = data.frame(
    a = y[, 1] > 0, b = cut(y[, 2], 3, ordered_result = TRUE), c = findInterval(y[, 3], 0:1)
  ),
  long = data.frame(id = c(row(y)), time = c(col(y)), x = round(rnorm(120), 3), value = c(y))[-7, ]
)

saved <- lapply(released_fitters(data), function(fitter) {
  path <- tempfile()
  fit <- suppressWarnings(fitter(chains = 2, warmup = 30, draws = 12, seed = 1, checkpoint = path))
  list(fit = fit, checkpoint = readRDS(path), summaries = released_summaries(fit))
})

path <- tempfile()
child <- callr::r_bg(function(calls, data, path) {
  library(corbayes)
  source(calls, local = TRUE)
  options(corbayes.checkpoint_seconds = 0.001)
  released_default_fit(data, path)
}, list(paste0(stem, "-calls.R"), data, path))
while (!file.exists(path) || readRDS(path)$chains[[1]]$kept == 0) Sys.sleep(0.001)
invisible(child$kill())
killed <- readRDS(path)
stopifnot(any(vapply(killed$chains, `[[`, numeric(1), "kept") < 1000))

results <- suppressWarnings(
  released_results(lapply(saved, `[[`, "fit"), data, "tests/testthat/fixtures/french.zip")
)
saveRDS(
  list(data = data, saved = saved, killed = killed, results = results), paste0(stem, ".rds"),
  compress = "xz"
)

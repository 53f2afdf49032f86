# Saves a fit of each model and a checkpoint, for the test that later releases still open them. Run
# it once for each new format version, from the package's root, and never alter an earlier file.

library(corbayes)
helpers <- new.env(parent = asNamespace("corbayes"))
for (file in c("fits", "models")) sys.source(sprintf("tests/testthat/helper-%s.R", file), helpers)

path <- tempfile()
fit <- helpers$brief(fit_gaussian, scatter_stats(diag(9, 3), 9), draws = 10, checkpoint = path)
target <- sprintf("tests/testthat/fixtures/format-%d.rds", fit$format_version)
stopifnot(!file.exists(target))
fits <- lapply(helpers$model_fitters, function(fitter) {
  fit <- helpers$brief(fitter, chains = 1, draws = 10)
  list(fit = fit, cor = cor_matrix(fit))
})
saveRDS(list(fits = fits, checkpoint = readRDS(path)), target, compress = "xz")

# Time and peak memory at ten times the rows and at four times the variables, under LKJ(1). Each fit
# is one chain of 100 warm-up and 400 kept draws in a fresh process, and Linux reports its memory.
function(folder) {
  run <- function(model, y) {
    gaps <- replace(y, sample(length(y), length(y) / 10), NA)
    fitter <- switch(model,
      "Gaussian" = function(...) fit_gaussian(y, ...),
      "Gaussian, a tenth missing" = function(...) fit_gaussian(gaps, ...),
      "multivariate t" = function(...) fit_student(y, ...),
      "t copula" = function(...) fit_copula(y, ...),
      "rank copula" = function(...) fit_copula(y, margins = "rank", ...),
      "Poisson copula" = function(...) fit_copula(round(abs(y + 3)), margins = "poisson", ...),
      "binary probit" = function(...) fit_probit(y > 0, ...),
      "ordinal probit" = function(...) fit_probit(pmin(pmax(round(y), -2), 2), ...),
      "volatility" = function(...) fit_volatility(y, ...),
      "GARCH" = function(...) fit_volatility(y, dynamics = "garch", ...)
    )
    megabytes <- function(field) {
      status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
      c(as.numeric(gsub("\\D", "", grep(field, status, value = TRUE))), NA)[1] / 1024
    }
    before <- megabytes("VmRSS")
    seconds <- system.time(suppressWarnings(
      fitter(prior = prior_lkj(), chains = 1, warmup = 100, draws = 400, threads = 1, seed = 1)
    ))[["elapsed"]]
    c(seconds, megabytes("VmHWM") - before)
  }
  models <- c(
    "Gaussian", "Gaussian, a tenth missing", "multivariate t", "t copula", "rank copula",
    "Poisson copula", "binary probit", "ordinal probit", "volatility", "GARCH"
  )
  sizes <- list(usual = c(1000, 10), rows = c(10000, 10), variables = c(1000, 40))
  tables <- lapply(sizes, function(size) {
    ar_rows(size[1], size[2], 0.6) / sqrt(rchisq(size[1], 8) / 8)
  })
  found <- t(sapply(models, function(model) {
    t(sapply(tables, function(y) in_process(run, model, y)))
  }))
  colnames(found) <- outer(names(sizes), c("seconds", "mb"), paste, sep = "_")
  data.frame(model = models, found)
}

# dic() and loo() on default probit fits of a trial, as multiples of the fit's time on one core.
function(folder) {
  trial <- binary_trial(folder)
  fits <- list(
    "by arm and visit, PAC shrinkage" = function(...) {
      fit_probit(
        success ~ 0 + arm:factor(time), prior_pac_shrinkage(),
        data = trial, id = "id", time = "time", ...
      )
    },
    "by visit, LKJ" = function(...) {
      fit_probit(tapply(trial$success, trial[c("id", "time")], c), prior_lkj(), ...)
    }
  )
  seconds <- function(expr) processor_seconds(suppressWarnings(expr))
  do.call(rbind, Map(function(name, fitter) {
    times <- sapply(1:3, function(seed) {
      fitting <- seconds(fit <- fitter(threads = 1, seed = seed))
      c(fitting, seconds(dic(fit)) / fitting, seconds(loo::loo(fit, cores = 1)) / fitting)
    })
    spans <- apply(signif(times, 2), 1, function(x) paste(range(x), collapse = " to "))
    data.frame(case = name, fit_seconds = spans[1], dic = spans[2], loo = spans[3])
  }, names(fits), fits))
}

# Large fits against release 1, with one chain of the same length on each side, turn about. The
# least effective size is over all the parameters.
function(folder) {
  run <- function(fitter, y, prior, warmup, draws, seed) {
    seconds <- system.time(fit <- suppressWarnings(match.fun(fitter)(
      y, match.fun(prior)(),
      chains = 1, warmup = warmup, draws = draws, threads = 1, seed = seed
    )))[c("user.self", "sys.self")]
    list(seconds = sum(seconds), draws = unclass(posterior::as_draws_array(fit)))
  }
  both <- function(case, fitter, y, prior, draws) {
    runs <- expand.grid(old = c(TRUE, FALSE), seed = 1:2)
    found <- do.call(rbind, Map(function(old, seed) {
      library <- if (old) release_library(1)
      own <- in_process(run, fitter, y, prior, draws / 2, draws, seed, library = library)
      data.frame(seconds = own$seconds, ess = min(bulk_ess(own$draws), na.rm = TRUE))
    }, runs$old, runs$seed))
    compare(case, found[!runs$old, ], found[runs$old, ], "release 1")
  }
  ordered <- ar_rows(500, 100, 0.7)
  binary <- ar_rows(5000, 20, 0.5) > 0.3
  rbind(
    if (!is.null(folder)) {
      items <- user_tables(folder)$big_five
      both("ordinal probit, big five", "fit_probit", items, "prior_hciw", 500)
    },
    both("binary probit, 5,000 by 20", "fit_probit", binary, "prior_hciw", 500),
    both("PAC shrinkage, p = 100", "fit_gaussian", ordered, "prior_pac_shrinkage", 800),
    both("LKJ, p = 100", "fit_gaussian", ordered, "prior_lkj", 800)
  )
}

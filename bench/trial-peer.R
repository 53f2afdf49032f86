# rbmi's side of the case `trial`, which needs a current R.
#   tools/current-r.sh bench/trial-peer.R <file of the analyses> <file for their results>

files <- commandArgs(TRUE)
strategy_effects <- function(analysis, method) {
  set.seed(1)
  trial <- analysis$trial
  visits <- rbmi::expand_locf(
    trial, patient = levels(trial$patient), visit = levels(trial$visit),
    vars = c("therapy", "baseline"), group = "patient", order = c("patient", "visit")
  )
  roles <- function(covariates) rbmi::set_vars("patient", "visit", "change", "therapy", covariates)
  draws <- rbmi::draws(
    visits, analysis$events, roles(c("baseline * visit", "therapy * visit")), method,
    quiet = TRUE
  )
  last <- paste0("trt_", utils::tail(levels(trial$visit), 1))
  t(sapply(analysis$strategies, function(strategy) {
    imputed <- rbmi::impute(
      draws, c(placebo = "placebo", drug = "placebo"),
      update_strategy = data.frame(patient = analysis$events$patient, strategy)
    )
    pooled <- rbmi::pool(rbmi::analyse(imputed, vars = roles("baseline")))
    unlist(pooled$pars[[last]][c("est", "se")])
  }))
}

results <- lapply(readRDS(files[1]), function(analysis) {
  same_cov <- is.null(analysis$by)
  if (analysis$method == "jackknife") {
    method <- rbmi::method_condmean(same_cov = same_cov, type = "jackknife")
  } else {
    # A first short run compiles the Stan model, so that this is not timed.
    suppressWarnings(strategy_effects(analysis, rbmi::method_bayes(n_samples = 2)))
    method <- rbmi::method_bayes(same_cov = same_cov, n_samples = analysis$ndraws)
  }
  times <- system.time(effects <- strategy_effects(analysis, method))
  data.frame(
    estimate = effects[, "est"], se = effects[, "se"],
    seconds = sum(times[c("user.self", "sys.self")])
  )
})
cat("The peer is rbmi", format(utils::packageVersion("rbmi")), "under", R.version.string, "\n")
saveRDS(results, files[2])

# A default fit to the antidepressant trial, and four strategies with 1,000 imputations each, in
# four calls. rbmi has its approximate Bayesian method: its MCMC needs a later rstan than Debian's.
function(folder) {
  trial <- transform(antidepressant, patient = factor(patient))
  strategies <- c("MAR", "JR", "CR", "CIR")
  ours <- function(by) {
    fit <- fit_gaussian(
      change ~ sex + visit * (baseline + therapy),
      data = trial, id = "patient", time = "visit", by = by, seed = 1
    )
    t(sapply(strategies, function(strategy) {
      table <- treatment_effect(fit, "therapy", "placebo", strategy = strategy, adjust = ~baseline)
      unlist(table[4, c("estimate", "se")])
    }))
  }
  peer <- function(by) {
    set.seed(1)
    visits <- rbmi::expand_locf(
      trial[names(trial) != "impression"], patient = levels(trial$patient),
      visit = levels(trial$visit), vars = c("therapy", "sex", "baseline"), group = "patient",
      order = c("patient", "visit")
    )
    last <- tapply(as.integer(trial$visit), trial$patient, max)
    events <- data.frame(patient = names(last), visit = levels(trial$visit)[last + 1])
    events <- cbind(events[last < 4, ], strategy = "JR")
    roles <- function(covariates) {
      rbmi::set_vars("patient", "visit", "change", "therapy", covariates)
    }
    draws <- rbmi::draws(
      visits, events, roles(c("sex", "baseline * visit", "therapy * visit")),
      rbmi::method_approxbayes(same_cov = is.null(by), n_samples = 1000), quiet = TRUE
    )
    t(sapply(strategies, function(strategy) {
      imputed <- suppressWarnings(rbmi::impute(
        draws, c(placebo = "placebo", drug = "placebo"),
        update_strategy = data.frame(patient = events$patient, strategy)
      ))
      pooled <- rbmi::pool(rbmi::analyse(imputed, vars = roles("baseline")))
      unlist(pooled$pars[["trt_week 6"]][c("est", "se")])
    }))
  }
  cat("The peer is rbmi", format(packageVersion("rbmi")), "\n")
  timed <- function(method) {
    do.call(rbind, lapply(list(NULL, "therapy"), function(by) {
      seconds <- system.time(effects <- method(by))[["elapsed"]]
      data.frame(estimate = effects[, 1], se = effects[, 2], seconds)
    }))
  }
  data.frame(
    matrices = rep(c("one", "by arm"), each = 4), strategy = strategies, timed(ours),
    peer = timed(peer)
  )
}

# mmrm's side of the case `trial-errors`: whether each trial's test rejects at the last visit.
#   tools/current-r.sh bench/trial-mmrm.R <file of the trials> <file for their results>

files <- commandArgs(TRUE)
rejects <- vapply(readRDS(files[1]), function(rows) {
  fit <- try(
    mmrm::mmrm(y ~ 0 + visit + visit:(arm + baseline) + us(visit | id), rows), silent = TRUE
  )
  if (inherits(fit, "try-error")) {
    return(NA)
  }
  stats::coef(summary(fit))["visit4:armtreated", "Pr(>|t|)"] < 0.05
}, NA)
saveRDS(rejects, files[2])

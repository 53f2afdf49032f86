# rmgarch's side of the case `risk`: DCC(1, 1) with multivariate t errors on GARCH(1, 1)-t margins
# with mean zero, estimated on the fitted days and filtered through the later ones.
#   tools/current-r.sh bench/risk-rmgarch.R <file of one data set> <file for the result>

suppressMessages(library(rmgarch))
files <- commandArgs(TRUE)
set <- readRDS(files[1])
y <- xts::xts(set$y, as.Date("2000-01-01") + seq_len(nrow(set$y)))
days <- seq_len(set$fitted)

margin <- function(fixed = list()) {
  rugarch::ugarchspec(
    mean.model = list(armaOrder = c(0, 0), include.mean = FALSE), distribution.model = "std",
    fixed.pars = fixed
  )
}
dcc <- function(margins, fixed = list()) {
  dccspec(rugarch::multispec(margins), distribution = "mvt", fixed.pars = fixed)
}

set.seed(1)
free <- replicate(ncol(y), margin())
seconds <- system.time({
  margins <- rugarch::multifit(rugarch::multispec(free), y[days, ], solver = "hybrid")
  fit <- dccfit(dcc(free), y[days, ], fit = margins, fit.control = list(eval.se = FALSE))
})[["elapsed"]]
joint <- as.list(stats::setNames(utils::tail(coef(fit), 3), c("dcca1", "dccb1", "mshape")))
fixed <- lapply(margins@fit, function(own) margin(as.list(coef(own))))
filtered <- dccfilter(dcc(fixed, joint), y, filter.control = list(n.old = set$fitted))
saveRDS(file = files[2], list(
  cov = lapply(asplit(rcov(filtered), 3)[-days], unname), df = joint$mshape, seconds = seconds,
  version = format(utils::packageVersion("rmgarch"))
))

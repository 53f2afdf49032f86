# Time and peak memory at ten times the rows and at four times the variables, under LKJ(1) unless
# the model has a default of its own. A fit is one chain of 100 warm-up and 400 kept draws in a
# fresh process.
function(folder) {
  lkj <- prior_lkj()
  ratings <- function(y) pmin(pmax(round(y), -2), 2)
  models <- list(
    "Gaussian" = function(y) list("fit_gaussian", y, lkj),
    "Gaussian, a tenth missing" = function(y) {
      list("fit_gaussian", replace(y, sample(length(y), length(y) / 10), NA), lkj)
    },
    "Gaussian, adaptive" = function(y) list("fit_gaussian", y, prior_adaptive()),
    "multivariate t" = function(y) list("fit_student", y, lkj),
    "t copula" = function(y) list("fit_copula", y, lkj),
    "rank copula" = function(y) list("fit_copula", y, lkj, "rank"),
    "Poisson copula" = function(y) list("fit_copula", round(abs(y + 3)), lkj, "poisson"),
    "binary probit" = function(y) list("fit_probit", y > 0, lkj),
    "ordinal probit" = function(y) list("fit_probit", ratings(y), lkj),
    "binary network" = function(y) list("fit_network", y > 0),
    "ordinal network" = function(y) list("fit_network", ratings(y)),
    "volatility" = function(y) list("fit_volatility", y, lkj),
    "GARCH" = function(y) list("fit_volatility", y, lkj, dynamics = "garch"),
    "risk" = function(y) list("fit_risk", y)
  )
  sizes <- list(usual = c(1000, 10), rows = c(10000, 10), variables = c(1000, 40))
  tables <- lapply(sizes, function(size) {
    ar_rows(size[1], size[2], 0.6) / sqrt(rchisq(size[1], 8) / 8)
  })
  found <- t(sapply(models, function(model) {
    t(sapply(tables, function(y) {
      call <- model(y)
      in_process(measure_short_fit, call[[1]], call[-1])
    }))
  }))
  colnames(found) <- outer(names(sizes), c("seconds", "mb"), paste, sep = "_")
  data.frame(model = names(models), found)
}

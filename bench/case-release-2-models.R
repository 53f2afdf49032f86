# Each model against release 2, with one chain of the same length on each side, turn about. The
# least effective size is over the parameters that both have. The variable CORBAYES_BENCH_FITS may
# hold a pattern of the fits to run.
function(folder) {
  if (is.null(folder)) stop("This case needs the folder of data.", call. = FALSE)
  tables <- user_tables(folder)
  normal <- ar_rows(100, 25, 0.7)
  items <- na.omit(tables$wenchuan)
  one_continuous <- cbind(items[, 1:9], score = rowSums(items[, 10:17]) + sin(seq_len(nrow(items))))
  returns <- utils::head(stocks[, 2:11], 600)
  unit <- rep(1:100, each = 20)
  z <- ar_rows(2000, 9, 0)
  units <- data.frame(y = rowSums(cbind(1, z) * ar_rows(100, 10, 0.5)[unit, ]) + rnorm(2000), unit)
  units$z <- z
  fit <- function(draws, fitter, ...) list(draws = draws, fitter = fitter, arguments = list(...))
  lkj <- prior_lkj()
  fits <- list(
    "Gaussian, LKJ" = fit(6000, "fit_gaussian", normal, lkj),
    "Gaussian, HCIW" = fit(4000, "fit_gaussian", items, prior_hciw()),
    "trial with dropout" = fit(
      8000, "fit_gaussian", change ~ visit * (baseline + therapy), lkj, antidepressant, "patient",
      "visit"
    ),
    "multivariate t" = fit(4000, "fit_student", na.omit(returns), lkj),
    "t copula" = fit(1500, "fit_copula", na.omit(returns), lkj),
    "rank copula" = fit(1500, "fit_copula", items[, 1:10], lkj, "rank"),
    "ordinal items and a score" = fit(
      1500, "fit_copula", one_continuous, lkj, rep(c("ordinal", "normal"), c(9, 1))
    ),
    "binary probit" = fit(1500, "fit_probit", ar_rows(220, 8, 0.7) > 0.3, lkj),
    "ordinal probit" = fit(1500, "fit_probit", items[, 1:10], lkj),
    "binary network" = fit(2500, "fit_network", tables$adhd, prior_gwishart()),
    "sleep study" = fit(
      20000, "fit_mixed", Reaction ~ Days + (Days | Subject), lkj, lme4::sleepstudy
    ),
    "10 random effects" = fit(3000, "fit_mixed", y ~ z + (z | unit), lkj, units),
    "stochastic volatility" = fit(2000, "fit_volatility", returns, lkj),
    "GARCH margins" = fit(1000, "fit_volatility", returns, lkj, dynamics = "garch", tails = "t")
  )
  against_release_2(fits, seeds = 1:15)
}

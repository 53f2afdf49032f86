# Arguments that users bring from other packages' fitting functions, and what to do instead.
foreign_arguments <- c(
  weights = paste(
    "Rows count equally. For frequency weights, repeat the rows, as with",
    "`subset = rep(seq_along(w), w)`. To discount outliers, use `fit_student()`."
  ),
  na.action = paste(
    "Missing responses are taken as missing at random, and every observed value is used.",
    "To drop incomplete rows, as missing covariates need, give `subset = complete.cases(data)`."
  ),
  subset = "Select the rows first, and give those.",
  by = paste(
    "Rows in groups need `fit_gaussian()`, `fit_student()`, `fit_copula()`, `fit_probit()` or",
    "`fit_network()`."
  ),
  contrasts = "Set them on the factor, with `contrasts<-`.",
  formula = "The formula is the first argument, `y`.",
  family = "Choose among `fit_gaussian()`, `fit_student()`, `fit_copula()` and `fit_probit()`.",
  random = "Give `id` and `time` for repeated measures, or `fit_mixed()` a term `(x | unit)`.",
  correlation = "Give the structure as `prior`, such as `prior_ar1()`, with `id` and `time`.",
  n = paste(
    "Fit a covariance `S` of `n` rows with `fit_network(S, n = n)`, or with",
    "`fit_gaussian(scatter_stats((n - 1) * S, n - 1))`."
  ),
  iter = "The length is automatic, unless you give `warmup` and `draws`.",
  cores = "Use `threads`."
)

# Opens a fit_*() call. `names` are those of its dots, which are checked before the data are read.
begin_fit <- function(names, frame = parent.frame()) {
  expect_fit(frame)
  settings <- names(formals(chain_settings))
  unknown <- setdiff(names, c(settings, "", NA))
  if (length(unknown) > 0) {
    known <- c(settings, names(formals(sys.function(sys.parent()))))
    abort_unknown_argument(unknown[1], known, c(foreign_arguments, offset = how_to_offset))
  }
}

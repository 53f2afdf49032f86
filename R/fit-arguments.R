# Arguments that users bring from other packages' fitting functions, and what to do instead.
foreign_arguments <- c(
  weights = paste(
    "Rows count equally. For frequency weights, repeat the rows, as with",
    "`subset = rep(seq_along(w), w)`. To discount outliers, use `fit_student()`."
  ),
  na.action = paste(
    "Missing responses and covariates are taken as missing at random, and every observed value is",
    "used. To drop incomplete rows, give `subset = complete.cases(data)`."
  ),
  subset = "Select the rows first, and give those.",
  by = paste(
    "Rows in groups need `fit_gaussian()`, `fit_student()`, `fit_copula()`, `fit_probit()` or",
    "`fit_network()`."
  ),
  contrasts = "Set them on the factor, with `contrasts<-`.",
  formula = "The formula is the first argument, `y`.",
  family = "Give `margins` to `fit_copula()`, or `margin` to `fit_mixed()`.",
  random = "Give `id` and `time` for repeated measures, or the formula a term `(x | unit)`.",
  offset = "Add it to the formula, as in `y ~ x + offset(log(exposure))`.",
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
    abort_unknown_argument(unknown[1], known, foreign_arguments)
  }
}

# A data frame in the place of `prior` is `data`, as it is for lm(). This puts both right in the
# `frame` of a fit_*() call, and returns that `call` as it should have been written.
with_data_in_place <- function(call, frame = parent.frame()) {
  if (!is.data.frame(frame$prior)) {
    return(call)
  }
  if (is.data.frame(frame$data)) abort_input("Both `prior` and `data` are data frames.")
  written <- as.list(call)
  prior <- frame$data %||% eval(formals(sys.function(sys.parent()))$prior, frame)
  frame$data <- frame$prior
  frame$prior <- prior
  call$data <- written[["prior"]]
  call$prior <- written[["data"]]
  call
}

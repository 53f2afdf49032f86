# How the cost of an iteration grows at ten times the rows, with eight variables under LKJ(1).
function(folder) {
  set.seed(1)
  y <- matrix(rt(5000 * 8, 8), ncol = 8) %*% chol(0.6^abs(outer(1:8, 1:8, "-")))
  models <- list(
    gaussian = fit_gaussian, student = fit_student, copula = fit_copula,
    volatility = fit_volatility,
    rank = function(y, ...) fit_copula(y, margins = "rank", ...),
    probit = function(y, ...) fit_probit(y > 0, ...)
  )
  ms <- function(rows) {
    counts <- c(30000, c(40, 10, 40, 5, 5) * 1e5 / rows)
    1000 * mapply(function(model, iterations) {
      fit <- function(...) model(y[seq_len(rows), ], prior = prior_lkj(), ...)
      iteration_seconds(fit, iterations)
    }, models, counts)
  }
  times <- data.frame(model = names(models), ms_at_500 = ms(500), ms_at_5000 = ms(5000))
  transform(times, ratio = ms_at_5000 / ms_at_500)
}

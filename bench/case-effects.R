# The processor time and the peak memory of default fits with two crossed factors, which have a
# level for each 50 and each 250 rows; and the time of a fixed run with a group for each 50 rows.
function(folder) {
  measured <- function(margin, n) {
    set.seed(1)
    rows <- data.frame(x = rnorm(n), a = sample(n / 50, n, TRUE), b = sample(n / 250, n, TRUE))
    predictor <- rows$x / 2 + rnorm(n / 50, 0, 0.5)[rows$a] + rnorm(n / 250, 0, 0.3)[rows$b]
    rows$y <- if (margin == "poisson") rpois(n, exp(predictor)) else predictor + rnorm(n)
    seconds <- system.time(fit <- suppressWarnings(if (margin == "in groups") {
      fit_gaussian(cbind(y, z = rnorm(n)) ~ x, prior_lkj(), rows, by = a, draws = 200, seed = 1)
    } else {
      fit_mixed(y ~ x + (1 | a) + (1 | b), rows, margin = margin, seed = 1)
    }))
    peak <- grep("^VmHWM", readLines("/proc/self/status"), value = TRUE)
    data.frame(
      model = margin, rows = n, seconds = sum(seconds[c("user.self", "sys.self")]),
      megabytes = as.numeric(gsub("\\D", "", peak)) / 1024, converged = is_converged(fit)
    )
  }
  sizes <- expand.grid(n = c(12500, 50000), margin = c("normal", "poisson", "in groups"))
  do.call(rbind, Map(function(margin, n) {
    in_process(measured, margin, n)
  }, as.character(sizes$margin), sizes$n))
}

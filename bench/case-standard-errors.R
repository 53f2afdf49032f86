# The posterior standard deviation of a treatment's coefficient over its standard error by least
# squares, with 40 rows, as a covariate explains more. Each ratio is the mean over five data sets.
function(folder) {
  three <- cbind(X1, X2, X3) ~ arm + x
  long <- function(d) data.frame(y = unlist(d[1:3]), d[c("arm", "x")], id = 1:40, time = gl(3, 40))
  fitters <- list(
    HCIW = function(d, ...) fit_gaussian(three, data = d, ...),
    "inverse Wishart" = function(d, ...) fit_gaussian(three, prior_inverse_wishart(), d, ...),
    adaptive = function(d, ...) fit_gaussian(three, prior_adaptive(), d, ...),
    "t copula" = function(d, ...) fit_copula(three, prior_lkj(), "t", d, ...),
    "network with a binary node" = function(d, ...) {
      fit_network(cbind(X1, X2, noise) ~ arm + x, data = d, ...)
    },
    "long data, LKJ" = function(d, ...) {
      fit_gaussian(y ~ arm * time + x * time, prior_lkj(), long(d), "id", "time", ...)
    },
    "HCIW, marginal scales" = function(d, ...) {
      fit_gaussian(three, data = d, margin_prior = margin_prior(autoscale = "marginal"), ...)
    }
  )
  explained <- c(0.5, 0.9, 0.99, 0.999)
  ratio <- function(number, share, fitter) {
    set.seed(number)
    x <- rnorm(40)
    errors <- matrix(rnorm(120), 40) %*% chol(0.5 + diag(0.5, 3))
    d <- data.frame(errors + sqrt(share / (1 - share)) * x, x, arm = 0:1, noise = runif(40) < 0.5)
    fit <- suppressMessages(fitter(d, seed = number))
    sd(as.matrix(fit, "coef[2]")) / sqrt(vcov(lm(X1 ~ arm + x, d))[2, 2])
  }
  ratios <- t(vapply(fitters, function(fitter) {
    vapply(explained, function(share) mean(vapply(1:5, ratio, numeric(1), share, fitter)), 0)
  }, explained))
  data.frame(model = names(fitters), `colnames<-`(ratios, explained), check.names = FALSE)
}

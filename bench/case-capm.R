# The t-copula CAPM on the 30 industries under LKJ(1). Stan's run is too short for its least
# effective size to mean anything, so the ratio is a bound.
function(folder) {
  train <- industry_periods(folder)$train
  y <- as.matrix(train[-(1:3)]) - train$risk_free
  market <- train$market - train$risk_free
  parameters <- c("cor", "coef", "sd", "df")

  least_squares <- lm(y ~ 0 + market)
  start <- list(
    coef = drop(coef(least_squares)), log_sigma2 = log(0.75 * colMeans(residuals(least_squares)^2)),
    logit_df = rep(qlogis(6 / 28), ncol(y)), L = t(chol(cor(residuals(least_squares))))
  )
  stan <- measure_stan(
    compile_stan("capm"), list(n = nrow(y), p = ncol(y), y = y, market = market),
    sub("^sd$", "sigma", parameters),
    warmup = 100, draws = 100, init = start, seeds = 1
  )
  ours <- measure_corbayes(function(seed) {
    fit_capm(
      y, market, prior_lkj(1),
      margin_prior = margin_prior(autoscale = FALSE), thin = 1, threads = 1, seed = seed
    )
  }, parameters)
  compare("capm", ours, stan)
}

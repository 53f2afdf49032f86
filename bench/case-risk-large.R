# A default fit_risk() to 100 stocks. Their prices are not adjusted, so the splits become NA.
function(folder) {
  y <- if (is.null(folder)) as.matrix(stocks[-1]) else user_tables(folder)$more_stocks
  splits <- rlang::catch_cnd(fit_risk(y, warmup = 0, draws = 1), "corbayes_split_warning")$splits
  y[cbind(splits$row, match(splits$asset, colnames(y)))] <- NA
  seconds <- system.time(fit <- fit_risk(y, seed = 1))[["elapsed"]]
  print(fit)
  data.frame(assets = ncol(y), days = nrow(y), seconds, converged = is_converged(fit))
}

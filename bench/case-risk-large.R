# Default fits of fit_risk() to many stocks, on two cores. The prices of the 100 American ones are
# not adjusted, so their splits become NA. The London ones are taken as they come.
function(folder) {
  y <- if (is.null(folder)) as.matrix(stocks[-1]) else user_tables(folder)$more_stocks
  splits <- rlang::catch_cnd(fit_risk(y, warmup = 0, draws = 1), "corbayes_split_warning")$splits
  y[cbind(splits$row, match(splits$asset, colnames(y)))] <- NA
  tables <- list(america = y)
  if (!is.null(folder)) tables$london <- suppressWarnings(as_returns(price_table(folder, "ftse")))
  do.call(rbind, Map(names(tables), tables, f = function(data, returns) {
    time <- system.time(fit <- suppressWarnings(fit_risk(returns, seed = 1)))
    print(fit)
    data.frame(
      data, assets = fit$variables$p, days = fit$n, seconds = time[["elapsed"]],
      converged = is_converged(fit)
    )
  }))
}

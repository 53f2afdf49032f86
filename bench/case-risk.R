# One-day-ahead forecasts of fit_risk(), beside DCC-GARCH-t, factorstochvol, and Ledoit and Wolf's
# estimator.
function(folder) {
  source("bench/risk-peers.R", local = TRUE)
  levels <- c(0.95, 0.99)
  sets <- risk_periods(folder)

  ours <- function(set) {
    equal <- rep(1 / ncol(set$y), ncol(set$y))
    seconds <- system.time(fit <- fit_risk(set$y[seq_len(set$fitted), ], seed = 1))[["elapsed"]]
    seen <- new.env()
    keep_covariance <- function(fit) {
      seen$cov <- c(seen$cov, list(forecast_cov(fit)))
      equal
    }
    rolling <- system.time(forecast <- rolling_forecast(
      fit, set$y[-seq_len(set$fitted), ], weights = keep_covariance, level = levels
    ))[["elapsed"]]
    cat(sprintf(
      "%d assets on %d days: %s in %.1f s; 250 daily forecasts in %.0f s\n",
      ncol(set$y), set$fitted, if (is_converged(fit)) "converged" else "NOT converged", seconds,
      250 * rolling / nrow(forecast)
    ))
    list(log_score = forecast$log_score, cov = seen$cov, backtest = backtest(forecast))
  }

  # The error of a mean of days, allowing for their dependence (Newey and West 1987).
  error <- function(x) {
    covariances <- acf(x, 10, "covariance", plot = FALSE)$acf
    sqrt((covariances[1] + 2 * sum(covariances[-1] * (10:1) / 11)) / length(x))
  }
  # A method keeps the last day's weights when its covariance is numerically singular.
  is_usable <- function(cov) all(is.finite(cov)) && rcond(cov) > 1e-12
  daily_weights <- function(covariances) {
    choose <- function(last, cov) {
      if (is_usable(cov)) proportions(solve(cov, rep(1, ncol(cov)))) else last
    }
    equal <- proportions(rep(1, ncol(covariances[[1]])))
    simplify2array(Reduce(choose, covariances, equal, accumulate = TRUE)[-1])
  }
  t_backtest <- function(peer, tested) {
    sd <- sqrt(vapply(peer$cov, mean, numeric(1)) * (peer$df - 2) / peer$df)
    do.call(rbind, lapply(levels, function(level) {
      value_at_risk <- sd * qt(level, peer$df)
      backtest(data.frame(return = rowMeans(tested), value_at_risk, level))
    }))
  }

  own <- lapply(sets, ours)
  peers <- parallel::mclapply(sets, mc.cores = 2, function(set) {
    set.seed(1)
    list(
      "DCC-GARCH-t" = dcc_garch(set$y, set$fitted),
      factorstochvol = factor_volatility(set$y, set$fitted),
      "Ledoit-Wolf, 250 days" = ledoit_wolf(set$y, set$fitted, 250),
      "Ledoit-Wolf, all days" = ledoit_wolf(set$y, set$fitted, Inf)
    )
  })
  cat("factorstochvol is", format(packageVersion("factorstochvol")), "\n")
  do.call(rbind, lapply(names(sets), function(name) {
    tested <- sets[[name]]$y[-seq_len(sets[[name]]$fitted), ]
    methods <- c(list(fit_risk = own[[name]]), peers[[name]])
    cat("The value at risk of equal weights, in the", name, "\n")
    print(digits = 2, rbind(
      fit_risk = own[[name]]$backtest, DCC = t_backtest(methods[["DCC-GARCH-t"]], tested)
    ))
    squares <- lapply(methods, function(method) colSums(daily_weights(method$cov) * t(tested))^2)
    do.call(rbind, lapply(names(methods), function(method) {
      scores <- methods[[method]]$log_score
      lead <- own[[name]]$log_score - scores
      data.frame(
        data = name, days = nrow(tested), method,
        log_score = if (length(scores) > 0) sprintf("%.2f", mean(scores)) else "",
        our_lead = if (any(lead != 0)) sprintf("%.2f (%.2f)", mean(lead), error(lead)) else "",
        singular = sum(!vapply(methods[[method]]$cov, is_usable, NA)),
        least_variance = mean(squares[[method]]),
        excess = mean(squares[[method]] - squares$fit_risk),
        excess_error = error(squares[[method]] - squares$fit_risk)
      )
    }))
  }))
}

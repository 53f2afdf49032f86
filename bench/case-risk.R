# One-day-ahead forecasts of fit_risk(), beside two DCC-GARCH-t models and Ledoit and Wolf's
# estimator; and the portfolios of least variance that each gives, net of trading costs. rmgarch
# runs in the current R of tools/current-r.sh. The variable CORBAYES_BENCH_DATA may name some data
# sets.
function(folder) {
  source("bench/risk-peers.R", local = TRUE)
  levels <- c(0.95, 0.99)
  # Ten basis points, in percent.
  trading_cost <- 0.1
  costs <- list("fit_risk" = 0, "fit_risk, cost = 0.1" = trading_cost, "fit_risk, auto" = "auto")
  sets <- risk_periods(folder)
  sets <- sets[strsplit(Sys.getenv("CORBAYES_BENCH_DATA", toString(names(sets))), ", *")[[1]]]

  drifted <- function(weights, returns) proportions(weights * exp(returns / 100))
  ours <- function(set, tested) {
    equal <- rep(1 / ncol(set$y), ncol(set$y))
    fit <- fit_risk(set$y[seq_len(set$fitted), ], seed = 1)
    chosen <- new.env()
    choose <- function(fit) {
      for (name in names(costs)) {
        day <- NROW(chosen[[name]])
        previous <- if (day > 0) drifted(chosen[[name]][day, ], tested[day, ])
        cost <- if (day > 0) costs[[name]] else 0
        weights <- portfolio_weights(fit, previous = previous, cost = cost)
        chosen[[name]] <- rbind(chosen[[name]], weights)
      }
      equal
    }
    forecast <- rolling_forecast(fit, tested, weights = choose, level = levels, block = Inf)
    list(
      log_score = forecast$log_score, weights = mget(names(costs), chosen),
      backtest = backtest(forecast), converged = is_converged(fit)
    )
  }
  least_variance <- function(peer) {
    t(vapply(peer$cov, function(cov) proportions(rowSums(solve(cov))), peer$cov[[1]][, 1]))
  }
  t_backtest <- function(peer, tested) {
    scale <- sqrt(vapply(peer$cov, mean, numeric(1)) * (peer$df - 2) / peer$df)
    do.call(rbind, lapply(levels, function(level) {
      limit <- qt(level, peer$df)
      beyond <- dt(limit, peer$df) / (1 - level) * (peer$df + limit^2) / (peer$df - 1)
      backtest(data.frame(
        return = rowMeans(tested), value_at_risk = scale * limit,
        expected_shortfall = scale * beyond, level
      ))
    }))
  }
  # Each day's trade is from the last day's weights as its returns left them. The first is free.
  account <- function(weights, tested) {
    trades <- vapply(seq_len(nrow(tested))[-1], function(day) {
      sum(abs(weights[day, ] - drifted(weights[day - 1, ], tested[day - 1, ])))
    }, numeric(1))
    gross <- 100 * rowSums(weights * expm1(tested / 100))
    list(turnover = trades, net = gross - trading_cost * c(0, trades))
  }
  with_error <- function(x, digits) sprintf("%.*f (%.*f)", digits, mean(x), digits, daily_error(x))

  do.call(rbind, lapply(names(sets), function(name) {
    set <- sets[[name]]
    tested <- set$y[-seq_len(set$fitted), ]
    own <- ours(set, tested)
    peers <- list(rmgarch = rmgarch_dcc(set), "our DCC" = dcc_garch(set$y, set$fitted))
    cat(sprintf(
      "\n%s: %d assets, %d fitted and %d tested days; %s; rmgarch %s\n", name, ncol(tested),
      set$fitted, nrow(tested), if (own$converged) "converged" else "NOT converged",
      peers$rmgarch$version
    ))
    print(digits = 2, rbind(fit_risk = own$backtest, rmgarch = t_backtest(peers$rmgarch, tested)))
    shrinkage <- list("Ledoit-Wolf" = ledoit_wolf(set$y, set$fitted, 250))
    accounts <- lapply(c(own$weights, lapply(c(peers, shrinkage), least_variance)), account, tested)
    base <- accounts[["Ledoit-Wolf"]]
    squares <- function(net) (net - mean(net))^2 / mean((base$net - mean(base$net))^2)
    scores <- c(list(fit_risk = own$log_score), lapply(peers, `[[`, "log_score"))
    table <- do.call(rbind, Map(names(accounts), accounts, f = function(method, found) {
      lead <- own$log_score - scores[[method]]
      data.frame(
        data = name, method,
        log_score = if (method %in% names(scores)) sprintf("%.2f", mean(scores[[method]])) else "",
        our_lead = if (method %in% names(peers)) with_error(lead, 2) else "",
        variance = with_error(1 + squares(found$net) - squares(base$net), 2),
        return = with_error(100 * (found$net - base$net), 1),
        turnover = with_error(found$turnover / mean(base$turnover), 2)
      )
    }))
    message(paste(utils::capture.output(print(table, row.names = FALSE)), collapse = "\n"))
    table
  }))
}

# The benchmarks' data: the papers', and tables of the kinds that users bring.

source("inst/papers/data.R")

# Public tables of the kinds that users bring. bench/README.md names their sources.
user_tables <- function(folder) {
  table <- function(name) utils::read.csv(data_file(folder, paste0("^", name, "[.]csv")))
  returns <- function(prices) 100 * diff(log(as.matrix(prices)))
  rates <- table("euro_exchange_rates")
  stocks <- returns(table("sp500_prices"))
  list(
    wenchuan = table("wenchuan_ptsd"), alexithymia = table("alexithymia_items")[1:20],
    big_five = table("big_five_items")[1:25], adhd = table("adhd_symptoms")[-1],
    genes = table("gene_expression"), stocks = stocks[, 1:50], all_stocks = stocks,
    boredom = table("boredom_items")[-1], more_stocks = stocks[, 1:100],
    currencies = returns(rates[setdiff(names(rates), c("date", "DKK", "HKD"))])
  )
}

# Daily returns in percent, each with the number of days to fit. Those after them are for testing.
# The peers take no missing value, so the days that lack a return are dropped.
risk_periods <- function(folder) {
  stocks <- lapply(stock_periods(folder), function(days) stats::na.omit(as.matrix(days[-1])))
  sets <- list(stocks = list(y = do.call(rbind, stocks), fitted = nrow(stocks$train)))
  if (!is.null(folder)) {
    sets$currencies <- list(y = user_tables(folder)$currencies[-(1:1000), ], fitted = 1640)
    markets <- complete_returns(price_table(folder, "eight_markets"))
    london <- complete_returns(whole_histories(price_table(folder, "ftse")))
    sets$markets <- list(y = markets, fitted = nrow(markets) - 500)
    sets$london <- list(y = london, fitted = nrow(london) - 250)
  }
  sets
}

price_table <- function(folder, name) {
  utils::read.csv(data_file(folder, paste0("^", name, "_prices[.]csv")))
}

# The stocks that have prices from the first month, and no jump that looks like a split.
whole_histories <- function(prices) {
  splits <- rlang::catch_cnd(corbayes::as_returns(prices), "corbayes_split_warning")$splits
  prices[colSums(!is.na(utils::head(prices, 20))) > 0 & !names(prices) %in% splits$asset]
}

# The returns between the days on which every market was open.
complete_returns <- function(prices) {
  returns <- suppressWarnings(corbayes::as_returns(stats::na.omit(prices)))
  stats::na.omit(as.matrix(returns[-1]))
}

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
  }
  sets
}

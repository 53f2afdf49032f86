# The papers' data, for the replications and benchmarks. They may not be redistributed, so they are
# read from a folder that the user names; with none, each function returns a shipped stand-in.

check_data_folder <- function(folder = Sys.getenv("CORBAYES_DATA")) {
  if (!nzchar(folder)) {
    return(NULL)
  }
  if (!dir.exists(folder)) stop("There is no data folder ", folder, call. = FALSE)
  normalizePath(folder)
}

# The first file whose name matches, in any case.
data_file <- function(folder, pattern) {
  found <- list.files(folder, pattern, ignore.case = TRUE, full.names = TRUE)
  if (length(found) == 0) stop("No file in ", folder, " matches ", pattern, call. = FALSE)
  found[1]
}

# The fitted and test periods of Gaskins (2019), in the layout of corbayes::industries.
industry_periods <- function(folder) {
  returns <- corbayes::industries
  years <- list(train = 1974:2011, test = 2012:2017)
  if (!is.null(folder)) {
    factors <- corbayes::read_french(data_file(folder, "research_data_factors(_csv)?[.]"))
    returns <- merge(
      data.frame(
        date = factors$date, market = factors[["Mkt-RF"]] + factors$RF, risk_free = factors$RF
      ),
      corbayes::read_french(data_file(folder, "^30_industry_portfolios(_csv)?[.]"))
    )
    years <- list(train = 1950:1999, test = 2000:2005)
  }
  lapply(years, function(period) returns[format(returns$date, "%Y") %in% period, ])
}

# A trial with a binary outcome at each visit, in long form: Commit to Quit from its fifth week, as
# in Gaskins, Daniels and Marcus (2014), or the toenail trial. `success` is the good outcome.
binary_trial <- function(folder) {
  if (is.null(folder)) {
    toenail <- corbayes::toenail
    return(data.frame(
      id = toenail$patient, time = toenail$visit, success = 1 - toenail$severe,
      arm = factor(toenail$treatment, labels = c("control", "treated"))
    ))
  }
  ctq <- utils::read.csv(data_file(folder, "^ctq[.]csv$"))
  ctq <- ctq[ctq$week >= 5 & !is.na(ctq$quit), ]
  data.frame(
    id = ctq$id, time = ctq$week, success = ctq$quit,
    arm = factor(ctq$trtgroup, labels = c("control", "treated"))
  )
}

# The fitted and forecast days of Cheng and Lenkoski (2012), in the layout of corbayes::stocks.
stock_periods <- function(folder) {
  returns <- corbayes::stocks
  if (!is.null(folder)) {
    prices <- utils::read.csv(data_file(folder, "^stocks20_adj_close[.]csv$"))
    returns <- data.frame(date = as.Date(prices$date[-1]), 100 * diff(log(as.matrix(prices[-1]))))
  }
  split(returns, factor(returns$date > "2008-05-21", labels = c("train", "test")))
}

# Excess returns in percent for 241 months, as in Wong, Carter and Kohn (2003): of 81 stocks, or of
# the 30 shipped industries.
monthly_stocks <- function(folder) {
  if (is.null(folder)) {
    months <- utils::tail(corbayes::industries, 241)
    return(
      list(returns = months[-(1:3)] - months$risk_free, market = months$market - months$risk_free)
    )
  }
  months <- utils::tail(utils::read.csv(data_file(folder, "^nyse_amex_monthly[.]csv$")), 241)
  factors <- corbayes::read_french(data_file(folder, "research_data_factors(_csv)?[.]"))
  risk_free <- factors$RF[match(gsub("\\D", "", months$ym), format(factors$date, "%Y%m"))]
  list(returns = 100 * months[2 + 1:81] - risk_free, market = 100 * months$market - risk_free)
}

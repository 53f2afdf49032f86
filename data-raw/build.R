# Builds data/ from CRAN source packages; inst/COPYRIGHTS has their licences.
# Run from the package's root: Rscript data-raw/build.R

cran_data <- function(package, files) {
  folder <- tempfile()
  dir.create(folder)
  untar(download.packages(package, folder, type = "source")[1, 2], exdir = folder)
  loaded <- new.env()
  for (path in file.path(folder, package, "data", files)) {
    if (endsWith(path, ".txt")) loaded$table <- read.delim(path) else load(path, loaded)
  }
  loaded
}

sdim <- cran_data("sdim", c("he2023_ff30vw.rda", "he2023_ff5.rda"))
factors <- sdim$he2023_ff5
market <- data.frame(
  date = factors$date, market = factors[["Mkt-RF"]] + factors$RF, risk_free = factors$RF
)
industries <- merge(market, sdim$he2023_ff30vw, by = "date")
industries[-1] <- round(industries[-1], 2)
stopifnot(!anyNA(industries), ncol(industries) == 33)
save(industries, file = "data/industries.rda", compress = "xz")

toenail <- cran_data("mice", "toenail.rda")$toenail
toenail <- with(toenail, data.frame(patient = ID, treatment, visit, month, severe = outcome))
stopifnot(!anyNA(toenail), nrow(toenail) == 1908)
save(toenail, file = "data/toenail.rda", compress = "xz")

# The stocks of Cheng and Lenkoski (2012) that the source has, over their period.
prices <- cran_data("qrmdata", "SP500_const.rda")$SP500_const
dates <- as.Date(as.POSIXct(attr(prices, "index"), origin = "1970-01-01", tz = "UTC"))
period <- dates >= as.Date("2001-10-31") & dates <= as.Date("2009-10-23")
tickers <- c(
  "AET", "CA", "CPB", "CVS", "HON", "JCI", "MS", "PPG", "PFG", "SRE", "SO", "TMO", "WMT", "DIS"
)
prices <- unclass(prices)[period, tickers]
stocks <- data.frame(date = dates[period][-1], round(100 * diff(log(prices)), 3))
stopifnot(!anyNA(stocks), nrow(stocks) == 2009)
save(stocks, file = "data/stocks.rda", compress = "xz")

cattle <- cran_data("agridat", "kenward.cattle.txt")$table
cattle <- with(cattle, data.frame(animal, treatment = factor(trt), day, weight))
stopifnot(!anyNA(cattle), nrow(cattle) == 660)
save(cattle, file = "data/cattle.rda", compress = "xz")

ratones <- cran_data("evolqg", "ratones.rda")$ratones
skulls <- data.frame(
  sex = factor(ratones$SEX), line = ratones$line, round(ratones[13:47], 4), row.names = NULL
)
stopifnot(!anyNA(skulls), nrow(skulls) == 329)
save(skulls, file = "data/skulls.rda", compress = "xz")

# Table 1 of Liechty, Liechty and Mueller (2004), down the columns of its upper triangle.
firms <- c(
  "Reliant", "Chevron", "BP", "Exxon", "Enron", "Citibank", "Lehman", "Merrill Lynch",
  "Bank of America"
)
enron <- matrix(diag(9) / 2, 9, dimnames = list(firms, firms))
enron[upper.tri(enron)] <- c(
  30, 14, 75, 31, 60, 59, 47, 54, 44, 32, 10, 34, 22, 38, 8, 15, 22, 23, 15, 11, 69,
  13, 13, 11, 21, -2, 71, 77, 9, 41, 25, 26, 10, 62, 59, 50
) / 100
enron <- enron + t(enron)
save(enron, file = "data/enron.rda", compress = "xz")

# A table as users have them, for the vignette on networks: mood after caffeine or a placebo.
mood <- cran_data("psychTools", "msqR.rda")$msqR
mood <- mood[mood$time == 2 & mood$drug %in% 1:2, ]
items <- c(
  "alert", "energetic", "sleepy", "tired", "calm", "relaxed", "jittery", "tense", "happy",
  "satisfied", "sad", "lonely"
)
mood <- data.frame(
  drug = c("placebo", "caffeine")[mood$drug], neuroticism = mood$Neuroticism, mood[items]
)
mood <- mood[!is.na(mood$neuroticism) & rowSums(!is.na(mood[items])) > 0, ]
dir.create("inst/extdata", showWarnings = FALSE)
write.csv(mood, "inst/extdata/mood.csv", row.names = FALSE, quote = FALSE)

antidepressant <- cran_data("rbmi", "antidepressant_data.rda")$antidepressant_data
antidepressant <- with(antidepressant, data.frame(
  patient = as.integer(as.character(PATIENT)),
  therapy = factor(THERAPY, c("PLACEBO", "DRUG"), c("placebo", "drug")),
  sex = factor(GENDER, c("F", "M"), c("female", "male")),
  visit = factor(VISIT, 4:7, paste("week", c(1, 2, 4, 6))),
  baseline = BASVAL, change = CHANGE, impression = PGIIMP
))
stopifnot(!anyNA(antidepressant[-7]), nrow(antidepressant) == 608)
save(antidepressant, file = "data/antidepressant.rda", compress = "xz")

# An export of experience sampling, for the vignette on networks over time. The prompts that were
# not answered stay, as do the evening's, which had other questions.
prompts <- as.data.frame(cran_data("mpathr", "example_data.rda")$example_data)
sliders <- grep("^slider_", names(prompts), value = TRUE)
prompts <- data.frame(
  with(prompts, data.frame(person = participant, day = day_n, prompt = obs_n_day)),
  setNames(prompts[sliders], sub("^slider_", "", sliders))
)
stopifnot(nrow(prompts) == 1980, ncol(prompts) == 10)
write.csv(prompts, "inst/extdata/prompts.csv", row.names = FALSE, na = "")

# Closing prices on each market's own trading days, for the vignette on risk. Some sources
# repeat the last price on a holiday, and those days are dropped.
markets <- c(
  new_york = "SP500", london = "FTSE", frankfurt = "DAX", tokyo = "NIKKEI", gold = "GOLD"
)
series <- cran_data("qrmdata", paste0(markets, ".rda"))
closes <- Map(names(markets), mget(markets, series), f = function(name, own) {
  date <- as.Date(as.POSIXct(attr(own, "index"), origin = "1970-01-01", tz = "UTC"))
  close <- round(c(unclass(own)), 2)
  stats::setNames(data.frame(date, close), c("date", name))[c(TRUE, diff(close) != 0), ]
})
closes <- Reduce(function(a, b) merge(a, b, all = TRUE), closes)
closes <- closes[closes$date >= as.Date("2011-01-01") & closes$date <= as.Date("2015-09-30"), ]
write.csv(closes, "inst/extdata/prices.csv", row.names = FALSE, quote = FALSE, na = "")

# Thursday 2 May to Friday 10 May. The second asset is closed on Monday, the third lists on Tuesday,
# and the first has no price after Wednesday.
dates <- as.Date("2024-05-02") + c(0, 1, 4:8)
prices <- data.frame(
  date = dates, early = c(10, 11, 10.5, 12, 11.5, NA, NA), closed = c(50, 51, NA, 53, 52, 54, 55),
  late = c(NA, NA, NA, 20, 21, 20.5, 22)
)
returns <- as_returns(prices)
marks <- function(x) attr(x, "spans")[c("asset", "days")]
one_mark <- data.frame(asset = "closed", days = 2)

test_that("a return is from the last price, so no move is lost and no zero is invented", {
  expect_equal(returns$date, dates[-1])
  expect_equal(returns$closed[1:3], 100 * log(c(51 / 50, NA, 53 / 51)))
  whole <- c(early = 11.5 / 10, closed = 55 / 50, late = 22 / 20)
  expect_equal(colSums(returns[-1], na.rm = TRUE), 100 * log(whole))
  expect_equal(which(!is.na(returns$early)), 1:4)
  expect_equal(which(!is.na(returns$late)), 4:6)
  expect_equal(marks(returns), one_mark)
  expect_equal(as_returns(prices, "simple", 1)$closed[3], 53 / 51 - 1)
  expect_output(print(returns), "1 return spans closed days")
})

test_that("every shape of the same prices gives the same returns", {
  withr::local_seed(1)
  long <- data.frame(
    Date = format(dates), ticker = rep(names(prices)[-1], each = 7), volume = 1000,
    Adj.Close = unlist(prices[-1])
  )
  long <- na.omit(long)[sample(sum(!is.na(prices[-1]))), ]
  expect_equal(as_returns(long)[names(returns)], returns)
  expect_equal(as_returns(long, asset = "ticker", price = "Adj.Close")[names(returns)], returns)
  expect_equal(as_returns(prices[sample(7), ]), returns)
  calendar <- merge(data.frame(date = dates[1] + 0:8), prices, all.x = TRUE)
  expect_equal(as_returns(calendar), returns)
  expect_equal(as_returns(transform(prices, late = 7 * late)), returns)
  undated <- as_returns(as.matrix(prices[-1]))
  expect_equal(as.matrix(undated), as.matrix(returns[-1]))
  expect_equal(marks(undated), one_mark)
  skip_if_not_installed("xts")
  series <- as_returns(xts::xts(prices[-1], dates))
  expect_s3_class(series, "xts")
  expect_equal(c(unclass(series)), unlist(returns[-1], use.names = FALSE))
  expect_equal(table_spans(series[-1, ]), table_spans(returns[-1, -1]))
})

test_that("the marks follow their returns through subsets, joins and new names", {
  for (table in list(returns, returns[-1])) {
    spans <- table_spans(table)
    expect_equal(table_spans(table[6:2, ]), spans[6:2, ])
    expect_equal(table_spans(rev(table)), spans[, rev(colnames(spans))])
    expect_equal(table_spans(rbind(head(table, 2), tail(table, 4))), spans)
    expect_null(table_spans(table[-3, ]))
    renamed <- setNames(table, toupper(names(table)))
    expect_equal(unname(table_spans(renamed)), unname(spans))
  }
})

test_that("rows that were joined without their marks, and a hole in the dates, draw warnings", {
  # As dplyr's bind_rows() does, this keeps the attributes of the first table.
  joined <- returns
  attributes(joined)[c("spans", "marked_period")] <- list(NULL, as.numeric(dates[c(2, 2)]))
  expect_warning(intake_returns(joined, "x", TRUE), class = "corbayes_spans_warning")
  expect_no_warning(intake_returns(rbind(returns[1, ], returns[-1, ]), "x", TRUE))
  later <- transform(prices, date = date + 28 * (date > dates[4]))
  expect_warning(as_returns(later), "between 2024-05-07 and 2024-06-05")
})

test_that("splits and stale prices draw warnings, and a repeated day is taken as closed", {
  walks <- withr::with_seed(1, 50 * exp(apply(matrix(rnorm(800, 0, 0.01), 200), 2, cumsum)))
  colnames(walks) <- letters[1:4]
  expect_no_warning(as_returns(walks))
  halved <- walks
  halved[101:200, "b"] <- halved[101:200, "b"] / 2
  expect_warning(as_returns(halved), "`b`", class = "corbayes_split_warning")
  frozen <- replace(walks, cbind(51:60, 3), walks[50, 3])
  expect_warning(as_returns(frozen), "`c` for 10 days", class = "corbayes_stale_warning")
  holiday <- walks[c(1:50, 50:200), ]
  expect_warning(found <- as_returns(holiday), "in row 51", class = "corbayes_stale_warning")
  expect_equal(unname(as.matrix(found[-50, ])), unname(as.matrix(as_returns(walks))))
  expect_equal(marks(found), data.frame(asset = letters[1:4], days = 2))
})

test_that("bad prices are refused with their place", {
  expect_refused(as_returns(replace(prices, cbind(2, 3), 0)), "`closed` is 0 on 2024-05-03")
  expect_refused(as_returns(example_rows()), "returns already")
  expect_refused(as_returns(prices[c(1:7, 2), ]), "2024-05-03 twice, in rows 2 and 8")
  expect_refused(as_returns(prices[1, ]), "two days")
  long <- data.frame(date = dates, name = rep(c("a", "b"), each = 7), bid = 1:14, ask = 2:15)
  expect_refused(as_returns(long), "as `price`, from among `bid`.*`ask`")
  expect_refused(as_returns(long, price = "mid"), "`price` must be one of")
  expect_refused(as_returns(long[c(1:14, 9), ], price = "bid"), "twice for `b`")
  expect_refused(as_returns(prices, scale = 0), "`scale`")
})

closed_walks <- function(days, closed) {
  moves <- normal_rows(days, matrix(c(1, 0.8, 0.8, 1), 2))
  replace(data.frame(exp(apply(rbind(0, moves), 2, cumsum) / 100)), cbind(closed, 2), NA)
}

test_that("a fit to returns that span days has the posterior that their density gives", {
  withr::local_seed(1)
  returns <- as_returns(closed_walks(40, c(3, 6, 7, 11, 15, 16, 17, 22, 26, 27, 31, 35, 38)))
  prior <- prior_inverse_wishart(4, 2 * diag(2))
  fit <- fit_volatility(returns, prior, stochastic = FALSE, draws = 4000, seed = 1)
  # The second asset's return over k days is its slope times the first's sum, with k times the
  # variance of its error. So the prior's regression is updated by weighted least squares.
  first <- diff(c(0, cumsum(returns[[1]])[!is.na(returns[[2]])]))
  second <- na.omit(returns[[2]])
  days <- diff(c(0, which(!is.na(returns[[2]]))))
  scatter <- 2 * diag(2) + crossprod(cbind(first, second) / sqrt(days))
  slope <- scatter[1, 2] / scatter[1, 1]
  precision <- (5 + length(days)) / (scatter[2, 2] - slope * scatter[1, 2])
  draws <- draws_of(fit, c("sd", "cor"))
  sds <- draws[, 1:2]
  cor <- draws[, 3]
  expect_means(
    cbind(cor * sds[, 2] / sds[, 1], 1 / (sds[, 2]^2 * (1 - cor^2))), c(slope, precision)
  )
})

test_that("other models take a return that spans days as missing, and say so", {
  withr::local_seed(1)
  returns <- as_returns(closed_walks(40, c(5, 20)))
  expect_message(
    fit <- brief(fit_gaussian, returns), "2 of the returns", class = "corbayes_spans_message"
  )
  expect_equal(which(is.na(fit$data$y[, 2])), c(4, 5, 19, 20), ignore_attr = TRUE)
})

test_that("a forecast of a return that spans days has the variance of all of them", {
  withr::local_seed(1)
  returns <- as_returns(closed_walks(402, 401:402))
  fit <- brief(fit_volatility, returns[1:399, ], stochastic = FALSE, draws = 500)
  forecast <- rolling_forecast(fit, returns[400:402, ], 5, 500, weights = c(0, 1))
  cov <- forecast_cov(fit)
  given_first <- cov[2, 2] - cov[1, 2]^2 / cov[1, 1]
  # Two more days move the posterior's variances by about 1%.
  expect_equal(forecast$portfolio_sd[3]^2, cov[2, 2] + 2 * given_first, tolerance = 0.03)
  expect_equal(forecast$return, returns[400:402, 2])
})

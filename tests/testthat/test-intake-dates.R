days <- tail(crisis_days, 60)
undated <- `rownames<-`(as.matrix(days[-1]), NULL)
in_english <- function(format) withr::with_locale(c(LC_TIME = "C"), format(days$date, format))
spellings <- c(
  "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%Y/%m/%d", "%Y%m%d", "%d-%b-%Y", "%d%b%Y", "%B %d, %Y",
  "%Y-%m-%d 00:00:00-05:00", "%Y-%m-%dT16:00:00Z", "%m/%d/%Y 4:00 PM", "X%Y.%m.%d"
)

test_that("every clear spelling is read as its dates, which must rise", {
  for (spelling in spellings) {
    text <- in_english(spelling)
    expect_identical(split_dates(data.frame(Date = text, undated), "y")$dates, days$date)
    newest_first <- `rownames<-`(undated, text)[60:1, ]
    expect_refused(fit_risk(newest_first), "must rise")
  }
  numbered <- data.frame(day = as.integer(in_english("%Y%m%d")), undated)
  expect_same_draws(brief(fit_volatility, numbered), brief(fit_volatility, days))
})

test_that("months, quarters and times of day are read too", {
  read <- function(...) split_dates(data.frame(when = c(...), y = 1:2), "y")$dates
  months <- as.Date(c("2008-07-01", "2008-10-01"))
  for (text in list(
    c(200807, 200810), c("2008-07", "2008-10"), c("Jul 2008", "Oct 2008"), c("2008Q3", "2008Q4"),
    c("2008M07", "2008M10")
  )) {
    expect_identical(read(text), months)
  }
  times <- read("2008-10-31 09:30:00-05:00", "2008-10-31 15:00:00+00:00")
  expect_equal(as.numeric(diff(times), units = "mins"), 30)
})

test_that("dates that can be read in two ways come with the way to convert them", {
  short <- in_english("%m/%d/%y")
  expect_refused(fit_risk(data.frame(Date = short, undated)), "looks like dates.*as.Date")
  expect_warned(brief(fit_volatility, `rownames<-`(undated, short)), "order", "like dates.*as.Date")
  firsts <- format(seq(as.Date("2001-01-01"), by = "month", length.out = 60), "%d/%m/%Y")
  expect_refused(fit_capm(data.frame(firsts, undated), rowMeans(undated)), "looks like dates")
  expect_refused(fit_risk(data.frame(Date = 39000 + 1:60, undated)), "spreadsheet")
})

test_that("the models without dates say that a column of them is one", {
  expect_refused(fit_gaussian(data.frame(day = in_english("%m/%d/%Y"), undated)), "like dates")
  expect_refused(fit_network(data.frame(day = in_english("%d-%b-%Y"), undated)), "like dates")
  numbered <- data.frame(day = as.integer(in_english("%Y%m%d")), undated)
  expect_warned(brief(fit_gaussian, numbered), "data", "`day` of `y` looks like dates")
})

test_that("new days may not overlap the fit, whatever the classes of their dates", {
  classes <- list(
    identity, format, function(x) as.POSIXct(format(x), tz = "UTC"),
    function(x) as.POSIXct(paste(x, "23:00"), tz = "America/New_York"),
    function(x) as.integer(format(x, "%Y%m%d"))
  )
  for (fitted in classes[c(1, 3)]) {
    fit <- brief(fit_volatility, transform(days[1:58, ], date = fitted(date)))
    for (new in classes) {
      later <- function(rows) transform(days[rows, ], date = new(date))
      expect_refused(rolling_forecast(fit, later(56:60)), "must follow the fitted days")
      expect_length(log_score(fit, later(59:60)), 2)
    }
  }
  monthly <- brief(fit_volatility, ts(undated, start = c(2001, 1), frequency = 12))
  expect_refused(
    log_score(monthly, data.frame(date = "2005-12-31", t(undated[1, ]))), "must follow"
  )
  expect_length(log_score(monthly, data.frame(date = "2006-01-31", t(undated[1, ]))), 1)
})

test_that("new days long after the fit, or after each other, draw a warning", {
  fit <- brief(fit_volatility, head(crisis_days, 100))
  expect_warned(rolling_forecast(fit, tail(crisis_days, 2)), "gap", "goes on to 2008-10-30")
  expect_warned(log_score(fit, crisis_days[c(101, 300), ]), "gap")
})

test_that("a long table of returns is told to have a column per asset", {
  long <- data.frame(
    date = days$date, symbol = rep(names(days)[-1], each = 60), return = c(undated)
  )
  expect_refused(fit_risk(long), "column per asset")
  expect_refused(fit_capm(long[-1], rep(1, 240)), "column per asset")
})

test_that("times before zero are in the order of their signed numbers, or are refused", {
  times <- function(labels, as = identity) {
    visits <- transform(antidepressant, visit = as(labels[visit]))
    colnames(cor_matrix(brief_mmrm(visits, change ~ visit)))
  }
  for (labels in list(
    paste("Day", c(-28, -14, -7, -1)), paste("Day", c(-14, -1, 7, 14)),
    paste0("Week \u2212", 4:1), paste0("t=", -2:1), paste(4:1, "weeks before"),
    paste0("visit-", c(1, 2, 9, 10)), c("1/31/2008", "2/15/2008", "10/1/2008", "1/2/2009")
  )) {
    expect_identical(times(labels), labels)
    expect_identical(expect_silent(times(labels, \(x) factor(x, labels, ordered = TRUE))), labels)
  }
  expect_refused(times(paste0("Day-", c(28, 14, 7, 1))), "order is not clear")
})

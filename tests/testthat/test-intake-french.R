lines <- c(
  "This file was made up for a test, in 2020.", "Missing data are indicated by -99.99 or -999.", "",
  "  Value Weighted -- Monthly", ",Food ,Mkt-RF", "199912,   1.50, -99.99", "200001,  -0.25,  2.00",
  "", " Annual Factors: January-December ", ",Food ,Mkt-RF", "  1999,  7.10, -999", "",
  "Daily", ",Food", "20000229, 0.10", "", "Copyright 2020 nobody"
)
monthly <- data.frame(
  date = as.Date(c("1999-12-01", "2000-01-01")), Food = c(1.5, -0.25), `Mkt-RF` = c(NA, 2),
  check.names = FALSE
)

saved <- function(lines, ending = "\r\n", encoding = "UTF-8", mark = "") {
  path <- withr::local_tempfile(fileext = ".csv", .local_envir = parent.frame())
  text <- paste0(mark, paste0(lines, ending, collapse = ""))
  writeBin(iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]], path)
  path
}

test_that("each stacked table is read, by number or by title", {
  path <- saved(lines)
  expect_equal(read_french(path), monthly)
  expect_equal(read_french(path, 2)$date, as.Date("1999-01-01"))
  expect_equal(read_french(path, "annual")[["Mkt-RF"]], NA_real_)
  expect_equal(read_french(path, 3), data.frame(date = as.Date("2000-02-29"), Food = 0.1))
})

test_that("a spreadsheet's ways of saving give the same table", {
  european <- chartr(",.", ";,", lines)
  forms <- list(
    list(lines, "\n"), list(lines, "\r"), list(lines, mark = "\ufeff"),
    list(lines, encoding = "UTF-16LE", mark = "\ufeff"), list(lines, encoding = "UTF-16BE"),
    list(c("\u00a9", lines), encoding = "latin1"),
    list(european), list(chartr(";", "\t", european)), list(paste0(lines, ",,")),
    list(gsub("([^,]+)", "\"\\1\"", lines)), list(append(lines, ",,", 6)), list(lines[5:7])
  )
  for (form in forms) expect_equal(read_french(do.call(saved, form)), monthly)
})

test_that("a zip archive is read in place", {
  expect_equal(read_french(test_path("fixtures", "french.zip")), monthly)
})

test_that("damage is reported with its line", {
  damaged <- function(row) read_french(saved(append(lines, row, 6)))
  expect_refused(damaged("200001, 1.0"), "Line 7 has 1 values")
  expect_refused(damaged("200001, 1.0, x"), "Line 7 has `x` in column `Mkt-RF`")
  expect_refused(damaged("200001, x, 1.0"), "Line 7 has `x` in column `Food`")
  expect_refused(damaged("200013, 1.0, 2.0"), "Line 7 starts with `200013`")
  expect_refused(damaged("Jan, 1.0, 2.0"), "Line 7 starts with `Jan`")
  expect_refused(read_french(saved(lines), 4), "picks 0.*3. Daily")
  expect_refused(read_french(saved("nothing")), "no table")
  expect_refused(read_french("no-such-file.csv"), "no file")
})

test_that("a title of several lines is read whole", {
  long <- append(lines, c("  Prior returns are from month -12 to -2,", "  rebalanced each June"), 4)
  expect_equal(read_french(saved(long), "Value Weighted"), monthly)
  expect_refused(read_french(saved(long), 4), "1. Value Weighted -- Monthly Prior.*each June")
})

test_that("a spoiled first date is named with its line", {
  for (date in c("19991", "1999x2", "Dec-99", "1999")) {
    spoiled <- append(lines[-6], paste0(date, c(", 1.50, 2.00")), 5)
    spoiled <- append(spoiled, "200002, 1.0, 1.0", 7)
    expect_refused(read_french(saved(spoiled)), paste0("Line 6 starts with `", date, "`"))
  }
})

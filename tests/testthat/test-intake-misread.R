as_read <- function(table, sep = ",", edit = identity) {
  lines <- capture.output(write.table(table, sep = sep, row.names = FALSE, quote = FALSE))
  read.csv(text = edit(lines))
}
days <- transform(head(crisis_days, 40)[1:3], AET = round(AET, 2), CA = round(CA, 2))

test_that("a file with another separator is named as such, by every way in", {
  expect_refused(fit_network(as_read(rated_items, ";")), "read.csv2")
  expect_refused(fit_risk(as_read(days, "\t")), "read.delim")
  expect_refused(brief_mmrm(as_read(antidepressant, ";")), "read.csv2")
})

test_that("the cell that made numbers or dates into text is named", {
  for (cell in c("n/a", "#DIV/0!", "(1.5)", "\u22121.5")) {
    message <- "was read as text, because .* in row 3 "
    expect_refused(fit_network(as_read(`[<-`(rated_items, 3, 2, cell))), message)
    expect_refused(fit_risk(as_read(`[<-`(days, 3, 2, cell))), message)
    expect_refused(brief_mmrm(as_read(`[<-`(antidepressant, 3, "change", cell))), message)
  }
  total <- function(lines) c(lines, "Total,1,2")
  expect_refused(fit_risk(as_read(days, edit = total)), "`Total` in row 41")
  spoilt <- as_read(`[<-`(antidepressant, 3, "baseline", "n/a"))
  expect_warned(brief_mmrm(spoilt, change ~ visit + baseline), "data", "`baseline` is text")
  expect_warned(brief_mmrm(as_read(`[<-`(antidepressant, 3, "patient", "n/a"))), "label", "`n/a`")
})

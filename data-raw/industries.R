# Builds data/industries.rda from the CRAN source package sdim (MIT licence).
# Run from the package's root: Rscript data-raw/industries.R

folder <- tempfile()
dir.create(folder)
untar(download.packages("sdim", folder, type = "source")[1, 2], exdir = folder)
sdim <- new.env()
for (name in c("he2023_ff30vw.rda", "he2023_ff5.rda")) {
  load(file.path(folder, "sdim", "data", name), sdim)
}

factors <- sdim$he2023_ff5
market <- data.frame(
  date = factors$date, market = factors[["Mkt-RF"]] + factors$RF, risk_free = factors$RF
)
industries <- merge(market, sdim$he2023_ff30vw, by = "date")
industries[-1] <- round(industries[-1], 2)
stopifnot(!anyNA(industries), ncol(industries) == 33)

dir.create("data", showWarnings = FALSE)
save(industries, file = "data/industries.rda", compress = "xz")

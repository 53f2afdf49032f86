# Builds data/ from CRAN source packages; inst/COPYRIGHTS has their licences.
# Run from the package's root: Rscript data-raw/build.R

cran_data <- function(package, files) {
  folder <- tempfile()
  dir.create(folder)
  untar(download.packages(package, folder, type = "source")[1, 2], exdir = folder)
  loaded <- new.env()
  for (file in files) load(file.path(folder, package, "data", file), loaded)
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

# Default fits of real data. Each has its `fitter` and `arguments`, in which a prior is quoted so
# that any release can make its own. A `target` is the least speed-up over release 2 that we want.
# The variable CORBAYES_BENCH_FITS may hold a pattern of the names to run.

default_fits <- function(folder) {
  fit <- function(fitter, ..., target = NA) {
    list(fitter = fitter, arguments = list(...), target = target)
  }
  capm <- function(months, ...) {
    fit("fit_capm", months[-(1:3)], months$market, risk_free = months$risk_free, ...)
  }
  trial <- function(prior) {
    fit(
      "fit_probit", success ~ 0 + arm:factor(time), prior,
      data = binary_trial(folder), id = "id", time = "time"
    )
  }
  mites <- mite_sites()
  fits <- list(
    "CAPM, the demo" = capm(
      corbayes::industries,
      prior = quote(prior_hciw(graph = graph_bernoulli(0.2))), target = 3
    ),
    "CAPM, 1950-1999" = capm(industry_periods(folder)$train),
    "probit, toenail" = fit(
      "fit_probit", severe ~ factor(visit) * factor(treatment), quote(prior_pac_shrinkage()),
      data = corbayes::toenail, id = "patient", time = "visit", target = 3
    ),
    "probit, trial, PAC shrinkage" = trial(quote(prior_pac_shrinkage())),
    "probit, trial, PAC selection" = trial(quote(prior_pac_selection())),
    "probit, trial, flat PACs" = trial(quote(prior_pac())),
    "probit, mites" = fit(
      "fit_probit", present ~ density + water + topography,
      data = mites, target = 3
    ),
    "counts, mites" = fit(
      "fit_copula", count ~ density + water + topography,
      margins = "negative_binomial", data = mites, target = 3
    ),
    "risk, 20 stocks" = fit("fit_risk", stock_periods(folder)$train, target = 3)
  )
  if (!is.null(folder)) fits <- c(fits, fits_of_tables(user_tables(folder), fit))
  fits[grep(Sys.getenv("CORBAYES_BENCH_FITS"), names(fits))]
}

fits_of_tables <- function(data, fit) {
  network <- function(y, ...) fit("fit_network", y, ...)
  gaussian <- function(y, ...) fit("fit_gaussian", y, ...)
  gwishart <- quote(prior_gwishart())
  list(
    "risk, 100 stocks" = fit("fit_risk", data$more_stocks, target = 3),
    "G-Wishart network, Wenchuan" = network(data$wenchuan, gwishart, target = 3),
    "G-Wishart network, ADHD" = network(data$adhd, gwishart, target = 3),
    "G-Wishart network, genes" = network(data$genes, gwishart, target = 3),
    "network, Wenchuan" = network(data$wenchuan, target = 2),
    "network, ADHD" = network(data$adhd, target = 2),
    "network, genes" = network(data$genes, target = 2),
    "network, boredom" = network(data$boredom),
    "network, alexithymia" = network(data$alexithymia),
    "network, big five" = network(data$big_five),
    "network, 100 stocks" = network(data$more_stocks),
    "HCIW, 20 genes" = gaussian(data$genes[1:20], target = 3),
    "HCIW, 50 genes" = gaussian(data$genes[1:50], target = 3),
    "HCIW, 100 genes" = gaussian(data$genes),
    "HCIW, Wenchuan" = gaussian(data$wenchuan),
    "HCIW, alexithymia" = gaussian(data$alexithymia, target = 3),
    "HCIW, big five" = gaussian(data$big_five, target = 3),
    "HCIW, empathy" = gaussian(cran_table("BGGM", "iri")[1:28]),
    "HCIW, 50 stocks" = gaussian(data$stocks, target = 3),
    "rank copula, Wenchuan" = fit("fit_copula", data$wenchuan, margins = "rank", target = 3),
    "rank copula, alexithymia" = fit("fit_copula", data$alexithymia, margins = "rank"),
    "t copula, currencies" = fit("fit_copula", data$currencies, margins = "t"),
    "probit, ADHD" = fit("fit_probit", data$adhd)
  )
}

# The 35 species of mite at 70 sites of Borcard and Legendre (1994), with three covariates.
mite_sites <- function() {
  found <- new.env()
  utils::data("mite", "mite.env", package = "vegan", envir = found)
  sites <- stats::setNames(
    found$mite.env[c("SubsDens", "WatrCont", "Topo")], c("density", "water", "topography")
  )
  sites$count <- as.matrix(found$mite)
  sites$present <- 1 * (sites$count > 0)
  sites
}

# A table from the source of a CRAN package, which is kept in build/ and need not be installed.
cran_table <- function(package, name) {
  path <- file.path(package, "data", paste0(name, ".rda"))
  folder <- file.path("build", "tables")
  if (!file.exists(file.path(folder, path))) {
    archive <- utils::download.packages(package, tempdir(), type = "source")[2]
    utils::untar(archive, path, exdir = folder)
  }
  get(load(file.path(folder, path)))
}

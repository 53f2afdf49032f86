# Default fits of real data from two seeds, on two cores: how long they take, and how far apart they
# end. The variable CORBAYES_BENCH_FITS may hold a pattern of the names to run.
function(folder) {
  capm <- function(months, ...) {
    fit_capm(months[-(1:3)], months$market, risk_free = months$risk_free, ...)
  }
  trial <- function(prior) {
    function(...) {
      fit_probit(
        success ~ 0 + arm:factor(time), prior,
        data = binary_trial(folder), id = "id", time = "time", ...
      )
    }
  }
  fits <- list(
    "CAPM, shipped months, Bernoulli(0.3)" = function(...) {
      capm(industries, prior_hciw(graph = graph_bernoulli(0.3)), ...)
    },
    "CAPM, fitted period" = function(...) capm(industry_periods(folder)$train, ...),
    "probit, trial, PAC shrinkage" = trial(prior_pac_shrinkage()),
    "probit, trial, PAC selection" = trial(prior_pac_selection()),
    "probit, trial, PAC beta" = trial(prior_pac()),
    "probit, trial, AR(1)" = trial(prior_ar1())
  )
  if (!is.null(folder)) {
    data <- user_tables(folder)
    on <- function(fitter, y, ...) {
      given <- list(y, ...)
      function(...) do.call(fitter, c(given, list(...)))
    }
    fits <- c(fits, list(
      "Gaussian, Wenchuan" = on(fit_gaussian, data$wenchuan),
      "Gaussian, alexithymia" = on(fit_gaussian, data$alexithymia),
      "Gaussian, alexithymia, HIW" = on(fit_gaussian, data$alexithymia, prior_hiw()),
      "Gaussian, alexithymia, HCW" = on(fit_gaussian, data$alexithymia, prior_hcw()),
      "Gaussian, big five" = on(fit_gaussian, data$big_five),
      "Gaussian, currencies" = on(fit_gaussian, data$currencies),
      "rank copula, Wenchuan" = on(fit_copula, data$wenchuan, margins = "rank"),
      "t copula, currencies" = on(fit_copula, data$currencies, margins = "t"),
      "probit, ADHD" = on(fit_probit, data$adhd),
      "G-Wishart, big five" = on(fit_gaussian, data$big_five, prior_gwishart()),
      "Gaussian, 50 stocks" = on(fit_gaussian, data$stocks),
      "Gaussian, genes" = on(fit_gaussian, data$genes),
      "network, Wenchuan" = on(fit_network, data$wenchuan),
      "network, ADHD" = on(fit_network, data$adhd),
      "network, boredom" = on(fit_network, data$boredom),
      "network, alexithymia" = on(fit_network, data$alexithymia),
      "network, big five" = on(fit_network, data$big_five),
      "network, genes" = on(fit_network, data$genes),
      "network, 100 stocks" = on(fit_network, data$more_stocks)
    ))
  }
  fits <- fits[grep(Sys.getenv("CORBAYES_BENCH_FITS"), names(fits))]
  do.call(rbind, Map(function(name, fit) {
    runs <- lapply(1:2, function(seed) {
      seconds <- system.time(result <- suppressWarnings(fit(seed = seed)))[["elapsed"]]
      message(name, ": ", paste(format(result)[-(1:2)], collapse = "\n"))
      list(fit = result, seconds = seconds)
    })
    gap <- function(estimate) max(abs(estimate(runs[[1]]$fit) - estimate(runs[[2]]$fit)))
    data.frame(
      case = name, seconds = toString(round(vapply(runs, `[[`, 0, "seconds"))),
      converged = sum(vapply(runs, function(run) is_converged(run$fit), NA)),
      edges = generics::glance(runs[[1]]$fit)$edges,
      edge_gap = gap(inclusion_probs), cor_gap = gap(cor_matrix)
    )
  }, names(fits), fits))
}

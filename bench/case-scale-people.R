# Time and peak memory at the usual number of people or groups, and at ten times that. Each has as
# many rows as before. A fit is one chain of 100 warm-up and 400 kept draws in a fresh process.
function(folder) {
  source("bench/series.R", local = TRUE)
  chain <- 0.5^abs(outer(1:4, 1:4, "-"))
  visits <- function(people) {
    y <- ar_rows(people, 4, 0.6)
    data.frame(
      id = seq_len(people), time = rep(1:4, each = people), arm = seq_len(people) %% 2,
      y = replace(as.vector(y), sample(length(y), length(y) / 10), NA)
    )
  }
  clusters <- function(count) {
    rows <- data.frame(unit = rep(seq_len(count), 20), x = rnorm(20 * count))
    rows$y <- rnorm(count)[rows$unit] / 2 + rows$x / 2 + rnorm(20 * count)
    rows$count <- rpois(20 * count, exp(rows$y / 2))
    rows
  }
  grouped <- function(groups, ...) {
    list(ar_rows(100 * groups, 8, 0.5), by = rep(seq_len(groups), 100), ...)
  }
  prompts <- function(people, rounded) {
    rows <- simulated_prompts(people, 5, 6, diag(0.3, 4), chain, chain, missed = 0.2)
    if (rounded) rows[-(1:3)] <- lapply(rows[-(1:3)], findInterval, c(-1, 0, 1))
    list(rows, id = "id", day = "day", time = "time")
  }
  trial <- function(formula) {
    function(people) list(formula, prior_lkj(), visits(people), id = "id", time = "time")
  }
  model <- function(fitter, usual, arguments) {
    list(fitter = fitter, usual = usual, arguments = arguments)
  }
  models <- list(
    "trial, patients" = model("fit_gaussian", 300, trial(y ~ factor(time) * arm)),
    "binary trial, patients" = model("fit_probit", 300, trial(y > 0 ~ factor(time) * arm)),
    "random slopes, units" = model("fit_mixed", 100, function(count) {
      list(y ~ x + (x | unit), data = clusters(count))
    }),
    "Poisson, units" = model("fit_mixed", 100, function(count) {
      list(count ~ x + (1 | unit), data = clusters(count), margin = "poisson")
    }),
    "over time, people" = model("fit_temporal", 50, function(people) prompts(people, FALSE)),
    "over time, ordinal, people" = model("fit_temporal", 50, function(people) {
      prompts(people, TRUE)
    }),
    "a network each, groups" = model("fit_network", 3, grouped),
    "one correlation, groups" = model("fit_network", 3, function(groups) {
      grouped(groups, share = "correlation")
    }),
    "a common network, groups" = model("fit_network", 3, function(groups) {
      grouped(groups, share = "edges")
    })
  )
  do.call(rbind, Map(names(models), models, f = function(name, model) {
    found <- sapply(model$usual * c(usual = 1, more = 10), function(size) {
      set.seed(1)
      in_process(measure_short_fit, model$fitter, model$arguments(size))
    })
    data.frame(model = name, usual = model$usual, seconds = t(found[1, ]), mb = t(found[2, ]))
  }))
}
